//! The classes of a grammar, in words: plain phrases, with the user's symbols between backticks.

use cfg_theory::classes::{Breach, Class, Classes};
use cfg_theory::lr::{Conflict, Item, Method};
use cfg_theory::{Budget, ProductionId, Symbol};

use super::Snapshot;
use super::wording::{listed, listed_lookaheads, lookahead};
use crate::syntax::Source;

const LONGEST_INPUT: usize = 24;
const MOST_SYMBOLS_ROUND_A_DOT: usize = 12;

pub(crate) fn classify(snapshot: &Snapshot) -> Classes {
    Classes::new(snapshot.grammar(), &snapshot.analysis, &mut Budget::new(Classes::STEPS))
}

/// Its field in JSON, and its name for people.
pub(crate) fn names(class: Class) -> (&'static str, &'static str) {
    match class {
        Class::Empty => ("empty", "empty language"),
        Class::Finite => ("finite", "finite language"),
        Class::Reduced => ("reduced", "reduced"),
        Class::EpsilonFree => ("epsilon_free", "ε-free"),
        Class::Proper => ("proper", "proper"),
        Class::Linear => ("linear", "linear"),
        Class::LeftLinear => ("left_linear", "left-linear"),
        Class::RightLinear => ("right_linear", "right-linear"),
        Class::Regular => ("regular", "regular form"),
        Class::Cnf => ("cnf", "Chomsky normal form"),
        Class::Gnf => ("gnf", "Greibach normal form"),
        Class::SimpleLl1 => ("simple_ll1", "simple LL(1)"),
        Class::QGrammar => ("q_grammar", "q-grammar"),
        Class::Ll1 => ("ll1", "LL(1)"),
        Class::Lr0 => ("lr0", method_name(Method::Lr0)),
        Class::Slr1 => ("slr1", method_name(Method::Slr1)),
        Class::Lalr1 => ("lalr1", method_name(Method::Lalr1)),
        Class::Lr1 => ("lr1", method_name(Method::Lr1)),
    }
}

pub(crate) fn method_name(method: Method) -> &'static str {
    match method {
        Method::Lr0 => "LR(0)",
        Method::Slr1 => "SLR(1)",
        Method::Lalr1 => "LALR(1)",
        Method::Lr1 => "LR(1)",
    }
}

/// Why the grammar is not in `class`, as a clause without a full stop.
pub(crate) fn breach(snapshot: &Snapshot, class: Class, breach: &Breach) -> String {
    let source = &*snapshot.source;
    let rule = |&production: &ProductionId| alternative(source, production);
    match breach {
        Breach::Derives(production) => {
            let body = source.grammar.production(*production).body;
            match shortest_input(snapshot, body) {
                Some(sentence) => format!("`{sentence}` is a sentence"),
                None => format!("{} derives a sentence", rule(production)),
            }
        }
        Breach::Grows(production) => format!("{} can repeat without end", rule(production)),
        Breach::Useless(nonterminal) => {
            let fault = match () {
                _ if !source.grammar.is_defined(*nonterminal) => "has no rule",
                _ if !snapshot.analysis.usefulness.is_productive(*nonterminal) => {
                    "derives no sentence"
                }
                _ => "is part of no sentence",
            };
            format!("`{}` {fault}", source.spell(*nonterminal))
        }
        Breach::EmptyAlternative(production) => {
            let head = source.grammar.production(*production).head;
            match class != Class::SimpleLl1 && head == source.grammar.start() {
                true => {
                    format!("{} is empty, and a right side uses the start symbol", rule(production))
                }
                false if source.is_helper(head) => format!("`{}` can be empty", source.spell(head)),
                false => format!("{} is empty", rule(production)),
            }
        }
        Breach::Cycle(production) => format!("{} starts a cycle", rule(production)),
        Breach::Shape(production) => format!("{} {}", rule(production), wrong_shape(class)),
        Breach::Ll1Conflict { alternatives: [one, other], lookahead: shared } => {
            format!(
                "{} predicts both {} and {}",
                lookahead(source, *shared),
                rule(one),
                rule(other)
            )
        }
        Breach::LrConflict { conflict: found, prefix } => conflict(snapshot, found, prefix),
    }
}

