//! These tests hold the analyses against their definitions, computed by plain iteration.

use std::collections::BTreeSet;

use super::*;
use crate::testing::{grammar, random_grammars, sentences, show, spell};
use crate::{Budget, Draft, Lookahead, NonterminalId, Symbol};

fn saturate<T: Ord>(step: impl Fn(&BTreeSet<T>) -> Vec<T>) -> BTreeSet<T> {
    let mut found = BTreeSet::new();
    loop {
        let before = found.len();
        found.extend(step(&found));
        if found.len() == before {
            return found;
        }
    }
}

fn heads_with_a_body_of(grammar: &Grammar, terminals_count: bool) -> BTreeSet<Symbol> {
    saturate(|found: &BTreeSet<Symbol>| {
        let counts =
            |it: &Symbol| found.contains(it) || (terminals_count && it.terminal().is_some());
        grammar
            .productions()
            .filter(|it| it.body.iter().all(counts))
            .map(|it| it.head.into())
            .collect()
    })
}

/// Finds the pairs (A, X) with A ⇒⁺ αXβ, where `fits` accepts the α and β of each step.
fn derives(
    grammar: &Grammar,
    fits: impl Fn(&[Symbol], &[Symbol]) -> bool,
) -> BTreeSet<(Symbol, Symbol)> {
    saturate(|found: &BTreeSet<(Symbol, Symbol)>| {
        let mut pairs = Vec::new();
        for production in grammar.productions() {
            for (at, &symbol) in production.body.iter().enumerate() {
                if fits(&production.body[..at], &production.body[at + 1..]) {
                    let further = found.iter().filter(|pair| pair.0 == symbol).map(|pair| pair.1);
                    pairs.extend(further.chain([symbol]).map(|to| (production.head.into(), to)));
                }
            }
        }
        pairs
    })
}

fn for_each_nonterminal(check: impl Fn(&Grammar, &Analysis, NonterminalId)) {
    for grammar in random_grammars(7).take(300) {
        println!("{}", show(&grammar));
        let analysis = Analysis::new(&grammar);
        grammar.nonterminals().for_each(|it| check(&grammar, &analysis, it));
    }
}

#[test]
fn symbol_sets_follow_their_definitions() {
    for_each_nonterminal(|grammar, analysis, it| {
        let (symbol, start) = (Symbol::from(it), Symbol::from(grammar.start()));
        let (nullable, productive) =
            (heads_with_a_body_of(grammar, false), heads_with_a_body_of(grammar, true));
        let vanishes = |symbols: &[Symbol]| symbols.iter().all(|it| nullable.contains(it));
        let ends = |symbols: &[Symbol]| {
            symbols.iter().all(|it| it.terminal().is_some() || productive.contains(it))
        };
        let from_start = |pairs: BTreeSet<_>| symbol == start || pairs.contains(&(start, symbol));
        assert_eq!(analysis.nullable.contains(it), nullable.contains(&symbol));
        assert_eq!(analysis.usefulness.is_productive(it), productive.contains(&symbol));
        assert_eq!(analysis.usefulness.is_reachable(it), from_start(derives(grammar, |_, _| true)));
        let in_context = from_start(derives(grammar, |left, right| ends(left) && ends(right)));
        assert_eq!(analysis.usefulness.is_useful(it), in_context && productive.contains(&symbol));
        let corners = derives(grammar, |left, _| vanishes(left));
        assert_eq!(analysis.left_recursion.contains(it), corners.contains(&(symbol, symbol)));
        let units = derives(grammar, |left, right| vanishes(left) && vanishes(right));
        assert_eq!(analysis.cycles.contains(it), units.contains(&(symbol, symbol)));
    });
}

