//! The pieces that no alternative can hold.

use cfg_base::present::text;

use super::Builder;
use super::levels::is_mark;
use crate::formats::cfg::bodies::{Piece, depth_change};
use crate::formats::cfg::tokens::TokenKind;
use crate::problem::Problem;

impl Builder<'_> {
    pub(super) fn fault_in(&self, pieces: &[Piece]) -> Option<Problem> {
        if let Some(mark) = pieces.iter().find(|it| is_mark(self.evidence.text, it)) {
            let message = text!("`%prec` and its terminal must end an alternative of the rule");
            return Some(Problem::new(mark.span, message));
        }
        let mut braces = 0;
        for piece in pieces
            .iter()
            .filter(|it| matches!(it.kind, TokenKind::UnclosedQuote | TokenKind::Punctuation))
        {
            let message = match (piece.kind, self.evidence.written(piece)) {
                (TokenKind::UnclosedQuote, _) => {
                    "this quote is never closed: expected its partner on the same line".into()
                }
                (_, ";") if self.dictionary.conventions.reserved_semicolon && braces == 0 => {
                    text!(
                        "this `;` ends the rule, so nothing may follow it; as a terminal it needs quotes"
                    )
                }
                (_, brace @ ("{" | "}")) => {
                    braces += depth_change(brace);
                    continue;
                }
                (_, written) => {
                    let Some(control) = written.chars().find(|c| c.is_control()) else { continue };
                    let code = u32::from(control);
                    format!("expected a symbol, but this is the control character U+{code:04X}")
                        .into()
                }
            };
            return Some(Problem::new(piece.span, message));
        }
        None
    }
}
