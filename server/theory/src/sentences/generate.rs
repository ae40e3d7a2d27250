//! This module lists the sentences of a grammar, shortest first.

use std::rc::Rc;

use super::forest::Forest;
use super::residuals::{Edge, Residuals, StateId};
use super::stacks::{Mark, Stacks};
use crate::lr::LazyTable;
use crate::{Budget, Grammar, Stopped, TerminalId};

/// This generator walks the prefixes depth first, once for each length, and only those that can end
/// in time.
///
/// Each prefix has one path, so however ambiguous the grammar, no sentence is met twice. Those of
/// one length come in the order of their terminals.
pub struct ShortestSentences {
    residuals: Residuals,
    max_length: u64,
    length: u64,
    /// This is the least length above `length` that this walk has had to pass over.
    next_length: Option<u64>,
    prefix: Vec<TerminalId>,
    path: Vec<Visit>,
    sieve: Option<Sieve>,
}

/// Under precedence, a sieve follows the walk with the resolved table.
struct Sieve {
    grammar: Grammar,
    table: Rc<LazyTable>,
    stacks: Stacks,
    /// These are the stacks after each length of the prefix.
    marks: Vec<Mark>,
}

struct Visit {
    state: StateId,
    edges: Rc<[Edge]>,
    edges_done: usize,
}

/// Keeping a sentence takes about as much memory as this many terminals more.
const SENTENCE_STEPS: usize = 10;

impl ShortestSentences {
    /// Prepares to list the sentences of at most `max_length` terminals.
    pub fn new(grammar: &Grammar, max_length: usize) -> Self {
        Self::with_table(grammar, max_length, &Rc::default())
    }

    /// Does what [`Self::new`] does, and shares the grammar's resolved table with the caller.
    pub(super) fn with_table(grammar: &Grammar, max_length: usize, table: &Rc<LazyTable>) -> Self {
        let residuals = Residuals::new(grammar);
        Self {
            next_length: residuals.least_length(),
            residuals,
            max_length: max_length as u64,
            length: 0,
            prefix: Vec::new(),
            path: Vec::new(),
            sieve: grammar.has_precedence().then(|| Sieve::new(grammar, Rc::clone(table))),
        }
    }

    /// Returns the next sentence, or `None` once there is no other of at most `max_length`
    /// terminals.
    pub fn next(&mut self, budget: &mut Budget) -> Result<Option<Vec<TerminalId>>, Stopped> {
        while let Some(sentence) = self.next_candidate(budget)? {
            if self.sieve.as_mut().map_or(Ok(true), |it| it.accepts(sentence.len(), budget))? {
                return Ok(Some(sentence));
            }
        }
        Ok(None)
    }

    /// Finds the next sentence of the productions that the sieve can read to its end.
    fn next_candidate(&mut self, budget: &mut Budget) -> Result<Option<Vec<TerminalId>>, Stopped> {
        loop {
            let Some(visit) = self.path.last_mut() else {
                let Some(length) = self.next_length.take_if(|it| *it <= self.max_length) else {
                    return Ok(None);
                };
                self.length = length;
                self.enter(Residuals::initial());
                match length {
                    0 => return Ok(Some(Vec::new())),
                    _ => continue,
                }
            };
            let Some(&edge) = visit.edges.get(visit.edges_done) else {
                self.path.pop();
                self.prefix.pop();
                continue;
            };
            budget.spend(1)?;
            let (state, depth) = (visit.state, self.prefix.len() as u64 + 1);
            if let Some(sieve) = &mut self.sieve
                && !sieve.reads(self.prefix.len(), edge.terminal, budget)?
            {
                visit.edges_done += 1;
                continue;
            }
            let least = depth.saturating_add(edge.remaining);
            if least > self.length {
                visit.edges_done += 1;
                self.next_length = Some(self.next_length.map_or(least, |it| it.min(least)));
                continue;
            }
            // What follows a whole sentence only matters for finding the next length.
            if depth == self.length
                && self.next_length.is_some_and(|it| it == depth + 1 || depth == self.max_length)
            {
                budget.spend(self.prefix.len() + SENTENCE_STEPS)?;
                visit.edges_done += 1;
                return Ok(Some([&self.prefix[..], &[edge.terminal]].concat()));
            }
            let next = self.residuals.after(state, edge.terminal, budget)?;
            visit.edges_done += 1;
            self.prefix.push(edge.terminal);
            self.enter(next);
            if depth == self.length {
                budget.spend(self.prefix.len() + SENTENCE_STEPS)?;
                return Ok(Some(self.prefix.clone()));
            }
        }
    }

