//! The styles of comment.

use cfg_base::text::Span;

use super::tokens::{Token, TokenKind};
use crate::ast::Comment;

/// Each style has an opening mark, and perhaps a closing one. W3C's notes such as `[WFC: Unique Name]` are
/// comments too, but have no style that a new comment could take.
const STYLES: [(&str, &str); 7] =
    [("#", ""), ("//", ""), ("/*", "*/"), ("(*", "*)"), ("--", ""), (";;", ""), (";", "")];

pub(super) fn all(text: &str, tokens: &[Token]) -> Vec<Comment> {
    let comment = |token: &Token| {
        let (opening, closing) = marks_of(token.span.of(text)).unwrap_or_default();
        let closing = if token.kind == TokenKind::UnclosedComment { "" } else { closing };
        let inside =
            Span::new(token.span.start() + opening.len(), token.span.end() - closing.len());
        Comment { span: token.span, inside }
    };
    tokens.iter().filter(|it| it.kind.is_comment()).map(comment).collect()
}

/// A divider such as `====` is a comment without marks.
pub(super) fn marks_of(comment: &str) -> Option<(&'static str, &'static str)> {
    STYLES.into_iter().find(|(opening, _)| comment.starts_with(opening))
}
