//! Settles where each rule's lines break: round its arrow, and before its terminator.
//!
//! A rule of several lines takes the shape that most such rules have. A rule of one line stays so,
//! unless nearly all its like have several. No line break comes or goes beside a comment.

use super::page::{Page, PageRule};
use super::places::is_blank;
use super::poll::Poll;
use crate::spell::house_style::{HouseStyle, Opening, TokenKind};

/// The line breaks of one rule.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Shape {
    /// Whether it has several lines, not counting those within code or before its heading's end.
    pub(super) is_tall: bool,
    pub(super) opening: Opening,
    pub(super) has_terminator_line: bool,
}

/// Returns for each rule the shape that it has, and the one that it is to have.
pub(super) fn settle(page: &Page<'_>, style: &HouseStyle) -> Vec<[Shape; 2]> {
    let mut heights = Poll::new();
    let mut openings = Poll::new();
    let mut endings = Poll::new();
    for rule in &page.rules {
        let shape = shape_of(page, rule);
        heights.vote(likeness(page, rule), [shape.is_tall]);
        if shape.is_tall && has_free_opening(page, rule) {
            openings.vote(rule.is_lexical, [shape.opening]);
        }
        if shape.is_tall && has_free_terminator(page, rule) {
            endings.vote(rule.is_lexical, [shape.has_terminator_line]);
        }
    }
    let wanted = |rule: &PageRule, mut shape: Shape| {
        let Some(usual) = style.opening else { return shape };
        let has_own_lines = page.words[rule.words.start].starts_line;
        shape.is_tall |= has_own_lines && heights.is_nearly_unanimous(&likeness(page, rule), true);
        if shape.is_tall && has_free_opening(page, rule) {
            shape.opening = openings.majority(&rule.is_lexical).map_or(usual, |won| won.0);
        }
        if shape.is_tall && has_free_terminator(page, rule) {
            shape.has_terminator_line = endings.majority(&rule.is_lexical).is_none_or(|won| won.0);
        }
        shape
    };
    let shapes = page.rules.iter().map(|rule| {
        let shape = shape_of(page, rule);
        [shape, wanted(rule, shape)]
    });
    shapes.collect()
}

pub(super) fn terminator_of(page: &Page<'_>, rule: &PageRule) -> Option<usize> {
    Some(rule.words.end - 1).filter(|&last| page.words[last].kind == TokenKind::Terminator)
}

/// Returns the first word of the alternative after the arrow or bar `lead`, unless it is empty.
pub(super) fn first_symbol(page: &Page<'_>, rule: &PageRule, lead: usize) -> Option<usize> {
    let first = (lead + 1..rule.words.end).find(|&index| !page.words[index].kind.is_comment())?;
    matches!(page.words[first].kind, TokenKind::Other | TokenKind::Open).then_some(first)
}

fn shape_of(page: &Page<'_>, rule: &PageRule) -> Shape {
    let starts_line = |index: usize| page.words[index].starts_line;
    let first = (rule.arrow + 1..rule.words.end).find(|&at| !page.words[at].kind.is_comment());
    let opening = if starts_line(rule.arrow) {
        Opening::Hanging
    } else if first.is_some_and(starts_line) {
        Opening::Below
    } else {
        Opening::Inline
    };
    Shape {
        is_tall: (rule.arrow..rule.words.end).any(starts_line),
        opening,
        has_terminator_line: terminator_of(page, rule).is_some_and(starts_line),
    }
}

/// Tells which rules are like this one: lexical or not, and with one alternative or several.
fn likeness(page: &Page<'_>, rule: &PageRule) -> (bool, bool) {
    let mut words = page.words[rule.words.clone()].iter();
    (rule.is_lexical, words.any(|word| word.kind == TokenKind::Bar && word.depth == 0))
}

/// Whether the arrow stands right between a one-line heading and a symbol, so that it can take any opening.
fn has_free_opening(page: &Page<'_>, rule: &PageRule) -> bool {
    // The line break after ANTLR's `fragment` does not count.
    let mut heading = (rule.words.start + 2..rule.arrow).map(|index| &page.words[index]);
    page.words[rule.words.start].starts_line
        && heading.all(|word| !word.starts_line)
        && first_symbol(page, rule, rule.arrow) == Some(rule.arrow + 1)
        && is_free_gap(page, rule.arrow)
        && is_free_gap(page, rule.arrow + 1)
}

fn has_free_terminator(page: &Page<'_>, rule: &PageRule) -> bool {
    // After an empty alternative, `;` on the bar's line would be easy to miss.
    let is_after_symbol =
        |last: usize| !matches!(page.words[last - 1].kind, TokenKind::Bar | TokenKind::Arrow);
    terminator_of(page, rule).is_some_and(|last| is_free_gap(page, last) && is_after_symbol(last))
}

fn is_free_gap(page: &Page<'_>, index: usize) -> bool {
    is_blank(page.words[index].gap) && !page.words[index - 1].kind.is_comment()
}
