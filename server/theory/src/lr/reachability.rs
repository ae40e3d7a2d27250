//! Which states an LR parser can still reach once conflicts are settled, and by which inputs.
//!
//! In a whole automaton every path is taken by some input. Settling a conflict ends that, since a
//! goto is taken only on the lookaheads on which its phrase is still reduced:
//!
//! ```text
//! S -> A ! n | n ! | A ?
//! A -> n
//! ```
//!
//! After `n`, let the shift of `!` win over `A -> n`. The state after `A` keeps its transition on
//! `!`, but is now entered only with `?` next. So no input gets past `A !`, and `S -> A ! n` is never
//! reduced, although the table still lists it.
//!
//! This follows Bour and Pottier's "Faster reachability analysis for LR(1) parsers" (2021). What
//! matters of a phrase is its first terminal, which must be one that the phrase before it was reduced
//! on, and the lookaheads on which it is reduced itself. Above, the one *fact* about `A` in the first
//! state is "starts with `n`, is reduced on `?`, has length 1". Facts about the symbols of a body are
//! joined into facts about its head, the shortest first, as in Dijkstra's algorithm.
//!
//! Their insight is that few terminals need to be told apart. Here, all the lookaheads of a fact are
//! one bit set, and a state tells a first terminal from the others only if it is *contested*: some
//! reduction on the way into that state has lost it. Most states have none.

#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Automaton, Item, StateId};
use crate::graph::{Graph, close_sets};
use crate::ids::define_id;
use crate::{
    Budget, Id, IdVec, Lookahead, NonterminalId, ProductionId, Stopped, Symbol, TerminalId,
    TerminalSet,
};

/// What the inputs of an automaton reach. Where it has conflicts, the parser may take either side.
#[derive(Debug)]
pub struct Reachability {
    facts: IdVec<FactId, Fact>,
    /// The facts about the inputs that lead to each state, the shortest first.
    arrivals: IdVec<StateId, Vec<FactId>>,
    dead_productions: Vec<ProductionId>,
}

/// A shortest way into a state.
#[derive(Debug, PartialEq, Eq)]
pub struct Arrival {
    /// The terminals that have been read.
    pub input: Vec<TerminalId>,
    /// The parser gets there if any of these follows them.
    pub lookaheads: TerminalSet,
}

define_id!(FactId);

/// A string of terminals that the parser gets through if one of `lookaheads` comes next.
#[derive(Debug)]
struct Fact {
    subject: Subject,
    lookaheads: Arc<TerminalSet>,
    length: u64,
    /// The string is that of an earlier fact and then a step. The empty one has no parts.
    parts: Option<(FactId, Step)>,
}

#[derive(Clone, Copy, Debug)]
enum Step {
    Shift(TerminalId),
    Phrase(FactId),
}

/// What the string of a fact does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Subject {
    /// It leads from the first state to this one.
    Input(StateId),
    /// It leads from `base` to `state`, through the symbols before the dot.
    Body { base: StateId, first: First, production: ProductionId, dot: u32, state: StateId },
    /// It is reduced to `head` on top of `base`.
    Phrase { base: StateId, first: First, head: NonterminalId },
}

/// The first terminal of a string, as far as the state below it cares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum First {
    /// The string is empty, so its lookahead is the first terminal of whatever follows.
    Nothing,
    Contested(TerminalId),
    Uncontested,
}

/// What is known of one subject.
struct Known {
    /// The lookaheads of its facts that have left the queue, which nothing shorter can have.
    settled: TerminalSet,
    /// The shortest fact that was queued. It spares the queue most of a list of keywords.
    shortest: FactId,
}

/// The facts that meet at a goto.
#[derive(Default)]
struct Goto {
    /// Inputs and bodies that can go on with the nonterminal.
    waiting: Vec<(Subject, FactId)>,
    phrases: Vec<FactId>,
}

