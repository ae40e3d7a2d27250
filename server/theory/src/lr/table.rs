//! The resolved LALR(1) table tells which trees a grammar with precedence has.

use std::sync::OnceLock;

use super::{Automaton, Method, State, StateId};
use crate::{
    Budget, Grammar, IdVec, Lookahead, NonterminalId, ProductionId, Stopped, Symbol, TerminalSet,
};

/// A table is built once and serves many sentences, so no single one of them pays for it. This is
/// several times what the largest SQL grammars take.
const MOST_STEPS: u64 = 300_000_000;

/// A table holds all that a parser needs, and borrows nothing.
#[derive(Debug)]
pub(crate) struct Table {
    states: IdVec<StateId, State>,
    /// Each production has its head and the length of its body here.
    shapes: IdVec<ProductionId, (NonterminalId, usize)>,
    /// A nonterminal that cannot be empty starts with one of these.
    first: IdVec<NonterminalId, Option<TerminalSet>>,
}

/// This builds the table when it is first needed, and remembers if that was too much.
#[derive(Debug, Default)]
pub(crate) struct LazyTable(OnceLock<Result<Option<Table>, Stopped>>);

impl Table {
    /// There is none where precedence settles nothing. `budget` only tells of cancellation.
    pub(crate) fn new(grammar: &Grammar, budget: &Budget) -> Result<Option<Self>, Stopped> {
        if !grammar.has_precedence() {
            return Ok(None);
        }
        let automaton =
            Automaton::resolved(grammar, Method::Lalr1, &mut budget.beside(MOST_STEPS))?;
        if automaton.settlements.is_empty() {
            return Ok(None);
        }
        let Automaton { rules, states, .. } = automaton;
        let first_of = |it: NonterminalId| match rules.nullable.contains(it) {
            true => None,
            false => Some(rules.lookaheads.first_of(&[it.into()]).into_owned()),
        };
        Ok(Some(Self {
            states,
            shapes: grammar.productions().map(|it| (it.head, it.body.len())).collect(),
            first: grammar.nonterminals().map(first_of).collect(),
        }))
    }

    pub(crate) fn goto(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        self.states[state].goto(symbol)
    }

    pub(crate) fn accepts(&self, state: StateId) -> bool {
        self.states[state].accepts()
    }

    pub(crate) fn shape(&self, production: ProductionId) -> (NonterminalId, usize) {
        self.shapes[production]
    }

    /// Lists what `state` reduces before `next`, which is `None` at the end of input. Before a
    /// nonterminal, that is whatever it might reduce before a phrase of it.
    pub(crate) fn reductions(
        &self,
        state: StateId,
        next: Option<Symbol>,
    ) -> impl Iterator<Item = ProductionId> {
        let State { reductions, errors, .. } = &self.states[state];
        let fits = move |lookaheads: &TerminalSet| match next {
            None => lookaheads.contains(Lookahead::End),
            Some(Symbol::Terminal(it)) => lookaheads.contains(it) && !errors.contains(it),
            Some(Symbol::Nonterminal(it)) => {
                self.first[it].as_ref().is_none_or(|first| !first.is_disjoint(lookaheads))
            }
        };
        reductions.iter().filter(move |it| fits(&it.lookaheads)).map(|it| it.production)
    }
}

impl LazyTable {
    /// Does what [`Table::new`] does. It must always be given the same grammar.
    pub(crate) fn get(
        &self,
        grammar: &Grammar,
        budget: &Budget,
    ) -> Result<Option<&Table>, Stopped> {
        let outcome = match self.0.get() {
            Some(known) => known,
            None => match Table::new(grammar, budget) {
                Err(Stopped::Cancelled) => return Err(Stopped::Cancelled),
                built => self.0.get_or_init(|| built),
            },
        };
        outcome.as_ref().map(Option::as_ref).map_err(|&stopped| stopped)
    }
}
