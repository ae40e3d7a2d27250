//! Settles the conflicts that precedence leaves, as a parser generator does.

use std::sync::Arc;

use super::{Automaton, State};
use crate::{Budget, ProductionId, Stopped, TerminalSet};

impl Automaton<'_> {
    /// Leaves one action in each cell: the shift, or else the reduction of the lowest `rank`.
    ///
    /// The table may then reject sentences of its grammar. With `S -> A ! n | n !` and `A -> n`, it
    /// shifts the `!` after `n`, and so never reads `n ! n`.
    pub fn decide<R: Ord>(
        mut self,
        rank: impl Fn(ProductionId) -> R,
        budget: &mut Budget,
    ) -> Result<Self, Stopped> {
        for id in self.states.ids() {
            let state = &mut self.states[id];
            budget.spend(state.reductions.len() * self.rules.cost_of_a_set())?;
            if state.has_conflict() {
                state.decide(&rank);
            }
        }
        Ok(self)
    }

    /// Tells whether [`Self::decide`] has taken any action out.
    pub fn has_decided_conflicts(&self) -> bool {
        self.states.values().any(|state| !state.outranked.is_empty())
    }

    /// Tells whether [`Self::resolve`] or [`Self::decide`] has taken any action out.
    pub fn has_lost_actions(&self) -> bool {
        !self.settlements.is_empty() || self.has_decided_conflicts()
    }
}

impl State {
    fn decide<R: Ord>(&mut self, rank: impl Fn(ProductionId) -> R) {
        let mut taken: TerminalSet = self.shifted().collect();
        let mut ranked: Vec<_> = self.reductions.iter_mut().collect();
        ranked.sort_by_key(|reduction| rank(reduction.production));
        for reduction in ranked {
            let lost = reduction.lookaheads.intersection(&taken);
            taken.union_with(&reduction.lookaheads);
            if !lost.is_empty() {
                reduction.lookaheads = Arc::new(reduction.lookaheads.difference(&lost));
                self.outranked.push((reduction.production, lost));
            }
        }
    }
}
