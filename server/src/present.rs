//! Everything that users read, apart from where they read it.
//!
//! The [`Printer`] turns symbols, productions, items and trees into [`Formula`]s. Those stand in a
//! [`Text`], and texts in [`Block`]s. Only the renderers escape anything, so a user's symbol never
//! turns into markup.

pub(crate) mod html;
pub(crate) mod latex;
pub(crate) mod markdown;
pub(crate) mod pictures;
pub(crate) mod terminal;

mod blocks;
mod drawing;
mod english;
mod formula;
mod printer;
mod template;
mod text;
mod weight;

pub(crate) use self::blocks::{Block, Card, Cell, Figure, Page, Row, Section, Shape, Table, Tone};
pub(crate) use self::drawing::Drawing;
pub(crate) use self::english::{counted, listed, method_name, millions, name_of_mark, subscripted};
pub(crate) use self::formula::{Formula, pasteable, shortened, unquoted};
pub(crate) use self::printer::{Printer, Spelling};
pub(crate) use self::template::Template;
pub(crate) use self::text::{Text, ToText, text};
pub(crate) use self::weight::Weigh;
