//! The searches from all the conflicts of one automaton share these tables. Sets are interned, and
//! what is worked out from them is remembered.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::analysis::Shortest;
use crate::ids::define_id;
use crate::lr::{Automaton, Item, StateId};
use crate::{Budget, Id, IdVec, Lookahead, NonterminalId, Stopped, Symbol};

define_id!(pub(super) StatesId);
define_id!(pub(super) LookaheadsId);

/// Estimates look no further into a body, and count no symbol as longer.
const HORIZON: usize = 32;

pub(in crate::ambiguity) struct Tables<'a> {
    pub(super) automaton: &'a Automaton<'a>,
    shortest: &'a Shortest,
    predecessors: IdVec<StateId, Vec<StateId>>,
    state_sets: IndexSet<Rc<[StateId]>, FxBuildHasher>,
    before: FxHashMap<StateId, StatesId>,
    gotos: FxHashMap<(StatesId, NonterminalId), Gotos>,
    lookahead_sets: IndexSet<FixedBitSet, FxBuildHasher>,
    sources: FxHashMap<Source, LookaheadsId>,
    intersections: FxHashMap<[LookaheadsId; 2], Option<LookaheadsId>>,
    completions: IdVec<StateId, Vec<Completion>>,
}

/// Each target comes with the states that lead to it.
type Gotos = Rc<[(StateId, StatesId)]>;

/// A source tells where a set of lookaheads comes from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Source {
    /// The state makes its reduction of this index on them.
    Reduction(StateId, usize),
    Shifts(StateId),
    First(Symbol),
}

/// A completion is the least that is left to read in the kernel items of a state that have their
/// dot at `dot`.
#[derive(Clone, Copy)]
struct Completion {
    dot: usize,
    from_dot: u32,
    /// So much is left after a nonterminal at the dot, which the states above are busy with.
    after_nonterminal: u32,
}

impl LookaheadsId {
    pub(super) fn any() -> Self {
        Self::new(0)
    }
}

impl<'a> Tables<'a> {
    pub(in crate::ambiguity) fn new(
        automaton: &'a Automaton<'a>,
        shortest: &'a Shortest,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let mut predecessors = IdVec::filled(automaton.states().len(), Vec::new());
        for state in automaton.states() {
            budget.poll()?;
            automaton.transitions(state).iter().for_each(|&(_, to)| predecessors[to].push(state));
        }
        let mut any = FixedBitSet::with_capacity(automaton.grammar().terminals().len() + 1);
        any.insert_range(..);
        let mut tables = Self {
            automaton,
            shortest,
            predecessors,
            state_sets: IndexSet::default(),
            before: FxHashMap::default(),
            gotos: FxHashMap::default(),
            lookahead_sets: [any].into_iter().collect(),
            sources: FxHashMap::default(),
            intersections: FxHashMap::default(),
            completions: IdVec::default(),
        };
        for state in automaton.states() {
            budget.poll()?;
            tables.completions.push(tables.completions_of(automaton.kernel(state)));
        }
        Ok(tables)
    }

    pub(super) fn states(&self, id: StatesId) -> Rc<[StateId]> {
        self.state_sets[id.index()].clone()
    }

    pub(super) fn intern_states(&mut self, states: &[StateId]) -> StatesId {
        StatesId::new(self.state_sets.insert_full(states.into()).0)
    }

    pub(super) fn before(&mut self, state: StateId) -> StatesId {
        if let Some(&known) = self.before.get(&state) {
            return known;
        }
        let predecessors = std::mem::take(&mut self.predecessors[state]);
        let id = self.intern_states(&predecessors);
        self.before.insert(state, id);
        id
    }

    pub(super) fn gotos(
        &mut self,
        from: StatesId,
        on: NonterminalId,
        budget: &mut Budget,
    ) -> Result<Gotos, Stopped> {
        if let Some(known) = self.gotos.get(&(from, on)) {
            return Ok(known.clone());
        }
        let states = self.states(from);
        budget.spend(100 + states.len() * 10)?;
        let mut by_target = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
        for &state in states.iter() {
            if let Some(target) = self.automaton.goto(state, on) {
                by_target.entry(target).or_default().push(state);
            }
        }
        let gotos: Gotos =
            by_target.iter().map(|(&to, from)| (to, self.intern_states(from))).collect();
        self.gotos.insert((from, on), gotos.clone());
        Ok(gotos)
    }

