//! The facts about a grammar that take linear time.

mod lookaheads;
mod reasons;
mod recursion;
mod shortest;
#[cfg(test)]
mod tests;
mod usefulness;

pub use lookaheads::Lookaheads;
pub use reasons::{FollowReason, first_reason, follow_reason};
pub use recursion::{Loop, Recursion};
pub use shortest::{Prefixes, Shortest};
pub use usefulness::{Nullable, Usefulness};

use crate::Grammar;

/// Every quick analysis of one grammar. Each part can also be computed alone.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub nullable: Nullable,
    pub usefulness: Usefulness,
    pub left_recursion: Recursion,
    pub cycles: Recursion,
    pub lookaheads: Lookaheads,
    pub shortest: Shortest,
    pub prefixes: Prefixes,
}

impl Analysis {
    pub fn new(grammar: &Grammar) -> Self {
        let nullable = Nullable::new(grammar);
        let usefulness = Usefulness::new(grammar);
        let shortest = Shortest::new(grammar);
        Self {
            left_recursion: Recursion::left(grammar, &nullable),
            cycles: Recursion::cycles(grammar, &nullable),
            lookaheads: Lookaheads::new(grammar, &nullable, &usefulness),
            prefixes: Prefixes::new(grammar, &shortest),
            nullable,
            usefulness,
            shortest,
        }
    }
}
