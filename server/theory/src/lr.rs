//! LR automata, their tables and their conflicts.
//!
//! An automaton is built from the useful productions alone, and speaks of them by their ids in the
//! grammar that it was given. The grammar is augmented with S′ → S, which accepts at the end of
//! input and only there, also in LR(0).

mod build;
mod closure;
mod conflicts;
mod lalr;
mod reduced;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use closure::Rules;
pub use conflicts::Conflict;
pub(crate) use reduced::Reduced;

use crate::ids::define_id;
use crate::{Budget, Grammar, Id, IdVec, Lookahead, ProductionId, Stopped, Symbol, TerminalSet};

define_id!(
    /// Numbered as in the textbooks: breadth first, from 0.
    pub StateId
);

/// Ordered from the weakest to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Method {
    Lr0,
    Slr1,
    Lalr1,
    Lr1,
}

#[derive(Debug)]
pub struct Automaton<'g> {
    method: Method,
    rules: Rules<'g>,
    states: IdVec<StateId, State>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    /// `None` is the added S′ → S.
    pub production: Option<ProductionId>,
    /// How many symbols of the body have been read.
    pub dot: usize,
}

/// One line of an item set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StateItem {
    pub item: Item,
    pub is_kernel: bool,
    /// Only LALR(1) and LR(1) items have any.
    pub lookaheads: Option<TerminalSet>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Shift(StateId),
    Reduce(ProductionId),
    Accept,
}

#[derive(Debug)]
struct State {
    kernel: Vec<Item>,
    /// One set for each kernel item, where the method's items have lookaheads.
    lookaheads: Vec<Arc<TerminalSet>>,
    /// Sorted by symbol.
    transitions: Vec<(Symbol, StateId)>,
    reductions: Vec<Reduction>,
    /// The last step of a shortest way here.
    arrival: Option<(StateId, Symbol)>,
}

#[derive(Debug)]
pub(crate) struct Reduction {
    pub(crate) production: ProductionId,
    pub(crate) lookaheads: Arc<TerminalSet>,
}

impl Method {
    pub const ALL: [Self; 4] = [Self::Lr0, Self::Slr1, Self::Lalr1, Self::Lr1];
}

impl<'g> Automaton<'g> {
    /// A step takes about ten nanoseconds, and at most two bytes stay in use for it.
    pub fn new(grammar: &'g Grammar, method: Method, budget: &mut Budget) -> Result<Self, Stopped> {
        build::build(grammar, method, build::Extent::Whole, budget)
    }

    /// Only as much as it takes to meet a conflict, which in a huge grammar is a small part.
    pub(crate) fn up_to_a_conflict(
        grammar: &'g Grammar,
        method: Method,
        budget: &mut Budget,
    ) -> Result<Self, Stopped> {
        build::build(grammar, method, build::Extent::FirstConflict, budget)
    }

    /// Turns an LR(0) or SLR(1) automaton into the LALR(1) one, which has the same states.
    pub(crate) fn refine(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        lalr::add_lookaheads(&self.rules, &mut self.states, budget)?;
        self.method = Method::Lalr1;
        Ok(())
    }

    pub fn method(&self) -> Method {
        self.method
    }

    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + Clone + use<> {
        self.states.ids()
    }

    /// The kernel, then what the closure adds in the order that it does.
    pub fn items(&self, state: StateId) -> Vec<StateItem> {
        let State { kernel, lookaheads, .. } = &self.states[state];
        let closure = self.rules.close(kernel);
        let sets = (self.method >= Method::Lalr1)
            .then(|| self.rules.spread(&closure, lookaheads.iter().map(|set| &**set)));
        (closure.items.iter().enumerate())
            .map(|(index, &(item, slot))| StateItem {
                item,
                is_kernel: index < kernel.len(),
                lookaheads: sets.as_ref().map(|sets| sets[slot].clone()),
            })
            .collect()
    }

    /// The shifts, then the gotos, each in the order of their symbols' ids.
    pub fn transitions(&self, state: StateId) -> &[(Symbol, StateId)] {
        &self.states[state].transitions
    }

    pub fn goto(&self, state: StateId, symbol: impl Into<Symbol>) -> Option<StateId> {
        self.states[state].goto(symbol.into())
    }

    /// One cell of the action table. More than one action is a conflict.
    pub fn actions(&self, state: StateId, lookahead: Lookahead) -> Vec<Action> {
        let state = &self.states[state];
        let onward = match lookahead {
            Lookahead::Terminal(terminal) => state.goto(terminal.into()).map(Action::Shift),
            Lookahead::End => state.accepts().then_some(Action::Accept),
        };
        let reductions = state.reductions.iter().filter(|it| it.lookaheads.contains(lookahead));
        onward.into_iter().chain(reductions.map(|it| Action::Reduce(it.production))).collect()
    }

    /// The fewest symbols that lead to `state`. Any sentence of theirs is an input that does.
    pub fn prefix(&self, state: StateId) -> Vec<Symbol> {
        let back = |&(from, _): &(StateId, Symbol)| self.states[from].arrival;
        let steps = std::iter::successors(self.states[state].arrival, back);
        let mut prefix: Vec<_> = steps.map(|(_, symbol)| symbol).collect();
        prefix.reverse();
        prefix
    }

    pub(crate) fn grammar(&self) -> &'g Grammar {
        self.rules.grammar
    }

    pub(crate) fn kernel(&self, state: StateId) -> &[Item] {
        &self.states[state].kernel
    }

    pub(crate) fn reductions(&self, state: StateId) -> &[Reduction] {
        &self.states[state].reductions
    }

    /// The lookaheads on which `state` shifts or accepts.
    pub(crate) fn shifted(&self, state: StateId) -> impl Iterator<Item = Lookahead> {
        self.states[state].shifted()
    }

    /// FIRST and FOLLOW over the useful productions.
    pub(crate) fn lookaheads(&self) -> &crate::analysis::Lookaheads {
        &self.rules.lookaheads
    }
}

impl Item {
    const START: Self = Self { production: None, dot: 0 };
    const ACCEPT: Self = Self { production: None, dot: 1 };

    /// The symbol after the dot.
    pub fn next(self, grammar: &Grammar) -> Option<Symbol> {
        match self.production {
            Some(production) => grammar.production(production).body.get(self.dot).copied(),
            None => (self.dot == 0).then(|| grammar.start().into()),
        }
    }

    /// What follows the symbol after the dot.
    pub(crate) fn beyond_next(self, grammar: &Grammar) -> &[Symbol] {
        let rest = self.production.and_then(|it| grammar.production(it).body.get(self.dot + 1..));
        rest.unwrap_or_default()
    }

    fn advanced(self) -> Self {
        Self { dot: self.dot + 1, ..self }
    }
}

impl StateId {
    fn start() -> Self {
        Self::new(0)
    }
}

impl State {
    fn goto(&self, symbol: Symbol) -> Option<StateId> {
        let index = self.transitions.binary_search_by_key(&symbol, |&(on, _)| on).ok()?;
        Some(self.transitions[index].1)
    }

    fn accepts(&self) -> bool {
        self.kernel.first() == Some(&Item::ACCEPT)
    }

    fn shifted(&self) -> impl Iterator<Item = Lookahead> {
        let terminals = self.transitions.iter().map_while(|(symbol, _)| symbol.terminal());
        terminals.map(Lookahead::Terminal).chain(self.accepts().then_some(Lookahead::End))
    }
}