struct Search<'a> {
    automaton: &'a Automaton<'a>,
    recovery: Option<TerminalId>,
    contested: IdVec<StateId, TerminalSet>,
    everything: Arc<TerminalSet>,
    facts: IdVec<FactId, Fact>,
    known: FxHashMap<Subject, Known>,
    gotos: FxHashMap<(StateId, NonterminalId), Goto>,
    queue: BinaryHeap<Reverse<(u64, FactId)>>,
    is_predicted: IdVec<StateId, bool>,
    /// The budget has not yet been charged with these.
    steps: usize,
}

const STEPS_OF_AN_OFFER: usize = 6;
const STEPS_OF_A_FACT: usize = 60;

impl Reachability {
    /// Searches `automaton`. `recovery` is a terminal such as Bison's `error`, which the parser
    /// shifts whatever lookahead it has.
    pub fn new(
        automaton: &Automaton<'_>,
        recovery: Option<TerminalId>,
        budget: &mut Budget,
    ) -> Result<Self, Stopped> {
        let mut search = Search::new(automaton, recovery);
        let mut arrivals = IdVec::filled(automaton.states.len(), Vec::new());
        while let Some(Reverse((_, id))) = search.queue.pop() {
            if search.settle(id) {
                search.draw_conclusions(id);
                if let Subject::Input(state) = search.facts[id].subject {
                    arrivals[state].push(id);
                }
            }
            budget.spend(std::mem::take(&mut search.steps))?;
        }
        let mut found = Self { facts: search.facts, arrivals, dead_productions: Vec::new() };
        found.dead_productions = found.never_reduced(automaton);
        Ok(found)
    }

    /// Lists the useful productions that no input makes the parser reduce.
    pub fn dead_productions(&self) -> &[ProductionId] {
        &self.dead_productions
    }

    /// Tells whether some input leads to `state` with one of `lookaheads` next.
    pub fn reaches(&self, state: StateId, lookaheads: &TerminalSet) -> bool {
        self.shortest(state, lookaheads).is_some()
    }

    /// Spells a shortest such input, unless there is none of at most `max_length` terminals.
    pub fn arrival(
        &self,
        state: StateId,
        lookaheads: &TerminalSet,
        max_length: usize,
    ) -> Option<Arrival> {
        let id = self.shortest(state, lookaheads)?;
        if self.facts[id].length > max_length as u64 {
            return None;
        }
        let mut input = Vec::new();
        let mut pending = vec![Step::Phrase(id)];
        while let Some(step) = pending.pop() {
            match step {
                Step::Shift(terminal) => input.push(terminal),
                // An empty phrase can have exponentially many parts.
                Step::Phrase(part) => match self.facts[part] {
                    Fact { length: 1.., parts: Some((before, last)), .. } => {
                        pending.extend([last, Step::Phrase(before)]);
                    }
                    _ => continue,
                },
            }
        }
        Some(Arrival { input, lookaheads: self.facts[id].lookaheads.intersection(lookaheads) })
    }

    fn shortest(&self, state: StateId, lookaheads: &TerminalSet) -> Option<FactId> {
        let mut arrivals = self.arrivals[state].iter().copied();
        arrivals.find(|&id| !self.facts[id].lookaheads.is_disjoint(lookaheads))
    }

    fn never_reduced(&self, automaton: &Automaton<'_>) -> Vec<ProductionId> {
        let mut is_reduced = IdVec::filled(automaton.grammar().productions().len(), false);
        for (id, state) in automaton.states.iter() {
            for reduction in &state.reductions {
                is_reduced[reduction.production] |= self.reaches(id, &state.permitted(reduction));
            }
        }
        let mut dead: Vec<_> =
            automaton.rules.productions().filter(|&id| !is_reduced[id]).collect();
        dead.sort_unstable();
        dead
    }
}

impl<'a> Search<'a> {
    /// The fact about the empty input, with which every body starts too.
    fn empty() -> FactId {
        FactId::new(0)
    }

