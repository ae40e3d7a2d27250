//! This module finds the facts about a grammar. Those in an [`Analysis`] take linear time.

mod ll_k;
mod lookaheads;
mod reasons;
mod recursion;
mod rounds;
mod shortest;
#[cfg(test)]
mod tests;
mod usefulness;

pub use ll_k::{LlRow, LlSets, LookaheadString};
pub use lookaheads::Lookaheads;
pub use reasons::{FollowReason, first_reason, follow_reason};
pub use recursion::{Loop, Recursion};
pub use rounds::{Joining, Property};
pub use shortest::{Prefixes, Shortest};
pub use usefulness::{Nullable, Usefulness};

use crate::Grammar;

/// This holds every quick analysis of one grammar. Each part can also be computed alone.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// This tells which nonterminals derive ε.
    pub nullable: Nullable,
    /// This tells which nonterminals are productive, reachable and useful.
    pub usefulness: Usefulness,
    /// This tells which nonterminals A have A ⇒⁺ Aα.
    pub left_recursion: Recursion,
    /// This tells which nonterminals A have A ⇒⁺ A.
    pub cycles: Recursion,
    /// This holds the FIRST and FOLLOW sets.
    pub lookaheads: Lookaheads,
    /// This holds a shortest sentence of each nonterminal.
    pub shortest: Shortest,
    /// This holds a shortest input that leads up to each nonterminal.
    pub prefixes: Prefixes,
}

impl Analysis {
    /// Analyses `grammar`, which may have useless and undefined symbols.
    pub fn new(grammar: &Grammar) -> Self {
        Self::in_halves(grammar, |one, other| {
            one();
            other();
        })
    }

    /// Hands `join` two tasks that need nothing of each other, so that it can run them side by side.
    pub fn in_halves(grammar: &Grammar, join: impl FnOnce(Task<'_>, Task<'_>)) -> Self {
        let nullable = Nullable::new(grammar);
        let first = || {
            let usefulness = Usefulness::new(grammar);
            (Lookaheads::new(grammar, &nullable, &usefulness), usefulness)
        };
        let second = || {
            let shortest = Shortest::new(grammar);
            let recursion =
                [Recursion::left(grammar, &nullable), Recursion::cycles(grammar, &nullable)];
            (Prefixes::new(grammar, &shortest), shortest, recursion)
        };
        let (mut first_done, mut second_done) = (None, None);
        join(&mut || first_done = Some(first()), &mut || second_done = Some(second()));
        let (lookaheads, usefulness) = first_done.unwrap_or_else(first);
        let (prefixes, shortest, [left_recursion, cycles]) = second_done.unwrap_or_else(second);
        Self { nullable, usefulness, left_recursion, cycles, lookaheads, shortest, prefixes }
    }
}

/// A task that is not called is done afterwards.
type Task<'a> = &'a mut (dyn FnMut() + Send);