/// An input that reaches the conflict, and the actions that compete, without a full stop.
pub(crate) fn conflict(snapshot: &Snapshot, conflict: &Conflict, prefix: &[Symbol]) -> String {
    let source = &*snapshot.source;
    let place = match shortest_input(snapshot, prefix) {
        _ if snapshot.analysis.shortest.length_of(prefix) == Some(0) => "at the start".to_owned(),
        Some(input) => format!("after `{input}`"),
        None => format!("after `{}`", source.spell_body(prefix)),
    };
    let ahead = match conflict.lookaheads.len() {
        count if count > 1 && count > source.grammar.terminals().len() => "anything".to_owned(),
        1 => listed_lookaheads(source, &conflict.lookaheads),
        _ => format!("any of {}", listed_lookaheads(source, &conflict.lookaheads)),
    };
    let quoted = |it| format!("`{}`", item(source, it));
    let reductions = conflict.reductions.iter().map(|&production| {
        let dot = source.grammar.production(production).body.len();
        quoted(Item { production: Some(production), dot })
    });
    let reductions = listed(reductions, conflict.reductions.len(), 3);
    let shifts = listed(conflict.shifts.iter().map(|&it| quoted(it)), conflict.shifts.len(), 2);
    let choice = match conflict.shifts.first() {
        None => format!("reduce by each of {reductions}"),
        Some(Item { production: None, .. }) => format!("reduce by {reductions} or accept"),
        Some(_) => format!("reduce by {reductions} or shift for {shifts}"),
    };
    format!("{place}, with {ahead} next, the parser can {choice}")
}

/// `E -> E • + T`. The added start rule is `S' -> S`. Cut far from the dot if it is long.
pub(crate) fn item(source: &Source, Item { production, dot }: Item) -> String {
    let grammar = &source.grammar;
    let start = [grammar.start().into()];
    let (head, body) = match production.map(|it| grammar.production(it)) {
        Some(production) => (source.spell(production.head).to_owned(), production.body),
        None => (added_start(source), &start[..]),
    };
    let from = dot.saturating_sub(MOST_SYMBOLS_ROUND_A_DOT);
    let to = body.len().min(dot + MOST_SYMBOLS_ROUND_A_DOT);
    let mut words = vec![head.as_str(), source.arrow()];
    words.extend((from > 0).then_some("…"));
    words.extend(body[from..dot].iter().map(|&it| source.spell(it)));
    words.push("•");
    words.extend(body[dot..to].iter().map(|&it| source.spell(it)));
    words.extend((to < body.len()).then_some("…"));
    words.join(" ")
}

/// A production between backticks. One of an EBNF helper is shown as a part of the helper's text.
pub(crate) fn alternative(source: &Source, production: ProductionId) -> String {
    let production = source.grammar.production(production);
    match source.is_helper(production.head) {
        true => format!(
            "`{}` in `{}`",
            source.spell_body(production.body),
            source.spell(production.head)
        ),
        false => format!("`{}`", source.spell_production(production)),
    }
}

/// The start symbol with as many primes as make it new.
pub(crate) fn added_start(source: &Source) -> String {
    let mut name = format!("{}'", source.grammar.name(source.grammar.start()));
    while source.grammar.nonterminal_named(&name).is_some() {
        name.push('\'');
    }
    name
}

fn shortest_input(snapshot: &Snapshot, symbols: &[Symbol]) -> Option<String> {
    let input = snapshot.analysis.shortest.sentence(snapshot.grammar(), symbols, LONGEST_INPUT)?;
    Some(snapshot.source.spell_sentence(&input))
}

fn wrong_shape(class: Class) -> &'static str {
    match class {
        Class::Linear => "has more than one nonterminal",
        Class::LeftLinear => "has a nonterminal that is not first",
        Class::RightLinear => "has a nonterminal that is not last",
        Class::Regular => "is not one terminal followed by at most one nonterminal",
        Class::Cnf => "is neither two nonterminals nor one terminal",
        Class::Gnf => "is not one terminal followed by nonterminals only",
        _ => "does not start with a terminal",
    }
}
