//! Two LR parsers read the same input, and their moves are searched best first.
//!
//! What they had read before the fork is unknown at first. Both stacks stand on a set of states
//! that may be there, and only a reduction that reaches down into it picks one. They shift whole
//! nonterminals as well as terminals, which keeps examples short.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::tables::{LookaheadsId, Source, StatesId, Tables};
use super::{Fork, Outcome, Rival};
use crate::ambiguity::trees::leaf;
use crate::lr::StateId;
use crate::{Budget, Node, ProductionId, Stopped, Symbol, Tree};

/// Entering a phrase that both parsers begin together costs as much as so many terminals.
const LOCKSTEP_PENALTY: u32 = 2;
const STEPS_OF_A_MOVE: usize = 20;
const STEPS_OF_A_NEW_PAIR: usize = 60;

pub(super) fn search(
    fork: &Fork<'_>,
    tables: &mut Tables<'_>,
    budget: &mut Budget,
) -> Result<Outcome, Stopped> {
    let mut search = Search {
        tables,
        budget,
        pairs: IndexMap::default(),
        queue: BinaryHeap::new(),
        scratch: Vec::new(),
    };
    for conflict in &fork.conflicts {
        let start = Pair {
            underlying: search.tables.intern_states(&[conflict.state]),
            stacks: [Vec::new(), Vec::new()],
            lookaheads: search
                .tables
                .intern_lookaheads(conflict.lookaheads.iter(), search.budget)?,
            turn: match fork.rival {
                Rival::Shift(_) => Turn::OnlyFirst,
                Rival::Reduce(production) => Turn::Rival(production),
            },
        };
        search.reduce(start, None, 0, fork.reduction)?;
    }
    while let Some(Reverse((_, Reverse(index)))) = search.queue.pop() {
        let pair = search.pairs.get_index(index).expect("a queued pair").0.clone();
        if pair.is_unified() {
            return search.trees(index).map(Outcome::Unified);
        }
        search.expand(&pair, index)?;
    }
    Ok(Outcome::Harmless)
}

struct Search<'s, 'a> {
    tables: &'s mut Tables<'a>,
    budget: &'s mut Budget,
    pairs: IndexMap<Pair, Backpointer, FxBuildHasher>,
    /// The queue is ordered by estimate, and has the newest first among equals.
    queue: BinaryHeap<Reverse<(u32, Reverse<usize>)>>,
    scratch: Vec<u32>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Pair {
    /// These states may lie under both stacks. There is just one while a stack is empty.
    underlying: StatesId,
    stacks: [Vec<StateId>; 2],
    /// The next terminal may be one of these, given the reductions since the last shift.
    lookaheads: LookaheadsId,
    turn: Turn,
}

/// Between two shifts the first parser reduces, then the second, so no pair is reached both ways.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Turn {
    /// The second parser has yet to make its reduction of the fork.
    Rival(ProductionId),
    /// The second parser has yet to make its shift of the fork.
    OnlyFirst,
    First,
    Second,
}

#[derive(Clone, Copy)]
struct Backpointer {
    parent: Option<usize>,
    last_move: Move,
    /// The cost counts the terminals of the example so far, and the penalties.
    cost: u32,
}

#[derive(Clone, Copy)]
enum Move {
    Shift(Symbol),
    Reduce { parser: u8, production: ProductionId },
}

impl Pair {
    fn is_unified(&self) -> bool {
        self.stacks[0].len() == 1 && self.stacks[0] == self.stacks[1]
    }
}

impl Search<'_, '_> {
    fn expand(&mut self, pair: &Pair, index: usize) -> Result<(), Stopped> {
        if let Turn::Rival(production) = pair.turn {
            return self.reduce(
                Pair { turn: Turn::First, ..pair.clone() },
                Some(index),
                1,
                production,
            );
        }
        let underlying = self.tables.states(pair.underlying)[0];
        let tops = pair.stacks.each_ref().map(|stack| stack.last().copied().unwrap_or(underlying));
        if pair.turn != Turn::Second {
            self.reduce_all(pair, index, 0, tops[0])?;
        }
        // The first parser may stop where it can shift, or where the second can come to meet it.
        let lookaheads = match pair.stacks[0].len() {
            1 => Some(pair.lookaheads),
            _ => self.tables.restrict(pair.lookaheads, Source::Shifts(tops[0]), self.budget)?,
        };
        let Some(lookaheads) = lookaheads else { return Ok(()) };
        if pair.turn != Turn::OnlyFirst {
            self.reduce_all(
                &Pair { lookaheads, turn: Turn::Second, ..pair.clone() },
                index,
                1,
                tops[1],
            )?;
        }
        self.shift_all(pair, index, tops)
    }

    fn shift_all(&mut self, pair: &Pair, index: usize, tops: [StateId; 2]) -> Result<(), Stopped> {
        let automaton = self.tables.automaton;
        for &(symbol, first) in automaton.transitions(tops[0]) {
            self.budget.spend(2)?;
            let Some(second) = automaton.goto(tops[1], symbol) else { continue };
            // A nullable symbol is left to reductions: as a leaf it could make both trees the same.
            let length = self.tables.length(symbol);
            if length == 0
                || self
                    .tables
                    .restrict(pair.lookaheads, Source::First(symbol), self.budget)?
                    .is_none()
            {
                continue;
            }
            let stacks = [(0, first), (1, second)]
                .map(|(parser, top)| [&pair.stacks[parser][..], &[top]].concat());
            // Where both begin the same phrase, shifting it whole nearly always does as well.
            let is_lockstep =
                first == second && automaton.kernel(first).iter().all(|it| it.dot == 1);
            let cost =
                self.pairs[index].cost + length + if is_lockstep { LOCKSTEP_PENALTY } else { 0 };
            let next = Pair {
                underlying: pair.underlying,
                stacks,
                lookaheads: LookaheadsId::any(),
                turn: Turn::First,
            };
            self.add(
                next,
                Backpointer { parent: Some(index), last_move: Move::Shift(symbol), cost },
            )?;
        }
        Ok(())
    }

