//! This proof by regular approximation follows Brabrand, Giegerich and Møller's "Analyzing
//! ambiguity of context-free grammars" (2007).
//!
//! Two trees of one phrase part at some nonterminal: they pick different alternatives, or share out
//! the terminals differently among the symbols of one. So a grammar is unambiguous if neither can
//! happen even when each symbol stands for a regular superset of its language. The supersets are
//! those of Mohri and Nederhof: exact, except that recursion forgets where to return.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::analysis::Recursion;
use crate::lr::Reduced;
use crate::{Budget, Grammar, NonterminalId, Place, Stopped, Symbol, TerminalId};

const STEPS_OF_A_STATE: usize = 30;
const STEPS_OF_A_PAIR: usize = 20;

pub(super) fn proves(reduced: &Reduced<'_>, budget: &mut Budget) -> Result<bool, Stopped> {
    let Reduced { grammar, nullable, .. } = reduced;
    let recursion = Recursion::new(grammar, |it| 0..it.body.len());
    for head in grammar.nonterminals() {
        let mut nfa = Nfa {
            grammar,
            recursion: &recursion,
            calls: IndexSet::default(),
            moves: FxHashMap::default(),
        };
        let ways_to_empty = grammar.alternatives(head).filter(|it| nullable.all(it.body)).count();
        if ways_to_empty > 1 || nfa.has_two_readings(head, budget)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// This finite automaton for the alternatives of one nonterminal is built as far as it is needed.
struct Nfa<'r> {
    grammar: &'r Grammar,
    recursion: &'r Recursion,
    calls: IndexSet<Call, FxBuildHasher>,
    moves: FxHashMap<NfaState, Rc<Moves>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct NfaState {
    /// The automaton is just before this place, which may be the end of the body.
    place: Place,
    /// The index of the innermost call, or `None` in an alternative under test.
    call: Option<usize>,
}

/// A call is an entry into a group of nonterminals that recurse through each other.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Call {
    callee: NonterminalId,
    caller: NfaState,
    /// All of this is part of this symbol of an alternative under test.
    owner: Place,
}

struct Moves {
    /// The reads are sorted by terminal.
    reads: Vec<Read>,
    can_end: bool,
}

#[derive(Clone, Copy)]
struct Read {
    terminal: TerminalId,
    owner: Place,
    next: NfaState,
}

impl Nfa<'_> {
    /// Tells whether two runs over one string can give some terminal different owners.
    fn has_two_readings(
        &mut self,
        head: NonterminalId,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let start = self.explore(self.beginnings(head, None).collect(), budget)?;
        let mut pending = vec![([start.clone(), start], false)];
        let mut seen = FxHashSet::default();
        while let Some(([ones, others], have_parted)) = pending.pop() {
            if have_parted && ones.can_end && others.can_end {
                return Ok(true);
            }
            budget.spend(ones.reads.len() * 2)?;
            for one in &ones.reads {
                let from = others.reads.partition_point(|it| it.terminal < one.terminal);
                for other in
                    others.reads[from..].iter().take_while(|it| it.terminal == one.terminal)
                {
                    budget.spend(STEPS_OF_A_PAIR / 4)?;
                    let have_parted = have_parted || one.owner != other.owner;
                    if seen.insert((one.next, other.next, have_parted)) {
                        budget.spend(STEPS_OF_A_PAIR * 4)?;
                        let moves =
                            [self.moves(one.next, budget)?, self.moves(other.next, budget)?];
                        pending.push((moves, have_parted));
                    }
                }
            }
        }
        Ok(false)
    }

    fn moves(&mut self, from: NfaState, budget: &mut Budget) -> Result<Rc<Moves>, Stopped> {
        if let Some(known) = self.moves.get(&from) {
            return Ok(known.clone());
        }
        let moves = self.explore(vec![from], budget)?;
        self.moves.insert(from, moves.clone());
        Ok(moves)
    }

    /// Follows every transition that reads nothing.
    fn explore(
        &mut self,
        mut pending: Vec<NfaState>,
        budget: &mut Budget,
    ) -> Result<Rc<Moves>, Stopped> {
        let mut moves = Moves { reads: Vec::new(), can_end: false };
        let mut seen = FxHashSet::default();
        while let Some(state) = pending.pop() {
            budget.spend(STEPS_OF_A_STATE)?;
            if !seen.insert(state) {
                continue;
            }
            let production = self.grammar.production(state.place.production);
            let call = state.call.map(|index| self.calls[index]);
            let owner = call.map_or(state.place, |it| it.owner);
            let is_grouped = |other| self.recursion.are_grouped(production.head, other);
            match (production.body.get(state.place.position), call) {
                (Some(&Symbol::Terminal(terminal)), _) => {
                    moves.reads.push(Read { terminal, owner, next: state.advanced() });
                }
                (Some(&Symbol::Nonterminal(callee)), Some(_)) if is_grouped(callee) => {
                    pending.extend(self.beginnings(callee, state.call));
                }
                (Some(&Symbol::Nonterminal(callee)), _) => {
                    let (index, _) = self.calls.insert_full(Call { callee, caller: state, owner });
                    pending.extend(self.beginnings(callee, Some(index)));
                }
                (None, None) => moves.can_end = true,
                (None, Some(call)) => {
                    let uses = self.grammar.uses(production.head);
                    budget.spend(uses.len())?;
                    let within = uses
                        .iter()
                        .filter(|it| is_grouped(self.grammar.production(it.production).head));
                    pending.extend(within.map(|&place| NfaState { place, ..state }.advanced()));
                    if call.callee == production.head {
                        pending.push(call.caller.advanced());
                    }
                }
            }
        }
        moves.reads.sort_by_key(|it| it.terminal);
        Ok(Rc::new(moves))
    }

    fn beginnings(
        &self,
        head: NonterminalId,
        call: Option<usize>,
    ) -> impl Iterator<Item = NfaState> {
        let places =
            self.grammar.alternatives(head).map(|it| Place { production: it.id, position: 0 });
        places.map(move |place| NfaState { place, call })
    }
}

impl NfaState {
    fn advanced(self) -> Self {
        Self { place: Place { position: self.place.position + 1, ..self.place }, ..self }
    }
}