    fn new(automaton: &'a Automaton<'a>, recovery: Option<TerminalId>) -> Self {
        let terminals = automaton.grammar().terminals().map(Lookahead::from);
        let everything: Arc<TerminalSet> = Arc::new(terminals.chain([Lookahead::End]).collect());
        let mut search = Self {
            automaton,
            recovery,
            contested: contested(automaton),
            everything: everything.clone(),
            facts: IdVec::default(),
            known: FxHashMap::default(),
            gotos: FxHashMap::default(),
            queue: BinaryHeap::new(),
            is_predicted: IdVec::filled(automaton.states.len(), false),
            steps: 0,
        };
        let subject = Subject::Input(StateId::start());
        search.offer(Fact { subject, lookaheads: everything, length: 0, parts: None });
        search
    }

    /// Queues a fact, unless one that is no longer has all its lookaheads.
    fn offer(&mut self, fact: Fact) {
        self.steps += STEPS_OF_AN_OFFER;
        if fact.lookaheads.is_empty() {
            return;
        }
        let id = FactId::new(self.facts.len());
        let new = || Known { settled: TerminalSet::default(), shortest: id };
        let known = self.known.entry(fact.subject).or_insert_with(new);
        if let Some(shortest) = self.facts.get(known.shortest) {
            let is_shorter = fact.length < shortest.length;
            if fact.lookaheads.is_subset(&known.settled)
                || (!is_shorter && fact.lookaheads.is_subset(&shortest.lookaheads))
            {
                return;
            }
            if is_shorter {
                known.shortest = id;
            }
        }
        self.steps += STEPS_OF_A_FACT;
        self.queue.push(Reverse((fact.length, id)));
        self.facts.push(fact);
    }

    /// Takes a fact as final, and tells whether it has any new lookahead.
    fn settle(&mut self, id: FactId) -> bool {
        let Fact { subject, lookaheads, .. } = &self.facts[id];
        let Some(Known { settled, .. }) = self.known.get_mut(subject) else { return false };
        let is_new = !lookaheads.is_subset(settled);
        settled.union_with(lookaheads);
        is_new
    }

    fn draw_conclusions(&mut self, id: FactId) {
        let automaton = self.automaton;
        match self.facts[id].subject {
            subject @ Subject::Input(state) => {
                self.predict(state);
                for &(symbol, _) in automaton.transitions(state) {
                    self.go_on(subject, id, state, symbol);
                }
            }
            subject @ Subject::Body { production, dot, state, .. } => {
                self.predict(state);
                let next = automaton.grammar().production(production).body[dot as usize];
                self.go_on(subject, id, state, next);
            }
            Subject::Phrase { base, head, .. } => {
                let goto = self.gotos.entry((base, head)).or_default();
                goto.phrases.push(id);
                for (subject, before) in goto.waiting.clone() {
                    self.join(subject, before, id);
                }
            }
        }
    }

    /// Starts the bodies that can begin in `state`, when it is first reached.
    fn predict(&mut self, state: StateId) {
        if std::mem::replace(&mut self.is_predicted[state], true) {
            return;
        }
        let automaton = self.automaton;
        for (item, _) in automaton.rules.close(automaton.kernel(state)).items {
            let Item { production: Some(production), dot: 0 } = item else { continue };
            let subject =
                Subject::Body { base: state, first: First::Nothing, production, dot: 0, state };
            match item.next(automaton.grammar()) {
                Some(next) => self.go_on(subject, Self::empty(), state, next),
                None => {
                    let lookaheads = self.everything.clone();
                    self.reduce_or_offer(Fact { subject, lookaheads, length: 0, parts: None });
                }
            }
        }
    }

    /// Extends the string of `before`, which has led to `state`, by each known phrase of `next`.
    fn go_on(&mut self, subject: Subject, before: FactId, state: StateId, next: Symbol) {
        match next {
            Symbol::Terminal(terminal) => {
                let first = if Some(terminal) == self.recovery {
                    First::Uncontested
                } else {
                    First::Contested(terminal)
                };
                if let Some(target) = self.automaton.goto(state, terminal) {
                    self.extend(subject, before, Step::Shift(terminal), first, target);
                }
            }
            Symbol::Nonterminal(head) => {
                let goto = self.gotos.entry((state, head)).or_default();
                goto.waiting.push((subject, before));
                for phrase in goto.phrases.clone() {
                    self.join(subject, before, phrase);
                }
            }
        }
    }