    fn reduce_all(
        &mut self,
        pair: &Pair,
        index: usize,
        parser: usize,
        top: StateId,
    ) -> Result<(), Stopped> {
        for (number, reduction) in self.tables.automaton.reductions(top).iter().enumerate() {
            let source = Source::Reduction(top, number);
            if let Some(lookaheads) = self.tables.restrict(pair.lookaheads, source, self.budget)? {
                self.reduce(
                    Pair { lookaheads, ..pair.clone() },
                    Some(index),
                    parser,
                    reduction.production,
                )?;
            }
        }
        Ok(())
    }

    fn reduce(
        &mut self,
        pair: Pair,
        parent: Option<usize>,
        parser: usize,
        id: ProductionId,
    ) -> Result<(), Stopped> {
        let production = self.tables.automaton.grammar().production(id);
        let missing = production.body.len().saturating_sub(pair.stacks[parser].len());
        let uncovered: u32 =
            production.body[..missing].iter().map(|&it| self.tables.length(it)).sum();
        let cost = parent.map_or(0, |it| self.pairs[it].cost) + uncovered;
        let backpointer = Backpointer {
            parent,
            last_move: Move::Reduce { parser: parser as u8, production: id },
            cost,
        };
        let mut pending = vec![pair];
        while let Some(mut pair) = pending.pop() {
            let Some(kept) = pair.stacks[parser].len().checked_sub(production.body.len()) else {
                for &state in self.tables.states(pair.underlying).iter() {
                    let stacks =
                        pair.stacks.each_ref().map(|stack| [&[state], &stack[..]].concat());
                    self.budget.spend(STEPS_OF_A_MOVE + stacks[0].len() + stacks[1].len())?;
                    pending.push(Pair { underlying: self.tables.before(state), stacks, ..pair });
                }
                continue;
            };
            pair.stacks[parser].truncate(kept);
            if let Some(&top) = pair.stacks[parser].last() {
                pair.stacks[parser].extend(self.tables.automaton.goto(top, production.head));
                self.add(pair, backpointer)?;
                continue;
            }
            for &(target, underlying) in
                self.tables.gotos(pair.underlying, production.head, self.budget)?.iter()
            {
                let mut next = Pair { underlying, ..pair.clone() };
                next.stacks[parser].push(target);
                self.add(next, backpointer)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, pair: Pair, backpointer: Backpointer) -> Result<(), Stopped> {
        let height = pair.stacks[0].len() + pair.stacks[1].len();
        self.budget.spend(STEPS_OF_A_MOVE + height)?;
        let indexmap::map::Entry::Vacant(slot) = self.pairs.entry(pair) else { return Ok(()) };
        self.budget.spend(STEPS_OF_A_NEW_PAIR + height * 2)?;
        let costs = slot
            .key()
            .stacks
            .each_ref()
            .map(|it| self.tables.completion_cost(it, &mut self.scratch).min(1 << 20));
        // The same terminals may complete both stacks, so the lesser counts for little. The height
        // counts too, or endless empty reductions would be free.
        let (greater, lesser) = (costs[0].max(costs[1]), costs[0].min(costs[1]));
        let estimate = (backpointer.cost + greater) * 8 + lesser * 2 + height as u32;
        self.queue.push(Reverse((estimate, Reverse(slot.index()))));
        slot.insert(backpointer);
        Ok(())
    }

    /// Replays the moves that led to a unified pair.
    fn trees(&mut self, index: usize) -> Result<[Tree; 2], Stopped> {
        let grammar = self.tables.automaton.grammar();
        let indices = std::iter::successors(Some(index), |&it| self.pairs[it].parent);
        let moves: Vec<_> = indices.map(|it| self.pairs[it].last_move).collect();
        let mut forests = [VecDeque::new(), VecDeque::new()];
        for action in moves.into_iter().rev() {
            match action {
                Move::Shift(symbol) => forests.iter_mut().for_each(|it| it.push_back(leaf(symbol))),
                Move::Reduce { parser, production } => {
                    let (parser, body) = (usize::from(parser), grammar.production(production).body);
                    let missing = body.len().saturating_sub(forests[parser].len());
                    for &symbol in body[..missing].iter().rev() {
                        forests.iter_mut().for_each(|it| it.push_front(leaf(symbol)));
                    }
                    let children = forests[parser].drain(forests[parser].len() - body.len()..);
                    let mut nodes = vec![Node::Branch(production)];
                    children.for_each(|child| nodes.extend(child.nodes));
                    self.budget.spend(nodes.len() / 4)?;
                    forests[parser].push_back(Tree { nodes });
                }
            }
        }
        Ok(forests.map(|mut forest| forest.pop_back().expect("a tree for the state on the stack")))
    }
}
