//! What one word stands for, given the file's habits.

use std::borrow::Cow;

use super::habits::Case;
use super::words::{EPSILONS, INNER_MARKS, Names, PRIMES, bare_name, is_fraction};
use super::{Habits, Notation, TokenKind, ebnf};
use crate::text::{Span, is_combining, is_word_character, normalized};

#[derive(Debug)]
pub(super) enum Meaning<'t> {
    Terminal(Cow<'t, str>),
    Nonterminal(Cow<'t, str>),
    Empty,
    /// Of EBNF, or a bar.
    Operator(char),
}

/// The spans count from the start of `word`.
pub(super) fn of<'t>(
    kind: TokenKind,
    word: &'t str,
    habits: &Habits,
    names: &Names<'_>,
) -> Vec<(Span, Meaning<'t>)> {
    let whole = |meaning| vec![(Span::at(0, word.len()), meaning)];
    match (kind, habits.notation) {
        (TokenKind::Bar, _) => whole(Meaning::Operator('|')),
        (TokenKind::Weight | TokenKind::UnclosedQuote, _) => Vec::new(),
        (TokenKind::AngleName, _) => whole(Meaning::Nonterminal(bare_name(kind, word))),
        (TokenKind::Quoted | TokenKind::CharacterClass, _) => match bare_name(kind, word) {
            name if name.is_empty() => whole(Meaning::Empty),
            name => whole(Meaning::Terminal(name)),
        },
        (_, Notation::Compact) => cut(word, |rest| compact_symbol(rest, names, habits)),
        (TokenKind::Punctuation, Notation::Ebnf) if !names.is_declared(word) => {
            cut(word, |rest| match rest.char_indices().find(|&(_, c)| ebnf::is_operator(c)) {
                Some((0, operator)) => (1, Meaning::Operator(operator)),
                found => terminal(&rest[..found.map_or(rest.len(), |it| it.0)]),
            })
        }
        (TokenKind::Punctuation, _) => whole(Meaning::Terminal(normalized(word))),
        _ => {
            let splits = |c| INNER_MARKS.contains(&c) && !habits.head_marks.contains(&c);
            let is_expression = !habits.quotes_anything
                && word.contains(splits)
                && !names.is_known(word)
                && word.split(splits).any(|part| names.is_head(part));
            if !is_expression {
                return whole(of_name(word, habits, names));
            }
            cut(word, |rest| match rest.find(splits).unwrap_or(rest.len()) {
                0 => terminal(&rest[..rest.len() - rest.trim_start_matches(splits).len()]),
                length => (length, of_name(&rest[..length], habits, names)),
            })
        }
    }
}

/// The length of the longest head or declared terminal that `text` starts with.
pub(super) fn known_prefix(text: &str, names: &Names<'_>) -> Option<usize> {
    const MOST_CHARACTERS: usize = 32;
    // Decomposed accents make a name longer than it is in the table.
    let ends = text
        .char_indices()
        .take(MOST_CHARACTERS)
        .map(|(at, c)| at + c.len_utf8())
        .take_while(|&end| end <= 3 * names.longest);
    ends.filter(|&end| names.is_known(&text[..end]) && !text[end..].starts_with(is_combining))
        .last()
}

fn cut<'t>(
    word: &'t str,
    first_part: impl Fn(&'t str) -> (usize, Meaning<'t>),
) -> Vec<(Span, Meaning<'t>)> {
    let mut parts = Vec::new();
    let mut offset = 0;
    while offset < word.len() {
        let (length, meaning) = first_part(&word[offset..]);
        parts.push((Span::at(offset, length), meaning));
        offset += length;
    }
    parts
}

fn terminal(text: &str) -> (usize, Meaning<'_>) {
    (text.len(), Meaning::Terminal(normalized(text)))
}

fn compact_symbol<'t>(text: &'t str, names: &Names<'_>, habits: &Habits) -> (usize, Meaning<'t>) {
    let keyword = || ["id", "num", "||"].into_iter().find(|it| text.starts_with(it)).map(str::len);
    let character =
        || text.char_indices().skip(1).find(|it| !is_combining(it.1)).map_or(text.len(), |it| it.0);
    let length = known_prefix(text, names).max(keyword()).unwrap_or_else(character);
    let length = text.len() - text[length..].trim_start_matches(PRIMES).len();
    let name = &text[..length];
    let meaning = match of_name(name, habits, names) {
        Meaning::Empty => Meaning::Empty,
        _ if names.is_head(name) => Meaning::Nonterminal(normalized(name)),
        _ if names.is_declared(name) || !name.starts_with(is_word_character) => {
            Meaning::Terminal(normalized(name))
        }
        _ if habits.declares_terminals || name.starts_with(char::is_uppercase) => {
            Meaning::Nonterminal(normalized(name))
        }
        _ => Meaning::Terminal(normalized(name)),
    };
    (length, meaning)
}

fn of_name<'t>(name: &'t str, habits: &Habits, names: &Names<'_>) -> Meaning<'t> {
    if names.is_head(name) {
        Meaning::Nonterminal(normalized(name))
    } else if names.is_declared(name) {
        Meaning::Terminal(normalized(name))
    } else if EPSILONS.contains(&name) {
        Meaning::Empty
    } else if is_undefined_nonterminal(name, habits) {
        Meaning::Nonterminal(normalized(name))
    } else {
        Meaning::Terminal(normalized(name))
    }
}

fn is_undefined_nonterminal(name: &str, habits: &Habits) -> bool {
    if habits.has_angle_heads || is_fraction(name) {
        return false;
    }
    let is_all_capitals = name.contains(char::is_uppercase) && !name.contains(char::is_lowercase);
    let has_head_in_capitals = habits.head_cases.iter().any(|&case| case != Case::Mixed);
    habits.declares_terminals
        || (habits.quotes_letters && (!is_all_capitals || has_head_in_capitals))
        || Case::of(name).is_some_and(|case| habits.head_cases.contains(&case))
}
