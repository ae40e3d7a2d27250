//! The search from the top rewrites two alternatives until they are the same sentential form.
//!
//! What the two forms have in common at either end is struck out, and the pair with the least left
//! goes first. The length of the example counts for nothing, so this finds some that are hundreds
//! of terminals long, far beyond the other searches.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexMap;
use indexmap::map::Entry;
use rustc_hash::FxBuildHasher;

use crate::lr::Reduced;
use crate::{Budget, NonterminalId, Stopped, Symbol};

const STEPS_OF_A_PAIR: usize = 30;
const STEPS_OF_A_KEPT_PAIR: usize = 150;

/// Finds a nonterminal, and a sentential form that two of its alternatives derive.
pub(super) fn common_form(
    reduced: &Reduced<'_>,
    budget: &mut Budget,
) -> Result<Option<(NonterminalId, Vec<Symbol>)>, Stopped> {
    let grammar = &reduced.grammar;
    let mut search =
        Search { reduced, budget, pairs: IndexMap::default(), queue: BinaryHeap::new() };
    for head in grammar.nonterminals().filter(|&it| reduced.lookaheads.has_conflict(grammar, it)) {
        for (index, one) in grammar.alternatives(head).enumerate() {
            for other in grammar.alternatives(head).take(index) {
                if let Some(pair) = search.strike_out([one.body, other.body], Parent::Head(head))? {
                    search.add(pair)?;
                }
            }
        }
    }
    while let Some(Reverse((size, index))) = search.queue.pop() {
        if size == 0 {
            return Ok(Some(search.form(index)));
        }
        for pair in search.rewrite(index)? {
            search.add(pair)?;
        }
    }
    Ok(None)
}

struct Search<'s> {
    reduced: &'s Reduced<'s>,
    budget: &'s mut Budget,
    pairs: IndexMap<Forms, Backpointer, FxBuildHasher>,
    queue: BinaryHeap<Reverse<(usize, usize)>>,
}

type Forms = [Box<[Symbol]>; 2];

struct Backpointer {
    parent: Parent,
    /// This was struck out at the front and at the back.
    common: Forms,
}

#[derive(Clone, Copy)]
enum Parent {
    Head(NonterminalId),
    Pair(usize),
}

impl Search<'_> {
    /// Rewrites the nonterminal, of those at the four ends, that leaves the fewest pairs.
    fn rewrite(&mut self, index: usize) -> Result<Vec<(Forms, Backpointer)>, Stopped> {
        let forms = self.pairs.get_index(index).expect("a queued pair").0.clone();
        let mut fewest: Option<Vec<_>> = None;
        for (form, other) in [(&forms[0], &forms[1]), (&forms[1], &forms[0])] {
            for position in (0..form.len()).step_by(form.len().saturating_sub(1).max(1)) {
                let Symbol::Nonterminal(end) = form[position] else { continue };
                let mut pairs = Vec::new();
                for production in self.reduced.grammar.alternatives(end) {
                    let rewritten =
                        [&form[..position], production.body, &form[position + 1..]].concat();
                    pairs.extend(self.strike_out([&rewritten, other], Parent::Pair(index))?);
                }
                if fewest.as_ref().is_none_or(|it| pairs.len() < it.len()) {
                    fewest = Some(pairs);
                }
            }
        }
        Ok(fewest.unwrap_or_default())
    }

    /// Strikes out the common ends, or returns `None` where those that are left can never be made
    /// to match.
    fn strike_out(
        &mut self,
        [one, other]: [&[Symbol]; 2],
        parent: Parent,
    ) -> Result<Option<(Forms, Backpointer)>, Stopped> {
        self.budget.spend(STEPS_OF_A_PAIR + (one.len() + other.len()) * 4)?;
        let (front, one) = one.split_at(one.iter().zip(other).take_while(|(a, b)| a == b).count());
        let other = &other[front.len()..];
        let shared = one.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b).count();
        let (one, back) = one.split_at(one.len() - shared);
        let other = &other[..other.len() - shared];

        let Reduced { nullable, lookaheads, .. } = self.reduced;
        let can_start_alike = nullable.all(one) && nullable.all(other)
            || !lookaheads.first_of(one).is_disjoint(&lookaheads.first_of(other));
        let can_end_alike = !matches!(
            (one.last(), other.last()),
            (Some(Symbol::Terminal(_)), Some(Symbol::Terminal(_)))
        );
        let pair = || {
            (
                [one.into(), other.into()],
                Backpointer { parent, common: [front.into(), back.into()] },
            )
        };
        Ok((can_start_alike && can_end_alike).then(pair))
    }

    fn add(&mut self, (forms, backpointer): (Forms, Backpointer)) -> Result<(), Stopped> {
        let size = forms[0].len() + forms[1].len();
        if let Entry::Vacant(slot) = self.pairs.entry(forms) {
            self.budget.spend(STEPS_OF_A_KEPT_PAIR)?;
            self.queue.push(Reverse((size, slot.index())));
            slot.insert(backpointer);
        }
        Ok(())
    }

    /// Puts back all that was struck out on the way to a pair with nothing left.
    fn form(&self, mut index: usize) -> (NonterminalId, Vec<Symbol>) {
        let (mut reversed_front, mut back) = (Vec::new(), Vec::new());
        loop {
            let Backpointer { parent, common } = &self.pairs[index];
            reversed_front.extend(common[0].iter().rev());
            back.extend(&common[1]);
            match *parent {
                Parent::Pair(parent) => index = parent,
                Parent::Head(head) => {
                    return (head, reversed_front.into_iter().rev().chain(back).collect());
                }
            }
        }
    }
}
