//! Keeps repeats within a limit on their size, such as llama.cpp has.

use std::convert::Infallible;

use rustc_hash::FxHashSet;

use crate::ast::Count;
use crate::convert::document::{Construct, Document, Item};

impl Count {
    /// Returns how often a tool that writes the repeat out copies what it repeats.
    pub(crate) fn rounds(self) -> u64 {
        self.most.unwrap_or(self.least).max(1).into()
    }

    /// Returns how many rules such a tool adds: one for each round that may be missing, or for a loop.
    pub(crate) fn optional_rounds(self) -> u64 {
        self.most.map_or(1, |most| (most - self.least).into())
    }
}

/// Rewrites each repeat whose rounds times the symbols within it reach `limit`. What it repeats gets
/// a rule, and a count that is too large by itself is split.
pub(super) fn adapt(document: &mut Document, limit: u64) {
    let Ok(()) = document.rewrite(&mut |document, rule, item| -> Result<_, Infallible> {
        let Construct { choices, count, .. } = match item {
            Item::Construct(repeat) if is_past(&repeat, limit) => *repeat,
            _ => return Ok(vec![item]),
        };
        let name = format!("{}_part", document.rules[rule].name);
        let round = match &choices.concat()[..] {
            [only @ (Item::Rule(_) | Item::Terminal(_))] if choices.len() == 1 => only.clone(),
            _ => Item::Rule(document.add_rule(&name, Some(rule), choices)),
        };
        let repeat = |least, most| match most {
            Some(0) => Vec::new(),
            _ => Item::repeat(vec![vec![round.clone()]], Count { least, most }),
        };
        if count.rounds() < limit {
            return Ok(repeat(count.least, count.most));
        }
        // `x{0,2500}` is `x{0,999} | x{1000} (x{0,999} | x{1000} x{0,500})`, which has one tree.
        let chunk = limit as u32 / 2;
        let exactly = |times| repeat(times, Some(times));
        let optional = count.most.map(|most| most - count.least);
        let mut rest = repeat(0, optional.map(|optional| optional % chunk));
        for _ in 0..optional.unwrap_or(0) / chunk {
            let choices = vec![repeat(0, Some(chunk - 1)), [exactly(chunk), rest].concat()];
            rest = vec![Item::Rule(document.add_rule(&name, Some(rule), choices))];
        }
        let chunks = vec![exactly(chunk); (count.least / chunk) as usize].concat();
        Ok([chunks, exactly(count.least % chunk), rest].concat())
    });
}

fn is_past(repeat: &Construct, limit: u64) -> bool {
    let is_bare = matches!(&repeat.choices[..], [only] if matches!(only[..], [Item::Rule(_) | Item::Terminal(_)]));
    // Each rule counts, since this may be where its name first stands.
    let mut rules = FxHashSet::default();
    let mut generated = 1;
    for item in repeat.choices.iter().flatten().filter(|_| !is_bare) {
        item.walk(&mut |inner| match inner {
            Item::Rule(rule) => drop(rules.insert(*rule)),
            Item::Construct(inner) => generated += 1 + inner.count.optional_rounds(),
            Item::Terminal(_) => {}
        });
    }
    let weight = generated + rules.len() as u64;
    repeat.count != Count::ONCE && weight.saturating_mul(repeat.count.rounds()) >= limit
}
