use std::collections::{BTreeMap, BTreeSet};

use super::*;
use crate::lr::{Action, Method};
use crate::testing::{grammar, random_texts_with_precedence, spell};

const LONGEST: usize = 5;
/// A table with a cycle can grow its stack for ever, so the enumeration stops at this height.
const HIGHEST_STACK: usize = 14;

/// Runs the parser on `stacks` until it shifts `lookahead`. Gives the stacks on the way, and after.
fn read(
    automaton: &Automaton<'_>,
    stacks: &BTreeSet<Vec<StateId>>,
    lookahead: Lookahead,
) -> Option<[BTreeSet<Vec<StateId>>; 2]> {
    let mut seen = stacks.clone();
    let mut shifted = BTreeSet::new();
    let mut pending: Vec<_> = stacks.iter().cloned().collect();
    while let Some(stack) = pending.pop() {
        if stack.len() > HIGHEST_STACK || seen.len() > 200 {
            return None;
        }
        for action in automaton.actions(stack[stack.len() - 1], lookahead) {
            match action {
                Action::Shift(target) => drop(shifted.insert([&stack[..], &[target]].concat())),
                Action::Reduce(id) => {
                    let production = automaton.grammar().production(id);
                    let mut next = stack[..stack.len() - production.body.len()].to_vec();
                    next.push(automaton.goto(next[next.len() - 1], production.head).unwrap());
                    if seen.insert(next.clone()) {
                        pending.push(next);
                    }
                }
                Action::Accept => {}
            }
        }
    }
    Some([seen, shifted])
}

type Inputs = BTreeMap<(StateId, Lookahead), Vec<Vec<TerminalId>>>;

/// Lists all the short inputs that lead to each state with each lookahead, the shortest first.
fn enumerate(automaton: &Automaton<'_>) -> Option<Inputs> {
    let terminals = automaton.grammar().terminals().map(Lookahead::from);
    let mut found = Inputs::new();
    let mut layer = vec![(Vec::new(), BTreeSet::from([vec![StateId::start()]]))];
    for _ in 0..=LONGEST {
        for (input, stacks) in std::mem::take(&mut layer) {
            for lookahead in terminals.clone().chain([Lookahead::End]) {
                let [seen, shifted] = read(automaton, &stacks, lookahead)?;
                for stack in seen {
                    let inputs = found.entry((stack[stack.len() - 1], lookahead)).or_default();
                    inputs.push(input.clone());
                }
                if let Some(terminal) = lookahead.terminal().filter(|_| !shifted.is_empty()) {
                    layer.push(([&input[..], &[terminal]].concat(), shifted));
                }
            }
        }
    }
    Some(found)
}

#[test]
fn each_arrival_is_a_shortest_one_that_running_the_parser_finds() {
    let budget = &mut Budget::new(u64::MAX);
    let mut with_dead_productions = 0;
    for (round, text) in random_texts_with_precedence(7).take(900).enumerate() {
        let grammar = grammar(&text);
        let method = [Method::Lalr1, Method::Ielr1, Method::Lr1][round % 3];
        let mut automaton = Automaton::resolved(&grammar, method, budget).unwrap();
        if round % 2 == 0 {
            automaton = automaton.decide(|production| production, budget).unwrap();
        }
        let Some(inputs) = enumerate(&automaton) else { continue };
        let found = Reachability::new(&automaton, None, budget).unwrap();
        for state in automaton.states() {
            for lookahead in grammar.terminals().map(Lookahead::from).chain([Lookahead::End]) {
                let arrival = found.arrival(state, &[lookahead].into_iter().collect(), LONGEST);
                let Some(inputs) = inputs.get(&(state, lookahead)) else {
                    assert_eq!(arrival, None, "{text}");
                    continue;
                };
                let input = arrival.expect(&text).input;
                assert!(input.len() == inputs[0].len() && inputs.contains(&input), "{text}");
                for action in automaton.actions(state, lookahead) {
                    let is_dead = |&id: &ProductionId| action == Action::Reduce(id);
                    assert!(!found.dead_productions().iter().any(is_dead), "{text}");
                }
            }
        }
        with_dead_productions += usize::from(!found.dead_productions().is_empty());
    }
    assert!(with_dead_productions > 50, "{with_dead_productions}");
}

fn dead(text: &str, recovery: &str) -> Vec<String> {
    let grammar = grammar(text);
    let budget = &mut Budget::new(u64::MAX);
    let automaton = Automaton::resolved(&grammar, Method::Lalr1, budget).unwrap();
    let automaton = automaton.decide(|production| production, budget).unwrap();
    let found = Reachability::new(&automaton, grammar.terminal_named(recovery), budget).unwrap();
    let body = |&id: &ProductionId| spell(&grammar, grammar.production(id).body);
    found.dead_productions().iter().map(body).collect()
}

#[test]
fn a_production_that_the_table_lists_can_be_dead() {
    assert_eq!(dead("S -> A ! n | n ! | A ?\nA -> n", ""), ["A ! n"]);
}

#[test]
fn recovery_needs_no_lookahead() {
    let text = "S -> error | A error | A b\nA -> ε";
    assert_eq!(dead(text, ""), ["A error"]);
    assert_eq!(dead(text, "error"), [""; 0]);
}
