//! Splits the states of an LALR(1) automaton where merging them has changed what the parser does.
//!
//! This is Denny and Malloy's "The IELR(1) algorithm for generating minimal LR(1) parser tables for
//! non-LR(1) grammars with conflict resolution" (2010). Take this grammar:
//!
//! ```text
//! S -> a X d | a Y e | b Y d | b X e
//! X -> c
//! Y -> c
//! ```
//!
//! LALR(1) has one state after `c`, in which both reductions have `d`. That conflict *annotates* the
//! state: `X -> c` takes part if its kernel item brings `d`, and `Y -> c` if the other does. The
//! annotation is carried back to the states before, for as long as it depends on their kernels. Then
//! the lookaheads are sent forward again, and two ways into a state share it only if each annotation
//! has the same winner for both. `X` wins after `a` and `Y` after `b`, so the state is split.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::closure::{Sets, Slot};
use super::{Automaton, Item, Method, State, StateId};
use crate::{
    Budget, Grammar, Id, IdVec, Lookahead, NonterminalId, ProductionId, Resolution, Stopped,
    TerminalId, TerminalSet,
};

/// How the winner of one conflict depends on the kernel of a state that leads to it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Annotation {
    lookahead: Lookahead,
    has_shift: bool,
    reductions: Vec<(ProductionId, Condition)>,
}

/// When an item has the lookahead of a conflict.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Condition {
    Always,
    /// When one of the kernel items with these indices has it.
    Inherited(Vec<usize>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Winner {
    Shift,
    Reduce(ProductionId),
    Error,
}

/// Where the items that one state predicts get their lookaheads from.
struct Flow {
    slots: FxHashMap<NonterminalId, Slot>,
    /// The lookaheads that arise within the state, and a [`Splitter::marker`] for each kernel item
    /// that passes its own on.
    sets: Sets,
}

/// One copy of an LALR(1) state.
struct Isocore {
    core: StateId,
    /// What its kernel items have of the lookaheads in annotations, once a way leads here.
    lookaheads: Option<Vec<TerminalSet>>,
    /// The target of each of the core's transitions.
    targets: Vec<StateId>,
    is_queued: bool,
}

struct Splitter<'a> {
    lalr: &'a Automaton<'a>,
    flows: IdVec<StateId, Flow>,
    annotations: IdVec<StateId, IndexSet<Annotation, FxBuildHasher>>,
}

const STEPS_OF_AN_ANNOTATION: usize = 30;

impl Automaton<'_> {
    /// Turns the LALR(1) automaton into the IELR(1) one.
    pub(super) fn split_states(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        let mut splitter = Splitter::new(self, budget)?;
        splitter.annotate(budget)?;
        let isocores = splitter.split(budget)?;
        if isocores.len() > self.states.len() {
            let state_of = |isocore: &Isocore| {
                let core = &self.states[isocore.core];
                let symbols = core.transitions.iter().map(|&(symbol, _)| symbol);
                let transitions = symbols.zip(isocore.targets.iter().copied()).collect();
                State { transitions, ..core.clone() }
            };
            self.states = isocores.values().map(state_of).collect();
            self.drop_unreachable_states(budget)?;
            self.refine(budget)?;
        }
        self.method = Method::Ielr1;
        Ok(())
    }
}

impl<'a> Splitter<'a> {
    fn new(lalr: &'a Automaton<'a>, budget: &mut Budget) -> Result<Self, Stopped> {
        let annotations = IdVec::filled(lalr.states.len(), IndexSet::default());
        let mut splitter = Self { lalr, flows: IdVec::default(), annotations };
        for state in lalr.states.values() {
            let closure = lalr.rules.close(&state.kernel);
            budget.spend(closure.items.len() * 4 + lalr.rules.cost_of_flow(&closure))?;
            let own = |(index, &item): (usize, &Item)| match item {
                Item::START => TerminalSet::from_iter([Lookahead::End]),
                _ => TerminalSet::from_iter([splitter.marker(index)]),
            };
            let of_kernel: Vec<_> = state.kernel.iter().enumerate().map(own).collect();
            let slots = closure.items[state.kernel.len()..].iter().filter_map(|&(item, slot)| {
                Some((lalr.grammar().production(item.production?).head, slot))
            });
            let sets = lalr.rules.spread(&closure, of_kernel.iter());
            splitter.flows.push(Flow { slots: slots.collect(), sets });
        }
        Ok(splitter)
    }

    /// A terminal that the grammar does not have, which stands for a kernel item's lookaheads.
    fn marker(&self, kernel_index: usize) -> TerminalId {
        TerminalId::new(self.lalr.grammar().terminals().len() + kernel_index)
    }