    /// Tells whether the language has longer sentences, once [`Self::next`] has given `None`. Under
    /// precedence, it only tells that there may be some.
    pub fn has_longer(&self) -> bool {
        self.next_length.is_some()
    }

    fn enter(&mut self, state: StateId) {
        self.path.push(Visit { state, edges: self.residuals.edges(state), edges_done: 0 });
    }
}

impl Sieve {
    fn new(grammar: &Grammar, table: Rc<LazyTable>) -> Self {
        let stacks = Stacks::new(Forest::given_up());
        let marks = vec![stacks.mark()];
        Self { grammar: grammar.clone(), table, stacks, marks }
    }

    /// Goes back to the first `length` terminals of the prefix, and tries `terminal` after them.
    fn reads(
        &mut self,
        length: usize,
        terminal: TerminalId,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let Some(table) = self.table.get(&self.grammar, budget)? else { return Ok(true) };
        self.marks.truncate(length + 1);
        self.stacks.go_back(self.marks[length]);
        let is_read = self.stacks.read(table, terminal.into(), budget)?;
        self.marks.push(self.stacks.mark());
        Ok(is_read)
    }

    /// Tells whether the first `length` terminals of the prefix are a sentence.
    fn accepts(&mut self, length: usize, budget: &mut Budget) -> Result<bool, Stopped> {
        let Some(table) = self.table.get(&self.grammar, budget)? else { return Ok(true) };
        self.stacks.go_back(self.marks[length]);
        self.stacks.can_take(table, None, budget)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grammar, random_grammars, sentences, show};

    fn first(grammar: &Grammar, count: usize, max_length: usize) -> (Vec<Vec<TerminalId>>, bool) {
        let mut generator = ShortestSentences::new(grammar, max_length);
        let mut budget = Budget::new(2_000_000);
        let found = std::iter::from_fn(|| generator.next(&mut budget).unwrap());
        (found.take(count).collect(), generator.has_longer())
    }

    #[test]
    fn gives_every_sentence_once_and_in_order() {
        for grammar in random_grammars(1).take(500) {
            let ids = |names: Vec<String>| -> Vec<_> {
                names.iter().map(|name| grammar.terminal_named(name).unwrap()).collect()
            };
            let mut expected: Vec<_> = sentences(&grammar, 5).into_iter().map(ids).collect();
            expected.sort_by_key(|it| (it.len(), it.clone()));
            assert_eq!(first(&grammar, usize::MAX, 5).0, expected, "{}", show(&grammar));
        }
    }

    #[test]
    fn ends_with_a_finite_language_even_if_it_has_cycles() {
        let (found, has_longer) = first(&grammar("S -> A A | S\nA -> a | A | ε"), 9, usize::MAX);
        assert_eq!((found.len(), has_longer), (3, false));
    }

    #[test]
    fn passes_over_a_sentence_too_long_to_write() {
        let doubling: String = (0..200).map(|it| format!("A{it} -> A{0} A{0}\n", it + 1)).collect();
        let (found, has_longer) =
            first(&grammar(&format!("S -> a | A0\n{doubling}A200 -> x")), 9, 99);
        assert_eq!((found.len(), has_longer), (1, true));
    }

    #[test]
    fn a_long_chain_takes_linear_steps() {
        let chain: String = (0..20_000).map(|it| format!("A{it} -> A{} x\n", it + 1)).collect();
        let (found, _) = first(&grammar(&format!("{chain}A20000 -> x")), 9, usize::MAX);
        assert_eq!(found.iter().map(Vec::len).collect::<Vec<_>>(), [20_001]);
    }
}
