//! This module seeks a shortest sentence that tells two grammars apart. Whether there is one is
//! undecidable.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::ShortestSentences;
use super::residuals::{Residuals, StateId};
use super::synonyms::without_synonyms;
use crate::ids::define_id;
use crate::lr::Table;
use crate::{Budget, Grammar, IdVec, Stopped, TerminalId};

/// A comparison tells how two languages differ, or how far they agree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// Just one of the languages has some sentence.
    Different {
        /// This grammar has the sentence.
        only_in: Which,
        /// This is a shortest such sentence, in the terminals of the grammar that has it.
        sentence: Vec<TerminalId>,
    },
    /// No difference was found.
    SameUpTo {
        /// The languages agree up to this length. It is less than the length asked for if the steps
        /// ran out first.
        length: usize,
    },
}

/// This picks one of the two grammars that were compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Which {
    /// It is the grammar that was given first.
    First,
    /// It is the grammar that was given second.
    Second,
}

/// Compares the sentences of at most `max_length` terminals, which are matched by name. Fails only
/// if it is cancelled, or if precedence needs a table that is too large.
pub fn compare(
    first: &Grammar,
    second: &Grammar,
    max_length: usize,
    budget: &mut Budget,
) -> Result<Comparison, Stopped> {
    seek([first, second], &[Which::First, Which::Second], max_length, budget)
}

/// Does what [`compare`] does, but seeks only a sentence that `only_in` has and the other lacks.
pub fn compare_one_way(
    grammars: [&Grammar; 2],
    only_in: Which,
    max_length: usize,
    budget: &mut Budget,
) -> Result<Comparison, Stopped> {
    seek(grammars, &[only_in], max_length, budget)
}

/// Seeks a sentence that just one grammar has, which is one of the `owners`.
fn seek(
    grammars: [&Grammar; 2],
    owners: &[Which],
    max_length: usize,
    budget: &mut Budget,
) -> Result<Comparison, Stopped> {
    if Table::new(grammars[0], budget)?.is_some() || Table::new(grammars[1], budget)?.is_some() {
        return seek_by_listing(grammars, owners, max_length, budget);
    }
    let mut search = Search::new(without_synonyms(grammars).each_ref(), owners, max_length as u64);
    while let Some(Reverse((bound, Reverse(length), id))) = search.queue.pop() {
        if let Some(only_in) = search.prefixes[id].sole_acceptor().filter(|it| owners.contains(it))
        {
            return Ok(Comparison::Different { only_in, sentence: search.spell(id, only_in) });
        }
        match search.extend(id, length, budget) {
            Ok(()) => {}
            Err(Stopped::OutOfSteps) => {
                return Ok(Comparison::SameUpTo { length: (bound as usize).saturating_sub(1) });
            }
            Err(Stopped::Cancelled) => return Err(Stopped::Cancelled),
        }
    }
    Ok(Comparison::SameUpTo { length: max_length })
}

/// Under precedence, what can follow a prefix does not depend on the productions alone. So the
/// sentences are listed, which gets less far.
fn seek_by_listing(
    grammars: [&Grammar; 2],
    owners: &[Which],
    max_length: usize,
    budget: &mut Budget,
) -> Result<Comparison, Stopped> {
    if grammars[0] == grammars[1] {
        return Ok(Comparison::SameUpTo { length: max_length });
    }
    let mut generators = grammars.map(|it| ShortestSentences::new(it, max_length));
    let mut upcoming = [generators[0].next(budget)?, generators[1].next(budget)?];
    while let Some(length) = upcoming.iter().flatten().map(Vec::len).min() {
        let mut unmatched = IndexMap::<_, _, FxBuildHasher>::default();
        for only_in in [Which::First, Which::Second] {
            let side = only_in as usize;
            while let Some(sentence) = upcoming[side].take_if(|it| it.len() == length) {
                let names: Vec<_> = sentence.iter().map(|&it| grammars[side].name(it)).collect();
                if unmatched.swap_remove(&names).is_none() {
                    unmatched.insert(names, (only_in, sentence));
                }
                upcoming[side] = match generators[side].next(budget) {
                    Err(Stopped::OutOfSteps) if length > 0 => {
                        return Ok(Comparison::SameUpTo { length: length - 1 });
                    }
                    next => next?,
                };
            }
        }
        if let Some((only_in, sentence)) = unmatched.into_values().find(|it| owners.contains(&it.0))
        {
            return Ok(Comparison::Different { only_in, sentence });
        }
    }
    Ok(Comparison::SameUpTo { length: max_length })
}

/// This is an A* search over the prefixes of both languages at once.
struct Search {
    languages: [Residuals; 2],
    owners: Vec<Which>,
    /// Each name has its terminal in either grammar here.
    words: Vec<[Option<TerminalId>; 2]>,
    word_of: [IdVec<TerminalId, usize>; 2],
    max_length: u64,
    prefixes: IdVec<PrefixId, Prefix>,
    /// The queue is ordered by the least length of a difference that starts with the prefix, and
    /// then has the longest prefix first.
    queue: BinaryHeap<Reverse<(u64, Reverse<u64>, PrefixId)>>,
    seen: FxHashSet<[Option<StateId>; 2]>,
}

define_id!(PrefixId);

#[derive(Clone, Copy)]
struct Prefix {
    /// This is the prefix without its last word, and that word.
    last: Option<(PrefixId, usize)>,
    /// These are the states before that word. One is `None` where no sentence starts with the
    /// prefix.
    sources: [Option<StateId>; 2],
    is_sentence: [bool; 2],
}

/// A prefix takes about as much memory as this many items.
const PREFIX_STEPS: usize = 4;

