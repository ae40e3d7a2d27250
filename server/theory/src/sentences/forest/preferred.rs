//! The tree of a forest that comes first under a [`Preference`].
//!
//! The sequences of one choice cover the same input, so none is the start of another. Which of them
//! comes first therefore does not depend on what follows, and each choice can be settled alone.

use super::{ChoiceId, Forest, PackedId, Segment};
use crate::sentences::Preference;
use crate::{Budget, IdVec, Node, Stopped, Tree};

/// The packed node that is taken for each choice.
type Picks = IdVec<ChoiceId, Option<PackedId>>;

impl Forest {
    /// Returns `None` if the forest has a cycle, since each tree may then have one before it.
    pub(in crate::sentences) fn preferred(
        &self,
        root: ChoiceId,
        preference: &Preference<'_>,
        budget: &mut Budget,
    ) -> Result<Option<Tree>, Stopped> {
        self.check_whole()?;
        let Some(order) = self.bottom_up(root, budget)? else { return Ok(None) };
        let mut picks = self.first_packed.clone();
        for choice in order {
            let Some(mut best) = picks[choice] else { continue };
            let after = |&packed: &PackedId| self.packed_nodes[packed].next;
            for rival in std::iter::successors(after(&best), after) {
                let [rival_moves, best_moves] = [rival, best].map(|packed| {
                    preference.moves(self.nodes_of(self.packed_nodes[packed].segments, &picks))
                });
                for (of_rival, of_best) in rival_moves.zip(best_moves) {
                    budget.spend(1)?;
                    if of_rival < of_best {
                        best = rival;
                    }
                    if of_rival != of_best {
                        break;
                    }
                }
            }
            picks[choice] = Some(best);
        }
        let nodes = self.nodes_of([Segment::Choice(root), Segment::Nothing], &picks);
        let nodes = nodes.map(|node| budget.spend(1).map(|()| node)).collect::<Result<_, _>>()?;
        Ok(Some(Tree { nodes }))
    }

    /// Lists the nodes that two segments in turn stand for.
    fn nodes_of(&self, [left, right]: [Segment; 2], picks: &Picks) -> impl Iterator<Item = Node> {
        let mut pending = vec![right, left];
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Segment::Nothing => {}
                    Segment::Node(node) => return Some(node),
                    Segment::Choice(choice) => {
                        pending.extend(self.packed_nodes[picks[choice]?].segments.iter().rev());
                    }
                }
            }
        })
    }
}