#[test]
fn first_and_follow_are_what_their_reasons_show() {
    for_each_nonterminal(|grammar, analysis, it| {
        let Analysis { nullable, lookaheads, usefulness, .. } = analysis;
        let corners = derives(grammar, |left, _| nullable.all(left));
        let last = derives(grammar, |_, right| nullable.all(right));
        let ends = |outer: Symbol| outer == it.into() || last.contains(&(outer, it.into()));
        assert_eq!(lookaheads.follow(it).contains(Lookahead::End), ends(grammar.start().into()));
        for terminal in grammar.terminals() {
            let starts = |&outer: &Symbol| {
                outer == terminal.into() || corners.contains(&(outer, terminal.into()))
            };
            let follows =
                grammar.productions().filter(|it| usefulness.is_reachable(it.head)).any(|p| {
                    (0..p.body.len()).any(|at| {
                        ends(p.body[at]) && nullable.corners(&p.body[at + 1..]).iter().any(starts)
                    })
                });
            assert_eq!(lookaheads.first(it).contains(terminal), starts(&it.into()));
            assert_eq!(lookaheads.follow(it).contains(terminal), follows);

            let budget = &mut Budget::new(10_000);
            let chain = first_reason(grammar, analysis, it, terminal, budget);
            let reached = chain.map(|chain| grammar.symbol_at(chain[chain.len() - 1]));
            assert_eq!(reached, starts(&it.into()).then_some(terminal.into()));
            let reason = follow_reason(grammar, analysis, it, terminal.into(), budget);
            assert_eq!(
                reason.map(|it| grammar.symbol_at(it.steps[0])),
                follows.then_some(it.into())
            );
        }
    });
}

#[test]
fn conflicts_are_the_overlaps_of_predict_sets() {
    for_each_nonterminal(|grammar, Analysis { lookaheads, .. }, it| {
        let predicted = |&lookahead: &Lookahead| {
            grammar.alternatives(it).filter(|&p| lookaheads.predict(p).contains(lookahead)).count()
                > 1
        };
        let all = grammar.terminals().map(Lookahead::from).chain([Lookahead::End]);
        let conflicts = lookaheads.conflicts(grammar, it);
        assert!(conflicts.iter().eq(all.filter(predicted)));
        assert_eq!(lookaheads.has_conflict(grammar, it), !conflicts.is_empty());
    });
}

#[test]
fn no_sentence_is_shorter_than_the_shortest() {
    for_each_nonterminal(|grammar, analysis, it| {
        let mut rooted = Draft::of(grammar);
        rooted.start = it;
        let all = sentences(&rooted.finish(), 3);
        let shortest = analysis.shortest.sentence(grammar, &[it.into()], 3);
        assert_eq!(shortest.as_ref().map(Vec::len), all.iter().map(Vec::len).min());
        if let Some(shortest) = shortest {
            assert!(all.contains(
                &shortest.iter().map(|&it| grammar.name(it).to_owned()).collect::<Vec<_>>()
            ));
        }
    });
}

#[test]
fn a_loop_leads_back_to_where_it_began() {
    for_each_nonterminal(|grammar, analysis, it| {
        let found = analysis.left_recursion.shortest_loop(it);
        assert_eq!(found.is_some(), analysis.left_recursion.contains(it));
        let mut at = Symbol::from(it);
        for step in found.into_iter().flat_map(|it| it.steps) {
            assert_eq!(at, grammar.production(step.production).head.into());
            at = grammar.symbol_at(step);
        }
        assert_eq!(at, it.into());
    });
}

#[test]
fn the_input_before_a_choice_is_one_where_the_lookahead_follows() {
    let grammar = grammar("S -> A b | x y B a\nB -> z A\nA -> a | ε");
    let analysis = Analysis::new(&grammar);
    let (choice, a) =
        (grammar.nonterminal_named("A").unwrap(), grammar.terminal_named("a").unwrap());
    assert_eq!(analysis.prefixes.length(choice), Some(0));
    let reason =
        follow_reason(&grammar, &analysis, choice, a.into(), &mut Budget::new(100)).unwrap();
    assert_eq!(spell(&grammar, &reason.prefix(&grammar, &analysis, 9).unwrap()), "x y z");
}

#[test]
fn a_long_ring_needs_no_stack() {
    let rules = (0..50_000).map(|n| format!("A{n} -> A{} x | y\n", (n + 1) % 50_000));
    let grammar = grammar(&rules.collect::<String>());
    let analysis = Analysis::new(&grammar);
    assert_eq!(analysis.left_recursion.group(grammar.start()).len(), 50_000);
    assert!(!analysis.left_recursion.shortest_loop(grammar.start()).unwrap().is_whole);
}
