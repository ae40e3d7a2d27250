//! This module finds LALR(1) lookaheads for the states of the LR(0) automaton.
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
use crate::{Budget, Id, IdVec, Lookahead, Stopped, TerminalSet};

/// Leaves `states` as they were if the steps run out, but not if the work is cancelled.
pub(super) fn add_lookaheads(
    rules: &Rules<'_>,
    states: &mut IdVec<StateId, State>,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let mut bases = IdVec::<StateId, usize>::default();
    let mut slots = 0;
    for state in states.values() {
        let closure = rules.close(&state.kernel);
        budget.spend(closure.items.len() * 4 + rules.cost_of_flow(&closure))?;
        bases.push(slots);
        slots += closure.slots();
    }

    let mut sets = Sets::filled(slots, TerminalSet::default());
    sets[Slot::new(bases[StateId::start()])].insert(Lookahead::End);
    let (mut inherits, mut reductions) = (Vec::new(), Vec::new());
    for (id, state) in states.iter() {
        // The first pass has paid for this one.
        budget.poll()?;
        let closure = rules.close(&state.kernel);
        rules.add_flow(&closure, bases[id], &mut sets, &mut inherits);
        for &(item, slot) in &closure.items {
            let slot = Slot::new(bases[id] + slot.index());
            if let Some(target) = item.next(rules.grammar).and_then(|next| state.goto(next)) {
                let index = states[target].kernel.partition_point(|&it| it < item.advanced());
                inherits.push((Slot::new(bases[target] + index), slot));
            } else if let Some(production) = item.production {
                let index = state.reductions.partition_point(|it| it.production < production);
                reductions.push((id, index, slot));
            }
        }
    }
    close_sets_polling(&Graph::new(slots, &inherits), &mut sets, || budget.poll())?;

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
