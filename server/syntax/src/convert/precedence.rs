//! Keeps a grammar's trees in a dialect that settles them another way, or not at all.
//!
//! Precedence is written into the rules, as layers. ANTLR is spared those where the order of the
//! alternatives is proved to give the same trees.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use cfg_base::limits::LAYERING_STEPS;
use cfg_base::present::{Text, listed, text};
use cfg_theory::layers::{self, Layered, Operator, Operators};
use cfg_theory::{
    Budget, Cancellation, Grammar, Grouping, NonterminalId, Production, Role, Stopped,
};

use super::MOST_NAMED;
use super::dialect::{Characters, Dialect, Precedence};
use super::document::{Alternative, Document, Item};
use crate::Source;
use crate::ast::Count;

/// The rules to write in place of those that rest on precedence.
pub(super) struct Layers {
    pub(super) layered: Layered,
    /// Those of its productions that are left to bind by their order.
    pub(super) operators: Operators,
}

/// There are no layers where the dialect can take the rules and their precedence as they are.
pub(super) fn layers(
    source: &Source,
    dialect: &Dialect,
    cancellation: &Cancellation,
) -> Result<Option<Layers>, Text> {
    let (grammar, trees) = (&source.grammar, source.trees());
    let has_order = dialect.abilities.precedence == Precedence::ByOrder;
    if trees.is_as_written() && keeps_levels(source, dialect) {
        return Ok(None);
    }
    if !trees.is_as_written() && has_order {
        let operators = source.map.operators.all().clone();
        return Ok(Some(Layers { layered: Layered::unchanged(grammar), operators }));
    }

    let budget = &mut Budget::cancellable(LAYERING_STEPS, cancellation);
    let too_large = |_| {
        let title = dialect.title;
        text!(
            "{title} lacks its kind of precedence, and rules that say it would be too large",
            title
        )
    };
    let Some(layered) = trees.layered(budget).map_err(too_large)? else { return Ok(None) };
    if !layered.grammar.is_defined(grammar.start()) {
        return Err("the precedence rules out every sentence".into());
    }
    if has_order && let Some(ordered) = in_order(grammar, &layered, budget).map_err(too_large)? {
        return Ok(Some(ordered));
    }
    Ok(Some(Layers { layered, operators: Operators::default() }))
}

/// Puts the operators in their order, drops the levels that the dialect lacks, and says so.
pub(super) fn adapt(source: &Source, dialect: &Dialect, document: &mut Document) {
    let owners = document.rules.iter().filter(|rule| rule.is_settled).filter_map(|rule| rule.owner);
    let owners: BTreeSet<_> = owners.collect();
    if !owners.is_empty() {
        let names = owners.iter().map(|&rule| text!("`{name}`", name = document.rules[rule].name));
        let names = listed(names, owners.len(), MOST_NAMED);
        document.note(text!("the precedence in {names} is written into new rules", names));
    }
    if keeps_levels(source, dialect) {
        return;
    }
    for rule in 0..document.rules.len() {
        if document.rules[rule].is_settled {
            order_operators(document, rule);
        }
        document.rules[rule].alternatives.iter_mut().for_each(|written| written.level = None);
    }
    document.levels.clear();
}

/// A new alternative takes the level of its last terminal. A written one must be able to keep its own.
pub(super) fn settle_levels(document: &mut Document) -> Result<(), Text> {
    for rule in 0..document.rules.len() {
        for index in 0..document.rules[rule].alternatives.len() {
            let alternative = &document.rules[rule].alternatives[index];
            let (None, Some(implied)) = (alternative.level, document.implied_level(alternative))
            else {
                continue;
            };
            if !alternative.span.is_empty() {
                return Err(text!(
                    "an alternative of `{name}` has no precedence, although its last terminal has one",
                    name = document.rules[rule].name
                ));
            }
            document.rules[rule].alternatives[index].level = Some(implied);
        }
    }
    Ok(())
}

fn keeps_levels(source: &Source, dialect: &Dialect) -> bool {
    // A literal that is split into characters would have the level of its last.
    let keeps_terminals =
        !source.lexer.is_of_characters() || dialect.abilities.characters == Characters::Patterns;
    dialect.abilities.precedence == Precedence::Declared && keeps_terminals
}

