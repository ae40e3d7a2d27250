//! All the actions at one place: the fixes of its diagnostics, and then the others.

#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use super::actions::{self, Action, Effect, QUICK_FIX};
use super::{Snapshot, diagnostics};
use crate::text::Span;

/// `wants` tells whether an action of a kind, or of a kind below it, would be of use.
pub(crate) fn at<'s>(
    snapshot: &'s Snapshot,
    span: Span,
    wants: &dyn Fn(&str) -> bool,
) -> Vec<Action<'s>> {
    let mut offered = Vec::new();
    if wants(QUICK_FIX) {
        offered = diagnostics::fixes_at(snapshot, span);
    }
    if snapshot.source.has_rules() && snapshot.source.editor().is_ok() {
        offered.extend(actions::at(snapshot, span, wants));
    }
    if snapshot.source.editor().is_err() {
        offered.retain(|it| matches!(it.effect, Effect::SearchDeeper));
    }
    let mut seen = FxHashSet::default();
    offered.into_iter().filter(|it| wants(&it.kind) && seen.insert(it.id.clone())).collect()
}
