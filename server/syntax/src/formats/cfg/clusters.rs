//! Splits the text between two spaces where only the file's heads can tell how: `NP'.'`, `E'|TE'`,
//! `while<test>do`.

use cfg_base::text::{Span, is_combining, is_space, is_word_character};

use super::names::Names;
use super::tokens::TokenKind;
use super::words::{INNER_MARKS, PRIMES, angle_name_length, is_fraction, is_name};

pub(super) fn split(cluster: &str, names: &Names<'_>) -> Vec<(TokenKind, Span)> {
    if is_fraction(cluster) || (is_name(cluster) && names.is_known(cluster)) {
        return vec![(TokenKind::Name, Span::at(0, cluster.len()))];
    }
    let mut pieces = Vec::new();
    let mut offset = cluster.len() - cluster.trim_start_matches(is_space).len();
    while offset < cluster.len() {
        let (kind, length) = first_piece(&cluster[offset..], names);
        pieces.push((kind, Span::at(offset, length)));
        offset = cluster.len() - cluster[offset + length..].trim_start_matches(is_space).len();
    }
    pieces
}

pub(super) fn stands_alone(c: char) -> bool {
    "()[]{},;".contains(c)
}

fn first_piece(text: &str, names: &Names<'_>) -> (TokenKind, usize) {
    if text.starts_with(is_word_character) {
        return (TokenKind::Name, name_length(text, names));
    }
    if text.starts_with(['\'', '"']) {
        return match text[1..].find(&text[..1]) {
            Some(inside) => (TokenKind::Quoted, inside + 2),
            None => (TokenKind::UnclosedQuote, text.len()),
        };
    }
    if let Some(length) = angle_name_length(text).filter(|_| text.starts_with('<')) {
        return (TokenKind::AngleName, length);
    }
    match text.as_bytes() {
        [b'|', b'|', ..] => (TokenKind::Punctuation, 2),
        [b'|', ..] => (TokenKind::Bar, 1),
        _ if text.starts_with(stands_alone) => (TokenKind::Punctuation, 1),
        _ => {
            let ends_piece = |&(at, c): &(usize, char)| {
                (is_word_character(c) && !is_combining(c))
                    || stands_alone(c)
                    || is_space(c)
                    || "|'\"".contains(c)
                    || (c == '<' && angle_name_length(&text[at..]).is_some())
            };
            (
                TokenKind::Punctuation,
                text.char_indices().skip(1).find(ends_piece).map_or(text.len(), |it| it.0),
            )
        }
    }
}

fn name_length(text: &str, names: &Names<'_>) -> usize {
    let skip = |from: usize, fits: &dyn Fn(char) -> bool| {
        text.len() - text[from..].trim_start_matches(fits).len()
    };
    let mut end = 0;
    loop {
        end = skip(end, &is_word_character);
        let marks_end = skip(end, &|c| INNER_MARKS.contains(&c) && !names.has_angle_heads);
        let marks = &text[end..marks_end];
        if !marks.is_empty()
            && !marks.contains("->")
            && text[marks_end..].starts_with(is_word_character)
        {
            end = marks_end;
            continue;
        }
        if names.is_head(&text[..marks_end.min(text.len())])
            || (marks == ">" && text[..end].contains('<'))
        {
            end = marks_end;
        }
        let primes_end = skip(end, &|c| PRIMES.contains(&c));
        if primes_end == end {
            return end;
        }
        if let Some(head_end) = primed_head_end(text, end, primes_end, names) {
            // `E''+'` is a head with one prime, and then a quoted terminal.
            return if opens_quote(&text[head_end..]) { head_end } else { primes_end };
        }
        if opens_quote(&text[end..]) {
            return end;
        }
        if !text[primes_end..].starts_with(char::is_lowercase) {
            return primes_end;
        }
        // The apostrophe of `o'clock`.
        end = primes_end;
    }
}

/// Finds the end of the longest head that has some of the primes in `stem_end..primes_end`.
fn primed_head_end(
    text: &str,
    stem_end: usize,
    primes_end: usize,
    names: &Names<'_>,
) -> Option<usize> {
    // In `TE'` the head starts at the last capital.
    let last_capital = || text[..stem_end].rfind(char::is_uppercase);
    let start = if names.has_letter_heads { last_capital()? } else { 0 };
    let ends =
        text[stem_end..primes_end].char_indices().map(|(at, c)| stem_end + at + c.len_utf8());
    ends.take_while(|end| end - start <= names.longest)
        .filter(|&end| names.is_head(&text[start..end]))
        .last()
}

fn opens_quote(text: &str) -> bool {
    text.strip_prefix('\'').and_then(|rest| rest.find('\'')).is_some_and(|length| length > 0)
}
