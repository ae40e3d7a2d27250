//! Lays a file of another tool out as most of it already is, and else in that tool's house style.
//!
//! Such files have authors with habits, and code that cannot be touched. So one round:
//!
//! 1. reads the text as a [`Page`] of tokens, with the format's own lexer;
//! 2. gives each token a [`Place`]: [`frames`] those that give a rule its shape, [`columns`] those
//!    that are lined up, and this file the lines that hang on them;
//! 3. writes the same tokens with new white space between them.
//!
//! Moving one token can put another in line or out of it, so rounds follow until nothing moves.

use cfg_base::text::{Edit, Span};

use super::page::{Page, PageRule};
use super::places::{self, Place};
use super::{columns, frames};
use crate::spell::house_style::{HouseStyle, TokenKind};

/// A file that has not settled after this many rounds is left alone. Nearly all take two or three.
const MOST_ROUNDS: usize = 12;

pub(super) fn format(text: &str, style: &HouseStyle, newline: &str) -> Vec<Edit> {
    let original = Page::read(text, style).ok().filter(|page| !page.rules.is_empty());
    let Some(original) = original else { return Vec::new() };
    let mut current = round(&original, style, newline);
    for _ in 0..MOST_ROUNDS {
        let page = Page::read(&current, style).ok();
        let Some(page) = page.filter(|page| page.says_the_same(&original)) else { break };
        let next = round(&page, style, newline);
        if next == current {
            return edits_between(&original, &page);
        }
        current = next;
    }
    Vec::new()
}

fn round(page: &Page<'_>, style: &HouseStyle, newline: &str) -> String {
    let mut places = vec![Place::Kept; page.words.len()];
    columns::collapse_spaces(page, &mut places);
    for rule in &page.rules {
        place_continuations(page, rule, &mut places);
    }
    frames::place(page, style, &mut places);
    let aligned = columns::place(page, style, &mut places);
    place_comment_lines(page, &mut places);

    // Where a longer indentation has pushed a word out of its column, the column moves along.
    let (_, reached) = places::write(page, &places, newline);
    for column in aligned {
        let widest = column.iter().map(|&index| reached[index]).max().unwrap_or(0);
        column.into_iter().for_each(|index| places[index] = Place::InColumn(widest));
    }
    places::write(page, &places, newline).0
}

/// Has the further lines of each alternative move along with its first symbol.
fn place_continuations(page: &Page<'_>, rule: &PageRule, places: &mut [Place<'_>]) {
    let words = &page.words;
    let head = rule.words.start;
    // The lines within code cannot move, so neither does its first, nor the code round it.
    let is_action = |index: usize| words[index].kind == TokenKind::Action;
    let has_long_code = rule.words.clone().any(|index| is_action(index) && page.spans_lines(index));
    let mut first_symbol = None;
    for index in rule.arrow + 1..rule.words.end {
        let word = &words[index];
        let is_fixed = page.spans_lines(index)
            || (has_long_code && is_action(index))
            || (word.kind.is_comment() && word.column == 0);
        if word.starts_line && !is_fixed {
            // A line far to the left of the symbol is indented from the head, not from that.
            let is_near = |&symbol: &usize| word.column + 2 >= words[symbol].column;
            let anchor = first_symbol.filter(is_near).unwrap_or(head);
            let offset = word.column as isize - words[anchor].column as isize;
            places[index] = match first_symbol {
                Some(anchor)
                    if word.column <= words[head].column && word.kind == TokenKind::Other =>
                {
                    Place::Under { anchor, offset: 0 }
                }
                _ => Place::Under { anchor, offset },
            };
        }
        match word.kind {
            TokenKind::Bar if word.depth == 0 && word.starts_line => first_symbol = None,
            TokenKind::Other | TokenKind::Open => first_symbol = first_symbol.or(Some(index)),
            _ => {}
        }
    }
}

/// Keeps a comment that has a line to itself in line with what it was in line with.
fn place_comment_lines(page: &Page<'_>, places: &mut [Place<'_>]) {
    let words = &page.words;
    for (index, word) in words.iter().enumerate().skip(1).rev() {
        if !word.kind.is_comment()
            || !word.starts_line
            || word.column == 0
            || page.spans_lines(index)
        {
            continue;
        }
        let mut line_above =
            (0..index).rev().take_while(|&above| words[above].line + 1 == word.line);
        let above = line_above.find(|&above| words[above].column == word.column);
        let is_next_in_line =
            words.get(index + 1).is_some_and(|next| next.starts_line && next.column == word.column);
        let as_next = places.get(index + 1).copied().filter(|&place| match place {
            Place::Under { anchor, .. } => is_next_in_line && anchor < index,
            place => is_next_in_line && matches!(place, Place::Indented(_)),
        });
        let as_above = above.map(|anchor| Place::Under { anchor, offset: 0 });
        let continues_comment = above.is_some_and(|above| words[above].kind.is_comment());
        let place = if continues_comment { as_above } else { as_next.or(as_above) };
        places[index] = place.unwrap_or(places[index]);
    }
}

/// Returns an edit for each gap that differs between two layouts of the same tokens.
fn edits_between(old: &Page<'_>, new: &Page<'_>) -> Vec<Edit> {
    let changed =
        gaps(old).zip(gaps(new)).filter(|(from, to)| from.of(old.text) != to.of(new.text));
    changed.map(|(from, to)| Edit::replace(from, to.of(new.text))).collect()
}

fn gaps<'p>(page: &'p Page<'_>) -> impl Iterator<Item = Span> + 'p {
    let starts = [0].into_iter().chain(page.words.iter().map(|word| word.span.end()));
    let ends = page.words.iter().map(|word| word.span.start()).chain([page.text.len()]);
    starts.zip(ends).map(|(start, end)| Span::new(start, end))
}
