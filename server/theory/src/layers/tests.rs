use std::collections::HashSet;

use super::*;
use crate::sentences::Parser;
use crate::testing::{
    grammar, random_operator_text, random_texts_with_precedence, sentences, show,
};
use crate::{ProductionId, TerminalId};

const MOST_TREES: usize = 40;

fn budget() -> Budget {
    Budget::new(u64::MAX)
}

/// Gives each tree as the written productions of its leftmost derivation, unless there are many.
fn trees(
    (layered, parser): (&Layered, &Parser<'_>),
    sentence: &[TerminalId],
) -> Option<HashSet<Vec<ProductionId>>> {
    let parse = parser.parse(sentence, &mut budget()).unwrap();
    let trees = parse.trees(MOST_TREES, &mut budget()).unwrap();
    let written = trees.iter().map(|tree| tree.left_parse().filter_map(|id| layered.origins[id]));
    let distinct: HashSet<_> = written.map(Iterator::collect).collect();
    assert_eq!(distinct.len(), trees.len(), "a tree is doubled in\n{}", show(&layered.grammar));
    (trees.len() < MOST_TREES).then_some(distinct)
}

/// Returns whether the precedence settles anything.
fn keeps_the_trees(text: &str) -> bool {
    let written = Layered::unchanged(&grammar(text));
    let Some(layered) = by_table(&written.grammar, &mut budget()).unwrap() else { return false };
    assert!(!layered.grammar.has_precedence());
    let [before, after] = [&written, &layered].map(|each| Parser::new(&each.grammar));
    for words in sentences(&written.grammar, 5) {
        let sentence: Vec<_> =
            words.iter().filter_map(|word| written.grammar.terminal_named(word)).collect();
        assert_eq!(
            trees((&layered, &after), &sentence),
            trees((&written, &before), &sentence),
            "{words:?} in\n{text}\n\n{}",
            show(&layered.grammar)
        );
    }
    true
}

#[track_caller]
fn check(text: &str, rules: &[&str]) {
    let layered = by_table(&grammar(text), &mut budget()).unwrap().expect("layers");
    assert_eq!(show(&layered.grammar).lines().collect::<Vec<_>>(), rules);
}

#[test]
fn any_grammar_keeps_the_trees_of_its_table() {
    let settled = random_texts_with_precedence(1).take(1500).filter(|text| keeps_the_trees(text));
    assert!(settled.count() > 100);
}

#[test]
fn operators_keep_the_trees_of_their_table() {
    let rng = &mut fastrand::Rng::with_seed(1);
    assert!((0..100).filter(|_| keeps_the_trees(&random_operator_text(rng))).count() > 80);
}

#[test]
fn the_usual_cases_get_the_textbook_rules() {
    check(
        "%nonassoc <\n%left + -\nE -> E < E | E + E | E - E | ( E ) | n",
        &["E -> E' < E' | E'", "E' -> E' + E'' | E' - E'' | E''", "E'' -> ( E ) | n"],
    );
    check(
        "%right if else\nS -> if S | if S else S | go",
        &["S -> if S | if S' else S | go", "S' -> if S' else S' | go"],
    );
}

#[test]
fn fewer_trees_are_among_more() {
    let [left, right] = ["%left", "%right"].map(|side| {
        by_table(&grammar(&format!("{side} +\nE -> E + E | n")), &mut budget()).unwrap().unwrap()
    });
    let all = Layered::unchanged(&grammar("E -> E + E | n"));
    let is_within = |one: &Layered, other| one.has_only_trees_of(other, &mut budget()).unwrap();
    assert!(is_within(&left, &all) && is_within(&left, &left));
    assert!(!is_within(&all, &left) && !is_within(&left, &right));
}
