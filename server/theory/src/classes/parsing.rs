//! These classes hold the grammars that a deterministic parser can take.

use rustc_hash::FxHashMap;

use super::{Breach, Class, Membership};
use crate::analysis::Analysis;
use crate::lr::{Automaton, Method};
use crate::{Budget, Grammar, Stopped};

pub(super) fn ll(grammar: &Grammar, analysis: &Analysis) -> [(Class, Option<Breach>); 3] {
    let conflict = ll1_conflict(grammar, analysis);
    let not_simple = shared_or_missing_first_terminal(grammar);
    let empty = grammar.productions().find(|it| it.body.is_empty());
    [
        (Class::SimpleLl1, not_simple.clone().or(empty.map(|it| Breach::EmptyAlternative(it.id)))),
        (Class::QGrammar, not_simple.or_else(|| conflict.clone())),
        (Class::Ll1, conflict),
    ]
}

pub(super) fn lr(grammar: &Grammar, budget: &mut Budget) -> Vec<(Class, Membership)> {
    let mut found: Vec<Membership> = Vec::new();
    for method in Method::ALL {
        if found.last() == Some(&Membership::Yes) {
            found.push(Membership::Yes);
            continue;
        }
        let share = budget.remaining() / if method == Method::Lr1 { 1 } else { 2 };
        let membership = budget.lend(share, |budget| lr_membership(grammar, method, budget));
        found.push(membership.unwrap_or(Membership::Unknown));
    }
    // Merging states makes no shift/reduce conflict, so LR(1) has those of LALR(1) too.
    if let [.., lalr1, lr1 @ Membership::Unknown] = &mut found[..]
        && matches!(lalr1, Membership::No(Breach::LrConflict { conflict, .. }) if !conflict.shifts.is_empty())
    {
        *lr1 = lalr1.clone();
    }
    for weaker in (0..found.len() - 1).rev() {
        if let [Membership::Unknown, stronger @ Membership::No(_), ..] = &found[weaker..] {
            found[weaker] = stronger.clone();
        }
    }
    [Class::Lr0, Class::Slr1, Class::Lalr1, Class::Lr1].into_iter().zip(found).collect()
}

fn lr_membership(
    grammar: &Grammar,
    method: Method,
    budget: &mut Budget,
) -> Result<Membership, Stopped> {
    let automaton = Automaton::up_to_a_conflict(grammar, method, budget)?;
    for state in automaton.states() {
        if let Some(conflict) = automaton.conflicts_in(state, budget)?.into_iter().next() {
            let prefix = automaton.prefix(state);
            return Ok(Membership::No(Breach::LrConflict { conflict, prefix }));
        }
    }
    Ok(Membership::Yes)
}

fn ll1_conflict(grammar: &Grammar, analysis: &Analysis) -> Option<Breach> {
    let lookaheads = &analysis.lookaheads;
    let head = grammar.nonterminals().find(|&head| lookaheads.has_conflict(grammar, head))?;
    let lookahead = lookaheads.conflicts(grammar, head).iter().next()?;
    let mut predicted =
        grammar.alternatives(head).filter(|&it| lookaheads.predict(it).contains(lookahead));
    let alternatives = [predicted.next()?.id, predicted.next()?.id];
    Some(Breach::Ll1Conflict { alternatives, lookahead })
}

/// Finds an alternative that starts with a nonterminal, or with the same terminal as another.
fn shared_or_missing_first_terminal(grammar: &Grammar) -> Option<Breach> {
    let mut first_terminals = FxHashMap::default();
    for production in grammar.productions() {
        let Some(first) = production.body.first() else { continue };
        let Some(terminal) = first.terminal() else { return Some(Breach::Shape(production.id)) };
        if let Some(earlier) = first_terminals.insert((production.head, terminal), production.id) {
            let alternatives = [earlier, production.id];
            return Some(Breach::Ll1Conflict { alternatives, lookahead: terminal.into() });
        }
    }
    None
}
