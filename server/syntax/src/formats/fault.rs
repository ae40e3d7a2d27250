//! What stops the reading of one alternative or rule, in any format.

use cfg_base::limits::MAX_COUNTED_BYTES;
use cfg_base::present::Text;
use cfg_base::text::Span;

use crate::ast::{Expression, ExpressionKind, Repeat};
use crate::problem::{Problem, ReadFailure};

pub(super) enum Fault {
    /// The reading goes on after it.
    Syntax(Problem),
    /// The whole file is given up.
    Limit(ReadFailure),
}

/// Keeps the counted repeats of one file within their limit.
#[derive(Default)]
pub(super) struct RepeatLimit {
    /// Written out, those so far would take this many bytes.
    bytes: usize,
}

impl Fault {
    pub(super) fn syntax(span: Span, message: impl Into<Text>) -> Self {
        Self::Syntax(Problem::new(span, message))
    }
}

impl RepeatLimit {
    /// A repeat of at most no rounds is ε.
    pub(super) fn make(&mut self, span: Span, repeat: Repeat) -> Result<Expression, Fault> {
        if repeat.count.most == Some(0) {
            return Ok(Expression { span, kind: ExpressionKind::Empty });
        }
        let rounds = repeat.count.most.unwrap_or(repeat.count.least) as usize;
        self.bytes = self.bytes.saturating_add(rounds.saturating_sub(1).saturating_mul(span.len()));
        if self.bytes > MAX_COUNTED_BYTES {
            return Err(Fault::Limit(ReadFailure::TooManyRepeats(span)));
        }
        Ok(Expression { span, kind: ExpressionKind::Repeat(Box::new(repeat)) })
    }
}
