//! All the trees of a sentence, shared.
//!
//! A tree is the sequence of its nodes in preorder, so a forest only needs to say how sequences are
//! joined: a fork stands for any one of its pairs, and a pair for its two parts in turn.

use std::fmt;

use num_bigint::BigUint;

use crate::ids::define_id;
use crate::{Budget, IdVec, Node, Stopped, Tree};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TreeCount {
    Finite(BigUint),
    Infinite,
}

/// Taking the first pair of every fork always ends, even where the other pairs form cycles.
#[derive(Clone, Debug, Default)]
pub(super) struct Forest {
    first_pairs: IdVec<ForkId, Option<PairId>>,
    pairs: IdVec<PairId, Pair>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Nothing,
    Node(Node),
    Fork(ForkId),
}

define_id!(pub(super) ForkId);
define_id!(PairId);

#[derive(Clone, Copy, Debug)]
struct Pair {
    parts: [Part; 2],
    next: Option<PairId>,
}

impl TreeCount {
    pub fn is_ambiguous(&self) -> bool {
        *self > Self::from(1)
    }
}

impl From<u64> for TreeCount {
    fn from(count: u64) -> Self {
        Self::Finite(count.into())
    }
}

impl fmt::Display for TreeCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Finite(count) => count.fmt(f),
            Self::Infinite => f.write_str("infinite"),
        }
    }
}

impl Forest {
    pub(super) fn fork(&mut self) -> ForkId {
        self.first_pairs.push(None)
    }

    #[inline]
    pub(super) fn add(&mut self, fork: ForkId, parts: [Part; 2]) {
        let added = self.pairs.push(Pair { parts, next: None });
        match self.first_pairs[fork] {
            None => self.first_pairs[fork] = Some(added),
            Some(first) => self.pairs[added].next = self.pairs[first].next.replace(added),
        }
    }

    pub(super) fn join(&mut self, left: Part, right: Part) -> Part {
        if let (Part::Nothing, only) | (only, Part::Nothing) = (left, right) {
            return only;
        }
        let fork = self.fork();
        self.add(fork, [left, right]);
        Part::Fork(fork)
    }

    pub(super) fn count(&self, root: ForkId, budget: &mut Budget) -> Result<TreeCount, Stopped> {
        let Some(order) = self.bottom_up(root, budget)? else { return Ok(TreeCount::Infinite) };
        let one = BigUint::from(1u8);
        let mut counts = IdVec::filled(self.first_pairs.len(), BigUint::ZERO);
        for fork in order {
            let mut sum = BigUint::ZERO;
            for pair in self.pairs_of(fork) {
                let [left, right] = pair.parts.map(|part| match part {
                    Part::Fork(fork) => &counts[fork],
                    Part::Nothing | Part::Node(_) => &one,
                });
                // A few rules can square a count again and again, so its digits are paid for.
                let words = |count: &BigUint| count.iter_u64_digits().len() + 1;
                budget.spend(words(left).saturating_mul(words(right)) / 4)?;
                sum += left * right;
            }
            counts[fork] = sum;
        }
        Ok(TreeCount::Finite(std::mem::take(&mut counts[root])))
    }

    /// Turns the choices at the forks like an odometer, the last one fastest.
    pub(super) fn trees(
        &self,
        root: ForkId,
        most: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Tree>, Stopped> {
        let (mut trees, mut choices) = (Vec::new(), Vec::new());
        while trees.len() < most {
            trees.push(self.tree(root, &mut choices, budget)?);
            let mut next = None;
            while next.is_none()
                && let Some(last) = choices.pop()
            {
                next = self.pairs[last].next;
            }
            let Some(next) = next else { break };
            choices.push(next);
        }
        Ok(trees)
    }

    /// Follows `choices`, and extends them with first pairs once they run out.
    fn tree(
        &self,
        root: ForkId,
        choices: &mut Vec<PairId>,
        budget: &mut Budget,
    ) -> Result<Tree, Stopped> {
        let (mut nodes, mut pending, mut made) = (Vec::new(), vec![Part::Fork(root)], 0);
        while let Some(part) = pending.pop() {
            match part {
                Part::Nothing => {}
                Part::Node(node) => nodes.push(node),
                Part::Fork(fork) => {
                    budget.spend(1)?;
                    if made == choices.len() {
                        choices.extend(self.first_pairs[fork]);
                    }
                    pending.extend(self.pairs[choices[made]].parts.iter().rev());
                    made += 1;
                }
            }
        }
        Ok(Tree { nodes })
    }

    /// The forks below `root`, each after those below it. `None` if they hold a cycle.
    fn bottom_up(&self, root: ForkId, budget: &Budget) -> Result<Option<Vec<ForkId>>, Stopped> {
        #[derive(Clone, Copy)]
        enum State {
            Unseen,
            Open,
            Done,
        }
        let below = |fork| self.pairs_of(fork).flat_map(|pair| pair.parts);
        let mut states = IdVec::filled(self.first_pairs.len(), State::Unseen);
        states[root] = State::Open;
        let (mut order, mut path) = (Vec::new(), vec![(root, below(root))]);
        while let Some((fork, parts)) = path.last_mut() {
            budget.poll()?;
            match parts.next() {
                Some(Part::Fork(child)) => match states[child] {
                    State::Unseen => {
                        states[child] = State::Open;
                        path.push((child, below(child)));
                    }
                    State::Open => return Ok(None),
                    State::Done => {}
                },
                Some(Part::Nothing | Part::Node(_)) => {}
                None => {
                    states[*fork] = State::Done;
                    order.push(*fork);
                    path.pop();
                }
            }
        }
        Ok(Some(order))
    }

    fn pairs_of(&self, fork: ForkId) -> impl Iterator<Item = &Pair> {
        let pair = |id: Option<PairId>| Some(&self.pairs[id?]);
        std::iter::successors(pair(self.first_pairs[fork]), move |earlier| pair(earlier.next))
    }
}
