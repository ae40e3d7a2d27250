//! Layering writes precedence into the rules, so that a plain grammar has just the trees that it
//! allows.
//!
//! What may stand at a place depends on what is round it: with `*` above `+`, an operand of `*`
//! cannot be a sum. So each nonterminal gets one *variant* for each context in which it stands,
//! with the alternatives that are allowed there. For `E -> E + E | E * E | n`, once the variants
//! with the same trees are merged, that leaves
//!
//! ```text
//! E -> E + T | T * F | n
//! T ->         T * F | n
//! F ->                 n
//! ```
//!
//! A variant that has all the alternatives of another then refers to that one, by a *link* such as
//! `E -> T`. This gives the textbook's tower wherever the tower is right. Elsewhere it gives more
//! rules: with `not` looser than `=`, the tower would lose `a = not b`.
//!
//! The contexts come from an order of operators in [`by_order`], and from the resolved LALR(1)
//! table in [`by_table`].

mod order;
mod table;
#[cfg(test)]
mod tests;
mod variants;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub use self::order::{Level, Operator, Operators, by_order};
pub use self::table::by_table;
pub use self::variants::Layered;
use crate::{Budget, Grammar, NonterminalId, Production, Stopped};

impl Layered {
    /// The grammar as it is, with each production as its own origin.
    pub fn unchanged(grammar: &Grammar) -> Self {
        let origins = grammar.productions().map(|production| Some(production.id)).collect();
        Self { grammar: grammar.clone(), origins }
    }

    /// Traces the origins further back, for a grammar that was made from that of `earlier`.
    pub fn after(self, earlier: &Self) -> Self {
        let origins = self.origins.values().map(|&origin| earlier.origins[origin?]).collect();
        Self { origins, ..self }
    }

    /// Whether each of its trees is one of `other`, links aside. Both must stem from one grammar.
    ///
    /// A yes is a proof. A no can be wrong where `other` has split an alternative.
    pub fn has_only_trees_of(&self, other: &Self, budget: &mut Budget) -> Result<bool, Stopped> {
        // A pair of nonterminals holds if each alternative of the first has a counterpart in the
        // second, all of whose pairs of children hold.
        let mut pairs = IndexSet::<_, FxBuildHasher>::default();
        pairs.insert((self.grammar.start(), other.grammar.start()));
        let mut conditions = Vec::new();
        while let Some(&(own, others)) = pairs.get_index(conditions.len()) {
            let candidates = other.alternatives_through_links(others);
            let mut counterparts = Vec::new();
            for production in self.alternatives_through_links(own) {
                budget.spend(candidates.len() + production.body.len())?;
                let origin = self.origins[production.id];
                let children_with = |candidate: &Production<'_>| -> Vec<usize> {
                    (production.nonterminals().zip(candidate.nonterminals()))
                        .map(|((child, _), (rival, _))| pairs.insert_full((child, rival)).0)
                        .collect()
                };
                let alike = candidates.iter().filter(|rival| other.origins[rival.id] == origin);
                counterparts.push(alike.map(children_with).collect::<Vec<_>>());
            }
            conditions.push(counterparts);
        }

        // All pairs are taken to hold, until one is refuted.
        let mut holds = vec![true; pairs.len()];
        let mut has_changed = true;
        while has_changed && holds[0] {
            has_changed = false;
            for (pair, alternatives) in conditions.iter().enumerate().rev() {
                budget.spend(alternatives.len())?;
                let fits = |children: &Vec<usize>| children.iter().all(|&child| holds[child]);
                if holds[pair] && !alternatives.iter().all(|choices| choices.iter().any(fits)) {
                    holds[pair] = false;
                    has_changed = true;
                }
            }
        }
        Ok(holds[0])
    }

    fn alternatives_through_links(&self, head: NonterminalId) -> Vec<Production<'_>> {
        let grammar: &Grammar = &self.grammar;
        let mut found = Vec::new();
        let mut pending = vec![head];
        while let Some(head) = pending.pop() {
            for production in grammar.alternatives(head) {
                match self.origins[production.id] {
                    Some(_) => found.push(production),
                    None => pending.extend(production.body[0].nonterminal()),
                }
            }
        }
        found
    }
}
