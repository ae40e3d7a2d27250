//! Finding the diagnostics of a large grammar, in parts that threads can share.

use cfg_theory::NonterminalId;

use super::silence::Silence;
use super::{Collector, Diagnostic, KINDS, Kind, ll1_conflict};
use crate::Snapshot;

#[derive(Clone, Copy)]
pub enum Task {
    /// This has an analysis made. Left to the checks, the long ones would be made one after another.
    Ask(fn(&Snapshot, NonterminalId)),
    Check(&'static Kind),
}

impl Task {
    /// The long ones come first, so that threads which take them in turn end together.
    pub fn all(snapshot: &Snapshot) -> Vec<Self> {
        let (longest, mut tasks) = (&ll1_conflict::KIND, Vec::new());
        if !Silence::of(snapshot, longest).is_total() {
            tasks.push(Self::Ask(|it, symbol| _ = it.analysis.lookaheads.first(symbol)));
            tasks.push(Self::Ask(|it, symbol| _ = it.analysis.prefixes.length(symbol)));
        }
        tasks.push(Self::Ask(|it, symbol| _ = it.defects.of(symbol)));
        tasks.push(Self::Ask(|it, symbol| _ = it.analysis.left_recursion.contains(symbol)));
        tasks.push(Self::Check(longest));
        tasks.extend(KINDS.into_iter().filter(|it| it.code != longest.code).map(Self::Check));
        tasks
    }

    /// Returns its part of [`super::all`], or nothing once the snapshot is cancelled.
    pub fn run(self, snapshot: &Snapshot, most: usize) -> Vec<Diagnostic<'_>> {
        match self {
            _ if snapshot.is_cancelled() => Vec::new(),
            Self::Ask(question) => {
                question(snapshot, snapshot.grammar().start());
                Vec::new()
            }
            Self::Check(kind) => {
                Collector::collect(&[kind], snapshot, snapshot.source.whole(), most)
            }
        }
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
                Task::all(&snapshot).into_iter().flat_map(|it| it.run(&snapshot, usize::MAX));
            let whole = crate::diagnostics::all(&snapshot, None);
            let [mut parts, mut whole]: [Vec<_>; 2] =
                [parts.map(summary).collect(), whole.into_iter().map(summary).collect()];
            parts.sort();
            whole.sort();
            assert_eq!(parts, whole, "{}", kind.code);
        }
    }
}
