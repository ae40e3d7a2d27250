//! The `accept` and `reject` lines.

use cfg_theory::{Cancellation, Stopped, Symbol};

use super::Snapshot;
use super::actions::Action;
use super::completion::Completion;
use super::hints::Hint;
use super::hover::Hover;
use crate::source::{Example, Span};

/// The outcome of each example. It holds no offsets into the file, since it outlives edits.
pub(crate) struct Checked;

/// Fails only when cancelled.
pub(super) fn check(
    _snapshot: &Snapshot,
    _cancellation: &Cancellation,
) -> Result<Checked, Stopped> {
    Ok(Checked)
}

/// The words of an example that name a symbol.
pub(crate) fn symbols(_snapshot: &Snapshot, _example: &Example) -> Vec<(Span, Symbol)> {
    Vec::new()
}

pub(super) fn hover(_snapshot: &Snapshot, _offset: usize) -> Option<Hover> {
    None
}

pub(super) fn hints(_snapshot: &Snapshot, _span: Span) -> Vec<Hint> {
    Vec::new()
}

/// `None` where the cursor is in no example's sentence.
pub(super) fn completions(_snapshot: &Snapshot, _offset: usize) -> Option<Vec<Completion>> {
    None
}

pub(super) fn actions(_snapshot: &Snapshot, _span: Span) -> Vec<Action<'_>> {
    Vec::new()
}

/// Whether the grammar accepts `sentence`, and plain text that shows the tree or says why not.
pub(crate) fn try_sentence(
    _snapshot: &Snapshot,
    _sentence: &str,
) -> Result<(bool, String), String> {
    Err("parsing is not available".to_owned())
}