/// Leaves the operators to their order and layers only the rest, such as a dangling `else`.
///
/// An order loses no sentence. So it is right if each tree that it gives is one of the `exact` ones.
fn in_order(
    grammar: &Grammar,
    exact: &Layered,
    budget: &mut Budget,
) -> Result<Option<Layers>, Stopped> {
    let written = Layered::unchanged(&grammar.without_precedence());
    let written_operators = ranked_operators(&written, grammar);
    let mut rest = grammar.rebuild();
    for production in grammar.productions() {
        let id = rest.production(production.head, production.body);
        if written_operators.contains_key(&id) {
            rest.set_production_precedence(id, None);
        }
    }
    let layered = layers::by_table(&rest.finish(grammar.start()), budget)?.unwrap_or(written);
    let operators = ranked_operators(&layered, grammar);
    let ordered = layers::by_order(&layered.grammar, &operators, Role::Level, budget)?;
    let is_right = ordered.after(&layered).has_only_trees_of(exact, budget)?;
    Ok(is_right.then_some(Layers { layered, operators }))
}

/// Finds all that ANTLR takes for operators, and orders them by their precedence in `declared`.
///
/// Operators of one rank have one shape, so that they can be joined.
fn ranked_operators(layered: &Layered, declared: &Grammar) -> Operators {
    let grammar = &layered.grammar;
    let mut operators = Operators::default();
    let is_left_recursive = |&head: &NonterminalId| {
        grammar.alternatives(head).any(|production| production.body.first() == Some(&head.into()))
    };
    for head in grammar.nonterminals().filter(is_left_recursive) {
        let mut ranked = Vec::new();
        for production in grammar.alternatives(head) {
            let unranked = cfg_theory::Precedence { level: 0, grouping: Grouping::Left };
            let operator = Operator::of(production, unranked).zip(layered.origins[production.id]);
            if let Some((operator, origin)) = operator {
                let (rank, grouping) = rank(declared, declared.production(origin), operator);
                ranked.push((rank, grouping, production.id, operator));
            }
        }
        ranked.sort_by_key(|&(rank, ..)| rank);
        for (level, peers) in (0..).zip(ranked.chunk_by(|one, other| one.0 == other.0)) {
            for &(_, grouping, id, operator) in peers {
                let precedence = cfg_theory::Precedence { level, grouping };
                operators.insert(id, Operator { precedence, ..operator });
            }
        }
    }
    operators
}

/// Gives an operator its place in the order, where the greater binds tighter, and its grouping.
fn rank(grammar: &Grammar, written: Production<'_>, operator: Operator) -> ((i64, u8), Grouping) {
    let Operator { has_left_operand, has_right_operand, .. } = operator;
    let sign = written.body[1].terminal().filter(|_| has_left_operand);
    let declared = (grammar.production_precedence(written.id).filter(|_| has_right_operand))
        .or_else(|| grammar.terminal_precedence(sign?));
    // Without a level yacc shifts. That makes a postfix operator the tightest, and others the loosest.
    let unlevelled = if has_right_operand { i64::MIN } else { i64::MAX };
    let level = declared.map_or(unlevelled, |declared| declared.level.into());
    let groups_left = declared.is_some_and(|declared| declared.grouping == Grouping::Left);
    // Within a level that groups to the left, `- a + b !` is `((- a) + b) !`.
    let within = match (has_left_operand, has_right_operand) {
        (true, true) => 1,
        _ if has_right_operand == groups_left => 2,
        _ => 0,
    };
    ((level, within), if groups_left { Grouping::Left } else { Grouping::Right })
}

/// Puts the tightest operator first, and joins those of one level, as in `e ('+' | '-') e`.
fn order_operators(document: &mut Document, rule: usize) {
    let alternatives = std::mem::take(&mut document.rules[rule].alternatives);
    let mut operators: Vec<_> = alternatives.iter().filter(|one| one.level.is_some()).collect();
    operators.sort_by_key(|operator| Reverse(operator.level));
    let levels = operators.chunk_by(|one, other| one.level == other.level);
    let mut joined = levels.map(|peers| join(peers, &Item::Rule(rule)));
    // The operators trade places among themselves, so an order that is right already stays.
    let in_place_of = |alternative: &Alternative| match alternative.level {
        Some(_) => joined.next(),
        None => Some(alternative.clone()),
    };
    document.rules[rule].alternatives = alternatives.iter().filter_map(in_place_of).collect();
}

fn join(peers: &[&Alternative], head: &Item) -> Alternative {
    let mut joined = peers[0].clone();
    if peers.len() > 1 {
        let [left, right] = [joined.items.first(), joined.items.last()]
            .map(|edge| Vec::from_iter(edge.filter(|&edge| edge == head).cloned()));
        let sign = |peer: &&Alternative| {
            let rest = peer.items.strip_prefix(&left[..]).unwrap_or(&peer.items);
            rest.strip_suffix(&right[..]).unwrap_or(rest).to_vec()
        };
        let signs = Item::repeat(peers.iter().map(sign).collect(), Count::ONCE);
        joined.items = [left, signs, right].concat();
        joined.comments = peers.iter().flat_map(|peer| peer.comments.clone()).collect();
    }
    joined
}
