//! EBNF's groups, repeats and exceptions within one alternative.

use cfg_base::limits::MAX_NESTING;
use cfg_base::present::text;
use cfg_base::text::Span;

use super::meaning::Dictionary;
use crate::ast::{Count, Exception, Expression, ExpressionKind, Marks, NameId, Repeat};
use crate::formats::fault::{Fault, RepeatLimit};
use crate::problem::ReadFailure;

/// What a part of a piece means, with its name entered in the `Ast`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Element {
    Symbol(NameId),
    Empty,
    Operator(char),
}

pub(super) struct Parser<'a> {
    pub(super) text: &'a str,
    pub(super) dictionary: Dictionary<'a>,
    pub(super) rest: &'a [(Span, Element)],
    pub(super) repeats: &'a mut RepeatLimit,
}

impl Parser<'_> {
    pub(super) fn alternative(mut self) -> Result<Vec<Expression>, Fault> {
        let sequence = self.sequence(0)?;
        let Some(&(span, _)) = self.rest.first() else { return Ok(sequence) };
        let mark = span.of(self.text);
        Err(Fault::syntax(
            span,
            text!("this `{mark}` closes nothing; as a terminal it needs quotes", mark),
        ))
    }

    /// Stops at a bar or a closing bracket.
    fn sequence(&mut self, depth: usize) -> Result<Vec<Expression>, Fault> {
        let mut sequence = Vec::new();
        while let Some(&(_, element)) = self.rest.first() {
            match element {
                Element::Operator('|' | ')' | ']' | '}') => break,
                Element::Operator(',') => self.rest = &self.rest[1..],
                _ => sequence.push(self.exception(depth)?),
            }
        }
        // A word for ε may be all of an alternative inside brackets, too.
        let whole = sequence.iter().map(|it| it.span).reduce(Span::cover);
        Ok(match whole.filter(|it| self.dictionary.spells_empty(it.of(self.text))) {
            Some(span) => vec![Expression { span, kind: ExpressionKind::Empty }],
            None => sequence,
        })
    }

    fn exception(&mut self, depth: usize) -> Result<Expression, Fault> {
        let (kept, mut excluded) = (self.repeat(depth)?, Vec::new());
        while self.dictionary.conventions.exceptions
            && self.written(0) == "-"
            && (self.starts_operand(1) || matches!(self.rest.get(1), Some((_, Element::Empty))))
        {
            self.rest = &self.rest[1..];
            excluded.push(self.repeat(depth)?);
        }
        let Some(last) = excluded.last() else { return Ok(kept) };
        let span = kept.span.cover(last.span);
        Ok(Expression {
            span,
            kind: ExpressionKind::Exception(Box::new(Exception { kept, excluded })),
        })
    }

    fn repeat(&mut self, depth: usize) -> Result<Expression, Fault> {
        let start = self.rest.first().map(|it| it.0).unwrap_or_default();
        let prefix = self
            .number(0)
            .filter(|&times| times > 0 && self.written(1) == "*" && self.starts_operand(2));
        if let Some(times) = prefix {
            self.rest = &self.rest[2..];
            let operand = self.operand(depth)?;
            let (span, count) =
                (start.cover(operand.span), Count { least: times, most: Some(times) });
            return self.repeats.make(span, Repeat { operand, count, marks: Marks::Prefix });
        }
        let mut operand = self.operand(depth)?;
        let is_braced = start.of(self.text) == "{";
        let Some((length, count, marks)) = self.suffix(operand.span, is_braced) else {
            return Ok(operand);
        };
        let span = start.cover(self.rest[length - 1].0);
        self.rest = &self.rest[length..];
        // In `{ x }+` the braces only group.
        if let ExpressionKind::Repeat(braces) = &mut operand.kind
            && is_braced
            && [Count::ANY, Count::SOME].contains(&count)
        {
            braces.count = count;
            return Ok(Expression { span, ..operand });
        }
        self.repeats.make(span, Repeat { operand, count, marks })
    }

    /// Returns how many elements the suffix after `operand` has, and what it says.
    fn suffix(&self, operand: Span, is_braced: bool) -> Option<(usize, Count, Marks)> {
        let simple = |index: usize| match self.rest.get(index)?.1 {
            Element::Operator('?') => Some(Count::OPTIONAL),
            Element::Operator('*') => Some(Count::ANY),
            Element::Operator('+') => Some(Count::SOME),
            _ => None,
        };
        if let Some(count) = simple(0) {
            // `x*?` may be a lazy repeat or an optional one, and both match what `x*` does.
            let is_marked = count == Count::ANY && simple(1) == Some(Count::OPTIONAL);
            return Some((1 + usize::from(is_marked), count, Marks::Suffix));
        }
        if !self.dictionary.conventions.counts || !operand.touches(self.rest.first()?.0) {
            return None;
        }
        let counted = |length, least: u32, most: Option<u32>| {
            most.is_none_or(|most| most >= least.max(1)).then_some((
                length,
                Count { least, most },
                Marks::Suffix,
            ))
        };
        match [0, 1, 2, 3, 4].map(|it| self.written(it)) {
            [":", ..] => Some((2, simple(1)?, Marks::ColonSuffix)),
            // ISO takes the empty string away from a repeat, to make it one or more.
            ["-", ..] if is_braced && !self.starts_operand(1) => {
                Some((1, Count::SOME, Marks::Suffix))
            }
            ["{", _, "}", ..] => counted(3, self.number(1)?, self.number(1)),
            ["{", _, ",", "}", _] => counted(4, self.number(1)?, None),
            ["{", _, ",", _, "}"] => counted(5, self.number(1)?, Some(self.number(3)?)),
            _ => None,
        }
    }

    fn operand(&mut self, depth: usize) -> Result<Expression, Fault> {
        let Some((&(span, element), rest)) = self.rest.split_first() else {
            return Ok(Expression { span: Span::default(), kind: ExpressionKind::Empty });
        };
        self.rest = rest;
        let (closing, count) = match element {
            Element::Symbol(name) => {
                return Ok(Expression { span, kind: ExpressionKind::Symbol(name) });
            }
            Element::Empty => return Ok(Expression { span, kind: ExpressionKind::Empty }),
            Element::Operator('(') => (')', None),
            Element::Operator('[') => (']', Some(Count::OPTIONAL)),
            Element::Operator('{') => ('}', Some(Count::ANY)),
            Element::Operator(mark) => {
                let message = text!(
                    "expected a symbol or a group before `{mark}`; as a terminal it needs quotes",
                    mark
                );
                return Err(Fault::syntax(span, message));
            }
        };
        if depth == MAX_NESTING {
            return Err(Fault::Limit(ReadFailure::TooDeep(span)));
        }
        let group = self.group(span, closing, depth + 1)?;
        match count {
            Some(count) => self
                .repeats
                .make(group.span, Repeat { operand: group, count, marks: Marks::Brackets }),
            None => Ok(group),
        }
    }

    fn group(&mut self, start: Span, closing: char, depth: usize) -> Result<Expression, Fault> {
        let (opening, mut choices) = (start.of(self.text), Vec::new());
        loop {
            choices.push(self.sequence(depth)?);
            let Some((&(span, element), rest)) = self.rest.split_first() else {
                let message = text!(
                    "this `{opening}` is never closed: expected `{closing}`",
                    opening,
                    closing
                );
                return Err(Fault::syntax(start, message));
            };
            self.rest = rest;
            if element == Element::Operator(closing) {
                return Ok(Expression {
                    span: start.cover(span),
                    kind: ExpressionKind::Group(choices.into()),
                });
            }
            if element != Element::Operator('|') {
                return Err(Fault::syntax(
                    span,
                    text!("expected `{closing}`, to close the `{opening}`", closing, opening),
                ));
            }
        }
    }

    fn written(&self, index: usize) -> &str {
        self.rest.get(index).map_or("", |it| it.0.of(self.text))
    }

    /// A number too large to hold is past the limit anyway.
    fn number(&self, index: usize) -> Option<u32> {
        let written = self.written(index);
        let is_number =
            self.dictionary.conventions.counts && super::words::is_whole_number(written);
        is_number.then(|| written.parse().unwrap_or(u32::MAX))
    }

    fn starts_operand(&self, index: usize) -> bool {
        matches!(
            self.rest.get(index),
            Some((_, Element::Symbol(_) | Element::Operator('(' | '[' | '{')))
        )
    }
}
