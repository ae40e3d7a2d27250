//! Where a token is to stand, and the text that puts every token there.

use super::page::{Page, Word, column_after};
use crate::spell::house_style::TokenKind;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Place<'t> {
    /// After the white space that it has now.
    Kept,
    /// On the line of the token before, after these blanks.
    After(&'t str),
    /// On the line of the token before, in this column, or after one space if that is too far left.
    InColumn(usize),
    /// At the start of a line, `offset` columns to the right of an earlier word.
    Under { anchor: usize, offset: isize },
    /// At the start of a line, after these blanks.
    Indented(&'t str),
}

pub(super) const ONE_SPACE: Place<'_> = Place::After(" ");

/// Returns the text, and the column of each word in it.
pub(super) fn write(page: &Page<'_>, places: &[Place<'_>], newline: &str) -> (String, Vec<usize>) {
    let margins = page.words.iter().filter(|word| word.starts_line).map(Word::blanks);
    let count = |blank| margins.clone().filter(|margin| margin.starts_with(blank)).count();
    let indents_with_tabs = count('\t') > count(' ');

    let mut text = String::with_capacity(page.text.len());
    let mut columns: Vec<usize> = Vec::with_capacity(places.len());
    let mut column = 0;
    for (word, &place) in page.words.iter().zip(places) {
        let start = text.len();
        // Blanks that already lead to the right column stay, be they tabs or spaces.
        let pad = |text: &mut String, from, to, uses_tabs| {
            if column_after(from, word.blanks(), page.tab) == to {
                text.push_str(word.blanks());
            } else {
                text.push_str(&blanks_between(from, to, Some(page.tab).filter(|_| uses_tabs)));
            }
        };
        match place {
            // The lexer has skipped more than white space, such as Lark's `\` before a line end.
            _ if !is_blank(word.gap) => text.push_str(word.gap),
            Place::Kept => {
                push_line_ends(&mut text, word.gap);
                text.push_str(word.blanks());
            }
            Place::After(blanks) => text.push_str(blanks),
            Place::InColumn(wanted) => {
                pad(&mut text, column, wanted.max(column + 1), word.blanks().contains('\t'));
            }
            Place::Under { anchor, offset } => {
                start_line(&mut text, word, newline);
                pad(&mut text, 0, columns[anchor].saturating_add_signed(offset), indents_with_tabs);
            }
            Place::Indented(blanks) => {
                start_line(&mut text, word, newline);
                text.push_str(blanks);
            }
        }
        let word_column = column_after(column, &text[start..], page.tab);
        columns.push(word_column);
        text.push_str(word.span.of(page.text));
        column = column_after(word_column, word.span.of(page.text), page.tab);
    }
    push_ending(&mut text, page, newline);
    (text, columns)
}

pub(super) fn is_blank(gap: &str) -> bool {
    gap.bytes().all(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r'))
}

fn blanks_between(from: usize, to: usize, tab: Option<usize>) -> String {
    match tab {
        Some(tab) if to / tab > from / tab => {
            "\t".repeat(to / tab - from / tab) + &" ".repeat(to % tab)
        }
        _ => " ".repeat(to - from),
    }
}

fn start_line(text: &mut String, word: &Word<'_>, newline: &str) {
    if word.starts_line {
        push_line_ends(text, word.gap);
    } else {
        text.push_str(newline);
    }
}

fn push_line_ends(text: &mut String, gap: &str) {
    text.extend(gap.matches(['\n', '\r']));
}

/// Ends the last line, unless that lies within code, as Bison's epilogue does.
fn push_ending(text: &mut String, page: &Page<'_>, newline: &str) {
    let rest = &page.text[page.words.last().map_or(0, |last| last.span.end())..];
    if !is_blank(rest) {
        text.push_str(rest);
    } else if rest.contains(['\n', '\r']) {
        push_line_ends(text, rest);
    } else if page.words.last().is_some_and(|last| last.kind != TokenKind::Section) {
        text.push_str(newline);
    }
}
