//! The right-hand sides, cut into pieces, with each distinct spelling listed once.
//!
//! The survey and the lowering look at each distinct word once, however often it occurs.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::outline::Outline;
use super::runs::{self, stands_alone};
use super::words::Names;
use super::{Token, TokenKind};
use crate::text::Span;

pub(super) struct Bodies<'t> {
    pub(super) pieces: Vec<Piece>,
    /// One for each rule of the outline.
    pub(super) rules: Vec<Body>,
    pub(super) words: IndexMap<&'t str, TokenKind, FxBuildHasher>,
}

/// Never a comment, an arrow, a label or a `Run`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub(super) span: Span,
    pub(super) kind: TokenKind,
    /// An index into [`Bodies::words`].
    pub(super) word: u32,
}

pub(super) struct Body {
    pub(super) pieces: Range<usize>,
    /// Set by the survey, which takes it out of the pieces.
    pub(super) terminator: Option<Span>,
}

struct Cutter<'a, 't> {
    text: &'t str,
    names: &'a Names<'t>,
    /// Whether any alternative ends in a number, so that a lone `(3)` labels an empty one.
    is_numbered: bool,
    pieces: Vec<Piece>,
    body_start: usize,
}

impl<'t> Bodies<'t> {
    pub(super) fn new(
        text: &'t str,
        tokens: &[Token],
        outline: &Outline,
        names: &Names<'t>,
    ) -> Self {
        let is_numbered = tokens.windows(2).any(|pair| {
            pair[1].kind == TokenKind::Weight
                && !matches!(pair[0].kind, TokenKind::Bar | TokenKind::Arrow)
        });
        let pieces = Vec::with_capacity(tokens.len().saturating_sub(2 * outline.rules.len()));
        let mut cutter = Cutter { text, names, is_numbered, pieces, body_start: 0 };
        let body = |pieces| Body { pieces, terminator: None };
        let rules =
            outline.rules.iter().map(|rule| body(cutter.cut(&tokens[rule.body.clone()]))).collect();
        let mut words = IndexMap::with_capacity_and_hasher(names.heads.len() * 2, FxBuildHasher);
        let mut pieces = cutter.pieces;
        for piece in &mut pieces {
            piece.word = words.insert_full(piece.span.of(text), piece.kind).0 as u32;
        }
        Self { pieces, rules, words }
    }

    pub(super) fn of(&self, body: &Body) -> &[Piece] {
        &self.pieces[body.pieces.clone()]
    }

    pub(super) fn words_of_kind(&self, kind: TokenKind) -> impl Iterator<Item = &'t str> + Clone {
        self.words.iter().filter(move |&(_, &it)| it == kind).map(|(&word, _)| word)
    }
}

/// The pieces of a line that is no rule.
pub(super) fn loose_pieces<'t>(text: &'t str, tokens: &[Token], names: &Names<'t>) -> Vec<Piece> {
    let mut cutter = Cutter { text, names, is_numbered: false, pieces: Vec::new(), body_start: 0 };
    cutter.cut(tokens);
    cutter.pieces
}

/// The text that `pieces` cover, unless there are none.
pub(super) fn span_of(pieces: &[Piece]) -> Option<Span> {
    Some(pieces.first()?.span.cover(pieces.last()?.span))
}

/// An alternative's symbols, and the weight or number after them.
pub(super) fn split_weight(pieces: &[Piece]) -> (&[Piece], Option<Span>) {
    match pieces.split_last() {
        Some((last, symbols)) if last.kind == TokenKind::Weight => (symbols, Some(last.span)),
        _ => (pieces, None),
    }
}

impl Cutter<'_, '_> {
    fn cut(&mut self, tokens: &[Token]) -> Range<usize> {
        self.body_start = self.pieces.len();
        for (index, token) in tokens.iter().enumerate() {
            let mut rest = tokens[index + 1..].iter().filter(|it| !it.kind.is_comment());
            match token.kind {
                kind if kind.is_comment() => {}
                TokenKind::Punctuation
                    if token.span.of(self.text) == "\\"
                        && rest.next().is_some_and(|it| it.starts_line) => {}
                TokenKind::Weight if self.is_label(token.span, &tokens[index + 1..]) => {
                    self.push(token.kind, token.span)
                }
                TokenKind::Run
                | TokenKind::Weight
                | TokenKind::Label
                | TokenKind::StartKeyword
                | TokenKind::TokenKeyword => {
                    for (kind, span) in runs::split(token.span.of(self.text), self.names) {
                        self.push(kind, span.after(token.span.start()));
                    }
                }
                TokenKind::Arrow => self.push(TokenKind::Punctuation, token.span),
                kind => self.push(kind, token.span),
            }
        }
        self.body_start..self.pieces.len()
    }

    /// `(1)` is a label only at the end of an alternative.
    fn is_label(&self, weight: Span, rest: &[Token]) -> bool {
        let code = rest.iter().filter(|it| !it.kind.is_comment()).map(|it| it.span.of(self.text));
        let mut code = code.filter(|&it| it != "\\");
        let is_last =
            matches!((code.next(), code.next()), (None | Some("|"), _) | (Some(";" | "."), None));
        let follows_symbols =
            self.pieces[self.body_start..].last().is_some_and(|it| it.kind != TokenKind::Bar);
        is_last && (follows_symbols || self.is_numbered || weight.of(self.text).contains('.'))
    }

    fn push(&mut self, kind: TokenKind, span: Span) {
        let text = self.text;
        let touches = |piece: &Piece, later: Span| piece.span.end() == later.start();
        let runs_on = |span: Span| !span.of(text).starts_with(|c| stands_alone(c) || c == '|');
        match (&mut self.pieces[self.body_start..], kind) {
            ([.., last], TokenKind::Punctuation)
                if last.kind == kind
                    && touches(last, span)
                    && runs_on(last.span)
                    && runs_on(span) =>
            {
                last.span = last.span.cover(span);
            }
            // The scanner ends a name before a `<` that may open an angle name: the head `A<B`.
            ([.., first, mark], TokenKind::Name)
                if touches(mark, span)
                    && touches(first, mark.span)
                    && first.kind == kind
                    && self.names.is_head(first.span.cover(span).of(text)) =>
            {
                first.span = first.span.cover(span);
                self.pieces.pop();
            }
            _ => self.pieces.push(Piece { span, kind, word: 0 }),
        }
    }
}
