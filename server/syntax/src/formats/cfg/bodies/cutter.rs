//! From tokens to pieces.

use std::ops::Range;

use cfg_base::text::{Span, is_space};

use super::Piece;
use crate::formats::cfg::arrow::Arrow;
use crate::formats::cfg::clusters::{self, stands_alone};
use crate::formats::cfg::conventions::Conventions;
use crate::formats::cfg::names::Names;
use crate::formats::cfg::precedence;
use crate::formats::cfg::tokens::{Token, TokenKind, any_is_quoted};

pub(super) struct Cutter<'a, 't> {
    text: &'t str,
    names: &'a Names<'t>,
    /// At the start of a line, this arrow stands for a bar.
    repeated_arrow: Arrow,
    pub(super) habits: Habits,
    pub(super) pieces: Vec<Piece>,
    body_start: usize,
}

/// What the whole file tells about a token that could be cut in two ways.
#[derive(Clone, Copy, Hash)]
pub(super) struct Habits {
    /// Some alternative ends in a number, so a lone `(3)` labels an empty one.
    is_numbered: bool,
    /// Some alternative ends in a fraction, so `A[1]` has a weight too.
    is_weighted: bool,
    quotes_anything: bool,
}

impl<'a, 't> Cutter<'a, 't> {
    pub(super) fn new(
        text: &'t str,
        tokens: &[Token],
        names: &'a Names<'t>,
        conventions: &Conventions,
    ) -> Self {
        let weights = tokens.windows(2).filter(|pair| pair[1].kind == TokenKind::Weight);
        let (mut is_numbered, mut is_weighted) = (false, false);
        for pair in weights {
            is_numbered |= !matches!(pair[0].kind, TokenKind::Bar | TokenKind::Arrow)
                && !pair[0].span.touches(pair[1].span);
            is_weighted |= pair[1].span.of(text).contains('.');
        }
        let quotes_anything = any_is_quoted(tokens);
        let repeats = conventions.repeated_arrows;
        Self {
            text,
            names,
            repeated_arrow: if repeats { conventions.arrow } else { Arrow::None },
            habits: Habits { is_numbered, is_weighted, quotes_anything },
            pieces: Vec::with_capacity(tokens.len()),
            body_start: 0,
        }
    }

    /// Appends the pieces of `body`, and returns their indices. `tokens` may reach beyond it.
    pub(super) fn cut(&mut self, tokens: &[Token], body: Span) -> Range<usize> {
        self.body_start = self.pieces.len();
        let tokens = &tokens[..tokens.partition_point(|it| it.span.start() < body.end())];
        let mut done = body.start();
        for (index, token) in tokens.iter().enumerate() {
            if token.span.end() <= done || token.kind.is_comment() {
                continue;
            }
            if token.starts_line
                && token.span.start() >= done
                && let Some(length) =
                    self.repeated_arrow.repeated_in(&self.text[token.span.start()..body.end()])
            {
                done = token.span.start() + length;
                self.push(TokenKind::Bar, Span::new(token.span.start(), done));
            }
            if token.span.start() >= done
                && let Some(mark) = precedence::mark_at(self.text, &tokens[index..], body)
            {
                self.push(TokenKind::Weight, mark);
                done = mark.end();
                continue;
            }
            let span = Span::new(token.span.start().max(done), token.span.end().min(body.end()));
            let rest = &tokens[index + 1..];
            match token.kind {
                _ if span != token.span => self.push_cluster(span),
                TokenKind::Punctuation if self.joins_lines(span, rest) => {}
                TokenKind::Weight if self.is_tag(span, rest) => self.push(token.kind, span),
                TokenKind::Cluster
                | TokenKind::Weight
                | TokenKind::Label
                | TokenKind::StartKeyword
                | TokenKind::TokenKeyword => {
                    self.push_cluster(span);
                }
                TokenKind::Arrow => self.push(TokenKind::Punctuation, span),
                kind => self.push(kind, span),
            }
        }
        self.body_start..self.pieces.len()
    }

    /// A file that quotes its terminals has no bare backslash, even at the end of a rule.
    fn joins_lines(&self, punctuation: Span, rest: &[Token]) -> bool {
        punctuation.of(self.text) == "\\"
            && rest
                .iter()
                .find(|it| !it.kind.is_comment())
                .map_or(self.habits.quotes_anything, |it| it.starts_line)
    }

    /// `(1)` is a weight or a rule's number only at the end of an alternative.
    fn is_tag(&self, number: Span, rest: &[Token]) -> bool {
        let code = rest.iter().filter(|it| !it.kind.is_comment()).map(|it| it.span.of(self.text));
        let mut code = code.filter(|&it| it != "\\");
        let is_last = matches!(
            (code.next(), code.next()),
            (None | Some("|"), _) | (Some(";" | "." | ","), None)
        );
        let before = self.pieces[self.body_start..].last().filter(|it| !it.is_bar());
        let is_plain = match self.text[..number.start()].ends_with(is_space) {
            true => before.is_some() || self.habits.is_numbered,
            false => {
                self.habits.is_weighted || before.is_some_and(|it| it.kind == TokenKind::Quoted)
            }
        };
        is_last && (is_plain || number.of(self.text).contains('.'))
    }

    fn push_cluster(&mut self, span: Span) {
        for (kind, part) in clusters::split(span.of(self.text), self.names) {
            self.push(kind, part.after(span.start()));
        }
    }

    fn push(&mut self, kind: TokenKind, span: Span) {
        let (text, piece) = (self.text, Piece::new(kind, span));
        let runs_on = |span: Span| !span.of(text).starts_with(|c| stands_alone(c) || c == '|');
        match (&mut self.pieces[self.body_start..], kind) {
            ([.., last], TokenKind::Punctuation)
                if last.kind == kind
                    && last.touches(piece)
                    && runs_on(last.span)
                    && runs_on(span) =>
            {
                last.span = last.span.cover(span);
            }
            // The scanner ends a name before a `<` that may open an angle name: the head `A<B`.
            ([.., first, mark], TokenKind::Name)
                if mark.touches(piece)
                    && first.touches(*mark)
                    && first.kind == kind
                    && self.names.is_head(first.span.cover(span).of(text)) =>
            {
                first.span = first.span.cover(span);
                self.pieces.pop();
            }
            _ => self.pieces.push(piece),
        }
    }
}
