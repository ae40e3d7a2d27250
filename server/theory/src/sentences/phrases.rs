//! The phrases of a sentential form are the leaves of each of its subtrees.

use std::ops::Range;

use crate::{Grammar, Node, ProductionId, Tree};

/// A phrase is the stretch of a sentential form that one subtree derives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Phrase {
    /// This production is at the top of the subtree.
    pub production: ProductionId,
    /// The subtree covers these positions of the sentential form.
    pub leaves: Range<usize>,
    /// A simple phrase is derived in one step.
    pub is_simple: bool,
}

/// Lists the phrases in the order in which a bottom-up parser reduces them, so the first is the
/// handle.
pub fn phrases(grammar: &Grammar, tree: &Tree) -> Vec<Phrase> {
    let ends = tree.subtree_ends(grammar);
    let (mut phrases, mut open, mut leaves) = (Vec::new(), Vec::new(), 0);
    for (index, &node) in tree.nodes.iter().enumerate() {
        match node {
            Node::Leaf(_) => leaves += 1,
            Node::Branch(production) => open.push((index, production, leaves)),
        }
        while let Some((top, production, start)) = open.pop_if(|it| ends[it.0] == index + 1) {
            let is_simple = index - top == leaves - start;
            phrases.push(Phrase { production, leaves: start..leaves, is_simple });
        }
    }
    phrases
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sentences::{Direction, Parser, derivation, sample_trees};
    use crate::testing::{grammar, spell};
    use crate::{Budget, Symbol};

    #[test]
    fn finds_the_phrases_of_a_sentential_form() {
        let grammar = grammar("E -> E + T | T\nT -> T * F | F\nF -> ( E ) | i");
        let symbol = |name| match grammar.terminal_named(name) {
            Some(terminal) => Symbol::from(terminal),
            None => grammar.nonterminal_named(name).unwrap().into(),
        };
        let form = ["T", "+", "T", "*", "i"].map(symbol);
        let (parser, budget) = (Parser::new(&grammar), &mut Budget::new(1000));
        let trees = parser.parse(&form, budget).unwrap().trees(1, budget).unwrap();
        let found: Vec<_> = (phrases(&grammar, &trees[0]).into_iter())
            .map(|it| (spell(&grammar, &form[it.leaves]), it.is_simple))
            .collect();
        let expected = [("T", true), ("i", true), ("T * i", false), ("T + T * i", false)];
        assert_eq!(found, expected.map(|(text, is_simple)| (text.to_owned(), is_simple)));
    }

    #[test]
    fn the_handle_is_what_the_rightmost_derivation_wrote_last() {
        for (grammar, tree) in sample_trees(2) {
            let steps =
                derivation(&grammar, &tree, Direction::Rightmost, &mut Budget::new(1 << 20));
            let (last, handle) = (steps.unwrap().pop().unwrap(), &phrases(&grammar, &tree)[0]);
            assert!(handle.is_simple);
            assert_eq!((handle.production, handle.leaves.start), (last.production, last.position));
        }
    }
}
