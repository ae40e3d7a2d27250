//! The order in which a top-down parser that tries its alternatives in turn finds the trees of a
//! sentence. ANTLR's parser is one: at each decision it takes the first way that leads to a parse.

use crate::{Grammar, IdVec, Node, ProductionId, Tree};

/// When a production is tried. Of two ranks, the lower comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// The production is left-recursive, as `e : e '+' e` is. The parser turns it into a greedy
    /// loop, and so picks it only after it has read the left operand.
    Operator(usize),
    /// The production is picked before any of its body is read.
    Alternative(usize),
}

/// Orders trees by the first decision in which their parsers differ.
#[derive(Debug)]
pub struct Preference<'g> {
    grammar: &'g Grammar,
    ranks: IdVec<ProductionId, Rank>,
}

/// One move of the parser. Of two moves at the same point, the lesser is preferred.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Move {
    /// It picks this production.
    Pick(Rank, ProductionId),
    /// It gets to the end of a subtree, which may be a leaf.
    Finish,
}

/// What is left to do in a walk through a tree.
#[derive(Clone, Copy)]
enum Task {
    Subtree,
    Make(Move),
}

impl<'g> Preference<'g> {
    /// Takes the rank of each production of `grammar`.
    pub fn new(grammar: &'g Grammar, rank: impl Fn(ProductionId) -> Rank) -> Self {
        Self {
            grammar,
            ranks: grammar.productions().map(|production| rank(production.id)).collect(),
        }
    }

    /// Finds the first moves in which the parsers of two trees differ.
    pub fn first_difference(&self, trees: &[Tree; 2]) -> Option<[Move; 2]> {
        let [one, other] = trees.each_ref().map(|tree| self.moves(tree.nodes.iter().copied()));
        one.zip(other).map(<[Move; 2]>::from).find(|[one, other]| one != other)
    }

    /// Lists the moves that build `nodes`, which are a tree in preorder or the start of one.
    pub(super) fn moves(
        &self,
        mut nodes: impl Iterator<Item = Node>,
    ) -> impl Iterator<Item = Move> {
        let mut tasks = Vec::new();
        std::iter::from_fn(move || {
            loop {
                if let Some(Task::Make(next)) = tasks.pop() {
                    return Some(next);
                }
                let node = nodes.next()?;
                tasks.push(Task::Make(Move::Finish));
                let Node::Branch(production) = node else { continue };
                let rank = self.ranks[production];
                let arity = node.arity(self.grammar);
                let read_first = arity.min(usize::from(matches!(rank, Rank::Operator(_))));
                tasks.extend(std::iter::repeat_n(Task::Subtree, arity - read_first));
                tasks.push(Task::Make(Move::Pick(rank, production)));
                tasks.extend(std::iter::repeat_n(Task::Subtree, read_first));
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sentences::{Parser, ShortestSentences, TreeCount};
    use crate::testing::random_grammars;
    use crate::{Budget, Id};

    #[test]
    fn no_tree_comes_before_the_preferred_one() {
        let budget = &mut Budget::new(u64::MAX);
        let mut ambiguous = 0;
        for grammar in random_grammars(7).take(300) {
            let preference = Preference::new(&grammar, |id| {
                let production = grammar.production(id);
                if production.body.first() == Some(&production.head.into()) {
                    Rank::Operator(id.index())
                } else {
                    Rank::Alternative(id.index())
                }
            });
            let moves = |tree: &Tree| Vec::from_iter(preference.moves(tree.nodes.iter().copied()));
            let parser = Parser::new(&grammar);
            let mut sentences = ShortestSentences::new(&grammar, 4);
            while let Some(sentence) = sentences.next(budget).unwrap() {
                let parse = parser.parse(&sentence, budget).unwrap();
                let count = parse.count(budget).unwrap();
                if count.is_ambiguous() && count <= TreeCount::from(100) {
                    ambiguous += 1;
                    let least = parse.trees(100, budget).unwrap().into_iter().min_by_key(moves);
                    assert_eq!(parse.preferred(&preference, budget).unwrap(), least);
                }
            }
        }
        assert!(ambiguous > 100, "{ambiguous}");
    }
}
