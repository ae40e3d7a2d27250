//! What can be typed at the cursor.

use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Completion {
    pub(crate) label: String,
    pub(crate) kind: CompletionKind,
    pub(crate) detail: String,
    /// What it replaces: on one line, and up to the cursor.
    pub(crate) span: Span,
    pub(crate) text: String,
    /// What the user types to find it.
    pub(crate) filter: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CompletionKind {
    Nonterminal,
    Terminal,
    Keyword,
    Sign,
}

impl Completion {
    pub(crate) fn new(
        kind: CompletionKind,
        span: Span,
        text: &str,
        detail: impl Into<String>,
    ) -> Self {
        Self {
            label: text.into(),
            kind,
            detail: detail.into(),
            span,
            text: text.into(),
            filter: text.into(),
        }
    }
}
