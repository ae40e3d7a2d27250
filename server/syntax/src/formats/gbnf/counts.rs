//! llama.cpp's limit on repeats.
//!
//! It writes a repeat out, and refuses one whose rounds times the weight of a round reach 2,000.
//! A group weighs as much as the symbols that llama.cpp numbers while it reads that group: the group
//! itself, inner groups, the rules for inner repeats, and each name that it meets for the first time.
//! So `([a-z]{1,50} " "){1,50}` has 50 rounds of weight 1 + 49.

use cfg_base::present::{Text, text};
use rustc_hash::FxHashSet;

use crate::ast::Count;

pub(super) const LIMIT: u64 = 2000;

/// The symbols that llama.cpp has numbered so far.
#[derive(Default)]
pub(super) struct Symbols<'t> {
    names: FxHashSet<&'t str>,
    generated: u64,
}

impl<'t> Symbols<'t> {
    pub(super) fn count(&self) -> u64 {
        self.names.len() as u64 + self.generated
    }

    pub(super) fn add_name(&mut self, name: &'t str) {
        self.names.insert(name);
    }

    pub(super) fn add_group(&mut self) {
        self.generated += 1;
    }

    pub(super) fn add_repeat(&mut self, count: Count) {
        self.generated += count.optional_rounds();
    }
}

pub(super) fn refusal(count: Count, weight: u64) -> Text {
    let rounds = count.rounds() as usize;
    if weight == 1 || count.rounds() >= LIMIT {
        return text!("llama.cpp refuses a count of {limit} or more", limit = LIMIT as usize);
    }
    text!(
        "llama.cpp refuses this repeat: {rounds} times the {weight} rules in it is {limit} or more; \
        give what is repeated a rule of its own",
        rounds,
        weight = weight as usize,
        limit = LIMIT as usize,
    )
}
