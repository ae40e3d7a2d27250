//! The classes that a grammar belongs to, and what keeps it out of the others.
//!
//! The LR classes are those of the reduced grammar. The others judge it as written.

mod forms;
mod parsing;
#[cfg(test)]
mod tests;

use crate::analysis::Analysis;
use crate::lr::Conflict;
use crate::{Budget, Grammar, Lookahead, NonterminalId, ProductionId, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    /// The language has no sentence.
    Empty,
    /// The language has finitely many sentences.
    Finite,
    /// No useless nonterminal.
    Reduced,
    /// No empty alternative, except on a start symbol that no body uses.
    EpsilonFree,
    /// Reduced, ε-free and without cycles.
    Proper,
    /// At most one nonterminal in a body.
    Linear,
    /// A → B w or A → w
    LeftLinear,
    /// A → w B or A → w
    RightLinear,
    /// A → a B or A → a, and ε-free.
    Regular,
    /// A → B C or A → a, and ε-free.
    Cnf,
    /// A → a B₁ … Bₙ, and ε-free.
    Gnf,
    /// Each alternative starts with a terminal, a different one within a rule.
    SimpleLl1,
    /// Like simple LL(1) with empty alternatives allowed, and LL(1).
    QGrammar,
    Ll1,
    Lr0,
    Slr1,
    Lalr1,
    Lr1,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Membership {
    Yes,
    No(Breach),
    /// The budget ran out.
    Unknown,
}

/// The first thing that keeps a grammar out of a class.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Breach {
    /// It is the top of a sentence's tree.
    Derives(ProductionId),
    /// It recurses, and adds terminals each time.
    Grows(ProductionId),
    Useless(NonterminalId),
    /// An empty alternative where none is allowed.
    EmptyAlternative(ProductionId),
    /// It starts a derivation A ⇒⁺ A.
    Cycle(ProductionId),
    /// Its body does not have the shape that the class asks for.
    Shape(ProductionId),
    /// The lookahead predicts both alternatives.
    Ll1Conflict {
        alternatives: [ProductionId; 2],
        lookahead: Lookahead,
    },
    /// A conflict, and the symbols that lead to it. Where the class's own automaton is too large,
    /// it comes from another method's, and is one that both must have.
    LrConflict {
        conflict: Conflict,
        prefix: Vec<Symbol>,
    },
}

#[derive(Clone, Debug)]
pub struct Classes {
    memberships: Vec<(Class, Membership)>,
}

impl Classes {
    /// Enough for any programming language, and about a second at worst.
    pub const STEPS: u64 = 100_000_000;

    /// Only the LR classes draw on the budget, and only they can be unknown.
    pub fn new(grammar: &Grammar, analysis: &Analysis, budget: &mut Budget) -> Self {
        let linear_time =
            forms::breaches(grammar, analysis).into_iter().chain(parsing::ll(grammar, analysis));
        let decided =
            linear_time.map(|(class, it)| (class, it.map_or(Membership::Yes, Membership::No)));
        Self { memberships: decided.chain(parsing::lr(grammar, budget)).collect() }
    }

    pub fn get(&self, class: Class) -> &Membership {
        &self.memberships[class as usize].1
    }

    /// In the order in which the classes are declared.
    pub fn iter(&self) -> impl Iterator<Item = (Class, &Membership)> {
        self.memberships.iter().map(|(class, membership)| (*class, membership))
    }
}

impl Membership {
    pub fn holds(&self) -> Option<bool> {
        match self {
            Self::Yes => Some(true),
            Self::No(_) => Some(false),
            Self::Unknown => None,
        }
    }
}
