//! The right-hand sides, cut into pieces, with each distinct spelling listed once.
//!
//! The later steps look at each distinct spelling once, however often it occurs.

mod cutter;
mod endings;
mod joins;

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use self::cutter::Cutter;
pub(super) use self::endings::ending_of;
use super::conventions::Conventions;
use super::names::Names;
use super::skeleton::{Skeleton, Stray};
use super::tokens::{Token, TokenKind};
use crate::text::Span;

pub(super) struct Bodies<'t> {
    text: &'t str,
    pieces: Vec<Piece>,
    /// These match the rules of the skeleton one for one.
    pub(super) rules: Vec<Body>,
    pub(super) spellings: IndexMap<&'t str, TokenKind, FxBuildHasher>,
}

/// A token or a part of one, which is never a comment, an arrow, a label or a cluster.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub(super) span: Span,
    pub(super) kind: TokenKind,
    /// This is an index into [`Bodies::spellings`].
    pub(super) spelling: u32,
}

pub(super) struct Body {
    pieces: Range<usize>,
    pub(super) terminator: Option<Span>,
}

impl<'t> Bodies<'t> {
    pub(super) fn new(
        text: &'t str,
        tokens: &[Token],
        skeleton: &Skeleton,
        names: &Names<'t>,
        conventions: &Conventions,
    ) -> Self {
        let mut cutter = Cutter::new(text, tokens, names, conventions);
        let rules = skeleton.rules.iter().map(|rule| Body {
            pieces: cutter.cut(&tokens[rule.tokens.clone()], rule.body),
            terminator: None,
        });
        let rules = rules.collect();
        let spellings = IndexMap::with_capacity_and_hasher(names.heads.len() * 2, FxBuildHasher);
        let mut bodies = Self { text, pieces: cutter.pieces, rules, spellings };
        bodies.list_spellings();
        bodies
    }

    pub(super) fn of(&self, body: &Body) -> &[Piece] {
        &self.pieces[body.pieces.clone()]
    }

    /// Returns the pieces of each body.
    pub(super) fn each(&self) -> impl Iterator<Item = &[Piece]> + Clone {
        self.rules.iter().map(|body| self.of(body))
    }

    pub(super) fn piece_count(&self) -> usize {
        self.pieces.len()
    }

    pub(super) fn spellings_of(&self, kind: TokenKind) -> impl Iterator<Item = &'t str> + Clone {
        self.spellings.iter().filter(move |&(_, &it)| it == kind).map(|(&word, _)| word)
    }

    /// Has `rewrite` append the new pieces of each body to the list that it is given.
    fn rewrite(&mut self, mut rewrite: impl FnMut(&[Piece], &mut Vec<Piece>)) {
        let mut pieces = Vec::with_capacity(self.pieces.len());
        for body in &mut self.rules {
            let start = pieces.len();
            rewrite(&self.pieces[body.pieces.clone()], &mut pieces);
            body.pieces = start..pieces.len();
        }
        self.pieces = pieces;
        self.spellings.clear();
        self.list_spellings();
    }

    fn list_spellings(&mut self) {
        for piece in &mut self.pieces {
            piece.spelling =
                self.spellings.insert_full(piece.span.of(self.text), piece.kind).0 as u32;
        }
    }
}

impl Piece {
    /// It gets its spelling when all the pieces are listed.
    fn new(kind: TokenKind, span: Span) -> Self {
        Self { span, kind, spelling: 0 }
    }

    pub(super) fn touches(self, next: Self) -> bool {
        self.span.end() == next.span.start()
    }

    pub(super) fn is_bar(&self) -> bool {
        self.kind == TokenKind::Bar
    }

    /// Whether it is a name, a string or a pattern.
    pub(super) fn is_word(&self) -> bool {
        !matches!(self.kind, TokenKind::Punctuation | TokenKind::Bar | TokenKind::Weight)
    }
}

/// Cuts a line that is no rule. Its pieces have no entry in any list of spellings.
pub(super) fn stray_pieces<'t>(
    text: &'t str,
    tokens: &[Token],
    stray: &Stray,
    names: &Names<'t>,
    conventions: &Conventions,
) -> Vec<Piece> {
    let tokens = &tokens[stray.tokens.clone()];
    let mut cutter = Cutter::new(text, tokens, names, conventions);
    cutter.cut(tokens, stray.span);
    cutter.pieces
}

/// Returns the text that `pieces` cover, unless there are none.
pub(super) fn span_of(pieces: &[Piece]) -> Option<Span> {
    Some(pieces.first()?.span.cover(pieces.last()?.span))
}

/// Returns an alternative's symbols, and the weight or number after them.
pub(super) fn split_tag(pieces: &[Piece]) -> (&[Piece], Option<Span>) {
    match pieces.split_last() {
        Some((last, symbols)) if last.kind == TokenKind::Weight => (symbols, Some(last.span)),
        _ => (pieces, None),
    }
}

/// Tells how the depth of brackets changes at this text.
pub(super) fn depth_change(punctuation: &str) -> isize {
    match punctuation {
        "(" | "[" | "{" => 1,
        ")" | "]" | "}" => -1,
        _ => 0,
    }
}
