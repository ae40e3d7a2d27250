//! Which tree a tool builds that takes the first alternative which leads to a parse, as ANTLR does.
//!
//! A greedy loop or option goes on where it can, and a lazy one such as `x*?` ends where it can.

use cfg_theory::ambiguity::{Cause, Witness};
use cfg_theory::sentences::{Move, Parse, Preference, Rank, Subsumed, subsumed_alternatives};
use cfg_theory::{Budget, Id, ProductionId, Stopped, Tree};
use rustc_hash::FxHashSet;

use super::Trees;
use crate::map::Construct;

/// How the file's tool settles an ambiguity.
#[derive(Clone, Copy, Debug)]
pub struct Settlement {
    /// The index of the tree that it prefers.
    pub tree: usize,
    /// Whether that is the reading that authors intend: a loop or an option takes all that it can,
    /// or an `else` goes to the nearest `if`.
    pub is_usual: bool,
}

impl<'s> Trees<'s> {
    /// Picks the tool's own tree from a parse with [`Self::grammar`], if the tool has a preference.
    pub fn preferred(
        self,
        parse: &Parse<'_>,
        budget: &mut Budget,
    ) -> Result<Option<Tree>, Stopped> {
        self.preference().map_or(Ok(None), |preference| parse.preferred(&preference, budget))
    }

    /// Tells which tree of a restored witness the tool prefers, if it has a preference.
    pub fn settlement(self, witness: &Witness) -> Option<Settlement> {
        let moves = self.preference()?.first_difference(&witness.phrase)?;
        let tree = usize::from(moves[1] < moves[0]);
        let is_usual = match [moves[tree], moves[1 - tree]] {
            [Move::Pick(Rank::Alternative(_), taken), Move::Pick(_, other)] => {
                let [taken, other] = [taken, other].map(|id| self.written.production(id).body);
                // Of `'if' s` and `'if' s 'else' s`, the outer `if` is to take the shorter.
                if witness.cause == Cause::Prefix && !other.is_empty() {
                    other.starts_with(taken)
                } else {
                    taken.starts_with(other)
                }
            }
            // An expression goes on with an operator, or else ends.
            [_, other] => !matches!(other, Move::Pick(Rank::Operator(_), _)),
        };
        Some(Settlement { tree, is_usual })
    }

    /// Finds alternatives that the tool never takes, since an earlier one always fits too. Fails only
    /// when cancelled.
    pub fn subsumed(self, budget: &mut Budget) -> Result<Vec<Subsumed>, Stopped> {
        if !self.source.tool().takes_first_alternative {
            return Ok(Vec::new());
        }
        let guarded = &self.source.map.guarded;

        // A predicate within brackets is only known to stand somewhere in its whole alternative.
        let mut may_be_guarded = FxHashSet::default();
        let mut pending = Vec::from_iter(guarded.iter().copied());
        while let Some(production) = pending.pop() {
            for (used, _) in self.written.production(production).nonterminals() {
                if self.source.is_helper(used) && may_be_guarded.insert(used) {
                    pending.extend(self.written.alternatives(used).map(|inner| inner.id));
                }
            }
        }
        let competes = |production| {
            self.is_written(production)
                && matches!(self.rank(production), Rank::Alternative(_))
                && self.repeat_ended_by(production).is_none()
                && !may_be_guarded.contains(&self.written.production(production).head)
        };
        let is_certain = |production| !guarded.contains(&production);
        subsumed_alternatives(self.grammar(), competes, is_certain, budget)
    }

    fn preference(self) -> Option<Preference<'s>> {
        let rank = |production| self.rank(production);
        self.source.tool().takes_first_alternative.then(|| Preference::new(self.grammar(), rank))
    }

    fn rank(self, production: ProductionId) -> Rank {
        let place = 1 + production.index();
        match self.source.map.operators.all().get(&production) {
            // ANTLR tries the binary operators before the suffixes, wherever they stand.
            Some(operator) if operator.has_left_operand => {
                let is_suffix = !operator.has_right_operand;
                Rank::Operator(place + usize::from(is_suffix) * self.written.productions().len())
            }
            _ if self.repeat_ended_by(production).is_some_and(Construct::is_lazy) => {
                Rank::Alternative(0)
            }
            _ => Rank::Alternative(place),
        }
    }

    /// Returns the loop or option whose way out this production is.
    fn repeat_ended_by(self, production: ProductionId) -> Option<&'s Construct> {
        let production = self.grammar().production(production);
        let construct = self.source.map.helpers.get(&production.head)?;
        (production.body.is_empty() && construct.count.least == 0).then_some(construct)
    }
}
