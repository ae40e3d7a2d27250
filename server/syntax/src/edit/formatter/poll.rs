//! Finds what a file mostly does, by a vote.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// An answer with this many votes is a habit, even where most votes are scattered over others.
const HABITUAL: usize = 3;

/// The votes on several questions. A voter may agree with several answers, as a bar in column 4
/// does with "indented by 4" and with "under the colon".
pub(super) struct Poll<Q, A> {
    tallies: FxHashMap<Q, Tally<A>>,
}

struct Tally<A> {
    voters: usize,
    votes: FxHashMap<A, usize>,
    /// The answer with the most votes, and their number. Of two with as many, it is the lesser.
    leader: Option<(A, usize)>,
}

impl<Q: Hash + Eq, A: Copy + Hash + Ord> Poll<Q, A> {
    pub(super) fn new() -> Self {
        Self { tallies: FxHashMap::default() }
    }

    pub(super) fn vote(&mut self, question: Q, answers: impl IntoIterator<Item = A>) {
        let unasked = || Tally { voters: 0, votes: FxHashMap::default(), leader: None };
        let tally = self.tallies.entry(question).or_insert_with(unasked);
        tally.voters += 1;
        for answer in answers {
            let votes = tally.votes.entry(answer).or_default();
            *votes += 1;
            if tally.leader.is_none_or(|(leader, most)| (*votes, leader) > (most, answer)) {
                tally.leader = Some((answer, *votes));
            }
        }
    }

    /// Returns the answer that more than half agree with, and its votes.
    pub(super) fn majority(&self, question: &Q) -> Option<(A, usize)> {
        let tally = self.tallies.get(question)?;
        tally.leader.filter(|&(_, votes)| 2 * votes > tally.voters)
    }

    /// Returns the answer of the majority, or else the most frequent if that is no accident.
    pub(super) fn habit(&self, question: &Q) -> Option<(A, usize)> {
        let frequent = self.tallies.get(question)?.leader.filter(|&(_, votes)| votes >= HABITUAL);
        self.majority(question).or(frequent)
    }

    /// Whether more than three in four agree on this answer.
    pub(super) fn is_nearly_unanimous(&self, question: &Q, answer: A) -> bool {
        let tally = self.tallies.get(question);
        self.majority(question).zip(tally).is_some_and(|((leader, votes), tally)| {
            leader == answer && 4 * votes > 3 * tally.voters
        })
    }
}
