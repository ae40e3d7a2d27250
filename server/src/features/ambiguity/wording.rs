//! Verdicts in words: plain sentences, with the user's symbols between backticks.

use cfg_theory::ambiguity::{Cause, Proof, Searched, Suspicion, Witness};
use cfg_theory::{ProductionId, Symbol};

pub(crate) use super::readings::readings;
use crate::features::classes::{alternative, method_name};
use crate::features::wording::counted;
use crate::syntax::Source;

/// The two readings of the smallest ambiguous phrase, then their cause.
pub(crate) fn witness(source: &Source, witness: &Witness) -> String {
    format!("{}. {}.", two_readings(source, witness), cause(source, witness))
}

/// One sentence, without its full stop.
pub(crate) fn two_readings(source: &Source, witness: &Witness) -> String {
    let (name, phrase) = (source.spell(witness.nonterminal), witness.phrase_terminals());
    if phrase.is_empty() {
        return format!("`{name}` has two trees for the empty string");
    }
    let [one, other] = readings(source, witness);
    format!(
        "`{name}` has two trees for `{}`: `{one}` and `{other}`",
        source.spell_sentence(&phrase)
    )
}

/// A short stable name, for JSON.
pub(crate) fn cause_name(cause: Cause) -> &'static str {
    match cause {
        Cause::TwoEmpty => "two-empty",
        Cause::Cycle => "cycle",
        Cause::Prefix => "prefix",
        Cause::Suffix => "suffix",
        Cause::BothRecursive => "both-recursive",
        Cause::SameString => "same-string",
        Cause::Trade => "trade",
    }
}

pub(crate) fn suspicion(source: &Source, &Suspicion { cause, productions }: &Suspicion) -> String {
    let name = source.spell(source.grammar.production(productions[0]).head);
    let [one, other] = shorter_first(source, productions).map(|it| alternative(source, it));
    let pattern = match cause {
        Cause::TwoEmpty => format!("both {one} and {other} can be empty"),
        Cause::Cycle => format!("it can derive itself through {one}"),
        Cause::Prefix => format!("the recursive {one} is a prefix of {other}"),
        Cause::Suffix => format!("the recursive {one} is a suffix of {other}"),
        Cause::BothRecursive => "it is both left- and right-recursive".to_owned(),
        Cause::SameString => format!("{one} and {other} derive the same string"),
        Cause::Trade => {
            format!("in {one}, optional or repeating neighbours can take the same terminal")
        }
    };
    format!(
        "`{name}` may be ambiguous: {pattern}. The search found neither an example nor a proof that there is none."
    )
}

pub(crate) fn proof_name(proof: Proof) -> &'static str {
    match proof {
        Proof::EmptyLanguage => "empty language",
        Proof::Ll1 => "LL(1)",
        Proof::Lr(method) => method_name(method),
        Proof::Lookahead => "further lookahead",
        Proof::Approximation => "regular approximation",
        Proof::Exhaustion => "exhaustion",
    }
}

pub(crate) fn proof(proof: Proof) -> String {
    match proof {
        Proof::EmptyLanguage => "The grammar has no sentence, so none has two trees.".to_owned(),
        Proof::Ll1 | Proof::Lr(_) => format!(
            "The {} table of the useful rules has no conflict, so a parser never has a choice.",
            proof_name(proof)
        ),
        Proof::Lookahead => "At each conflict of the LALR(1) table, further input always rules \
            out every action but one."
            .to_owned(),
        Proof::Approximation => "Even with each symbol widened to a regular language, no two \
            alternatives share a string, and none splits a string in two ways."
            .to_owned(),
        Proof::Exhaustion => "The language is finite, and each sentence has one tree.".to_owned(),
    }
}

/// How far a search without result went.
pub(crate) fn searched(searched: Searched) -> String {
    let sentences = match searched.shorter_than.checked_sub(1) {
        None | Some(0) => "The search found no example".to_owned(),
        Some(length) => {
            format!("No sentence of up to {} has two trees", counted(length, "terminal"))
        }
    };
    match searched.open_conflicts {
        None => format!("{sentences}, and the LR automaton is too large to build."),
        Some(0) => format!("{sentences}, and no proof applies."),
        Some(count) => format!(
            "{sentences}, and following {} of the LALR(1) table gave neither an example nor a proof.",
            counted(count, "conflict")
        ),
    }
}

/// The `if` and the `else` of a dangling else, as this grammar spells them.
pub(super) fn dangling_words<'s>(source: &'s Source, witness: &Witness) -> [&'s str; 2] {
    let grammar = &source.grammar;
    let [short, long] =
        shorter_first(source, witness.productions).map(|it| grammar.production(it).body);
    let optional_tail = || {
        let tail = long.last()?.nonterminal()?;
        grammar.alternatives(tail).find_map(|it| it.body.first())
    };
    [short.first(), long.get(short.len()).or_else(optional_tail)]
        .map(|symbol| symbol.map_or("ε", |&it: &Symbol| source.spell(it)))
}

/// One sentence, without its full stop.
pub(crate) fn cause(source: &Source, witness: &Witness) -> String {
    let name = source.spell(witness.nonterminal);
    let [one, other] = witness.productions.map(|it| alternative(source, it));
    let [short, long] =
        shorter_first(source, witness.productions).map(|it| alternative(source, it));
    let is_split = witness.productions[0] == witness.productions[1];
    match witness.cause {
        Cause::Cycle => format!("`{name}` can derive itself, any number of times"),
        Cause::BothRecursive => {
            format!(
                "`{name}` is both left- and right-recursive, and nothing says which side binds tighter"
            )
        }
        _ if is_split => {
            format!("The symbols of {one} can share out the same terminals in two ways")
        }
        Cause::Prefix => {
            let [opener, continuation] = dangling_words(source, witness);
            format!(
                "{short} is a prefix of {long}, so `{continuation}` can belong to either `{opener}`"
            )
        }
        Cause::Suffix => format!("{short} is a suffix of {long}, and either can be the outer one"),
        Cause::TwoEmpty | Cause::SameString | Cause::Trade => {
            format!("Both {one} and {other} derive it")
        }
    }
}

fn shorter_first(source: &Source, mut productions: [ProductionId; 2]) -> [ProductionId; 2] {
    productions.sort_by_key(|&it| source.grammar.production(it).body.len());
    productions
}
