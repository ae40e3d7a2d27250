//! This parser takes any context-free grammar.

mod chart;
mod tables;
#[cfg(test)]
mod tests;

use self::chart::Chart;
use self::tables::Tables;
use super::forest::{ChoiceId, Forest, TreeCount};
use crate::{Budget, Grammar, Lookahead, NonterminalId, Stopped, Symbol, TerminalSet, Tree};

/// A parser takes linear time to prepare, and then serves any number of sentences.
#[derive(Debug)]
pub struct Parser<'g> {
    grammar: &'g Grammar,
    tables: Tables,
}

/// A parse tells what became of one input.
#[derive(Debug)]
pub struct Parse<'p> {
    parser: &'p Parser<'p>,
    forest: Forest,
    position: usize,
    is_at_end: bool,
    /// These are the trees of the input up to `position`.
    root: Option<ChoiceId>,
    /// Some rule was waiting for each of these symbols at `position`.
    wanted: Vec<Symbol>,
}

impl<'g> Parser<'g> {
    /// Prepares a parser for `grammar`, which may be ambiguous, cyclic or unfinished.
    pub fn new(grammar: &'g Grammar) -> Self {
        Self { grammar, tables: Tables::new(grammar) }
    }

    /// Returns the grammar that the parser was prepared for.
    pub fn grammar(&self) -> &'g Grammar {
        self.grammar
    }

    /// Parses `input`, which is a sentence, or a sentential form whose nonterminals become leaves.
    pub fn parse(
        &self,
        input: &[impl Into<Symbol> + Copy],
        budget: &mut Budget,
    ) -> Result<Parse<'_>, Stopped> {
        self.parse_from(self.grammar.start(), input, budget)
    }

    pub(crate) fn parse_from(
        &self,
        root: NonterminalId,
        input: &[impl Into<Symbol> + Copy],
        budget: &mut Budget,
    ) -> Result<Parse<'_>, Stopped> {
        let input: Vec<Symbol> = input.iter().map(|&symbol| symbol.into()).collect();
        Chart::new(self, &input, budget).parse(root)
    }
}

impl Parse<'_> {
    /// Tells whether the start symbol derives the whole input.
    pub fn is_accepted(&self) -> bool {
        self.accepted_root().is_some()
    }

    /// Returns the length of the longest prefix of the input that some sentence starts with.
    pub fn position(&self) -> usize {
        self.position
    }

    /// Returns exactly what can follow that prefix in a sentence.
    pub fn expected(&self) -> TerminalSet {
        let Parser { grammar, tables } = self.parser;
        let mut expected: TerminalSet = self.root.map(|_| Lookahead::End).into_iter().collect();
        let mut seen = grammar.per_nonterminal(false);
        let mut pending = self.wanted.clone();
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(terminal) => expected.insert(terminal),
                Symbol::Nonterminal(head) if seen[head] => {}
                Symbol::Nonterminal(head) => {
                    seen[head] = true;
                    let usable = grammar.alternatives(head).filter(|it| tables.productive[it.id]);
                    pending.extend(usable.flat_map(|it| tables.nullable.corners(it.body)));
                }
            }
        }
        expected
    }

    /// Counts the trees of the input without building them. A rejected input has none.
    pub fn count(&self, budget: &mut Budget) -> Result<TreeCount, Stopped> {
        self.accepted_root().map_or(Ok(0.into()), |root| self.forest.count(root, budget))
    }

    /// Builds up to `most` different trees. The first of them goes round no cycle.
    pub fn trees(&self, most: usize, budget: &mut Budget) -> Result<Vec<Tree>, Stopped> {
        self.accepted_root().map_or(Ok(Vec::new()), |root| self.forest.trees(root, most, budget))
    }

    fn accepted_root(&self) -> Option<ChoiceId> {
        self.root.filter(|_| self.is_at_end)
    }
}
