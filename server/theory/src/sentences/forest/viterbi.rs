//! The most probable tree of a forest.
//!
//! A forest may have cycles, so this follows Knuth's "A generalization of Dijkstra's algorithm"
//! (1977). No tree is more probable than its parts, so the most probable of the packed nodes whose
//! parts are settled cannot be beaten, and settles its choice.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{ChoiceId, Forest, PackedId, Segment};
use crate::ids::Groups;
use crate::{Budget, IdVec, Node, ProductionId, Stopped, Tree};

/// A choice's best packed node, with the negated logarithm of its probability.
type Best = IdVec<ChoiceId, Option<(PackedId, f64)>>;

impl Forest {
    pub(in crate::sentences) fn most_probable(
        &self,
        root: ChoiceId,
        probabilities: &IdVec<ProductionId, f64>,
        budget: &mut Budget,
    ) -> Result<(Tree, f64), Stopped> {
        self.check_whole()?;
        budget.spend(self.packed_nodes.len())?;
        let best = self.settle(probabilities, budget)?;
        let (mut nodes, mut pending) = (Vec::new(), vec![Segment::Choice(root)]);
        while let Some(segment) = pending.pop() {
            budget.spend(1)?;
            match segment {
                Segment::Nothing => {}
                Segment::Node(node) => nodes.push(node),
                Segment::Choice(choice) => {
                    let segments = best[choice].map(|it| self.packed_nodes[it.0].segments);
                    pending.extend(segments.into_iter().flatten().rev());
                }
            }
        }
        Ok((Tree { nodes }, best[root].map_or(f64::NEG_INFINITY, |it| -it.1)))
    }

    fn settle(
        &self,
        probabilities: &IdVec<ProductionId, f64>,
        budget: &Budget,
    ) -> Result<Best, Stopped> {
        let cost_of = |packed: PackedId, best: &Best| {
            let cost = |segment| match segment {
                Segment::Choice(choice) => Some(best[choice]?.1),
                Segment::Node(Node::Branch(production)) => {
                    Some(probabilities[production].ln().abs())
                }
                Segment::Node(Node::Leaf(_)) | Segment::Nothing => Some(0.0),
            };
            self.packed_nodes[packed].segments.into_iter().map(cost).sum::<Option<f64>>()
        };
        // The bits of floats that are not negative are in the order of their values.
        let entry = |owner, packed, best: &Best| {
            Some(Reverse((cost_of(packed, best)?.abs().to_bits(), packed, owner)))
        };
        let mut best: Best = IdVec::filled(self.first_packed.len(), None);
        let (mut queue, mut users) = (BinaryHeap::new(), Vec::new());
        for (owner, &first) in self.first_packed.iter() {
            for packed in std::iter::successors(first, |&it| self.packed_nodes[it].next) {
                queue.extend(entry(owner, packed, &best));
                for segment in self.packed_nodes[packed].segments {
                    if let Segment::Choice(part) = segment {
                        users.push((part, (owner, packed)));
                    }
                }
            }
        }
        let users = Groups::new(best.len(), &users);
        while let Some(Reverse((cost, packed, choice))) = queue.pop() {
            budget.poll()?;
            if best[choice].is_none() {
                best[choice] = Some((packed, f64::from_bits(cost)));
                let open = users[choice].iter().filter(|it| best[it.0].is_none());
                queue.extend(open.filter_map(|&(owner, packed)| entry(owner, packed, &best)));
            }
        }
        Ok(best)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sentences::{Parser, ShortestSentences, TreeCount};
    use crate::testing::random_grammars;

    #[test]
    fn no_tree_is_more_probable() {
        let (mut rng, budget) = (fastrand::Rng::with_seed(1), &mut Budget::new(u64::MAX));
        for grammar in random_grammars(32).take(150) {
            let probabilities: IdVec<_, _> =
                grammar.productions().map(|_| f64::from(rng.u8(..=4)) / 4.0).collect();
            let probability =
                |tree: &Tree| tree.left_parse().map(|it| probabilities[it]).product::<f64>();
            let (parser, mut sentences) =
                (Parser::new(&grammar), ShortestSentences::new(&grammar, 3));
            while let Some(sentence) = sentences.next(budget).unwrap() {
                let parse = parser.parse(&sentence, budget).unwrap();
                let (best, logarithm) =
                    parse.most_probable(&probabilities, budget).unwrap().unwrap();
                assert!(best.derives_from(&grammar, grammar.start()));
                assert!(best.leaves().eq(sentence.iter().map(|&it| it.into())));
                assert!((logarithm.exp() - probability(&best)).abs() < 1e-9);
                let most = if parse.count(budget) == Ok(TreeCount::Infinite) { 10 } else { 100 };
                let trees = parse.trees(most, budget).unwrap();
                assert!(trees.iter().all(|it| probability(it) <= probability(&best) + 1e-9));
            }
        }
    }
}
