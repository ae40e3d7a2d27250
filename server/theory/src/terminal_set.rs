//! FIRST, FOLLOW and the LR tables keep their lookaheads in these sets.

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use crate::{Id, TerminalId};

/// A lookahead is what a parser sees next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Lookahead {
    /// This terminal comes next.
    Terminal(TerminalId),
    /// The input has ended.
    End,
}

/// The set holds terminals, and perhaps the end of input.
#[derive(Clone, Debug, Default)]
pub struct TerminalSet {
    terminals: Terminals,
    end: bool,
}

/// A lexicon has as many nonterminals as terminals, so bit sets alone would take quadratic space.
#[derive(Clone, Debug)]
enum Terminals {
    Sorted(SmallVec<[TerminalId; MOST_SORTED + 1]>),
    Bits(FixedBitSet),
}

/// So few are held in place, without an allocation.
const MOST_SORTED: usize = 7;

impl Lookahead {
    /// Returns the terminal, or `None` for the end of input.
    pub fn terminal(self) -> Option<TerminalId> {
        match self {
            Self::Terminal(terminal) => Some(terminal),
            Self::End => None,
        }
    }
}

impl From<TerminalId> for Lookahead {
    fn from(terminal: TerminalId) -> Self {
        Self::Terminal(terminal)
    }
}

impl TerminalSet {
    /// Tells whether `lookahead` is in the set.
    pub fn contains(&self, lookahead: impl Into<Lookahead>) -> bool {
        match (lookahead.into(), &self.terminals) {
            (Lookahead::End, _) => self.end,
            (Lookahead::Terminal(id), Terminals::Sorted(sorted)) => sorted.contains(&id),
            (Lookahead::Terminal(id), Terminals::Bits(bits)) => bits.contains(id.index()),
        }
    }

    /// Counts the lookaheads, the end of input included.
    pub fn len(&self) -> usize {
        usize::from(self.end)
            + match &self.terminals {
                Terminals::Sorted(sorted) => sorted.len(),
                Terminals::Bits(bits) => bits.count_ones(..),
            }
    }

    /// Tells whether the set holds neither a terminal nor the end of input.
    pub fn is_empty(&self) -> bool {
        !self.end
            && match &self.terminals {
                Terminals::Sorted(sorted) => sorted.is_empty(),
                Terminals::Bits(bits) => bits.is_clear(),
            }
    }

    /// Lists the terminals in the order of their ids, and then the end of input if the set holds
    /// it.
    pub fn iter(&self) -> impl Iterator<Item = Lookahead> {
        self.terminals().map(Lookahead::Terminal).chain(self.end.then_some(Lookahead::End))
    }

    /// Lists the terminals alone, in the order of their ids.
    pub fn terminals(&self) -> impl Iterator<Item = TerminalId> {
        let (sorted, bits) = match &self.terminals {
            Terminals::Sorted(sorted) => (sorted.as_slice(), None),
            Terminals::Bits(bits) => (&[][..], Some(bits)),
        };
        let from_bits = bits.into_iter().flat_map(FixedBitSet::ones).map(TerminalId::new);
        sorted.iter().copied().chain(from_bits)
    }

    /// Adds `lookahead` to the set.
    pub fn insert(&mut self, lookahead: impl Into<Lookahead>) {
        let Lookahead::Terminal(terminal) = lookahead.into() else {
            self.end = true;
            return;
        };
        match &mut self.terminals {
            Terminals::Bits(bits) => bits.grow_and_insert(terminal.index()),
            Terminals::Sorted(sorted) => {
                if let Err(position) = sorted.binary_search(&terminal) {
                    sorted.insert(position, terminal);
                }
                if sorted.len() > MOST_SORTED {
                    self.terminals = Terminals::Bits(with_all(FixedBitSet::new(), sorted));
                }
            }
        }
    }

    /// Adds every lookahead of `other` to the set.
    pub fn union_with(&mut self, other: &Self) {
        self.end |= other.end;
        match (&mut self.terminals, &other.terminals) {
            (_, Terminals::Sorted(sorted)) if sorted.is_empty() => {}
            (Terminals::Bits(own), Terminals::Bits(bits)) => own.union_with(bits),
            (Terminals::Sorted(own), Terminals::Bits(bits)) => {
                self.terminals = Terminals::Bits(with_all(bits.clone(), own));
            }
            (Terminals::Sorted(own), Terminals::Sorted(sorted)) if own.is_empty() => {
                *own = SmallVec::from_slice(sorted);
            }
            (_, Terminals::Sorted(sorted)) => sorted.iter().for_each(|&id| self.insert(id)),
        }
    }

    /// Returns the lookaheads that are in both sets.
    pub fn intersection(&self, other: &Self) -> Self {
        let terminals = match (&self.terminals, &other.terminals) {
            (Terminals::Bits(own), Terminals::Bits(bits)) => Terminals::Bits(own & bits),
            (Terminals::Bits(_), Terminals::Sorted(_)) => return other.intersection(self),
            (Terminals::Sorted(own), _) => {
                Terminals::Sorted(own.iter().copied().filter(|&id| other.contains(id)).collect())
            }
        };
        Self { terminals, end: self.end && other.end }
    }

    pub(crate) fn remove(&mut self, terminal: TerminalId) {
        match &mut self.terminals {
            Terminals::Sorted(sorted) => sorted.retain(|it| *it != terminal),
            Terminals::Bits(bits) if bits.contains(terminal.index()) => {
                bits.remove(terminal.index())
            }
            Terminals::Bits(_) => {}
        }
    }

    pub(crate) fn is_disjoint(&self, other: &Self) -> bool {
        !(self.end && other.end)
            && match (&self.terminals, &other.terminals) {
                (Terminals::Bits(own), Terminals::Bits(bits)) => own.is_disjoint(bits),
                (Terminals::Sorted(own), _) => !own.iter().any(|&id| other.contains(id)),
                (_, Terminals::Sorted(sorted)) => !sorted.iter().any(|&id| self.contains(id)),
            }
    }
}

impl PartialEq for TerminalSet {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for TerminalSet {}

impl<L: Into<Lookahead>> FromIterator<L> for TerminalSet {
    fn from_iter<Items: IntoIterator<Item = L>>(lookaheads: Items) -> Self {
        let mut set = Self::default();
        lookaheads.into_iter().for_each(|lookahead| set.insert(lookahead));
        set
    }
}

impl Default for Terminals {
    fn default() -> Self {
        Self::Sorted(SmallVec::new())
    }
}

fn with_all(mut bits: FixedBitSet, sorted: &[TerminalId]) -> FixedBitSet {
    // The largest goes first, so that the set grows once.
    sorted.iter().rev().for_each(|terminal| bits.grow_and_insert(terminal.index()));
    bits
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn behaves_like_an_ordered_set_in_both_representations() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut random = || -> BTreeSet<Lookahead> {
            let lookahead = |n| if n == 0 { Lookahead::End } else { TerminalId::new(n).into() };
            (0..rng.usize(..40)).map(|_| lookahead(rng.usize(..300))).collect()
        };
        for _ in 0..500 {
            let (left, right) = (random(), random());
            let mut set: TerminalSet = left.iter().copied().collect();
            let other: TerminalSet = right.iter().copied().collect();
            assert_eq!(set.is_disjoint(&other), left.is_disjoint(&right));
            assert!(set.intersection(&other).iter().eq(&left & &right));
            set.union_with(&other);
            assert!(set.iter().eq(&left | &right));
            assert_eq!(set.len(), left.union(&right).count());
        }
    }
}