    fn join(&mut self, subject: Subject, before: FactId, phrase: FactId) {
        if let Subject::Phrase { base, first, head } = self.facts[phrase].subject
            && let Some(target) = self.automaton.goto(base, head)
        {
            self.extend(subject, before, Step::Phrase(phrase), first, target);
        }
    }

    /// Offers the string of `before` and then `step`, which starts with `next` and ends in `target`.
    fn extend(
        &mut self,
        subject: Subject,
        before: FactId,
        step: Step,
        next: First,
        target: StateId,
    ) {
        self.steps += 1;
        let earlier = &self.facts[before];
        let (length, lookaheads) = match step {
            Step::Shift(_) => (1, &self.everything),
            Step::Phrase(phrase) => (self.facts[phrase].length, &self.facts[phrase].lookaheads),
        };
        let lookaheads = match next {
            First::Nothing => Arc::new(earlier.lookaheads.intersection(lookaheads)),
            First::Contested(terminal) if !earlier.lookaheads.contains(terminal) => return,
            // A terminal that can be shifted here was a lookahead of all the reductions before.
            First::Contested(_) | First::Uncontested => lookaheads.clone(),
        };
        let subject = match subject {
            Subject::Body { base, first, production, dot, .. } => {
                let first = match (first, next) {
                    (First::Nothing, First::Contested(terminal))
                        if !self.contested[base].contains(terminal) =>
                    {
                        First::Uncontested
                    }
                    (First::Nothing, _) => next,
                    _ => first,
                };
                Subject::Body { base, first, production, dot: dot + 1, state: target }
            }
            Subject::Input(_) | Subject::Phrase { .. } => Subject::Input(target),
        };
        let length = earlier.length.saturating_add(length);
        self.reduce_or_offer(Fact { subject, lookaheads, length, parts: Some((before, step)) });
    }

    /// Offers a fact. A whole body becomes a phrase, on the lookaheads on which it is reduced.
    fn reduce_or_offer(&mut self, mut fact: Fact) {
        let grammar = self.automaton.grammar();
        if let Subject::Body { base, first, production, dot, state } = fact.subject
            && dot as usize == grammar.production(production).body.len()
        {
            let state = &self.automaton.states[state];
            let index = state.reductions.partition_point(|other| other.production < production);
            let permitted = state.permitted(&state.reductions[index]);
            fact.subject =
                Subject::Phrase { base, first, head: grammar.production(production).head };
            fact.lookaheads = if Arc::ptr_eq(&fact.lookaheads, &self.everything) {
                permitted
            } else {
                Arc::new(fact.lookaheads.intersection(&permitted))
            };
        }
        self.offer(fact);
    }
}

/// Finds for each state the terminals that some reduction on a way into it has lost, and some more.
fn contested(automaton: &Automaton<'_>) -> IdVec<StateId, TerminalSet> {
    let grammar = automaton.grammar();
    // The nonterminals are nodes too, after the states. One gathers what its reductions have lost.
    let node_of = |head: NonterminalId| StateId::new(automaton.states.len() + head.index());
    let head_of = |production| node_of(grammar.production(production).head);
    let nodes = automaton.states.len() + grammar.nonterminals().len();
    let mut sets = IdVec::filled(nodes, TerminalSet::default());
    let mut inherits = Vec::new();
    for (id, state) in automaton.states.iter() {
        for &(production, terminal) in &state.overruled {
            sets[head_of(production)].insert(terminal);
        }
        for (production, lost) in &state.outranked {
            sets[head_of(*production)].union_with(lost);
        }
        inherits
            .extend(state.reductions.iter().map(|reduction| (head_of(reduction.production), id)));
        if let Some((_, Symbol::Nonterminal(head))) = state.arrival {
            inherits.push((id, node_of(head)));
        }
    }
    close_sets(&Graph::new(nodes, &inherits), &mut sets);
    sets
}
