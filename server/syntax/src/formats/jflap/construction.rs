//! Turns an automaton into a reduced grammar, by the triple construction of Hopcroft and Ullman.
//!
//! `[p,X,q]` derives what is read from state `p`, with `X` on top of the stack, until `X` is gone
//! and the state is `q`. `[p,X]` derives what is read from there until the automaton accepts, with
//! `X` or what replaced it still on the stack. An accepting run splits into these in just one way,
//! so a sentence has no more trees than runs. A finite automaton never pops, and so gets the usual
//! right-linear grammar.
//!
//! Most triples derive nothing. So a first pass finds those that do, and a second writes the
//! productions of those that the start symbol reaches.

use std::collections::BTreeSet;

use cfg_base::limits::{AUTOMATON_STEPS, MAX_AUTOMATON_SYMBOLS};
use cfg_base::text::Span;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::automaton::Automaton;
use super::moves::{BOTTOM, Move, Moves, Top};
use crate::ast::{Declaration, NameKind, Reference};
use crate::formats::assembly::{Assembly, Choice};
use crate::problem::ReadFailure;

/// How the part of a run ends that belongs to one symbol on the stack.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Exit {
    Popped(usize),
    Accepted,
}

type Nonterminal = (Top, Exit);

struct Construction<'a> {
    automaton: &'a Automaton,
    moves: &'a Moves<'a>,
    /// With each of these exits, a top derives some sentence.
    exits: FxHashMap<Top, BTreeSet<Exit>>,
    steps: usize,
}

struct Production<'a> {
    head: Nonterminal,
    /// A production that accepts at once has none.
    first: Option<&'a Move<'a>>,
    rest: Vec<Nonterminal>,
    span: Span,
}

pub(super) fn add(assembly: &mut Assembly<'_>, automaton: &Automaton) -> Result<(), ReadFailure> {
    let moves = Moves::new(automaton)?;
    let mut construction =
        Construction { automaton, moves: &moves, exits: FxHashMap::default(), steps: 0 };
    construction.find_exits()?;
    let start = (moves.start, Exit::Accepted);
    let mut productions = construction.productions(start)?;
    if productions.is_empty() {
        // The language is empty, and a grammar needs a rule even so.
        productions.push(Production {
            head: start,
            first: None,
            rest: vec![start],
            span: automaton.initial_mark,
        });
    }
    productions.sort_by_key(|it| it.span);
    // Moves that differ only below the point of acceptance give one production.
    let mut written = FxHashSet::default();
    for production in &productions {
        let read: String = production.first.iter().flat_map(|it| it.read).map(|it| it.0).collect();
        if written.insert((production.head, read, &production.rest)) {
            construction.write(assembly, production);
        }
    }
    if !automaton.has_stack {
        for head in productions.iter().map(|it| it.head).collect::<BTreeSet<_>>() {
            let name = construction.refer(assembly, head, automaton.states[head.0.0].name_span);
            assembly.reading.ast.declarations.push(Declaration::Mention(name));
        }
    }
    let start = construction.refer(assembly, start, automaton.initial_mark);
    assembly.reading.ast.declarations.push(Declaration::Start(start));
    Ok(())
}

impl<'a> Construction<'a> {
    /// A move is looked at again whenever a top that it waits for gains an exit.
    fn find_exits(&mut self) -> Result<(), ReadFailure> {
        let all = &self.moves.all;
        let mut waiting: FxHashMap<Top, BTreeSet<usize>> = FxHashMap::default();
        let mut pending: BTreeSet<_> = (0..all.len()).collect();
        while let Some(index) = pending.pop_first() {
            let mut reached = BTreeSet::from([Exit::Popped(all[index].to)]);
            for &symbol in &all[index].push {
                self.spend(1)?;
                let mut next = BTreeSet::new();
                for exit in reached {
                    match exit {
                        Exit::Accepted => next.extend([exit]),
                        Exit::Popped(state) => {
                            waiting.entry((state, symbol)).or_default().insert(index);
                            next.extend(self.exits_of((state, symbol))?);
                        }
                    }
                }
                reached = next;
            }
            let known = self.exits.entry(all[index].from).or_default();
            if !reached.is_subset(known) {
                known.append(&mut reached);
                let woken = waiting.remove(&all[index].from).unwrap_or_default();
                pending.extend(woken);
            }
        }
        Ok(())
    }

    fn exits_of(&mut self, top: Top) -> Result<BTreeSet<Exit>, ReadFailure> {
        let mut exits = self.exits.get(&top).cloned().unwrap_or_default();
        exits.extend(self.acceptance(top).map(|_| Exit::Accepted));
        self.spend(1 + exits.len())?;
        Ok(exits)
    }

