//! What ends an alternative or a rule, and is no symbol: weights and terminators.

use cfg_base::text::Span;

use super::{Bodies, Piece};
use crate::formats::cfg::conventions::{Conventions, Weights};
use crate::formats::cfg::names::Names;
use crate::formats::cfg::skeleton::Skeleton;
use crate::formats::cfg::tokens::TokenKind;
use crate::formats::cfg::words::{is_fraction, is_whole_number};
use crate::style::Notation;

/// Returns the mark that ends a body, if that could be a terminator.
pub(crate) fn ending_of(
    text: &str,
    pieces: &[Piece],
    names: &Names<'_>,
    notation: Notation,
) -> Option<char> {
    let written = pieces.last().filter(|it| it.kind == TokenKind::Punctuation)?.span.of(text);
    let mark = if notation == Notation::Ebnf {
        written.trim_start_matches(['*', '+', '?'])
    } else {
        written
    };
    mark.chars().next().filter(|_| [";", ".", ","].contains(&mark) && !names.is_declared(mark))
}

impl Bodies<'_> {
    pub(crate) fn take_terminators(
        &mut self,
        skeleton: &Skeleton,
        names: &Names<'_>,
        conventions: &Conventions,
    ) {
        if !self.may_have(TokenKind::Punctuation) {
            return;
        }
        let mut has_changed = false;
        for (index, rule) in skeleton.rules.iter().enumerate() {
            let ending =
                ending_of(self.text, self.of(&self.rules[index]), names, conventions.notation);
            let final_stop =
                (conventions.final_stop && index + 1 == skeleton.rules.len()).then_some('.');
            if ending.is_none()
                || ![conventions.terminator.mark(), rule.separator, final_stop].contains(&ending)
            {
                continue;
            }
            let body = &mut self.rules[index];
            let last = &mut self.pieces[body.pieces.end - 1];
            body.terminator = Some(Span::at(last.span.end() - 1, 1));
            last.span = Span::at(last.span.start(), last.span.len() - 1);
            body.pieces.end -= usize::from(last.span.is_empty());
            has_changed = true;
        }
        if has_changed {
            self.rewrite(|pieces, out| out.extend_from_slice(pieces));
        }
    }

    pub(crate) fn take_weights(&mut self, weights: Weights) {
        if weights == Weights::Bracketed {
            return;
        }
        let text = self.text;
        self.rewrite(|pieces, out| {
            for alternative in pieces.split_inclusive(Piece::is_bar) {
                let (symbols, bar) = alternative.split_at(
                    alternative.len() - usize::from(alternative.last().is_some_and(Piece::is_bar)),
                );
                let (symbols, weight) =
                    symbols.split_at(symbols.len() - Self::weight_length(text, symbols, weights));
                out.extend_from_slice(symbols);
                out.extend(super::span_of(weight).map(|span| Piece::new(TokenKind::Weight, span)));
                out.extend_from_slice(bar);
            }
        });
    }

    /// Tells how many pieces at the end of an alternative make up its weight.
    pub(crate) fn weight_length(text: &str, alternative: &[Piece], weights: Weights) -> usize {
        let is_number =
            |it: &Piece| is_fraction(it.span.of(text)) || is_whole_number(it.span.of(text));
        match (weights, alternative) {
            (Weights::AfterColon, [.., colon, last])
                if is_number(last) && colon.span.of(text) == ":" =>
            {
                2
            }
            (Weights::Bare, [.., last]) if is_number(last) => 1,
            _ => 0,
        }
    }
}
