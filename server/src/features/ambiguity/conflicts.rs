//! The conflicts in the table of the parser that a grammar is meant for, and what lies behind each.

use cfg_theory::ambiguity::{self, Diagnosis, Fix, Proof, Verdict};
use cfg_theory::classes::Classes;
use cfg_theory::lr::{Automaton, Conflict, Method};
use cfg_theory::{Budget, Cancellation, Stopped, Symbol};
use rustc_hash::FxHashSet;

use super::{STEPS_OF_THE_FIXES, fixes_for};
use crate::features::Snapshot;
use crate::syntax::Target;

const MOST_CONFLICTS: usize = 1000;
const STEPS_OF_THE_TABLE: u64 = Classes::STEPS;
const STEPS_OF_THE_DIAGNOSES: u64 = 40_000_000;
/// More effort than this would let a table take gigabytes.
const MOST_EFFORT_FOR_A_TABLE: u64 = 5;

pub(crate) struct Conflicts {
    pub(crate) method: Method,
    /// `None` where the table is too large to build.
    pub(crate) found: Option<Vec<Explained>>,
}

pub(crate) struct Explained {
    pub(crate) conflict: Conflict,
    /// The symbols that lead to it.
    pub(crate) prefix: Vec<Symbol>,
    pub(crate) diagnosis: Diagnosis,
    pub(crate) fixes: Vec<Fix>,
}

impl Conflicts {
    pub(super) fn is_open(&self) -> bool {
        self.found
            .as_ref()
            .is_none_or(|all| all.iter().any(|it| it.diagnosis == Diagnosis::Unknown))
    }
}

/// Fails only when cancelled.
pub(super) fn under_target(
    snapshot: &Snapshot,
    verdict: &Verdict,
    cancellation: &Cancellation,
) -> Result<Option<Conflicts>, Stopped> {
    let method = match snapshot.target() {
        Some(Target::Slr1) => Method::Slr1,
        Some(Target::Lalr1) => Method::Lalr1,
        Some(Target::Lr1) => Method::Lr1,
        None | Some(Target::Ll1 | Target::Any) => return Ok(None),
    };
    if matches!(verdict, Verdict::Unambiguous(Proof::Lr(weakest)) if *weakest <= method) {
        return Ok(Some(Conflicts { method, found: Some(Vec::new()) }));
    }
    let found = match explain(snapshot, method, verdict, cancellation) {
        Err(Stopped::OutOfSteps) => None,
        found => Some(found?),
    };
    Ok(Some(Conflicts { method, found }))
}

fn explain(
    snapshot: &Snapshot,
    method: Method,
    verdict: &Verdict,
    cancellation: &Cancellation,
) -> Result<Vec<Explained>, Stopped> {
    let (grammar, effort) = (snapshot.grammar(), u64::from(snapshot.settings.effort));
    let budget = |steps| Budget::cancellable(steps, cancellation);
    let for_table = &mut budget(STEPS_OF_THE_TABLE * effort.min(MOST_EFFORT_FOR_A_TABLE));
    let automaton = Automaton::new(grammar, method, for_table)?;
    let mut conflicts = Vec::new();
    // The same items clash in many states, and one mention of them is enough.
    let mut seen = FxHashSet::default();
    for state in automaton.states() {
        let in_state = automaton.conflicts_in(state, for_table)?.into_iter();
        conflicts
            .extend(in_state.filter(|it| seen.insert((it.shifts.clone(), it.reductions.clone()))));
        if conflicts.len() >= MOST_CONFLICTS {
            conflicts.truncate(MOST_CONFLICTS);
            break;
        }
    }
    let diagnoses = match verdict {
        Verdict::Unambiguous(_) => vec![Diagnosis::Lookahead; conflicts.len()],
        _ => ambiguity::diagnose(
            &automaton,
            &conflicts,
            &mut budget(STEPS_OF_THE_DIAGNOSES * effort),
        )?,
    };
    let for_fixes = &mut budget(STEPS_OF_THE_FIXES);
    let explained = |(conflict, diagnosis): (Conflict, Diagnosis)| {
        let fixes = match &diagnosis {
            Diagnosis::Ambiguous(witness) => fixes_for(grammar, witness, for_fixes)?,
            Diagnosis::Lookahead | Diagnosis::Unknown => Vec::new(),
        };
        let prefix = automaton.prefix(conflict.state);
        for_table.spend(prefix.len() * 4)?;
        Ok(Explained { conflict, prefix, diagnosis, fixes })
    };
    conflicts.into_iter().zip(diagnoses).map(explained).collect()
}
