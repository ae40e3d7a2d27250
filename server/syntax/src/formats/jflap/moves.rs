//! An automaton's transitions, as moves that each pop just one symbol.

use std::collections::BTreeSet;

use cfg_base::limits::MAX_AUTOMATON_SYMBOLS;
use cfg_base::text::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::{Automaton, Transition};
use crate::problem::ReadFailure;

type StackSymbol = Option<char>;
/// This stands below the whole stack, since JFLAP goes on moving when its stack is empty.
pub(super) const BOTTOM: StackSymbol = None;
const INITIAL_SYMBOL: StackSymbol = Some('Z');

/// A state, and the symbol on top of the stack.
pub(super) type Top = (usize, StackSymbol);

pub(super) struct Move<'a> {
    pub(super) from: Top,
    pub(super) to: usize,
    pub(super) read: &'a [(char, Span)],
    /// The new top comes first.
    pub(super) push: Vec<StackSymbol>,
    pub(super) span: Span,
    pub(super) from_span: Span,
    pub(super) to_span: Span,
}

pub(super) struct Moves<'a> {
    pub(super) all: Vec<Move<'a>>,
    pub(super) start: Top,
    pub(super) accepts_by_empty_stack: bool,
    /// This is how names show [`BOTTOM`]. No other symbol looks like it.
    pub(super) bottom_sign: char,
    /// The automaton's states come first, and then the added ones. No name holds a comma where
    /// there is a stack, so that no two triples look alike.
    names: Vec<String>,
    taken: FxHashSet<String>,
    indices: FxHashMap<Top, Vec<usize>>,
    size: usize,
}

impl<'a> Moves<'a> {
    pub(super) fn new(automaton: &'a Automaton) -> Result<Self, ReadFailure> {
        let Automaton { has_stack, initial, initial_mark, ref transitions, .. } = *automaton;
        let pushed = transitions.iter().flat_map(|it| &it.push).copied().map(Some);
        let mut symbols: BTreeSet<_> = pushed.chain([INITIAL_SYMBOL]).collect();
        let mut moves = Self {
            all: Vec::new(),
            start: (initial, INITIAL_SYMBOL),
            accepts_by_empty_stack: automaton.accepts_by_empty_stack(),
            bottom_sign: ('⊥'..).find(|&it| !symbols.contains(&Some(it))).unwrap_or('⊥'),
            names: Vec::new(),
            taken: FxHashSet::default(),
            indices: FxHashMap::default(),
            size: 0,
        };
        for state in &automaton.states {
            moves.add_state(if has_stack {
                state.name.replace(',', ";")
            } else {
                state.name.clone()
            });
        }
        if has_stack {
            symbols.insert(BOTTOM);
            moves.start = (moves.add_state("start".to_owned()), BOTTOM);
            moves.add(Move {
                from: moves.start,
                to: initial,
                read: &[],
                push: vec![INITIAL_SYMBOL, BOTTOM],
                span: initial_mark,
                from_span: initial_mark,
                to_span: initial_mark,
            })?;
        }
        for transition in transitions {
            moves.add_transition(transition, &symbols)?;
        }
        Ok(moves)
    }

    pub(super) fn from(&self, top: Top) -> impl Iterator<Item = &Move<'a>> {
        self.indices.get(&top).into_iter().flatten().map(|&it| &self.all[it])
    }

    pub(super) fn name_of(&self, state: usize) -> &str {
        &self.names[state]
    }

    fn add_transition(
        &mut self,
        transition: &'a Transition,
        symbols: &BTreeSet<StackSymbol>,
    ) -> Result<(), ReadFailure> {
        let Transition { span, from: (mut state, from_span), to: (to, to_span), .. } = *transition;
        let step = |from, to, read, push| Move { from, to, read, push, span, from_span, to_span };
        let pushed = || transition.push.iter().copied().map(Some);
        let Some((&last, above)) = transition.pop.split_last() else {
            // To pop nothing is to pop whatever is on top, and to put it back.
            for &symbol in symbols {
                self.add(step(
                    (state, symbol),
                    to,
                    &transition.read,
                    pushed().chain([symbol]).collect(),
                ))?;
            }
            return Ok(());
        };
        for &symbol in above {
            let between = self.add_state(format!("t{}", self.names.len()));
            self.add(step((state, Some(symbol)), between, &[], Vec::new()))?;
            state = between;
        }
        self.add(step((state, Some(last)), to, &transition.read, pushed().collect()))
    }

    fn add_state(&mut self, mut name: String) -> usize {
        while !self.taken.insert(name.clone()) {
            name = format!("{name}_{}", self.names.len());
        }
        self.names.push(name);
        self.names.len() - 1
    }

    fn add(&mut self, step: Move<'a>) -> Result<(), ReadFailure> {
        self.size += 1 + step.push.len();
        if self.size > MAX_AUTOMATON_SYMBOLS {
            return Err(ReadFailure::TooManyRuns);
        }
        self.indices.entry(step.from).or_default().push(self.all.len());
        self.all.push(step);
        Ok(())
    }
}
