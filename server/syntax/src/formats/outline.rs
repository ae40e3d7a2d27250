//! Hands the tokens of a format's own lexer to the formatter.

use cfg_base::text::Span;

use super::cursor::Token;
use crate::spell::house_style::{self, Outline, OutlinedRule, TokenKind};

/// `is_lexical` is given a statement's first token.
pub(super) fn outline<'a, K: Copy + 'a>(
    tokens: &[Token<K>],
    kind_of: impl Fn(K) -> TokenKind,
    statements: impl IntoIterator<Item = &'a [Token<K>]>,
    is_lexical: impl Fn(Span) -> bool,
) -> Outline {
    let tokens = tokens.iter().map(|token| house_style::Token {
        span: token.span,
        kind: token.kind.map_or(TokenKind::Invalid, &kind_of),
    });
    let rules = statements.into_iter().filter_map(|statement| {
        let first = statement.first()?.span;
        let span = first.cover(statement.last()?.span);
        Some(OutlinedRule { span, is_lexical: is_lexical(first) })
    });
    Outline { tokens: tokens.collect(), rules: rules.collect() }
}
