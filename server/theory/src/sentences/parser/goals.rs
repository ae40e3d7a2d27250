//! What the chart keeps of earlier positions: the goals, and the items that wait for each.

use std::ops::{Index, IndexMut};

use super::tables::Dot;
use crate::ids::define_id;
use crate::sentences::forest::{ChoiceId, Segment};
use crate::{Id, IdVec};

define_id!(
    /// The first goal is that of the root.
    pub(super) GoalId
);

#[derive(Default)]
pub(super) struct Goals {
    all: IdVec<GoalId, Goal>,
    /// Nothing can complete these any more, so they can be used again.
    free: Vec<GoalId>,
    added_since_collection: usize,
}

/// A goal is a nonterminal that is predicted at some position.
#[derive(Default)]
pub(super) struct Goal {
    pub(super) waiting: Vec<Item>,
    /// The last position where it was complete, with its trees up to there.
    pub(super) completed: Option<(usize, ChoiceId)>,
    pub(super) leo_item: Option<LeoItem>,
}

/// An item is the beginning of a production, read on behalf of a goal.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub(super) dot: Dot,
    pub(super) goal: GoalId,
    pub(super) read: Segment,
}

/// Completing one goal does nothing but complete `target`, whose trees wrap those of the first.
#[derive(Clone, Copy)]
pub(super) struct LeoItem {
    pub(super) target: GoalId,
    pub(super) before: Segment,
    pub(super) after: Segment,
}

impl Goals {
    pub(super) fn add(&mut self) -> GoalId {
        self.added_since_collection += 1;
        let Some(id) = self.free.pop() else { return self.all.push(Goal::default()) };
        let goal = &mut self.all[id];
        goal.waiting.clear();
        (goal.completed, goal.leo_item) = (None, None);
        id
    }

    /// Frees the goals that the `open` items cannot lead to, seldom enough to take linear time.
    pub(super) fn collect_garbage<'i>(&mut self, open: impl Iterator<Item = &'i Item>) {
        if self.added_since_collection * 2 <= self.all.len() {
            return;
        }
        let mut is_live = IdVec::filled(self.all.len(), false);
        let mut pending: Vec<_> = open.map(|item| item.goal).chain([GoalId::new(0)]).collect();
        while let Some(id) = pending.pop() {
            if is_live[id] {
                continue;
            }
            is_live[id] = true;
            match self.all[id].leo_item {
                Some(leo_item) => pending.push(leo_item.target),
                None => pending.extend(self.all[id].waiting.iter().map(|it| it.goal)),
            }
        }
        self.free = self.all.ids().filter(|&it| !is_live[it]).collect();
        self.added_since_collection = 0;
    }
}

impl Index<GoalId> for Goals {
    type Output = Goal;

    fn index(&self, id: GoalId) -> &Goal {
        &self.all[id]
    }
}

impl IndexMut<GoalId> for Goals {
    fn index_mut(&mut self, id: GoalId) -> &mut Goal {
        &mut self.all[id]
    }
}
