//! The search for ambiguity and LR conflicts.

use cfg_theory::{Cancellation, Stopped};

use super::Snapshot;

/// In the grammar's ids. It holds no offsets into the file, since it outlives edits.
pub(crate) struct Findings;

/// Fails only when cancelled.
pub(super) fn search(
    _snapshot: &Snapshot,
    _cancellation: &Cancellation,
    _progress: &mut dyn FnMut(f64),
) -> Result<Findings, Stopped> {
    Ok(Findings)
}

impl Findings {
    /// For the code lens, such as `["LALR(1)", "unambiguous"]`.
    pub(crate) fn labels(&self) -> Vec<String> {
        Vec::new()
    }
}
