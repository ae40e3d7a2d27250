//! Writes out the EBNF that a dialect lacks.

mod limited;
mod multiplied;

use std::convert::Infallible;

use rustc_hash::FxHashMap;

use super::dialect::{Dialect, Repeats};
use super::document::{Construct, Document, Item};
use crate::ast::Count;

/// More optional rounds than this are not nested in one rule.
const MOST_NESTED: u32 = 3;

pub(super) fn adapt(dialect: &Dialect, document: &mut Document) {
    match dialect.abilities.repeats {
        Repeats::Counted => {}
        Repeats::Limited(limit) => limited::adapt(document, limit),
        Repeats::Bounded => {
            unroll(document, |count| count.most.is_none());
            multiplied::adapt(document);
        }
        Repeats::Plain => unroll(document, |_| true),
        kind @ (Repeats::None | Repeats::LeftRecursive) => {
            unroll(document, |_| true);
            // Precedence was defined on right-recursive lists, and might settle others differently.
            let has_level = |item: &Item| matches!(item, Item::Terminal(it) if document.levels.iter().any(|level| level.1.contains(it)));
            let mut ends_with_level = false;
            document.walk(&mut |item| {
                if let Item::Construct(construct) = item {
                    ends_with_level |= construct.choices.iter().flatten().any(has_level);
                }
            });
            expand(document, kind == Repeats::LeftRecursive && !ends_with_level);
        }
    }
}

/// Writes the chosen counts round by round: `x{2,4}` is `x x (x x?)?`, which adds no ambiguity.
pub(super) fn unroll(document: &mut Document, is_chosen: fn(Count) -> bool) {
    let Ok(()) = document.rewrite(&mut |document, rule, item| -> Result<_, Infallible> {
        let Construct { choices, count, .. } = match item {
            Item::Construct(it) if !it.count.is_plain() && is_chosen(it.count) => *it,
            _ => return Ok(vec![item]),
        };
        let name = format!("{}_part", document.rules[rule].name);
        let round = match <[_; 1]>::try_from(Item::repeat(choices, Count::ONCE)) {
            Ok([only @ (Item::Rule(_) | Item::Terminal(_))]) => only,
            Ok(only) => {
                Item::Rule(document.add_rule(&name, Some(rule), Item::choices_of(only.into())))
            }
            Err(sequence) => Item::Rule(document.add_rule(&name, Some(rule), vec![sequence])),
        };
        let mut rest = Vec::new();
        match count.most {
            None => rest = Item::repeat(vec![vec![round.clone()]], Count::ANY),
            Some(most) => {
                for done in 0..most - count.least {
                    if done > 0 && done % MOST_NESTED == 0 {
                        rest = vec![Item::Rule(document.add_rule(&name, Some(rule), vec![rest]))];
                    }
                    rest =
                        Item::repeat(vec![[vec![round.clone()], rest].concat()], Count::OPTIONAL);
                }
            }
        }
        Ok([vec![round; count.least as usize], rest].concat())
    });
}

/// Gives each construct a rule. Equal ones share it.
fn expand(document: &mut Document, recurses_left: bool) {
    let mut made = FxHashMap::<Construct, usize>::default();
    let Ok(()) = document.rewrite(&mut |document, rule, item| -> Result<_, Infallible> {
        let Item::Construct(construct) = item else { return Ok(vec![item]) };
        if let Some(&known) = made.get(&construct) {
            return Ok(vec![Item::Rule(known)]);
        }
        let (name, own) = (name_for(document, rule, &construct), document.rules.len());
        let again = |round: &Vec<Item>| match recurses_left {
            true => [&[Item::Rule(own)], &round[..]].concat(),
            false => [&round[..], &[Item::Rule(own)]].concat(),
        };
        let mut choices = construct.choices.clone();
        if construct.count.most.is_none() {
            choices.retain(|_| construct.count.least > 0);
            choices.extend(construct.choices.iter().map(again));
        }
        if construct.count.least == 0 {
            choices.push(Vec::new());
        }
        made.insert(*construct, document.add_rule(&name, Some(rule), choices));
        Ok(vec![Item::Rule(own)])
    });
}

pub(super) fn name_for(document: &Document, rule: usize, construct: &Construct) -> String {
    let word = construct.count.word();
    let stem = match &construct.choices[..] {
        [only] => match only[..] {
            [Item::Rule(it)] if document.rules[it].owner.is_none() => it,
            _ => rule,
        },
        _ => rule,
    };
    let stem = document.rules[stem].owner.unwrap_or(stem);
    format!("{}_{word}", document.rules[stem].name)
}
