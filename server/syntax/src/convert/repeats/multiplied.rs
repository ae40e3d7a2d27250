//! Keeps each alternative small for a tool that multiplies its groups and options out, as Lark does.
//! There `("a" | "b")~20` is a million alternatives, and so are twenty options in a row.

use crate::ast::Count;
use crate::convert::document::{Construct, Document, Item};

/// The plain alternatives that one sequence may be multiplied out into.
const MOST_WAYS: u64 = 256;

pub(super) fn adapt(document: &mut Document) {
    for rule in 0..document.rules.len() {
        let mut alternatives = std::mem::take(&mut document.rules[rule].alternatives);
        for alternative in &mut alternatives {
            shrink_sequence(document, rule, &mut alternative.items);
        }
        document.rules[rule].alternatives = alternatives;
    }
}

/// Gives a rule to each construct that would take the sequence past the limit. Returns the ways
/// that are left.
fn shrink_sequence(document: &mut Document, rule: usize, items: &mut [Item]) -> u64 {
    let mut ways = 1_u64;
    for item in items {
        let Item::Construct(construct) = item else { continue };
        let own = shrink_construct(document, rule, construct);
        if ways > 1 && ways.saturating_mul(own) > MOST_WAYS {
            *item = rule_for(document, rule, Item::choices_of(vec![item.clone()]));
        } else {
            ways = ways.saturating_mul(own);
        }
    }
    ways
}

/// Gives a rule to what a count repeats, where its rounds would multiply past the limit.
fn shrink_construct(document: &mut Document, rule: usize, construct: &mut Construct) -> u64 {
    let choices = construct.choices.iter_mut();
    let round =
        choices.map(|items| shrink_sequence(document, rule, items)).fold(0, u64::saturating_add);
    let Count { least, most } = construct.count;
    // A list is one symbol.
    let Some(most) = most else { return 1 + u64::from(least == 0) };
    let ways =
        (least..=most).map(|rounds| round.saturating_pow(rounds)).fold(0, u64::saturating_add);
    if ways <= MOST_WAYS || round == 1 || most == 1 {
        return ways;
    }
    let choices = std::mem::take(&mut construct.choices);
    construct.choices = vec![vec![rule_for(document, rule, choices)]];
    u64::from(most - least) + 1
}

fn rule_for(document: &mut Document, owner: usize, choices: Vec<Vec<Item>>) -> Item {
    let name = format!("{}_part", document.rules[owner].name);
    Item::Rule(document.add_rule(&name, Some(owner), choices))
}
