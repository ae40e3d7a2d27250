//! Precedence, for a dialect that does not declare it.
//!
//! Precedence can take sentences away as well as trees, so it goes only where it seems not to.

use std::cmp::Reverse;

use cfg_base::limits::LENGTH_CHECKED_WITHOUT_PRECEDENCE;
use cfg_base::limits::{COMPARISON_STEPS, LR_TABLE_STEPS};
use cfg_base::present::{Text, text};
use cfg_theory::lr::{Automaton, Method};
use cfg_theory::sentences::{Comparison, compare};
use cfg_theory::{Grouping, Resolution};
use rustc_hash::FxHashSet;

use super::dialect::{Characters, Dialect, Precedence};
use super::document::{Alternative, Document, Item};
use crate::Source;
use crate::ast::Count;

pub(super) fn adapt(
    source: &Source,
    dialect: &Dialect,
    document: &mut Document,
) -> Result<(), Text> {
    let abilities = &dialect.abilities;
    if !source.ast.operators.is_empty() {
        keep_order(source, dialect, document);
    }
    // A literal that is split into characters would have the level of its last.
    let keeps_terminals =
        !source.lexer.is_of_characters() || abilities.characters == Characters::Patterns;
    if document.levels.is_empty()
        || (abilities.precedence == Precedence::Declared && keeps_terminals)
    {
        return Ok(());
    }
    if let Some(length) = check_sentences(source, dialect, document)? {
        let what = match abilities.precedence {
            Precedence::ByOrder => {
                "is kept only as the order of each left-recursive rule's operators"
            }
            _ => "is left out, and what it settled is open again",
        };
        document.note(text!(
            "the precedence {what}; that adds no sentence of up to {length} terminals",
            what,
            length
        ));
    }
    if abilities.precedence == Precedence::ByOrder {
        (0..document.rules.len()).for_each(|rule| order_operators(document, rule));
    }
    document.levels.clear();
    document.rules.iter_mut().flat_map(|it| &mut it.alternatives).for_each(|it| it.level = None);
    Ok(())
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

/// An order of operators loses no sentence, so any dialect can do without it.
fn keep_order(source: &Source, dialect: &Dialect, document: &mut Document) {
    if dialect.abilities.precedence != Precedence::ByOrder {
        return document.note(
            "operators no longer bind in the order of their alternatives, so they are ambiguous",
        );
    }
    let operators = source.ast.operators.iter().filter(|it| it.is_right_associative);
    let spans: FxHashSet<_> =
        operators.map(|it| source.map.alternatives[it.alternative].visible_span()).collect();
    for alternative in document.rules.iter_mut().flat_map(|it| &mut it.alternatives) {
        alternative.groups_right = spans.contains(&alternative.span);
    }
}

/// Returns the length up to which the sentences are the same, unless precedence settles nothing.
fn check_sentences(
    source: &Source,
    dialect: &Dialect,
    document: &Document,
) -> Result<Option<usize>, Text> {
    let (grammar, printer, title) = (&source.grammar, source.printer(), dialect.title);
    let too_large = |_| text!("the grammar is too large to tell what its precedence rules out");
    let table = Automaton::resolved(grammar, Method::Lalr1, &mut document.budget(LR_TABLE_STEPS));
    let table = table.map_err(too_large)?;
    if table.settlements().is_empty() {
        return Ok(None);
    }
    if let Some(error) = table.settlements().iter().find(|it| it.resolution == Resolution::Error) {
        return Err(text!(
            "`%nonassoc` rules out {terminal} after {production}, and {title} cannot say so; give \
            that level a rule of its own",
            terminal = printer.symbol(error.terminal),
            production = printer.production(error.production),
            title,
        ));
    }
    let (plain, budget) = (grammar.without_precedence(), &mut document.budget(COMPARISON_STEPS));
    match compare(&plain, grammar, LENGTH_CHECKED_WITHOUT_PRECEDENCE, budget).map_err(too_large)? {
        Comparison::SameUpTo { length } => Ok(Some(length)),
        Comparison::Different { sentence, .. } => Err(text!(
            "the precedence rules out the sentence {sentence}, and {title} cannot say so",
            sentence = printer.sentence(&sentence),
            title,
        )),
    }
}

/// Puts the tightest first, and joins the operators of one level, as in `e ('+' | '-') e`.
fn order_operators(document: &mut Document, rule: usize) {
    let head = Item::Rule(rule);
    let alternatives = &mut document.rules[rule].alternatives;
    if !alternatives.iter().any(|it| it.items.first() == Some(&head)) {
        return;
    }
    let has_operand = |it: &Alternative| [it.items.first(), it.items.last()].contains(&Some(&head));
    let (mut operators, others): (Vec<_>, Vec<_>) =
        alternatives.drain(..).partition(|it| it.level.is_some() && has_operand(it));
    operators.sort_by_key(|it| Reverse(it.level));
    let shape = |it: &Alternative| {
        let sides = [it.items.first(), it.items.last()].map(|it| it == Some(&head));
        (it.level, sides)
    };
    for same in operators.chunk_by(|one, other| shape(one) == shape(other)) {
        let (level, [has_left, has_right]) = shape(&same[0]);
        let inner = |it: &Alternative| {
            let rest = &it.items[usize::from(has_left)..];
            rest[..rest.len().saturating_sub(usize::from(has_right))].to_vec()
        };
        let mut joined = same[0].clone();
        if same.len() > 1 {
            let group = Item::repeat(same.iter().map(inner).collect(), Count::ONCE);
            let operand = |is_there| if is_there { vec![head.clone()] } else { Vec::new() };
            joined.items = [operand(has_left), group, operand(has_right)].concat();
            joined.comments = same.iter().flat_map(|it| it.comments.clone()).collect();
        }
        let is_right = level.is_some_and(|it| document.levels[it].0 == Grouping::Right);
        joined.groups_right = is_right && has_left && has_right;
        alternatives.push(joined);
    }
    alternatives.extend(others);
}
