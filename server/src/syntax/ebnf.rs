//! Groups, options and repeats, and the helper nonterminals that stand for them.

use cfg_theory::{NonterminalId, Symbol};

use super::bodies::Piece;
use super::{Problem, TokenKind, Unread};
use crate::limits::MAX_NESTING;
use crate::text::Span;

pub(super) const POSTFIX: [char; 3] = ['*', '+', '?'];

/// What a helper nonterminal stands for. Equal constructs share a helper.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Construct {
    /// The opening one; `None` for a single symbol with an operator.
    pub(crate) bracket: Option<char>,
    pub(crate) alternatives: Vec<Vec<Symbol>>,
    pub(crate) operator: Option<char>,
}

impl Construct {
    /// Right-recursive, so that a repeat is LL(1) exactly where a loop in a parser would be.
    /// `repeat` is the helper itself for `*`, and the matching `*` helper for `+`.
    pub(super) fn bodies(&self, repeat: NonterminalId) -> Vec<Vec<Symbol>> {
        let mut bodies = self.alternatives.clone();
        if self.bracket == Some('{') || matches!(self.operator, Some('*' | '+')) {
            bodies.iter_mut().for_each(|body| body.push(repeat.into()));
        }
        if matches!(self.bracket, Some('{' | '[')) || matches!(self.operator, Some('*' | '?')) {
            bodies.push(Vec::new());
        }
        bodies
    }

    pub(crate) fn spell(&self, empty: &str, spell_symbol: impl Fn(Symbol) -> String) -> String {
        let spell_body = |body: &Vec<Symbol>| match body.is_empty() {
            true => empty.to_owned(),
            false => body.iter().map(|&it| spell_symbol(it)).collect::<Vec<_>>().join(" "),
        };
        let inside = self.alternatives.iter().map(spell_body).collect::<Vec<_>>().join(" | ");
        let mut text = match self.bracket {
            Some(opening) => format!("{opening} {inside} {}", closing_of(opening)),
            None => inside,
        };
        text.extend(self.operator);
        text
    }
}

pub(super) fn is_operator(c: char) -> bool {
    "()[]{}*+?".contains(c)
}

pub(super) fn has_operator(punctuation: &str) -> bool {
    punctuation.starts_with(is_operator)
        && punctuation.trim_end_matches('.').chars().all(is_operator)
}

/// How the depth of brackets changes at this text.
pub(super) fn depth_change(punctuation: &str) -> isize {
    match punctuation {
        "(" | "[" | "{" => 1,
        ")" | "]" | "}" => -1,
        _ => 0,
    }
}

/// Finds the first fault in a rule's brackets and operators. Lowering relies on there being none.
pub(super) fn check(
    text: &str,
    pieces: &[Piece],
    is_terminal: impl Fn(&str) -> bool,
) -> Result<Option<Problem>, Unread> {
    let problem = |span, message: String| Ok(Some(Problem { span, message }));
    let mut open: Vec<(char, Span)> = Vec::new();
    let mut has_operand = false;
    for piece in pieces {
        if piece.kind != TokenKind::Punctuation || is_terminal(piece.span.of(text)) {
            has_operand = piece.kind != TokenKind::Bar;
            continue;
        }
        for (offset, c) in piece.span.of(text).char_indices() {
            let span = Span::at(piece.span.start() + offset, c.len_utf8());
            match c {
                '(' | '[' | '{' if open.len() == MAX_NESTING => return Err(Unread::TooDeep(span)),
                '(' | '[' | '{' => open.push((c, span)),
                ')' | ']' | '}' => match open.pop() {
                    Some((opening, _)) if closing_of(opening) == c => {}
                    Some((opening, _)) => {
                        return problem(
                            span,
                            format!("expected `{}`, to close the `{opening}`", closing_of(opening)),
                        );
                    }
                    None => {
                        return problem(
                            span,
                            format!("this `{c}` closes nothing; as a terminal it needs quotes"),
                        );
                    }
                },
                '*' | '+' | '?' if !has_operand => {
                    return problem(
                        span,
                        format!(
                            "expected a symbol or a group before `{c}`; as a terminal it needs quotes"
                        ),
                    );
                }
                _ => {}
            }
            has_operand = !"([{*+?".contains(c);
        }
    }
    match open.pop() {
        Some((opening, span)) => problem(
            span,
            format!("this `{opening}` is never closed: expected `{}`", closing_of(opening)),
        ),
        None => Ok(None),
    }
}

fn closing_of(opening: char) -> char {
    match opening {
        '[' => ']',
        '{' => '}',
        _ => ')',
    }
}
