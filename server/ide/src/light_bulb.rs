//! The actions at one place are the fixes of its diagnostics, and then the others.

#[cfg(test)]
mod tests;

use cfg_base::text::Span;
use rustc_hash::FxHashSet;

use super::actions::{self, Action, Effect, QUICK_FIX};
use super::{Snapshot, diagnostics};

/// This is why an editor lists the actions of every kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occasion {
    /// The cursor moved, and the editor wants to know whether to light its bulb.
    Unasked,
    Asked,
}

const MOST_ROWS_ON_A_DIAGNOSTIC: usize = 10;

/// Picks what is worth showing when no kind of action is named.
pub fn menu(snapshot: &Snapshot, span: Span, occasion: Occasion) -> Vec<Action<'_>> {
    let mut rows = at(snapshot, span, &|kind| kind == QUICK_FIX);
    rows.retain(|it| it.fixes.is_some());
    let silencer = rows.iter().position(|it| it.silences).map(|index| rows.remove(index));
    if rows.is_empty() && silencer.is_none() && occasion == Occasion::Asked {
        return at(snapshot, span, &|_| true);
    }
    rows.retain(|it| !it.silences);
    rows.truncate(MOST_ROWS_ON_A_DIAGNOSTIC - 1);
    rows.extend(silencer);
    let is_editable = snapshot.source.editor().is_ok();
    if is_editable && (occasion == Occasion::Asked || !span.is_empty()) {
        rows.extend(actions::local(snapshot, span));
    }
    rows.truncate(MOST_ROWS_ON_A_DIAGNOSTIC);
    rows
}

/// `wants` tells whether an action of a kind, or of a kind below it, would be of use.
pub fn at<'s>(snapshot: &'s Snapshot, span: Span, wants: &dyn Fn(&str) -> bool) -> Vec<Action<'s>> {
    let (source, mut offered) = (&snapshot.source, Vec::new());
    if wants(QUICK_FIX) || wants(diagnostics::SILENCE) {
        offered = diagnostics::fixes_at(snapshot, span);
    }
    match source.editor() {
        Ok(_) => offered.extend(actions::edits(snapshot, span, wants)),
        Err(_) => offered.retain(|it| matches!(it.effect, Effect::Command(_))),
    }
    offered.extend(actions::commands(snapshot));
    let mut seen = FxHashSet::default();
    offered.into_iter().filter(|it| wants(&it.kind) && seen.insert(it.id.clone())).collect()
}
