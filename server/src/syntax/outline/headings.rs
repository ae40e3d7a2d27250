//! The lines of a file, which of them look like the start of a rule, and the vote on the arrow.

use std::ops::Range;

use super::Arrow;
use crate::syntax::words::{is_name, is_one_capital};
use crate::syntax::{Token, TokenKind};
use crate::text::is_space;

/// A line's tokens. A head and its arrow count as one line, even where the arrow starts the next.
pub(super) struct Line {
    pub(super) tokens: Range<usize>,
    pub(super) indent: usize,
    /// The indices of the head and the arrow, and the arrow's kind.
    pub(super) heading: Option<(usize, usize, Arrow)>,
}

/// `[section]`, as in a settings file.
pub(crate) fn starts_section(text: &str, first: Token) -> bool {
    let line = text[first.span.start()..].split(['\n', '\r']).next().unwrap_or_default();
    line.starts_with('[') && line.contains(']')
}

pub(super) fn can_be_head(token: Token, text: &str) -> bool {
    matches!(token.kind, TokenKind::Name | TokenKind::AngleName)
        || (token.kind == TokenKind::Run && is_name(token.span.of(text)))
}

pub(super) fn lines_of(text: &str, tokens: &[Token]) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::with_capacity(tokens.len() / 3);
    let mut previous = 0;
    for (index, token) in tokens.iter().enumerate().filter(|(_, it)| !it.kind.is_comment()) {
        match lines.last_mut() {
            Some(line) if token.kind == TokenKind::Arrow => {
                let arrow = Arrow::spelled(token.span.of(text))
                    .filter(|_| can_be_head(tokens[previous], text));
                line.heading = arrow.map(|arrow| (previous, index, arrow));
                line.tokens.end = index + 1;
            }
            Some(line) if !token.starts_line => line.tokens.end = index + 1,
            _ => {
                let before = &text[..token.span.start()];
                let line_start = before.rfind(['\n', '\r']).map_or(0, |end| end + 1);
                let margin = before[line_start..].chars().filter(|&c| c != '\u{feff}');
                let indent = margin.take_while(|&c| is_space(c)).count();
                lines.push(Line { tokens: index..index + 1, indent, heading: None });
            }
        }
        previous = index;
    }
    lines
}

pub(super) fn most_used_arrow(text: &str, tokens: &[Token], lines: &[Line]) -> Arrow {
    let mut votes = [0; Arrow::ALL.len()];
    let mut enclosing: Option<(usize, Arrow)> = None;
    let mut is_in_section = false;
    for line in lines {
        let Some((_, _, arrow)) = line.heading else {
            is_in_section |= line.indent == 0 && starts_section(text, tokens[line.tokens.start]);
            continue;
        };
        // `id = Value`, indented under `Statement -> let`, continues that rule. Among settings, so
        // does `parse -> check` under `steps =`.
        let is_nested =
            enclosing.is_some_and(|(indent, outer)| line.indent > indent && outer != arrow);
        if !(is_nested && (arrow.is_weak() || is_in_section)) {
            votes[arrow as usize] += 1;
            enclosing = Some((line.indent, arrow));
        }
    }
    Arrow::ALL.into_iter().rev().max_by_key(|&arrow| votes[arrow as usize]).unwrap_or_default()
}

/// Among rules such as `S -> aSBc`, the `aB` of `aB -> ab` is two symbols, and not a name.
pub(super) fn reject_context_sensitive_heads(text: &str, tokens: &[Token], lines: &mut [Line]) {
    let head_of = |line: &Line| line.heading.map(|(head, _, _)| tokens[head].span.of(text));
    let is_mixed =
        |head: &str| head.starts_with(char::is_lowercase) && head.contains(char::is_uppercase);
    let mut heads = lines.iter().filter_map(head_of);
    let is_one_word = |line: &Line| {
        let words = tokens[line.tokens.clone()].windows(2);
        !words.into_iter().any(|pair| pair.iter().all(|it| it.kind == TokenKind::Name))
    };
    if heads.clone().next().is_some_and(is_one_capital)
        && heads.clone().all(|head| head.len() <= 3)
        && heads.any(is_mixed)
        && lines.iter().all(is_one_word)
    {
        for line in lines.iter_mut().filter(|line| !head_of(line).is_none_or(is_one_capital)) {
            line.heading = None;
        }
    }
}
