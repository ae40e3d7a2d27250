//! Builds the canonical collections of LR(0) and LR(1) item sets, after Knuth's "On the
//! translation of languages from left to right" (1965).

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::closure::{Closure, Rules};
use super::{Automaton, Item, Method, Reduction, State, StateId};
use crate::{
    Budget, Grammar, Id, IdVec, Lookahead, NonterminalId, ProductionId, Stopped, Symbol,
    TerminalSet,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Whole,
    FirstConflict,
}

const STEPS_OF_AN_ITEM: usize = 6;
const STEPS_OF_A_KERNEL_ITEM: usize = 20;
const STEPS_OF_A_STATE: usize = 100;

pub(super) fn build<'g>(
    grammar: &'g Grammar,
    method: Method,
    extent: Extent,
    budget: &mut Budget,
) -> Result<Automaton<'g>, Stopped> {
    if method == Method::Lalr1 {
        let mut automaton = build(grammar, Method::Lr0, Extent::Whole, budget)?;
        automaton.refine(budget)?;
        return Ok(automaton);
    }
    if method == Method::Ielr1 {
        let mut automaton = build(grammar, Method::Lalr1, Extent::Whole, budget)?;
        automaton.split_states(budget)?;
        return Ok(automaton);
    }
    budget.spend(grammar.size())?;
    let rules = Rules::new(grammar);
    let mut builder = Builder::new(&rules, method);
    let mut states = IdVec::default();
    while states.len() < builder.kernels.len() {
        let state = builder.state(StateId::new(states.len()), budget)?;
        let is_enough = extent == Extent::FirstConflict && state.has_conflict();
        states.push(state);
        if is_enough {
            break;
        }
    }
    Ok(Automaton { method, rules, states, settlements: Vec::new() })
}

/// Each item comes with the index of its lookaheads, which is always 0 unless the method is LR(1).
type Kernel = Vec<(Item, usize)>;

struct Builder<'r> {
    rules: &'r Rules<'r>,
    method: Method,
    /// Each kernel comes with the transition that first led to it.
    kernels: IndexMap<Kernel, Option<(StateId, Symbol)>, FxBuildHasher>,
    sets: IndexSet<SharedSet, FxBuildHasher>,
    everything: Arc<TerminalSet>,
    follow: IdVec<NonterminalId, Option<Arc<TerminalSet>>>,
    /// Each terminal, and then each nonterminal, collects the kernel that it leads to here. Most
    /// kernels are known already, so reusing these saves an allocation for each transition.
    successors: Vec<Kernel>,
}

#[derive(PartialEq, Eq)]
struct SharedSet(Arc<TerminalSet>);

impl<'r> Builder<'r> {
    fn new(rules: &'r Rules<'r>, method: Method) -> Self {
        let terminals = rules.grammar.terminals().map(Lookahead::Terminal);
        let only_end = SharedSet(Arc::new([Lookahead::End].into_iter().collect()));
        Self {
            rules,
            method,
            kernels: [(vec![(Item::START, 0)], None)].into_iter().collect(),
            sets: [only_end].into_iter().collect(),
            everything: Arc::new(terminals.chain([Lookahead::End]).collect()),
            follow: rules.grammar.per_nonterminal(None),
            successors: vec![
                Vec::new();
                rules.grammar.terminals().len() + rules.grammar.nonterminals().len()
            ],
        }
    }

    fn state(&mut self, id: StateId, budget: &mut Budget) -> Result<State, Stopped> {
        let (entries, &arrival) = self.kernels.get_index(id.index()).expect("a known state");
        let kernel: Vec<_> = entries.iter().map(|&(item, _)| item).collect();
        let mut lookaheads = Vec::new();
        if self.method == Method::Lr1 {
            lookaheads.extend(entries.iter().map(|&(_, set)| self.sets[set].0.clone()));
        }
        let closure = self.rules.close(&kernel);
        budget.spend(closure.items.len() * STEPS_OF_AN_ITEM)?;
        let set_of_slot = self.sets_of_slots(&closure, &lookaheads, budget)?;

        let mut reductions = Vec::new();
        let mut symbols = Vec::new();
        for &(item, slot) in &closure.items {
            let set = set_of_slot[slot.index()];
            if let Some(next) = item.next(self.rules.grammar) {
                let index = self.index_of(next);
                if self.successors[index].is_empty() {
                    symbols.push(next);
                }
                self.successors[index].push((item.advanced(), set));
            } else if let Some(production) = item.production {
                reductions.push(self.reduction(production, set));
            }
        }
        reductions.sort_by_key(|it| it.production);
        budget.spend(reductions.len().saturating_sub(1) * self.rules.cost_of_a_set())?;

        let mut transitions = Vec::with_capacity(symbols.len());
        for symbol in symbols {
            budget.spend(STEPS_OF_AN_ITEM)?;
            let index = self.index_of(symbol);
            let kernel = &mut self.successors[index];
            kernel.sort_unstable();
            let target = match self.kernels.get_index_of(kernel) {
                Some(known) => known,
                None => {
                    budget.spend(STEPS_OF_A_STATE + kernel.len() * STEPS_OF_A_KERNEL_ITEM)?;
                    self.kernels.insert_full(kernel.clone(), Some((id, symbol))).0
                }
            };
            transitions.push((symbol, StateId::new(target)));
            kernel.clear();
        }
        transitions.sort_by_key(|it| it.0);
        Ok(State {
            kernel,
            lookaheads,
            transitions,
            reductions,
            errors: TerminalSet::default(),
            overruled: Vec::new(),
            outranked: Vec::new(),
            arrival,
        })
    }

    fn index_of(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Terminal(it) => it.index(),
            Symbol::Nonterminal(it) => self.rules.grammar.terminals().len() + it.index(),
        }
    }

    fn sets_of_slots(
        &mut self,
        closure: &Closure,
        of_kernel: &[Arc<TerminalSet>],
        budget: &mut Budget,
    ) -> Result<Vec<usize>, Stopped> {
        if self.method != Method::Lr1 {
            return Ok(vec![0; closure.slots()]);
        }
        budget.spend(self.rules.cost_of_flow(closure))?;
        let sets = self.rules.spread(closure, of_kernel.iter().map(|set| &**set));
        (sets.values())
            .map(|set| {
                budget.spend(set.len())?;
                Ok(self.sets.insert_full(SharedSet(Arc::new(set.clone()))).0)
            })
            .collect()
    }

    fn reduction(&mut self, production: ProductionId, set: usize) -> Reduction {
        let head = self.rules.grammar.production(production).head;
        let lookaheads = match self.method {
            Method::Lr0 | Method::Lalr1 | Method::Ielr1 => &self.everything,
            Method::Slr1 => &*self.follow[head]
                .get_or_insert_with(|| Arc::new(self.rules.lookaheads.follow(head).clone())),
            Method::Lr1 => &self.sets[set].0,
        };
        Reduction { production, lookaheads: lookaheads.clone() }
    }
}

impl Hash for SharedSet {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.iter().for_each(|lookahead| lookahead.hash(hasher));
    }
}
