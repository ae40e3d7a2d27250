//! Comparing the languages of two files, whose terminals need not be alike.

mod wording;

use cfg_theory::sentences::{self, Comparison, Proof, Which};
use cfg_theory::{Budget, Grammar, Id, Origin, Stopped, Symbol, TerminalId};
use regex_syntax::hir::ClassUnicode;

use super::sentences::{Lexicon, Tester};
use crate::limits::{MAX_ATOM_SYMBOLS, SENTENCE_STEPS};
use crate::present::{Text, pasteable, text};
use crate::syntax::Source;
use crate::syntax::alphabet::characters::{self, Partition};
use crate::syntax::alphabet::plainest_member;

pub(crate) enum Compared {
    Equal(Proof),
    SameUpTo {
        length: usize,
    },
    /// `shortest` has a sentence that the other lacks, and no difference is shorter.
    Different {
        shortest: Which,
        only_in: [Surplus; 2],
    },
}

/// What one grammar has that the other lacks.
pub(crate) enum Surplus {
    Sentence { names: Vec<String>, typed: String },
    NoneUpTo { length: usize },
}

impl Surplus {
    pub(crate) fn names(&self) -> Option<&[String]> {
        match self {
            Self::Sentence { names, .. } => Some(names),
            Self::NoneUpTo { .. } => None,
        }
    }

    pub(crate) fn typed(&self) -> Option<&str> {
        match self {
            Self::Sentence { typed, .. } => Some(typed),
            Self::NoneUpTo { .. } => None,
        }
    }
}

/// Spells a sentence of one of the grammars.
type Speller<'s> = &'s dyn Fn(Which, &[TerminalId]) -> Result<Surplus, Text>;

/// Character grammars are compared by their characters, and others by the names of their terminals.
pub(crate) fn compare(
    sources: [&Source; 2],
    max_length: usize,
    budget: &mut Budget,
) -> Result<Compared, Text> {
    if let Some((source, &exception)) =
        sources.iter().find_map(|it| Some((it, it.map.inexact.keys().next()?)))
    {
        let exception = source.printer().symbol(exception);
        return Err(text!("the answer could depend on what {exception} excludes", exception));
    }
    if sources.iter().any(|it| it.alphabet.is_of_characters()) {
        return by_characters(sources, max_length, budget);
    }
    refuse_namesakes(sources)?;
    let spell = |only_in: Which, sentence: &[TerminalId]| {
        let (has, lacks) = (sources[only_in as usize], sources[1 - only_in as usize]);
        let typed = Lexicon::new(has).write(sentence);
        let is_shared = || {
            Tester::new(lacks)
                .attempt(&typed, 0, &mut Budget::new(SENTENCE_STEPS))
                .is_ok_and(|it| it.is_accepted())
        };
        if sources.iter().any(|it| it.alphabet.has_patterns()) && is_shared() {
            return Err(text!(
                "terminals are compared by name, but both files accept `{typed}`, as different terminals",
                typed
            ));
        }
        Ok(Surplus::Sentence { names: names(&has.grammar, sentence), typed })
    };
    decide(sources.map(|it| &it.grammar), &spell, max_length, budget)
}

/// Names the method of a proof, for JSON.
pub(crate) fn proof_name(proof: Proof) -> &'static str {
    proof_labels(proof).0
}

/// Tells how the proof goes, in a sentence.
pub(crate) fn proof_method(proof: Proof) -> &'static str {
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

/// Most differences are short, so a short search comes before the proof and a long one after it.
fn decide(
    grammars @ [first, second]: [&Grammar; 2],
    spell: Speller<'_>,
    max_length: usize,
    budget: &mut Budget,
) -> Result<Compared, Text> {
    let failure = |stopped: Stopped| Text::from(stopped.to_string());
    let (share, search) =
        (budget.remaining() / 100, |it: &mut _| sentences::compare(first, second, max_length, it));
    let mut found = budget.lend(share, search).map_err(failure)?;
    if matches!(found, Comparison::SameUpTo { .. }) {
        let proof = budget.lend(40 * share, |it| sentences::prove_equal(first, second, it));
        if let Some(proof) = proof.map_err(failure)? {
            return Ok(Compared::Equal(proof));
        }
        found = search(budget).map_err(failure)?;
    }
    let (shortest, sentence) = match found {
        Comparison::SameUpTo { length } => return Ok(Compared::SameUpTo { length }),
        Comparison::Different { only_in, sentence } => (only_in, sentence),
    };
    let other = if shortest == Which::First { Which::Second } else { Which::First };
    let reverse = |it: &mut _| sentences::compare_one_way(grammars, other, max_length, it);
    // Nothing shorter than the first difference can be missing, however soon the search stops.
    let at_least = sentence.len().saturating_sub(1);
    let mut only_in = [
        spell(shortest, &sentence)?,
        match budget.lend(20 * share, reverse).map_err(failure)? {
            Comparison::SameUpTo { length } => Surplus::NoneUpTo { length: length.max(at_least) },
            Comparison::Different { sentence, .. } => spell(other, &sentence)?,
        },
    ];
    only_in.rotate_left(shortest as usize);
    Ok(Compared::Different { shortest, only_in })
}

fn refuse_namesakes([first, second]: [&Source; 2]) -> Result<(), Text> {
    for terminal in first.grammar.terminals() {
        let namesake = second.grammar.terminal_named(first.grammar.name(terminal));
        let patterns = first
            .alphabet
            .pattern_of(terminal)
            .zip(namesake.and_then(|it| second.alphabet.pattern_of(it)));
        if patterns.is_some_and(|(one, other)| one != other) {
            let name = first.printer().symbol(terminal);
            return Err(text!(
                "terminals are compared by name, but {name} has another pattern in each file",
                name
            ));
        }
    }
    Ok(())
}

