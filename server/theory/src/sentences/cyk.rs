//! Fills the table of Cocke, Younger and Kasami.

use crate::{
    Budget, Grammar, Node, NonterminalId, ProductionId, Stopped, Symbol, TerminalId, Tree,
};

/// The table tells which nonterminals derive each stretch of a sentence.
#[derive(Clone, Debug)]
pub struct CykTable {
    /// Cells are indexed by the stretch's length, from 1, then by its start. A cell is sorted by
    /// head.
    rows: Vec<Vec<Vec<Entry>>>,
    sentence: Vec<TerminalId>,
}

/// An entry is a nonterminal in a cell, with the first production and split that put it there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    head: NonterminalId,
    production: ProductionId,
    left_length: usize,
}

/// A split tells why a nonterminal is in a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CykSplit {
    /// The first production of the nonterminal that derives the stretch.
    pub production: ProductionId,
    /// The first symbol of its body derives so many terminals.
    pub left_length: usize,
}

impl CykTable {
    /// Fills the table. `grammar` must be in Chomsky normal form: productions of any other shape
    /// take no part.
    pub fn new(
        grammar: &Grammar,
        sentence: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<Self, Stopped> {
        let mut table = Self { rows: Vec::new(), sentence: sentence.to_vec() };
        for length in 1..=sentence.len() {
            let mut row = Vec::new();
            for (start, &first) in sentence[..=sentence.len() - length].iter().enumerate() {
                let mut cell = match length {
                    1 => lexical_entries(grammar, first, budget)?,
                    _ => table.binary_entries(grammar, start, length, budget)?,
                };
                cell.sort_unstable();
                cell.dedup_by_key(|entry| entry.head);
                cell.shrink_to_fit();
                row.push(cell);
            }
            table.rows.push(row);
        }
        Ok(table)
    }

    /// Lists the nonterminals that derive the `length` terminals from `start` on.
    pub fn cell(&self, start: usize, length: usize) -> impl Iterator<Item = NonterminalId> {
        self.rows[length - 1][start].iter().map(|entry| entry.head)
    }

    /// Lists the split behind each nonterminal of [`Self::cell`].
    pub fn splits(&self, start: usize, length: usize) -> impl Iterator<Item = CykSplit> {
        let entries = self.rows[length - 1][start].iter();
        entries.map(|&Entry { production, left_length, .. }| CykSplit { production, left_length })
    }

    /// Reads a tree back from the top cell, or returns `None` if the sentence is rejected.
    pub fn tree(&self, grammar: &Grammar) -> Option<Tree> {
        if self.sentence.is_empty() {
            let empty = grammar.alternatives(grammar.start()).find(|it| it.body.is_empty())?;
            return Some(Tree { nodes: vec![Node::Branch(empty.id)] });
        }
        let mut nodes = Vec::new();
        let mut pending = vec![(Symbol::from(grammar.start()), 0, self.sentence.len())];
        while let Some((symbol, start, length)) = pending.pop() {
            let Entry { production, left_length, .. } = self.entry(symbol, start, length)?;
            nodes.push(Node::Branch(production));
            match *grammar.production(production).body {
                [left, right] => pending.extend([
                    (right, start + left_length, length - left_length),
                    (left, start, left_length),
                ]),
                _ => nodes.push(Node::Leaf(self.sentence[start].into())),
            }
        }
        Some(Tree { nodes })
    }

    fn binary_entries(
        &self,
        grammar: &Grammar,
        start: usize,
        length: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Entry>, Stopped> {
        budget.spend(length)?;
        let mut entries = Vec::new();
        for left_length in 1..length {
            for uses in self.cell(start, left_length).map(|left| grammar.uses(left)) {
                budget.spend(uses.len())?;
                for place in uses.iter().filter(|place| place.position == 0) {
                    let production = grammar.production(place.production);
                    if let [_, right] = *production.body
                        && self.entry(right, start + left_length, length - left_length).is_some()
                    {
                        let (head, production) = (production.head, production.id);
                        entries.push(Entry { head, production, left_length });
                    }
                }
            }
        }
        Ok(entries)
    }

    fn entry(&self, symbol: Symbol, start: usize, length: usize) -> Option<Entry> {
        let cell = &self.rows[length - 1][start];
        Some(cell[cell.binary_search_by_key(&symbol.nonterminal()?, |entry| entry.head).ok()?])
    }
}

fn lexical_entries(
    grammar: &Grammar,
    terminal: TerminalId,
    budget: &mut Budget,
) -> Result<Vec<Entry>, Stopped> {
    budget.spend(grammar.productions().len())?;
    let lexical = grammar.productions().filter(|it| it.body == [terminal.into()]);
    Ok(lexical.map(|it| Entry { head: it.head, production: it.id, left_length: 1 }).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sentences::Parser;
    use crate::testing::{grammar, spell};

    const TEXTBOOK: &str = "S -> A B | B C\nA -> B A | a\nB -> C C | b\nC -> A B | a";

    fn table_of(grammar: &Grammar, text: &str) -> CykTable {
        let terminal = |letter: char| grammar.terminal_named(&letter.to_string()).unwrap();
        let sentence: Vec<_> = text.chars().map(terminal).collect();
        CykTable::new(grammar, &sentence, &mut Budget::new(100_000)).unwrap()
    }

    #[test]
    fn fills_the_textbook_table() {
        let grammar = grammar(TEXTBOOK);
        let table = table_of(&grammar, "baaba");
        let row = |length| {
            let cell = |start| spell(&grammar, &table.cell(start, length).collect::<Vec<_>>());
            (0..=5 - length).map(cell).collect::<Vec<_>>().join(", ")
        };
        let expected = ["B, A C, A C, B, A C", "S A, B, S C, S A", "ε, B, B", "ε, S A C", "S A C"];
        assert_eq!([1, 2, 3, 4, 5].map(row), expected);
    }

    #[test]
    fn reads_back_a_tree_of_just_the_sentences() {
        let grammar = grammar(TEXTBOOK);
        let parser = Parser::new(&grammar);
        for number in 1..256 {
            let text = format!("{number:b}")[1..].replace('0', "a").replace('1', "b");
            let table = table_of(&grammar, &text);
            let parse = parser.parse(&table.sentence, &mut Budget::new(100_000)).unwrap();
            let tree = table.tree(&grammar);
            assert_eq!(tree.is_some(), parse.is_accepted(), "{text}");
            if let Some(tree) = tree {
                assert!(tree.derives_from(&grammar, grammar.start()), "{text}");
                assert!(tree.leaves().eq(table.sentence.iter().map(|&it| it.into())), "{text}");
            }
        }
    }
}
