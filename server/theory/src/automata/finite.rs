//! A left- or right-linear grammar has a finite automaton.

use crate::{Grammar, NonterminalId, Production, Symbol, TerminalId};

/// The automaton is nondeterministic, with a state for each nonterminal.
#[derive(Clone, Debug)]
pub struct FiniteAutomaton {
    /// The states are sorted, and each is listed once.
    pub states: Vec<FiniteState>,
    /// Every run starts in this state.
    pub initial: FiniteState,
    /// A run that ends in one of these states accepts.
    pub accepting: Vec<FiniteState>,
    /// The arrows come in the order of the productions that they stem from.
    pub arrows: Vec<Arrow>,
}

/// A state of a finite automaton is named by what it stands for in the grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum FiniteState {
    /// The state stands for this nonterminal.
    Nonterminal(NonterminalId),
    /// The state stands in where a production has no nonterminal. It is accepting for a
    /// right-linear grammar, and initial for a left-linear one.
    Outer,
    /// The state lies between two terminals of one production. Such states are numbered from 1.
    Inner(usize),
}

/// An arrow is a transition of a finite automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arrow {
    /// The arrow leaves this state.
    pub from: FiniteState,
    /// The arrow reads this terminal, or ε for `None`.
    pub read: Option<TerminalId>,
    /// The arrow enters this state.
    pub to: FiniteState,
}

impl FiniteAutomaton {
    /// Builds the automaton, or returns `None` unless the grammar is right-linear or left-linear.
    pub fn new(grammar: &Grammar) -> Option<Self> {
        Self::right_linear(grammar).or_else(|| Self::left_linear(grammar))
    }

    fn right_linear(grammar: &Grammar) -> Option<Self> {
        let mut paths = Paths::default();
        let mut accepting = Vec::new();
        for Production { head, body, .. } in grammar.productions() {
            let head = FiniteState::Nonterminal(head);
            match body {
                [] => accepting.push(head),
                [word @ .., Symbol::Nonterminal(last)] => {
                    paths.add(head, word, FiniteState::Nonterminal(*last))?;
                }
                word => paths.add(head, word, FiniteState::Outer)?,
            }
        }
        accepting.extend(paths.arrows.iter().map(|it| it.to).find(|&it| it == FiniteState::Outer));
        Some(paths.finish(FiniteState::Nonterminal(grammar.start()), accepting))
    }

    fn left_linear(grammar: &Grammar) -> Option<Self> {
        let mut paths = Paths::default();
        for Production { head, body, .. } in grammar.productions() {
            let (from, word) = match body {
                [Symbol::Nonterminal(first), word @ ..] => (FiniteState::Nonterminal(*first), word),
                word => (FiniteState::Outer, word),
            };
            paths.add(from, word, FiniteState::Nonterminal(head))?;
        }
        Some(paths.finish(FiniteState::Outer, vec![FiniteState::Nonterminal(grammar.start())]))
    }
}

#[derive(Default)]
struct Paths {
    arrows: Vec<Arrow>,
    inner_states: usize,
}

impl Paths {
    /// Adds arrows that read `word`, or returns `None` if it holds a nonterminal.
    fn add(&mut self, mut from: FiniteState, word: &[Symbol], to: FiniteState) -> Option<()> {
        let Some((last, earlier)) = word.split_last() else {
            self.arrows.push(Arrow { from, read: None, to });
            return Some(());
        };
        for symbol in earlier {
            self.inner_states += 1;
            let inner = FiniteState::Inner(self.inner_states);
            self.arrows.push(Arrow { from, read: Some(symbol.terminal()?), to: inner });
            from = inner;
        }
        self.arrows.push(Arrow { from, read: Some(last.terminal()?), to });
        Some(())
    }

    fn finish(self, initial: FiniteState, accepting: Vec<FiniteState>) -> FiniteAutomaton {
        let ends = self.arrows.iter().flat_map(|arrow| [arrow.from, arrow.to]);
        let mut states: Vec<_> = ends.chain([initial]).chain(accepting.iter().copied()).collect();
        states.sort_unstable();
        states.dedup();
        FiniteAutomaton { states, initial, accepting, arrows: self.arrows }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::testing::{grammar, random_grammars, sentences, show};

    fn accepted(grammar: &Grammar, automaton: &FiniteAutomaton) -> BTreeSet<Vec<String>> {
        let (mut reached, mut pending) = (BTreeSet::new(), vec![(automaton.initial, Vec::new())]);
        while let Some((state, word)) = pending.pop() {
            if word.len() <= 5 && reached.insert((state, word.clone())) {
                for arrow in automaton.arrows.iter().filter(|it| it.from == state) {
                    let read = arrow.read.map(|it| grammar.name(it).to_owned());
                    pending.push((arrow.to, word.iter().cloned().chain(read).collect()));
                }
            }
        }
        reached
            .into_iter()
            .filter(|it| automaton.accepting.contains(&it.0))
            .map(|it| it.1)
            .collect()
    }

    #[test]
    fn accepts_the_language_of_the_grammar() {
        let linear = random_grammars(1).filter_map(|it| Some((FiniteAutomaton::new(&it)?, it)));
        for (automaton, grammar) in linear.take(300) {
            assert_eq!(
                accepted(&grammar, &automaton),
                sentences(&grammar, 5),
                "{}",
                show(&grammar)
            );
        }
    }

    #[test]
    fn a_grammar_that_grows_at_both_ends_has_none() {
        assert!(FiniteAutomaton::new(&grammar("S -> a A | ε\nA -> S b")).is_none());
    }
}
