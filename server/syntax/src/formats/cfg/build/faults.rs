//! The pieces that no alternative can hold.

use cfg_base::present::text;
use cfg_base::text::encoding::stray_byte;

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
                    match written.chars().find(|&c| c.is_control() || stray_byte(c).is_some()) {
                        Some(c) => {
                            format!("expected a symbol, but this is {}", describe_unprintable(c))
                                .into()
                        }
                        None => continue,
                    }
                }
            };
            return Some(Problem::new(piece.span, message));
        }
        None
    }
}

fn describe_unprintable(c: char) -> String {
    match stray_byte(c) {
        Some(byte) => format!("the byte 0x{byte:02X}, which is not UTF-8"),
        None => format!("the control character U+{:04X}", u32::from(c)),
    }
}