    /// Tells when any of `items`, which are those of `state`, has `lookahead`.
    fn condition(
        &self,
        state: StateId,
        items: impl Iterator<Item = Item>,
        lookahead: Lookahead,
    ) -> Condition {
        let State { kernel, lookaheads, .. } = &self.lalr.states[state];
        let Flow { slots, sets } = &self.flows[state];
        let mut sources = TerminalSet::default();
        for item in items {
            let slot = match (kernel.binary_search(&item), item.production) {
                (Err(_), Some(id)) => slots[&self.lalr.grammar().production(id).head],
                (Ok(index) | Err(index), _) => Slot::new(index),
            };
            sources.union_with(&sets[slot]);
        }
        if sources.contains(lookahead) {
            return Condition::Always;
        }
        let passes_it_on = |&index: &usize| {
            sources.contains(self.marker(index)) && lookaheads[index].contains(lookahead)
        };
        Condition::Inherited((0..kernel.len()).filter(passes_it_on).collect())
    }

    /// Restates a condition on the kernel of `target` for `source`, which leads to it.
    fn condition_before(
        &self,
        source: StateId,
        target: StateId,
        indices: &[usize],
        lookahead: Lookahead,
    ) -> Condition {
        let kernel = self.lalr.kernel(target);
        let before = |&index: &usize| Item { dot: kernel[index].dot - 1, ..kernel[index] };
        self.condition(source, indices.iter().map(before), lookahead)
    }

    fn annotate(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        let grammar = self.lalr.grammar();
        let mut sources = IdVec::filled(self.lalr.states.len(), Vec::new());
        let mut pending = Vec::new();
        for (id, state) in self.lalr.states.iter() {
            for &(_, target) in &state.transitions {
                sources[target].push(id);
            }
            for conflict in self.lalr.conflicts_in(id, budget)? {
                for lookahead in conflict.lookaheads.iter() {
                    let with_condition = |&production: &ProductionId| {
                        let dot = grammar.production(production).body.len();
                        let item = Item { production: Some(production), dot };
                        (production, self.condition(id, [item].into_iter(), lookahead))
                    };
                    let reductions = conflict.reductions.iter().map(with_condition).collect();
                    let has_shift = !conflict.shifts.is_empty();
                    pending.push((id, Annotation { lookahead, has_shift, reductions }));
                }
            }
        }
        while let Some((target, annotation)) = pending.pop() {
            if annotation.is_stable(grammar) || !self.annotations[target].insert(annotation.clone())
            {
                continue;
            }
            for &source in &sources[target] {
                budget.spend(annotation.reductions.len() * STEPS_OF_AN_ANNOTATION)?;
                let mut earlier = annotation.clone();
                for (_, condition) in &mut earlier.reductions {
                    if let Condition::Inherited(indices) = condition {
                        *condition =
                            self.condition_before(source, target, indices, annotation.lookahead);
                    }
                }
                pending.push((source, earlier));
            }
        }
        Ok(())
    }

    /// The first isocores have the numbers of their cores, and the copies come after them.
    fn split(&self, budget: &mut Budget) -> Result<IdVec<StateId, Isocore>, Stopped> {
        let unvisited = |(core, state): (StateId, &State)| Isocore {
            core,
            lookaheads: None,
            targets: state.transitions.iter().map(|&(_, target)| target).collect(),
            is_queued: true,
        };
        let mut isocores: IdVec<StateId, _> = self.lalr.states.iter().map(unvisited).collect();
        let mut copies: IdVec<StateId, _> = self.lalr.states().map(|core| vec![core]).collect();
        // The order can decide between equally good merges, so it is Bison's: by state and symbol.
        let mut queue: VecDeque<_> = self.breadth_first().into();
        while let Some(source) = queue.pop_front() {
            isocores[source].is_queued = false;
            for transition in 0..isocores[source].targets.len() {
                let former = isocores[source].targets[transition];
                let core = isocores[former].core;
                let annotations = self.annotations[core].len();
                budget.spend(1 + annotations * (STEPS_OF_AN_ANNOTATION + copies[core].len()))?;
                let arriving = self.arriving(&isocores[source], core);
                let fits = |&candidate: &StateId| {
                    let present = isocores[candidate].lookaheads.as_ref();
                    present.is_none_or(|present| self.may_merge(core, present, &arriving))
                };
                let fitting = [former].into_iter().chain(copies[core].iter().copied()).find(fits);
                let target = fitting.unwrap_or_else(|| {
                    let targets = isocores[former].targets.clone();
                    let copy =
                        isocores.push(Isocore { core, lookaheads: None, targets, is_queued: true });
                    copies[core].push(copy);
                    queue.push_back(copy);
                    copy
                });
                isocores[source].targets[transition] = target;
                if isocores[target].absorb(arriving) && !isocores[target].is_queued {
                    isocores[target].is_queued = true;
                    queue.push_front(target);
                }
            }
        }
        Ok(isocores)
    }

