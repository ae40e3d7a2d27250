//! Finding the diagnostics in parts that threads can share.

use cfg_theory::NonterminalId;

use super::silence::Silence;
use super::{Collector, Diagnostic, KINDS, Kind, ll1_conflict};
use crate::Snapshot;

/// One part of the work of [`super::all`].
#[derive(Clone, Copy)]
pub enum Task {
    /// Has an analysis made. Left to the checks, the long ones would be made one after another.
    Ask(fn(&Snapshot, NonterminalId)),
    /// Finds the diagnostics of these kinds.
    Check(&'static [&'static Kind]),
}

/// A smaller grammar is checked in less time than it takes to wake another thread.
const PRODUCTIONS_WORTH_SHARING: usize = 2000;

impl Task {
    /// Returns all the work: one task for a small grammar, and many for a large one.
    pub fn all(snapshot: &Snapshot) -> Vec<Self> {
        if snapshot.grammar().productions().len() < PRODUCTIONS_WORTH_SHARING {
            return vec![Self::Check(KINDS)];
        }
        Self::in_parts(snapshot)
    }

    /// Returns its part of [`super::all`], or nothing once the snapshot is cancelled.
    pub fn run(self, snapshot: &Snapshot, most: usize) -> Vec<Diagnostic<'_>> {
        match self {
            _ if snapshot.is_cancelled() => Vec::new(),
            Self::Ask(question) => {
                question(snapshot, snapshot.grammar().start());
                Vec::new()
            }
            Self::Check(kinds) => {
                Collector::collect(kinds, snapshot, snapshot.source.whole_with_imports(), most)
            }
        }
    }

    /// The long ones come first, so that threads which take them in turn end together.
    fn in_parts(snapshot: &Snapshot) -> Vec<Self> {
        let longest = &ll1_conflict::KIND;
        let mut tasks = Vec::new();
        if !Silence::of(snapshot, longest).is_total() {
            tasks.push(Self::Ask(|snapshot, any| _ = snapshot.analysis.lookaheads.first(any)));
            tasks.push(Self::Ask(|snapshot, any| _ = snapshot.analysis.prefixes.length(any)));
        }
        tasks.push(Self::Ask(|snapshot, any| _ = snapshot.defects.of(any)));
        tasks.push(Self::Ask(|snapshot, any| _ = snapshot.analysis.left_recursion.contains(any)));
        let mut checks: Vec<_> = KINDS.chunks(1).collect();
        checks.sort_by_key(|kinds| kinds[0].code != longest.code);
        tasks.extend(checks.into_iter().map(Self::Check));
        tasks
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::snapshot;

    #[test]
    fn the_tasks_together_find_every_diagnostic() {
        let summary = |it: Diagnostic<'_>| (it.span, it.kind.code, it.message.message());
        for kind in KINDS {
            let snapshot = snapshot(kind.example);
            let parts =
                Task::in_parts(&snapshot).into_iter().flat_map(|it| it.run(&snapshot, usize::MAX));
            let whole = crate::diagnostics::all(&snapshot, None);
            let [mut parts, mut whole]: [Vec<_>; 2] =
                [parts.map(summary).collect(), whole.into_iter().map(summary).collect()];
            parts.sort();
            whole.sort();
            assert_eq!(parts, whole, "{}", kind.code);
        }
    }
}
