//! Rewrites that remove a cause of ambiguity and keep the language.

mod dangling;
mod layers;
#[cfg(test)]
mod tests;

use super::{Cause, Witness, attempt};
use crate::analysis::Usefulness;
use crate::sentences::Parser;
use crate::{Budget, Grammar, Stopped};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fix {
    /// Gives the operators levels of precedence, in the order written and the loosest first.
    Precedence(Associativity),
    /// Gives each `else` to the nearest `if`.
    NearestElse,
    /// Moves the left or the right recursion to a rule of its own.
    SeparateRecursion,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
}

/// The fixes that leave the witness's phrase with one tree, the best first, each with the grammar
/// that it makes. Fails only when cancelled.
pub fn fixes(
    grammar: &Grammar,
    witness: &Witness,
    budget: &mut Budget,
) -> Result<Vec<(Fix, Grammar)>, Stopped> {
    let nearest_else = dangling::bind_to_nearest(grammar, witness.productions);
    let mut candidates = Vec::from_iter(nearest_else.map(|fixed| (Fix::NearestElse, fixed)));
    if witness.cause == Cause::BothRecursive {
        let layered = attempt(budget, u64::MAX, |budget| {
            layers::layer(grammar, witness.nonterminal, budget)
        })?;
        candidates.extend(layered.into_iter().flatten());
    }
    let mut fixes = Vec::new();
    for (fix, fixed) in candidates {
        if attempt(budget, u64::MAX, |budget| cures(grammar, &fixed, witness, budget))?
            == Some(true)
        {
            fixes.push((fix, fixed));
        }
    }
    Ok(fixes)
}

fn cures(
    old: &Grammar,
    fixed: &Grammar,
    witness: &Witness,
    budget: &mut Budget,
) -> Result<bool, Stopped> {
    let usefulness = Usefulness::new(fixed);
    if !fixed.nonterminals().skip(old.nonterminals().len()).all(|it| usefulness.is_useful(it)) {
        return Ok(false);
    }
    let parser = Parser::new(fixed);
    let parse = parser.parse_from(witness.nonterminal, &witness.phrase_terminals(), budget)?;
    Ok(parse.is_accepted() && !parse.count(budget)?.is_ambiguous())
}