fn by_characters(
    sources: [&Source; 2],
    max_length: usize,
    budget: &mut Budget,
) -> Result<Compared, Text> {
    if sources.iter().any(|it| it.grammar.has_precedence()) {
        return Err("one is a character grammar, and precedence cannot be followed there".into());
    }
    let rows = [rows_of(sources[0])?, rows_of(sources[1])?];
    let sets: Vec<_> = rows.iter().flatten().flatten().cloned().collect();
    let partition = Partition::new(&sets, MAX_ATOM_SYMBOLS)
        .ok_or("the files tell too many sets of characters apart")?;
    let grammars = [0, 1].map(|side| over_blocks(&sources[side].grammar, &rows[side], &partition));
    let spell = |_, sentence: &[TerminalId]| {
        let text: String = sentence
            .iter()
            .filter_map(|it| plainest_member(&partition.blocks[it.index()]))
            .collect();
        let typed = if text.is_empty() { "ε".to_owned() } else { pasteable(&text).into_owned() };
        Ok(Surplus::Sentence { names: text.chars().map(String::from).collect(), typed })
    };
    decide(grammars.each_ref(), &spell, max_length, budget)
}

/// Gives each terminal as so many sets of characters in a row.
fn rows_of(source: &Source) -> Result<Vec<Vec<ClassUnicode>>, Text> {
    let Source { grammar, alphabet, .. } = source;
    let row = |terminal| {
        let literal = alphabet.literal_of(grammar, terminal).map(characters::of_literal);
        literal.or_else(|| Some(vec![alphabet.characters_of(terminal)?])).ok_or_else(|| {
            let name = source.printer().symbol(terminal);
            text!(
                "one is a character grammar, and {name} cannot be spelled out in characters",
                name
            )
        })
    };
    grammar.terminals().map(row).collect()
}

/// The blocks are the terminals, and each old symbol is a nonterminal that is named by a number.
fn over_blocks(grammar: &Grammar, rows: &[Vec<ClassUnicode>], partition: &Partition) -> Grammar {
    let mut builder = cfg_theory::GrammarBuilder::default();
    let blocks: Vec<_> =
        (0..partition.blocks.len()).map(|it| builder.terminal(&it.to_string())).collect();
    let mut count = 0;
    let mut fresh = |builder: &mut cfg_theory::GrammarBuilder| {
        count += 1;
        builder.nonterminal(&count.to_string(), Origin::Helper)
    };
    let nonterminals: Vec<_> = grammar.nonterminals().map(|_| fresh(&mut builder)).collect();
    let mut terminals = Vec::new();
    for row in rows {
        let mut body = Vec::new();
        for set in row {
            let position = fresh(&mut builder);
            for block in partition.blocks_in(set) {
                builder.production(position, &[blocks[block].into()]);
            }
            body.push(position.into());
        }
        let whole = fresh(&mut builder);
        builder.production(whole, &body);
        terminals.push(whole);
    }
    for production in grammar.productions() {
        let body = production.body.iter().map(|symbol| match symbol {
            Symbol::Terminal(it) => terminals[it.index()].into(),
            Symbol::Nonterminal(it) => nonterminals[it.index()].into(),
        });
        builder.production(nonterminals[production.head.index()], &body.collect::<Vec<_>>());
    }
    builder.finish(nonterminals[grammar.start().index()])
}

fn names(grammar: &Grammar, sentence: &[TerminalId]) -> Vec<String> {
    sentence.iter().map(|&it| grammar.name(it).to_owned()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::read;

    fn compared(first: &str, second: &str) -> String {
        match compare([&read(first), &read(second)], 6, &mut Budget::new(1_000_000)) {
            Ok(Compared::Equal(proof)) => proof_name(proof).to_owned(),
            Ok(Compared::SameUpTo { .. }) => "same".to_owned(),
            Ok(Compared::Different { only_in, .. }) => {
                let show = |it| match it {
                    Surplus::Sentence { typed, .. } => typed,
                    Surplus::NoneUpTo { .. } => "none".to_owned(),
                };
                only_in.map(show).join(", ")
            }
            Err(reason) => reason.to_string(),
        }
    }

    #[test]
    fn character_grammars_are_compared_by_their_characters() {
        let scannerless = |rules| format!("# cfg: scannerless\n{rules}");
        assert_eq!(
            compared(&scannerless("s ::= [a-c]+"), &scannerless("s ::= ('a' | [b-c]) s?")),
            "regular"
        );
        assert_eq!(
            compared(&scannerless("s ::= 'x' [a-d]"), &scannerless("s ::= 'xa' | 'x' [b-c]")),
            "xd, none"
        );
        assert_eq!(compared(&scannerless("s ::= /ab?/"), "s -> 'ab' | 'a'"), "same-rules");
    }

    #[test]
    fn each_direction_gets_its_own_shortest_sentence() {
        assert_eq!(compared("S -> aSb | ab", "S -> aSb | b"), "a b, b");
        assert_eq!(compared("S -> aSb | ab", "S -> aSb | ε"), "none, ε");
    }

    #[test]
    fn nothing_is_claimed_that_rests_on_a_name_alone() {
        assert!(
            compared("%token N /[0-9]+/\nS -> N", "%token N /[1-9]+/\nS -> N")
                .contains("another pattern")
        );
        assert!(
            compared("%token N /[0-9]+/\nS -> N", "S -> [0-9]+").contains("both files accept `1`")
        );
    }
}
