//! Comparing the languages of two files, whose terminals need not be alike.

use cfg_theory::sentences::{self, Comparison, Which};
use cfg_theory::{Budget, Grammar, Id, Origin, Symbol, TerminalId};
use regex_syntax::hir::ClassUnicode;

use super::sentences::{Lexicon, Tester};
use crate::limits::{MAX_ATOM_SYMBOLS, SENTENCE_STEPS};
use crate::present::{Text, pasteable, text};
use crate::syntax::Source;
use crate::syntax::alphabet::characters::{self, Partition};
use crate::syntax::alphabet::plainest_member;

pub(crate) enum Compared {
    SameUpTo { length: usize },
    Different { only_in: Which, names: Vec<String>, typed: String },
}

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
    let found = sentences::compare(&sources[0].grammar, &sources[1].grammar, max_length, budget);
    let (only_in, sentence) = match found.map_err(|it| it.to_string())? {
        Comparison::SameUpTo { length } => return Ok(Compared::SameUpTo { length }),
        Comparison::Different { only_in, sentence } => (only_in, sentence),
    };
    let (has, lacks) = (sources[only_in as usize], sources[1 - only_in as usize]);
    let typed = Lexicon::new(has).write(&sentence);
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
    Ok(Compared::Different { only_in, names: names(&has.grammar, &sentence), typed })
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
    let rows = [rows_of(sources[0])?, rows_of(sources[1])?];
    let sets: Vec<_> = rows.iter().flatten().flatten().cloned().collect();
    let partition = Partition::new(&sets, MAX_ATOM_SYMBOLS)
        .ok_or("the files tell too many sets of characters apart")?;
    let grammars = [0, 1].map(|side| over_blocks(&sources[side].grammar, &rows[side], &partition));
    let found = sentences::compare(&grammars[0], &grammars[1], max_length, budget);
    Ok(match found.map_err(|it| it.to_string())? {
        Comparison::SameUpTo { length } => Compared::SameUpTo { length },
        Comparison::Different { only_in, sentence } => {
            let text: String = sentence
                .iter()
                .filter_map(|it| plainest_member(&partition.blocks[it.index()]))
                .collect();
            let typed =
                if text.is_empty() { "ε".to_owned() } else { pasteable(&text).into_owned() };
            Compared::Different { only_in, names: text.chars().map(String::from).collect(), typed }
        }
    })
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
            Ok(Compared::SameUpTo { .. }) => "same".to_owned(),
            Ok(Compared::Different { typed, .. }) => typed,
            Err(reason) => reason.to_string(),
        }
    }

    #[test]
    fn character_grammars_are_compared_by_their_characters() {
        let scannerless = |rules| format!("# cfg: scannerless\n{rules}");
        assert_eq!(
            compared(&scannerless("s ::= [a-c]+"), &scannerless("s ::= ('a' | [b-c]) s?")),
            "same"
        );
        assert_eq!(
            compared(&scannerless("s ::= 'x' [a-d]"), &scannerless("s ::= 'xa' | 'x' [b-c]")),
            "xd"
        );
        assert_eq!(compared(&scannerless("s ::= /ab?/"), "s -> 'ab' | 'a'"), "same");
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
