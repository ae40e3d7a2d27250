//! Finding the diagnostics of a large grammar, in parts that threads can share.

use cfg_theory::NonterminalId;

use super::{Collector, Diagnostic, KINDS, Kind, ll1_conflict};
use crate::features::Snapshot;

#[derive(Clone, Copy)]
pub(crate) enum Task {
    /// An analysis is made when it is first asked something. Left to the checks, the long ones would
    /// be made one after another.
    Ask(fn(&Snapshot, NonterminalId)),
    Check(&'static Kind),
}

impl Task {
    /// The long ones come first, so that threads which take them in turn end together.
    pub(crate) fn all() -> Vec<Self> {
        let mut tasks = vec![
            Self::Ask(|it, symbol| _ = it.analysis.lookaheads.first(symbol)),
            Self::Ask(|it, symbol| _ = it.analysis.prefixes.length(symbol)),
            Self::Ask(|it, symbol| _ = it.defects.of(symbol)),
            Self::Ask(|it, symbol| _ = it.analysis.left_recursion.contains(symbol)),
        ];
        let mut kinds = KINDS;
        kinds.sort_by_key(|it| it.code != ll1_conflict::KIND.code);
        tasks.extend(kinds.map(Self::Check));
        tasks
    }

    /// Returns its part of [`super::all`].
    pub(crate) fn run(self, snapshot: &Snapshot, most: usize) -> Vec<Diagnostic<'_>> {
        match self {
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
            let parts = Task::all().into_iter().flat_map(|it| it.run(&snapshot, usize::MAX));
            let whole = crate::features::diagnostics::all(&snapshot, None);
            let [mut parts, mut whole]: [Vec<_>; 2] =
                [parts.map(summary).collect(), whole.into_iter().map(summary).collect()];
            parts.sort();
            whole.sort();
            assert_eq!(parts, whole, "{}", kind.code);
        }
    }
}
