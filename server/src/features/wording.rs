//! Small pieces of English.

use std::fmt::Display;

use cfg_theory::{Lookahead, TerminalSet};

use crate::syntax::Source;

/// `a`, `a and b`, `a, b and c`, or past `most` items `a, b and 7 more`.
pub(crate) fn listed<T: Display>(
    items: impl IntoIterator<Item = T>,
    total: usize,
    most: usize,
) -> String {
    let mut words: Vec<_> = items.into_iter().take(most).map(|it| it.to_string()).collect();
    if total > words.len() {
        words.push(format!("{} more", total - words.len()));
    }
    match words.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => words.concat(),
    }
}

pub(crate) fn listed_lookaheads(source: &Source, set: &TerminalSet) -> String {
    listed(set.iter().map(|it| lookahead(source, it)), set.len(), 6)
}

pub(crate) fn lookahead(source: &Source, lookahead: Lookahead) -> String {
    lookahead
        .terminal()
        .map_or_else(|| "the end of input".to_owned(), |it| format!("`{}`", source.spell(it)))
}

/// `1 rule`, `2 rules`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