    /// Returns the place that says so, if the automaton can accept here.
    fn acceptance(&self, (state, symbol): Top) -> Option<Span> {
        // The states that the moves add are not in this list, and never accept.
        let final_mark = self.automaton.states.get(state)?.final_mark;
        let is_empty = self.moves.accepts_by_empty_stack && symbol == BOTTOM;
        final_mark.or(is_empty.then_some(self.automaton.initial_mark))
    }

    fn productions(&mut self, start: Nonterminal) -> Result<Vec<Production<'a>>, ReadFailure> {
        let mut reached = IndexSet::<_, FxBuildHasher>::from_iter([start]);
        let (mut productions, mut done, mut size) = (Vec::new(), 0, 0);
        while let Some(&head @ (top, exit)) = reached.get_index(done) {
            done += 1;
            if let Some(span) = self.acceptance(top).filter(|_| exit == Exit::Accepted) {
                productions.push(Production { head, first: None, rest: Vec::new(), span });
            }
            for first in self.moves.from(top) {
                for rest in self.bodies(first, exit)? {
                    size += 1 + first.read.len() + rest.len();
                    if size > MAX_AUTOMATON_SYMBOLS {
                        return Err(ReadFailure::TooManyRuns);
                    }
                    reached.extend(rest.iter().copied());
                    productions.push(Production {
                        head,
                        first: Some(first),
                        rest,
                        span: first.span,
                    });
                }
            }
        }
        Ok(productions)
    }

    /// Lists the ways to work off what `first` pushes that end in `wanted`.
    fn bodies(
        &mut self,
        first: &Move<'_>,
        wanted: Exit,
    ) -> Result<Vec<Vec<Nonterminal>>, ReadFailure> {
        let (mut bodies, mut body) = (Vec::new(), Vec::new());
        // Each entry has the length of a body, and its last nonterminal.
        let mut pending: Vec<(usize, Option<Nonterminal>)> = vec![(0, None)];
        while let Some((length, last)) = pending.pop() {
            body.truncate(length.saturating_sub(1));
            body.extend(last);
            match (last.map_or(Exit::Popped(first.to), |it| it.1), first.push.get(length)) {
                (Exit::Popped(state), Some(&symbol)) => {
                    let (top, exits) = ((state, symbol), self.exits_of((state, symbol))?);
                    pending.extend(exits.into_iter().rev().map(|it| (length + 1, Some((top, it)))));
                }
                (exit, _) if exit == wanted => {
                    self.spend(body.len())?;
                    bodies.push(body.clone());
                }
                _ => {}
            }
        }
        self.spend(1)?;
        Ok(bodies)
    }

    fn spend(&mut self, steps: usize) -> Result<(), ReadFailure> {
        self.steps += steps;
        if self.steps > AUTOMATON_STEPS { Err(ReadFailure::TooManyRuns) } else { Ok(()) }
    }

    /// The head stands at the transition's `<from>`, and the nonterminals after it at its `<to>`.
    fn write(&self, assembly: &mut Assembly<'_>, production: &Production<'_>) {
        let Production { head, first, ref rest, span } = *production;
        let (from, to) = first.map_or((span, span), |it| (it.from_span, it.to_span));
        let mut sequence = Vec::new();
        for &(character, span) in first.iter().flat_map(|it| it.read) {
            sequence
                .push(assembly.reference(span, &character.to_string(), NameKind::Terminal).into());
        }
        for &nonterminal in rest {
            sequence.push(self.refer(assembly, nonterminal, to).into());
        }
        let head = self.refer(assembly, head, from);
        assembly.add_rule(
            head,
            Span::empty(from.end()),
            vec![Choice { lead: from, sequence }],
            None,
        );
        assembly.widen_last_rule(span);
    }

    fn refer(
        &self,
        assembly: &mut Assembly<'_>,
        (top, exit): Nonterminal,
        span: Span,
    ) -> Reference {
        let (state, symbol) = (self.moves.name_of(top.0), top.1.unwrap_or(self.moves.bottom_sign));
        let name = match exit {
            _ if !self.automaton.has_stack => state.to_owned(),
            _ if top == self.moves.start => "S".to_owned(),
            Exit::Accepted => format!("[{state},{symbol}]"),
            Exit::Popped(end) => format!("[{state},{symbol},{}]", self.moves.name_of(end)),
        };
        assembly.reference(span, &name, NameKind::Nonterminal)
    }
}
