//! The formatter. It changes only the white space between tokens, and a second run changes nothing.
//!
//! A format with a [`HouseStyle`](crate::spell::house_style::HouseStyle) gets the [`habitual`]
//! layout of each file. The others are [`aligned`].

mod aligned;
mod columns;
mod frames;
mod habitual;
mod page;
mod places;
mod poll;
mod shapes;
#[cfg(test)]
mod tests;
mod tokens;

use cfg_base::text::{Edit, Span};

use self::page::Page;
use super::Editor;
use crate::ReadFailure;

impl Editor<'_> {
    pub fn format(&self) -> Vec<Edit> {
        match self.spelling.house_style {
            Some(_) if self.failure.is_some_and(|failure| failure != ReadFailure::NoRules) => {
                Vec::new()
            }
            Some(style) => habitual::format(&self.text, style, self.newline()),
            None => self.align(),
        }
    }

    /// Returns the place of a syntax error that keeps the whole file from being formatted, since
    /// code or a literal beyond it could be taken for rules.
    pub fn format_obstacle(&self) -> Option<Span> {
        Page::read(&self.text, self.spelling.house_style?).err()
    }
}
