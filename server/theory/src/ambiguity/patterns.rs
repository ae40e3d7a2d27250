//! The patterns are heuristics: shapes that a person recognises, each of which builds its witness
//! directly.

mod recursion;
mod samples;

use super::causes::Causes;
use super::trees::branch;
use super::{Cause, Suspicion, attempt};
use crate::lr::Reduced;
use crate::{Budget, Stopped};

type Pattern = fn(&Reduced<'_>, &mut Causes<'_>, &mut Budget) -> Result<(), Stopped>;

/// Where several fit the same productions, the first names the cause.
const PATTERNS: [Pattern; 6] = [
    two_ways_to_empty,
    recursion::cycles,
    recursion::affixes,
    recursion::on_both_sides,
    samples::same_strings,
    samples::trades,
];

/// Tries every pattern, each on half the steps that are left. Fails only when cancelled.
pub(super) fn apply(
    reduced: &Reduced<'_>,
    causes: &mut Causes<'_>,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    for pattern in PATTERNS {
        budget.poll()?;
        attempt(budget, budget.remaining() / 2, |budget| pattern(reduced, causes, budget))?;
    }
    Ok(())
}

fn two_ways_to_empty(
    Reduced { grammar, nullable, .. }: &Reduced<'_>,
    causes: &mut Causes<'_>,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    for head in grammar.nonterminals().filter(|&it| nullable.contains(it)) {
        let empty = grammar.alternatives(head).filter(|it| nullable.all(it.body));
        let empty: Vec<_> = empty.map(|it| it.id).collect();
        if let [one, other, ref related @ ..] = empty[..]
            && causes.would_be_new(&empty)
        {
            let pattern = Suspicion { cause: Cause::TwoEmpty, productions: [one, other] };
            let trees = pattern.productions.map(|it| branch(grammar, it, &[]));
            causes.offer_pattern(pattern, &trees, related, budget)?;
        }
    }
    Ok(())
}