    pub(super) fn intern_lookaheads(
        &mut self,
        lookaheads: impl Iterator<Item = Lookahead>,
        budget: &mut Budget,
    ) -> Result<LookaheadsId, Stopped> {
        let end = self.automaton.grammar().terminals().len();
        let mut bits = FixedBitSet::with_capacity(end + 1);
        bits.extend(lookaheads.map(|it| it.terminal().map_or(end, Id::index)));
        budget.spend(bits.count_ones(..))?;
        self.intern_bits(bits, budget)
    }

    /// Returns what is left of `lookaheads` within those of `source`, if anything.
    pub(super) fn restrict(
        &mut self,
        lookaheads: LookaheadsId,
        source: Source,
        budget: &mut Budget,
    ) -> Result<Option<LookaheadsId>, Stopped> {
        budget.spend(3)?;
        let pair = [lookaheads, self.lookaheads_of(source, budget)?];
        if let Some(&known) = self.intersections.get(&pair) {
            return Ok(known);
        }
        let common = &self.lookahead_sets[pair[0].index()] & &self.lookahead_sets[pair[1].index()];
        let is_clear = common.is_clear();
        let interned = self.intern_bits(common, budget)?;
        let id = if is_clear { None } else { Some(interned) };
        self.intersections.insert(pair, id);
        Ok(id)
    }

    /// Returns the length of the symbol's shortest sentence.
    pub(super) fn length(&self, symbol: Symbol) -> u32 {
        self.shortest.length(symbol).unwrap_or(u64::MAX).min(HORIZON as u64) as u32
    }

    /// Estimates how many more terminals it takes to reduce `stack` to one nonterminal.
    pub(super) fn completion_cost(&self, stack: &[StateId], scratch: &mut Vec<u32>) -> u32 {
        scratch.clear();
        let mut of_top = 0;
        for (height, &state) in stack.iter().enumerate() {
            let mut as_caller = u32::MAX;
            of_top = u32::MAX;
            for completion in &self.completions[state] {
                let below = match height.checked_sub(completion.dot) {
                    Some(caller) => scratch[caller],
                    None => (completion.dot - height - 1) as u32,
                };
                of_top = of_top.min(below.saturating_add(completion.from_dot));
                as_caller = as_caller.min(below.saturating_add(completion.after_nonterminal));
            }
            scratch.push(as_caller);
        }
        if stack.len() == 1 { 0 } else { of_top }
    }

    fn lookaheads_of(
        &mut self,
        source: Source,
        budget: &mut Budget,
    ) -> Result<LookaheadsId, Stopped> {
        if let Some(&known) = self.sources.get(&source) {
            return Ok(known);
        }
        let automaton = self.automaton;
        let id = match source {
            Source::Reduction(state, index) => {
                self.intern_lookaheads(automaton.reductions(state)[index].lookaheads.iter(), budget)
            }
            Source::Shifts(state) => self.intern_lookaheads(automaton.shifted(state), budget),
            Source::First(symbol) => {
                self.intern_lookaheads(automaton.lookaheads().first_of(&[symbol]).iter(), budget)
            }
        }?;
        self.sources.insert(source, id);
        Ok(id)
    }

    fn intern_bits(
        &mut self,
        bits: FixedBitSet,
        budget: &mut Budget,
    ) -> Result<LookaheadsId, Stopped> {
        budget.spend(40 + bits.len() / 16)?;
        Ok(LookaheadsId::new(self.lookahead_sets.insert_full(bits).0))
    }

    fn completions_of(&self, kernel: &[Item]) -> Vec<Completion> {
        let grammar = self.automaton.grammar();
        let mut completions = IndexMap::<usize, Completion, FxBuildHasher>::default();
        for item in kernel.iter().filter(|it| it.dot > 0) {
            let next = item.next(grammar);
            let beyond: u32 =
                item.beyond_next(grammar).iter().take(HORIZON).map(|&it| self.length(it)).sum();
            let most =
                Completion { dot: item.dot, from_dot: u32::MAX, after_nonterminal: u32::MAX };
            let completion = completions.entry(item.dot).or_insert(most);
            completion.from_dot =
                completion.from_dot.min(beyond + next.map_or(0, |it| self.length(it)));
            if matches!(next, Some(Symbol::Nonterminal(_))) {
                completion.after_nonterminal = completion.after_nonterminal.min(beyond);
            }
        }
        completions.into_values().take(HORIZON).collect()
    }
}
