//! The cells of an action table that hold more than one action.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Automaton, Item, State, StateId};
use crate::{Budget, Lookahead, ProductionId, Stopped, Symbol, TerminalSet};

/// The items of one state that disagree. [`Automaton::prefix`] tells how the state is reached.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    pub state: StateId,
    /// Just one, unless only reductions compete.
    pub lookaheads: TerminalSet,
    /// The items that would shift the lookahead, or accept.
    pub shifts: Vec<Item>,
    /// At least one.
    pub reductions: Vec<ProductionId>,
}

impl Automaton<'_> {
    pub fn has_conflict(&self) -> bool {
        self.states.values().any(State::has_conflict)
    }

    /// Tells what [`Self::has_conflict`] does, and stops when cancelled.
    pub(crate) fn has_conflict_polling(&self, budget: &Budget) -> Result<bool, Stopped> {
        for state in self.states.values() {
            budget.poll()?;
            if state.has_conflict() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// In the order of their states.
    pub fn conflicts(&self, budget: &mut Budget) -> Result<Vec<Conflict>, Stopped> {
        let mut conflicts = Vec::new();
        for state in self.states() {
            conflicts.extend(self.conflicts_in(state, budget)?);
        }
        Ok(conflicts)
    }

    pub fn conflicts_in(&self, id: StateId, budget: &mut Budget) -> Result<Vec<Conflict>, Stopped> {
        budget.poll()?;
        let state = &self.states[id];
        let contested = state.contested();
        if contested.is_empty() {
            return Ok(Vec::new());
        }
        let closure = self.rules.close(&state.kernel);
        budget.spend(closure.items.len() * 8)?;
        let mut shifts = FxHashMap::<Lookahead, Vec<Item>>::default();
        for &(item, _) in &closure.items {
            let lookahead = match item.next(self.rules.grammar) {
                Some(Symbol::Terminal(terminal)) => terminal.into(),
                None if item == Item::ACCEPT => Lookahead::End,
                _ => continue,
            };
            shifts.entry(lookahead).or_default().push(item);
        }
        let mut cells = IndexMap::<_, TerminalSet, FxBuildHasher>::default();
        for lookahead in contested.iter() {
            budget.spend(100 + state.reductions.len() * 2)?;
            let reductions = state.reductions.iter().filter(|it| it.lookaheads.contains(lookahead));
            let reductions: Vec<_> = reductions.map(|it| it.production).collect();
            let shifts = shifts.remove(&lookahead).unwrap_or_default();
            cells.entry((shifts, reductions)).or_default().insert(lookahead);
        }
        let conflict = |((shifts, reductions), lookaheads)| Conflict {
            state: id,
            lookaheads,
            shifts,
            reductions,
        };
        Ok(cells.into_iter().map(conflict).collect())
    }
}

impl State {
    pub(super) fn has_conflict(&self) -> bool {
        !self.contested().is_empty()
    }

    /// The lookaheads with more than one action.
    fn contested(&self) -> TerminalSet {
        let mut contested = TerminalSet::default();
        let Some((last, others)) = self.reductions.split_last() else { return contested };
        let mut taken: TerminalSet = self.shifted().collect();
        for reduction in others {
            contested.union_with(&taken.intersection(&reduction.lookaheads));
            taken.union_with(&reduction.lookaheads);
        }
        contested.union_with(&taken.intersection(&last.lookaheads));
        contested
    }
}
