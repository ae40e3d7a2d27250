//! This module proves that two grammars have one language. That is undecidable, so each method
//! covers some cases, and finding no proof means nothing.

mod bisimulation;
mod pair;
mod regular;
mod same_rules;
#[cfg(test)]
mod tests;

use self::pair::Pair;
use crate::transform::{Choices, Refusal, Tails, Transformation};
use crate::{Budget, Grammar, Stopped};

/// A proof is named by its method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    /// The rules are the same but for names, order and inlining.
    SameRules,
    /// They are so once the empty rules and the unit rules are gone.
    SameRulesSimplified,
    /// Both languages are finite, and have the same sentences.
    Finite,
    /// Both grammars are regular in form, and their finite automata are equivalent.
    Regular,
    /// Whatever is read, the two grammars are left with remainders that match.
    Bisimulation,
}

/// A method returns `None` if it cannot tell.
type Method = fn(&Pair, &mut Budget) -> Result<Option<Proof>, Stopped>;

const SIMPLIFIED: [Transformation; 2] = [Transformation::Proper, Transformation::RemoveUnit];
const NO_LEFT_RECURSION: [Transformation; 1] =
    [Transformation::RemoveLeftRecursion(Tails::EndInEmpty)];

/// Each method comes with what is done to both grammars first.
const ATTEMPTS: [(&[Transformation], Method); 5] = [
    (&[], |pair, budget| Ok(same_rules::holds(pair, budget)?.then_some(Proof::SameRules))),
    (&[], regular::prove),
    (&SIMPLIFIED, |pair, budget| {
        Ok(same_rules::holds(pair, budget)?.then_some(Proof::SameRulesSimplified))
    }),
    (&NO_LEFT_RECURSION, |pair, budget| {
        Ok(bisimulation::holds(pair, budget)?.then_some(Proof::Bisimulation))
    }),
    (&SIMPLIFIED, regular::prove),
];

/// Looks for a proof that the productions derive the same sentences, with terminals matched by name
/// and no regard to precedence. Fails only if it is cancelled.
pub(super) fn prove_equal(
    first: &Grammar,
    second: &Grammar,
    budget: &mut Budget,
) -> Result<Option<Proof>, Stopped> {
    for (preparation, method) in ATTEMPTS {
        let outcome = budget.lend(budget.remaining() / 2, |budget| {
            let first = prepared(first, preparation, budget)?;
            let second = prepared(second, preparation, budget)?;
            Ok(method(&Pair::new([&first, &second]), budget)?)
        });
        match outcome {
            Ok(Some(proof)) => return Ok(Some(proof)),
            Err(Refusal::Cancelled) => return Err(Stopped::Cancelled),
            Ok(None) | Err(_) => {}
        }
    }
    Ok(None)
}

fn prepared(
    grammar: &Grammar,
    transformations: &[Transformation],
    budget: &mut Budget,
) -> Result<Grammar, Refusal> {
    budget.spend(grammar.size())?;
    transformations
        .iter()
        .try_fold(grammar.clone(), |so_far, it| it.apply(&so_far, &Choices::default(), budget))
}