    fn breadth_first(&self) -> Vec<StateId> {
        let mut order = IndexSet::<_, FxBuildHasher>::from_iter([StateId::start()]);
        let mut done = 0;
        while let Some(&state) = order.get_index(done) {
            order.extend(self.lalr.transitions(state).iter().map(|&(_, target)| target));
            done += 1;
        }
        order.into_iter().collect()
    }

    /// Finds the lookaheads that `source` gives to the kernel of `core`, where an annotation cares.
    fn arriving(&self, source: &Isocore, core: StateId) -> Vec<TerminalSet> {
        let annotations = &self.annotations[core];
        if annotations.is_empty() {
            return Vec::new();
        }
        let mut arriving = vec![TerminalSet::default(); self.lalr.kernel(core).len()];
        for &Annotation { lookahead, ref reductions, .. } in annotations {
            for (_, condition) in reductions {
                let Condition::Inherited(indices) = condition else { continue };
                for &index in indices {
                    let before = self.condition_before(source.core, core, &[index], lookahead);
                    if before.holds(source.lookaheads.as_deref().unwrap_or_default(), lookahead) {
                        arriving[index].insert(lookahead);
                    }
                }
            }
        }
        arriving
    }

    fn may_merge(&self, core: StateId, one: &[TerminalSet], other: &[TerminalSet]) -> bool {
        self.annotations[core].iter().all(|annotation| {
            let winners = [one, other].map(|kernel| {
                let takes_part =
                    |_, condition: &Condition| condition.holds(kernel, annotation.lookahead);
                annotation.winner(self.lalr.grammar(), takes_part)
            });
            winners.contains(&None) || winners[0] == winners[1]
        })
    }
}

impl Isocore {
    /// Adds lookaheads to its kernel, and tells whether any is new.
    fn absorb(&mut self, arriving: Vec<TerminalSet>) -> bool {
        let Some(present) = &mut self.lookaheads else {
            self.lookaheads = Some(arriving);
            return true;
        };
        let mut has_grown = false;
        for (set, more) in present.iter_mut().zip(&arriving) {
            has_grown |= !more.is_subset(set);
            set.union_with(more);
        }
        has_grown
    }
}

impl Condition {
    fn holds(&self, kernel: &[TerminalSet], lookahead: Lookahead) -> bool {
        match self {
            Self::Always => true,
            Self::Inherited(indices) => {
                let mut sets = indices.iter().filter_map(|&index| kernel.get(index));
                sets.any(|set| set.contains(lookahead))
            }
        }
    }
}

impl Annotation {
    /// Settles the conflict among the reductions that take part. With no action there is no winner.
    fn winner(
        &self,
        grammar: &Grammar,
        takes_part: impl Fn(ProductionId, &Condition) -> bool,
    ) -> Option<Winner> {
        let present = self.reductions.iter().filter(|(id, condition)| takes_part(*id, condition));
        let mut present = present.map(|&(production, _)| production);
        if !self.has_shift {
            return present.next().map(Winner::Reduce);
        }
        let shifted = self.lookahead.terminal().and_then(|id| grammar.terminal_precedence(id));
        let mut earliest = None;
        for production in present {
            let levels = grammar.production_precedence(production).zip(shifted);
            match levels.and_then(|(reduced, shifted)| reduced.against(shifted)) {
                Some(Resolution::Shift) => {}
                Some(Resolution::Error) => return Some(Winner::Error),
                Some(Resolution::Reduce) => {
                    return Some(Winner::Reduce(earliest.unwrap_or(production)));
                }
                // Bison splits states as if the reduction won a tie under `%precedence`.
                None if levels.is_some() => {
                    return Some(Winner::Reduce(earliest.unwrap_or(production)));
                }
                None => earliest = earliest.or(Some(production)),
            }
        }
        Some(Winner::Shift)
    }

    /// Whether every kernel gives the same winner, so that no split can matter.
    fn is_stable(&self, grammar: &Grammar) -> bool {
        let level = self.lookahead.terminal().and_then(|id| grammar.terminal_precedence(id));
        if self.has_shift && level.is_none() {
            return true;
        }
        let possible = self.reductions.iter().filter(|(_, condition)| {
            matches!(condition, Condition::Inherited(indices) if !indices.is_empty())
        });
        let candidates = || possible.clone().map(|&(production, _)| Some(production)).chain([None]);
        // A reduction without a level wins only beside one that beats the shift, so pairs count too.
        let pairs = candidates().flat_map(|one| candidates().map(move |other| [one, other]));
        let mut winners = pairs.map(|added| {
            self.winner(grammar, |production, condition| {
                *condition == Condition::Always || added.contains(&Some(production))
            })
        });
        let first = winners.next();
        winners.all(|winner| Some(winner) == first)
    }
}
