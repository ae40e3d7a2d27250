//! Settles conflicts between reductions by the priorities of their rules, as Lark does.

use std::sync::Arc;

use super::Automaton;
use crate::{Budget, ProductionId, Stopped, TerminalSet};

impl Automaton<'_> {
    /// Takes each reduction out of the cells that also hold one of a higher `priority`.
    pub fn prioritize(
        mut self,
        priority: impl Fn(ProductionId) -> i64,
        budget: &mut Budget,
    ) -> Result<Self, Stopped> {
        for id in self.states.ids() {
            let mut ranked: Vec<_> = self.states[id].reductions.iter_mut().collect();
            budget.spend(ranked.len() * self.rules.cost_of_a_set())?;
            ranked.sort_by_key(|reduction| std::cmp::Reverse(priority(reduction.production)));
            let mut taken = TerminalSet::default();
            for equals in ranked
                .chunk_by_mut(|one, other| priority(one.production) == priority(other.production))
            {
                for reduction in &mut *equals {
                    if !reduction.lookaheads.is_disjoint(&taken) {
                        reduction.lookaheads = Arc::new(reduction.lookaheads.difference(&taken));
                    }
                }
                for reduction in equals {
                    taken.union_with(&reduction.lookaheads);
                }
            }
        }
        Ok(self)
    }
}
