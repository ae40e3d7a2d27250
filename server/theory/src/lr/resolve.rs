//! Settles conflicts by precedence, with the results that Bison has.
//!
//! The reductions of a state meet each shift in the order of their productions, and a shift that has
//! lost meets no later one. States that no shift leads to any more are dropped, but the lookaheads of
//! the others are not worked out again.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Automaton, Method, Reduction, State, StateId};
use crate::{Budget, Grammar, IdVec, ProductionId, Resolution, Stopped, TerminalId};

/// One choice between reducing and shifting that precedence has made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Settlement {
    /// The production that could be reduced.
    pub production: ProductionId,
    /// The terminal that could be shifted.
    pub terminal: TerminalId,
    /// What the parser does.
    pub(crate) resolution: Resolution,
}

impl<'g> Automaton<'g> {
    /// Builds the whole automaton, and resolves it.
    pub fn resolved(
        grammar: &'g Grammar,
        method: Method,
        budget: &mut Budget,
    ) -> Result<Self, Stopped> {
        Self::new(grammar, method, budget)?.resolve(budget)
    }

    /// Takes the actions that lose by precedence out of the table, and the states that only they
    /// lead to.
    pub fn resolve(mut self, budget: &mut Budget) -> Result<Self, Stopped> {
        let grammar = self.grammar();
        if !grammar.has_precedence() {
            return Ok(self);
        }
        let mut settled = IdVec::<StateId, _>::default();
        for id in self.states.ids() {
            settled.push(self.states[id].resolve(grammar, budget)?);
        }
        if settled.values().all(Vec::is_empty) {
            return Ok(self);
        }
        let kept = self.drop_unreachable_states(budget)?;
        let distinct: IndexSet<_, FxBuildHasher> =
            kept.iter().flat_map(|&it| &settled[it]).copied().collect();
        self.settlements.extend(distinct);
        Ok(self)
    }

    /// Lists what [`Self::resolve`] has decided, each once however many states have the choice.
    pub fn settlements(&self) -> &[Settlement] {
        &self.settlements
    }

    /// Lists the reductions that precedence forbids in `state`, each with the terminal before which it does.
    pub(crate) fn overruled(&self, state: StateId) -> &[(ProductionId, TerminalId)] {
        &self.states[state].overruled
    }

    /// Returns the former numbers of the states that stay, which keep their order.
    pub(super) fn drop_unreachable_states(
        &mut self,
        budget: &Budget,
    ) -> Result<Vec<StateId>, Stopped> {
        let mut arrivals = IdVec::filled(self.states.len(), None);
        let (mut reached, mut done) = (vec![StateId::start()], 0);
        while let Some(&from) = reached.get(done) {
            budget.poll()?;
            done += 1;
            for &(symbol, to) in &self.states[from].transitions {
                if arrivals[to].is_none() {
                    arrivals[to] = Some((from, symbol));
                    reached.push(to);
                }
            }
        }
        reached.sort_unstable();
        let mut numbers = IdVec::filled(self.states.len(), StateId::start());
        let mut kept = IdVec::default();
        for &old in &reached {
            numbers[old] = kept.push(std::mem::take(&mut self.states[old]));
        }
        for &old in &reached {
            let state = &mut kept[numbers[old]];
            state.arrival = arrivals[old].map(|(from, symbol)| (numbers[from], symbol));
            for (_, target) in &mut state.transitions {
                *target = numbers[*target];
            }
        }
        self.states = kept;
        Ok(reached)
    }
}

impl State {
    fn resolve(
        &mut self,
        grammar: &Grammar,
        budget: &mut Budget,
    ) -> Result<Vec<Settlement>, Stopped> {
        let mut settled = Vec::new();
        for reduction in &mut self.reductions {
            let production = reduction.production;
            let Some(own) = grammar.production_precedence(production) else { continue };
            budget.spend(1 + self.transitions.len() * 2)?;
            let mut kept = Vec::with_capacity(self.transitions.len());
            for &(symbol, target) in &self.transitions {
                if let Some(terminal) = symbol.terminal()
                    && reduction.lookaheads.contains(terminal)
                    && let Some(rival) = grammar.terminal_precedence(terminal)
                    && let Some(resolution) = own.against(rival)
                {
                    settled.push(Settlement { production, terminal, resolution });
                    if resolution != Resolution::Reduce {
                        Arc::make_mut(&mut reduction.lookaheads).remove(terminal);
                        self.overruled.push((production, terminal));
                    }
                    if resolution == Resolution::Error {
                        self.errors.insert(terminal);
                    }
                    if resolution != Resolution::Shift {
                        continue;
                    }
                }
                kept.push((symbol, target));
            }
            self.transitions = kept;
        }
        // An error also holds against the reductions that had no part in it.
        for Reduction { production, lookaheads } in &self.reductions {
            let lost = self.errors.terminals().filter(|&terminal| lookaheads.contains(terminal));
            self.overruled.extend(lost.map(|terminal| (*production, terminal)));
        }
        Ok(settled)
    }
}
