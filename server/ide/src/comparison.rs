//! Comparing the languages of two files, whose terminals need not be alike.

mod characters;
mod plain;
mod search;
#[cfg(test)]
mod tests;
mod tokens;
mod wording;

use cfg_base::present::{Text, text};
use cfg_syntax::Source;
use cfg_theory::Budget;
use cfg_theory::sentences::Proof;

pub use self::search::{Compared, Surplus};

pub struct Verdict {
    pub compared: Compared,
    /// The sequences of terminals agree, and this clause tells why the texts may not.
    lexer_difference: Option<Text>,
}

/// Two token grammars are compared by their terminals, and any other pair by their characters.
pub fn compare(
    sources: [&Source; 2],
    max_length: usize,
    budget: &mut Budget,
) -> Result<Verdict, Text> {
    if let Some((source, &exception)) =
        sources.iter().find_map(|it| Some((it, it.map.inexact.keys().next()?)))
    {
        let exception = source.printer().symbol(exception);
        return Err(text!("the answer could depend on what {exception} excludes", exception));
    }
    match sources.iter().any(|it| it.lexer.is_of_characters()) {
        true => characters::compare(sources, max_length, budget),
        false => tokens::compare(sources, max_length, budget),
    }
}

/// Names the method of a proof, for JSON.
pub fn proof_name(proof: Proof) -> &'static str {
    proof_labels(proof).0
}

/// Tells how the proof goes, in a sentence.
pub fn proof_method(proof: Proof) -> &'static str {
    proof_labels(proof).1
}

fn proof_labels(proof: Proof) -> (&'static str, &'static str) {
    match proof {
        Proof::SameRules => {
            ("same-rules", "The rules are the same but for names, order and inlining.")
        }
        Proof::SameRulesSimplified => (
            "same-rules-simplified",
            "Without their empty rules and unit rules, they are the same but for names, order and \
            inlining.",
        ),
        Proof::Finite => ("finite", "Both languages are finite, and have the same sentences."),
        Proof::Regular => {
            ("regular", "Both are regular in form, and their finite automata are equivalent.")
        }
        Proof::Bisimulation => (
            "bisimulation",
            "After any input, what remains to be read is the same in both (a bisimulation).",
        ),
    }
}
