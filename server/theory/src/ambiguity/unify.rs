//! This search goes outward from LR conflicts to a unifying example, after Isradisaikul and Myers's
//! "Finding counterexamples from parsing conflicts" (2015).
//!
//! The two parses of an ambiguous sentence agree up to some conflict, where they fork. So two
//! parsers are started there, each with one of the actions, and fed the same symbols until they
//! hold the same nonterminal. If no input keeps both alive, the fork is proved harmless.

mod guess;
mod pair;
mod tables;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
pub(super) use tables::Tables;

use super::trees::WitnessBuilder;
use super::{Diagnosis, MOST_STEPS_OF_A_METHOD, attempt};
use crate::lr::{Automaton, Conflict};
use crate::{Budget, Lookahead, ProductionId, Stopped, Tree};

/// A conflict among a thousand reductions has half a million pairs.
const MOST_PAIRS: usize = 20_000;
const FIRST_SHARE: u64 = 100_000;
const GROWTH: u64 = 4;

/// A fork is two competing actions, with every conflict where they compete.
pub(super) struct Fork<'c> {
    pub(super) reduction: ProductionId,
    pub(super) rival: Rival,
    pub(super) conflicts: Vec<&'c Conflict>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Rival {
    Shift(Lookahead),
    Reduce(ProductionId),
}

pub(super) enum Outcome {
    /// The parsers built these two trees of one sentential form.
    Unified([Tree; 2]),
    Harmless,
}

/// Returns the forks of `conflicts`, and whether these are all of them.
pub(super) fn forks(conflicts: &[Conflict]) -> (Vec<Fork<'_>>, bool) {
    let mut pairs = conflicts.iter().flat_map(|conflict| {
        let shift = conflict.lookaheads.iter().next().filter(|_| !conflict.shifts.is_empty());
        conflict.reductions.iter().enumerate().flat_map(move |(index, &reduction)| {
            let later = conflict.reductions[index + 1..].iter().copied().map(Rival::Reduce);
            let rivals = shift.map(Rival::Shift).into_iter().chain(later);
            rivals.map(move |rival| ((reduction, rival), conflict))
        })
    });
    let mut grouped = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
    for (actions, conflict) in pairs.by_ref().take(MOST_PAIRS) {
        grouped.entry(actions).or_default().push(conflict);
    }
    // Each reduction gets a turn before any gets a second.
    let mut turns = FxHashMap::<ProductionId, usize>::default();
    let mut forks = Vec::new();
    for ((reduction, rival), conflicts) in grouped {
        let turn = turns.entry(reduction).and_modify(|turn| *turn += 1).or_default();
        forks.push((*turn, Fork { reduction, rival, conflicts }));
    }
    forks.sort_by_key(|&(turn, _)| turn);
    (forks.into_iter().map(|(_, fork)| fork).collect(), pairs.next().is_none())
}

/// Lists the steps that each search gets, round by round, so that a hard one starves no easy one.
pub(super) fn shares() -> impl Iterator<Item = u64> {
    std::iter::successors(Some(FIRST_SHARE), |share| Some(share * GROWTH))
        .take_while(|share| share / GROWTH < MOST_STEPS_OF_A_METHOD)
}

pub(super) fn diagnose(
    automaton: &Automaton<'_>,
    conflicts: &[Conflict],
    budget: &mut Budget,
) -> Result<Vec<Diagnosis>, Stopped> {
    let mut diagnoses = vec![Diagnosis::Unknown; conflicts.len()];
    let witness_builder = WitnessBuilder::new(automaton.grammar()).within(Some(automaton));
    let mut tables = Tables::new(automaton, &witness_builder.shortest, budget)?;
    let (mut open, for_a_guess) =
        (Vec::new(), budget.remaining() / 2 / conflicts.len().max(1) as u64);
    for (index, conflict) in conflicts.iter().enumerate() {
        let guess = |budget: &mut _| guess::witness(automaton, conflict, &witness_builder, budget);
        match attempt(budget, for_a_guess.min(FIRST_SHARE), guess)?.flatten() {
            Some(witness) => diagnoses[index] = Diagnosis::Ambiguous(Box::new(witness)),
            None => open.push(index),
        }
    }
    let largest_share = budget.remaining() / GROWTH;
    for share in shares().take_while(|&share| share <= largest_share) {
        for index in std::mem::take(&mut open) {
            let work = |budget: &mut _| {
                diagnose_one(&conflicts[index], &mut tables, &witness_builder, budget)
            };
            match attempt(budget, share, work)? {
                Some(diagnosis) => diagnoses[index] = diagnosis,
                None => open.push(index),
            }
        }
    }
    Ok(diagnoses)
}

fn diagnose_one(
    conflict: &Conflict,
    tables: &mut Tables<'_>,
    witness_builder: &WitnessBuilder<'_>,
    budget: &mut Budget,
) -> Result<Diagnosis, Stopped> {
    budget.spend(conflict.reductions.len().saturating_pow(2).saturating_mul(10))?;
    let (forks, mut is_harmless) = forks(std::slice::from_ref(conflict));
    let share = budget.remaining() / forks.len().max(1) as u64;
    let mut ran_out = false;
    for fork in &forks {
        match attempt(budget, share, |budget| fork.follow(tables, budget))? {
            Some(Outcome::Unified(trees)) => match witness_builder.witness(None, &trees, budget)? {
                Some(witness) => return Ok(Diagnosis::Ambiguous(Box::new(witness))),
                None => is_harmless = false,
            },
            Some(Outcome::Harmless) => {}
            None => ran_out = true,
        }
    }
    if ran_out {
        return Err(Stopped::OutOfSteps);
    }
    Ok(if is_harmless { Diagnosis::Lookahead } else { Diagnosis::Unknown })
}

impl Fork<'_> {
    pub(super) fn follow(
        &self,
        tables: &mut Tables<'_>,
        budget: &mut Budget,
    ) -> Result<Outcome, Stopped> {
        pair::search(self, tables, budget)
    }

    pub(super) fn reductions(&self) -> impl Iterator<Item = ProductionId> {
        let rival = match self.rival {
            Rival::Reduce(production) => Some(production),
            Rival::Shift(_) => None,
        };
        std::iter::once(self.reduction).chain(rival)
    }
}
