//! Finds LALR(1) lookaheads for the states of the LR(0) automaton.
//!
//! As in DeRemer and Pennello's "Efficient computation of LALR(1) look-ahead sets" (1982), they are
//! the closure of a graph. Here it has a node for each kernel item too, so that item sets can be
//! shown with their lookaheads. An item inherits from the items that it was advanced from, and a
//! predicted item from each that predicts it with a nullable rest. Those are the only ways in which
//! LR(1) passes a lookahead on, so the closure is the union over the LR(1) states of one core.

use std::sync::Arc;

use super::closure::{Rules, Sets, Slot};
use super::{State, StateId};
use crate::graph::{Graph, close_sets_polling};
use crate::{Budget, Id, IdVec, Lookahead, Stopped, Symbol, TerminalSet};

/// Leaves `states` as they were if the steps run out, but not if the work is cancelled.
pub(super) fn add_lookaheads(
    rules: &Rules<'_>,
    states: &mut IdVec<StateId, State>,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    // The slots of all kernels come first, so that one pass can refer to those of later states.
    let mut bases = IdVec::<StateId, usize>::default();
    let mut sets = Sets::default();
    for state in states.values() {
        bases.push(sets.len());
        for _ in &state.kernel {
            sets.push(TerminalSet::default());
        }
    }
    sets[Slot::new(bases[StateId::start()])].insert(Lookahead::End);
    let (mut inherits, mut reductions) = (Vec::new(), Vec::new());
    let mut on_terminal = IdVec::filled(rules.grammar.terminals().len(), StateId::start());
    let mut on_nonterminal = rules.grammar.per_nonterminal(StateId::start());
    for (id, state) in states.iter() {
        let closure = rules.close(&state.kernel);
        budget.spend(closure.items.len() * 4 + rules.cost_of_flow(&closure))?;
        let (kernel_size, first_predicted) = (state.kernel.len(), sets.len());
        for _ in kernel_size..closure.slots() {
            sets.push(TerminalSet::default());
        }
        let shared = |slot: Slot| match slot.index().checked_sub(kernel_size) {
            Some(predicted) => Slot::new(first_predicted + predicted),
            None => Slot::new(bases[id] + slot.index()),
        };
        rules.add_flow(&closure, shared, &mut sets, &mut inherits);
        for &(symbol, target) in &state.transitions {
            match symbol {
                Symbol::Terminal(it) => on_terminal[it] = target,
                Symbol::Nonterminal(it) => on_nonterminal[it] = target,
            }
        }
        for &(item, slot) in &closure.items {
            if let Some(next) = item.next(rules.grammar) {
                let target = match next {
                    Symbol::Terminal(it) => on_terminal[it],
                    Symbol::Nonterminal(it) => on_nonterminal[it],
                };
                let index = states[target].kernel.partition_point(|&it| it < item.advanced());
                inherits.push((Slot::new(bases[target] + index), shared(slot)));
            } else if let Some(production) = item.production {
                let index = state.reductions.partition_point(|it| it.production < production);
                reductions.push((id, index, shared(slot)));
            }
        }
    }
    close_sets_polling(&Graph::new(sets.len(), &inherits), &mut sets, || budget.poll())?;

    for (id, index, slot) in reductions {
        budget.poll()?;
        states[id].reductions[index].lookaheads = Arc::new(sets[slot].clone());
    }
    for id in states.ids() {
        budget.poll()?;
        let of_kernel = (bases[id]..).take(states[id].kernel.len()).map(Slot::new);
        let take = |slot| Arc::new(std::mem::take(&mut sets[slot]));
        states[id].lookaheads = of_kernel.map(take).collect();
    }
    Ok(())
}
