//! This deterministic automaton for a language is built only as far as it is explored.
//!
//! A state is an Earley set, and stands for the ways in which a prefix can go on to be a sentence.
//! Equal sets are one state, so the many prefixes that differ only in finished phrases share it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::analysis::Shortest;
use crate::ids::{Groups, define_id};
use crate::{Budget, Grammar, Id, IdVec, NonterminalId, Stopped, Symbol, TerminalId};

pub(super) struct Residuals {
    rests: IndexSet<Rest, FxBuildHasher>,
    bodies: Groups<NonterminalId, RestId>,
    shortest: Shortest,
    /// A state's kernel holds its items that began in an earlier state.
    kernels: IndexSet<Box<[Item]>, FxBuildHasher>,
    states: IdVec<StateId, State>,
    successors: FxHashMap<(StateId, TerminalId), StateId>,
    start: NonterminalId,
}

define_id!(pub(super) StateId);
define_id!(RestId);

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) terminal: TerminalId,
    /// It takes at least so many terminals to end a sentence after this one.
    pub(super) remaining: u64,
}

/// A rest is what is left of a production. Productions that end alike share it, so that more states
/// are equal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Rest {
    /// The head is `None` in the production that derives the start symbol.
    head: Option<NonterminalId>,
    next: Option<(Symbol, RestId)>,
    shortest: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Item {
    rest: RestId,
    origin: StateId,
    /// It takes at least so many terminals to end a sentence after the item's production.
    beyond: u64,
}

struct State {
    /// The items are sorted, and each is already past the symbol that it waits for.
    waiting: Box<[(Symbol, Item)]>,
    edges: Rc<[Edge]>,
}

/// A state takes about as much memory as this many items.
const STATE_STEPS: usize = 8;

impl Residuals {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let shortest = Shortest::new(grammar);
        let (mut rests, mut bodies) = (IndexSet::default(), Vec::new());
        let mut intern = |head, body: &[Symbol]| {
            let mut rest = Rest { head, next: None, shortest: 0 };
            for &symbol in body.iter().rev() {
                let next = Some((symbol, RestId::new(rests.insert_full(rest).0)));
                let shortest = rest.shortest.saturating_add(shortest.length(symbol)?);
                rest = Rest { head, next, shortest };
            }
            Some(RestId::new(rests.insert_full(rest).0))
        };
        let whole = intern(None, &[grammar.start().into()]);
        for production in grammar.productions() {
            let body = intern(Some(production.head), production.body);
            bodies.extend(body.map(|body| (production.head, body)));
        }
        let mut residuals = Self {
            rests,
            bodies: Groups::new(grammar.nonterminals().len(), &bodies),
            shortest,
            kernels: IndexSet::default(),
            states: IdVec::default(),
            successors: FxHashMap::default(),
            start: grammar.start(),
        };
        let kernel = whole.map(|rest| Item { rest, origin: Self::initial(), beyond: 0 });
        residuals.state_of(kernel.into_iter().collect());
        residuals
    }

    pub(super) fn initial() -> StateId {
        StateId::new(0)
    }

    /// Returns the length of the shortest sentence.
    pub(super) fn least_length(&self) -> Option<u64> {
        self.shortest.length(self.start)
    }

    /// Returns the edges that leave `state`, in the order of their terminals.
    pub(super) fn edges(&self, state: StateId) -> Rc<[Edge]> {
        Rc::clone(&self.states[state].edges)
    }

    pub(super) fn after(
        &mut self,
        state: StateId,
        terminal: TerminalId,
        budget: &mut Budget,
    ) -> Result<StateId, Stopped> {
        if let Some(&known) = self.successors.get(&(state, terminal)) {
            return Ok(known);
        }
        let (kernel, known_states) = (self.scan(state, terminal, budget)?, self.states.len());
        let next = self.state_of(kernel);
        if self.states.len() > known_states {
            budget.spend(STATE_STEPS + self.states[next].waiting.len())?;
        }
        self.successors.insert((state, terminal), next);
        Ok(next)
    }

    /// Finds the unfinished items after `terminal` is read and all that it finishes is completed.
    fn scan(
        &self,
        state: StateId,
        terminal: TerminalId,
        budget: &mut Budget,
    ) -> Result<Box<[Item]>, Stopped> {
        let (mut kernel, mut completed) = (Vec::new(), FxHashSet::default());
        let mut pending = vec![(state, Symbol::from(terminal))];
        while let Some((origin, symbol)) = pending.pop() {
            let waiting = &self.states[origin].waiting;
            let first = waiting.partition_point(|it| it.0 < symbol);
            for &(_, item) in waiting[first..].iter().take_while(|it| it.0 == symbol) {
                budget.spend(1)?;
                let rest = self.rest(item.rest);
                kernel.extend(rest.next.map(|_| item));
                if let (0, Some(head)) = (rest.shortest, rest.head)
                    && completed.insert((item.origin, head))
                {
                    pending.push((item.origin, head.into()));
                }
            }
        }
        kernel.sort_unstable();
        kernel.dedup();
        Ok(kernel.into())
    }

    fn state_of(&mut self, kernel: Box<[Item]>) -> StateId {
        if let Some(known) = self.kernels.get_index_of(&kernel) {
            return StateId::new(known);
        }
        let waiting = self.predict(&kernel, StateId::new(self.states.len()));
        let edges = (waiting.chunk_by(|one, other| one.0 == other.0))
            .filter_map(|group| {
                let terminal = group[0].0.terminal()?;
                let remaining = group.iter().map(|it| self.remaining(it.1)).min()?;
                Some(Edge { terminal, remaining })
            })
            .collect();
        self.kernels.insert(kernel);
        self.states.push(State { waiting, edges })
    }

    /// Nonterminals are predicted nearest to the end first, as in Dijkstra's algorithm.
    fn predict(&self, kernel: &[Item], state: StateId) -> Box<[(Symbol, Item)]> {
        let (mut waiting, mut stepped_over) = (Vec::new(), FxHashSet::default());
        let (mut queue, mut predicted) = (BinaryHeap::new(), FxHashSet::default());
        let mut items = kernel.to_vec();
        loop {
            while let Some(item) = items.pop() {
                let Some((symbol, rest)) = self.rest(item.rest).next else { continue };
                let past = Item { rest, ..item };
                waiting.push((symbol, past));
                if let Some(next) = symbol.nonterminal().filter(|it| !predicted.contains(it)) {
                    queue.push(Reverse((self.remaining(past), next)));
                }
                if self.shortest.length(symbol) == Some(0) && stepped_over.insert(past) {
                    items.push(past);
                }
            }
            let Some(Reverse((beyond, head))) = queue.pop() else { break };
            if predicted.insert(head) {
                let item = |&rest| Item { rest, origin: state, beyond };
                items.extend(self.bodies[head].iter().map(item));
            }
        }
        waiting.sort_unstable();
        waiting.dedup();
        waiting.into()
    }

    fn remaining(&self, item: Item) -> u64 {
        self.rest(item.rest).shortest.saturating_add(item.beyond)
    }

    fn rest(&self, id: RestId) -> &Rest {
        &self.rests[id.index()]
    }
}
