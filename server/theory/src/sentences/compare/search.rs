//! Seeks a shortest difference, by going through all sentences in order of length.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Comparison, Which};
use crate::ids::define_id;
use crate::lr::LazyTable;
use crate::sentences::ShortestSentences;
use crate::sentences::residuals::{Residuals, StateId};
use crate::sentences::synonyms::without_synonyms;
use crate::{Budget, Grammar, IdVec, Stopped, TerminalId};

/// Follows the prefixes of both languages, and merges those after which the same can come.
pub(super) fn by_prefixes(
    grammars: [&Grammar; 2],
    owners: &[Which],
    max_length: usize,
    budget: &mut Budget,
) -> Result<Comparison, Stopped> {
    let mut search = Search::new(without_synonyms(grammars).each_ref(), owners, max_length as u64);
    while let Some(Reverse((bound, Reverse(length), id))) = search.queue.pop() {
        if let Some(only_in) =
            search.prefixes[id].sole_acceptor().filter(|side| owners.contains(side))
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
pub(super) fn by_listing(
    grammars: [&Grammar; 2],
    tables: &[Rc<LazyTable>; 2],
    owners: &[Which],
    max_length: usize,
    budget: &mut Budget,
) -> Result<Comparison, Stopped> {
    if grammars[0] == grammars[1] {
        return Ok(Comparison::SameUpTo { length: max_length });
    }
    let mut generators =
        [0, 1].map(|side| ShortestSentences::with_table(grammars[side], max_length, &tables[side]));
    let mut upcoming = [generators[0].next(budget)?, generators[1].next(budget)?];
    while let Some(length) = upcoming.iter().flatten().map(Vec::len).min() {
        let mut unmatched = IndexMap::<_, _, FxBuildHasher>::default();
        for only_in in Which::BOTH {
            let side = only_in as usize;
            while let Some(sentence) = upcoming[side].take_if(|next| next.len() == length) {
                let names: Vec<_> =
                    sentence.iter().map(|&word| grammars[side].name(word)).collect();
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
        if let Some((only_in, sentence)) =
            unmatched.into_values().find(|(owner, _)| owners.contains(owner))
        {
            return Ok(Comparison::Different { only_in, sentence });
        }
    }
    Ok(Comparison::SameUpTo { length: max_length })
}

/// An A* search over the prefixes of both languages at once.
struct Search {
    languages: [Residuals; 2],
    owners: Vec<Which>,
    /// For each name, the terminal that has it in either grammar.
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
    /// The prefix without its last word, and that word.
    last: Option<(PrefixId, usize)>,
    /// The states before that word. One is `None` where no sentence starts with the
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
            _ => self.owners.iter().filter_map(|&owner| remaining[owner as usize]).min(),
        };
        let bound = least.map(|least| length.saturating_add(least));
        let Some(bound) = bound.filter(|&bound| bound <= self.max_length) else { return };
        let id = self.prefixes.push(Prefix {
            last,
            sources: [0, 1].map(|side| remaining[side].and(states[side])),
            is_sentence: remaining.map(|length| length == Some(0)),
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
        let back = std::iter::successors(self.prefixes[id].last, |&(prefix, _)| {
            self.prefixes[prefix].last
        });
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