impl Search {
    fn new(grammars: [&Grammar; 2], owners: &[Which], max_length: u64) -> Self {
        let mut words = IndexMap::<&str, [Option<TerminalId>; 2], FxBuildHasher>::default();
        let word_of = [0, 1].map(|side| {
            let word = |terminal| {
                let entry = words.entry(grammars[side].name(terminal));
                let index = entry.index();
                entry.or_default()[side] = Some(terminal);
                index
            };
            grammars[side].terminals().map(word).collect()
        });
        let mut search = Self {
            languages: grammars.map(Residuals::new),
            owners: owners.to_vec(),
            words: words.into_values().collect(),
            word_of,
            max_length,
            prefixes: IdVec::default(),
            queue: BinaryHeap::new(),
            seen: FxHashSet::default(),
        };
        let remaining = search.languages.each_ref().map(Residuals::least_length);
        search.offer(None, 0, [Some(Residuals::initial()); 2], remaining);
        search
    }

    fn offer(
        &mut self,
        last: Option<(PrefixId, usize)>,
        length: u64,
        states: [Option<StateId>; 2],
        remaining: [Option<u64>; 2],
    ) {
        let least = match remaining {
            [Some(0), Some(0)] => Some(1),
            _ => self.owners.iter().filter_map(|&it| remaining[it as usize]).min(),
        };
        let bound = least.map(|least| length.saturating_add(least));
        let Some(bound) = bound.filter(|&it| it <= self.max_length) else { return };
        let id = self.prefixes.push(Prefix {
            last,
            sources: [0, 1].map(|side| remaining[side].and(states[side])),
            is_sentence: remaining.map(|it| it == Some(0)),
        });
        self.queue.push(Reverse((bound, Reverse(length), id)));
    }

    fn extend(&mut self, id: PrefixId, length: u64, budget: &mut Budget) -> Result<(), Stopped> {
        budget.poll()?;
        let Prefix { last, sources: mut states, .. } = self.prefixes[id];
        for (side, state) in states.iter_mut().enumerate() {
            if let Some(state) = state
                && let Some(terminal) = last.and_then(|(_, word)| self.words[word][side])
            {
                *state = self.languages[side].after(*state, terminal, budget)?;
            }
        }
        if !self.seen.insert(states) {
            return Ok(());
        }
        let mut onward = BTreeMap::<usize, [Option<u64>; 2]>::new();
        for (side, state) in states.into_iter().enumerate() {
            let Some(state) = state else { continue };
            for edge in self.languages[side].edges(state).iter() {
                let word = self.word_of[side][edge.terminal];
                onward.entry(word).or_default()[side] = Some(edge.remaining);
            }
        }
        budget.spend(PREFIX_STEPS * onward.len())?;
        for (word, remaining) in onward {
            self.offer(Some((id, word)), length + 1, states, remaining);
        }
        Ok(())
    }

    fn spell(&self, id: PrefixId, which: Which) -> Vec<TerminalId> {
        let back = std::iter::successors(self.prefixes[id].last, |it| self.prefixes[it.0].last);
        let mut sentence: Vec<_> =
            back.filter_map(|(_, word)| self.words[word][which as usize]).collect();
        sentence.reverse();
        sentence
    }
}

impl Prefix {
    fn sole_acceptor(&self) -> Option<Which> {
        match self.is_sentence {
            [true, false] => Some(Which::First),
            [false, true] => Some(Which::Second),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grammar, random_grammars, sentences, show};

    fn check(first: &Grammar, second: &Grammar, steps: u64) {
        let case = format!("{}and\n{}", show(first), show(second));
        let languages = [first, second].map(|it| sentences(it, 5));
        for owners in [&[Which::First, Which::Second][..], &[Which::First], &[Which::Second]] {
            let only_in = |&it: &Which| &languages[it as usize] - &languages[1 - it as usize];
            let least = owners.iter().flat_map(only_in).map(|it| it.len()).min();
            match seek([first, second], owners, 5, &mut Budget::new(steps)).unwrap() {
                Comparison::SameUpTo { length } => {
                    assert!(least.is_none_or(|least| length < least), "{case}");
                    assert!(length == 5 || steps < u64::MAX, "{case}");
                }
                Comparison::Different { only_in: owner, sentence } => {
                    let name =
                        |&it: &TerminalId| [first, second][owner as usize].name(it).to_owned();
                    let names: Vec<_> = sentence.iter().map(name).collect();
                    assert!(owners.contains(&owner) && only_in(&owner).contains(&names), "{case}");
                    assert_eq!(Some(names.len()), least, "{case}");
                }
            }
        }
    }

    #[test]
    fn finds_a_shortest_difference_or_says_truly_how_far_it_looked() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (first, unrelated) in random_grammars(1).zip(random_grammars(2)).take(200) {
            let (mut similar, dropped) = (first.rebuild(), rng.usize(..first.productions().len()));
            for (_, kept) in first.productions().enumerate().filter(|it| it.0 != dropped) {
                similar.production(kept.head, kept.body);
            }
            let similar = similar.finish(first.start());
            check(&first, &unrelated, u64::MAX);
            check(&first, &similar, u64::MAX);
            check(&similar, &first, rng.u64(..300));
        }
    }

    #[test]
    fn reaches_lengths_with_far_too_many_sentences_to_list() {
        let left = grammar("S -> S a | S b | S c | ε");
        let right = grammar("S -> c S | b S | a S | ε");
        let found = compare(&left, &right, 100, &mut Budget::new(100_000));
        assert_eq!(found, Ok(Comparison::SameUpTo { length: 100 }));
    }
}
