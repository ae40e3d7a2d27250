//! Whether a grammar is ambiguous: a witness, a proof, or how far the search went.
//!
//! The question is undecidable, so [`search`] tries one method after another, the cheap and telling
//! ones first. All of them work on the useful productions and answer in the caller's ids.

mod approximation;
mod causes;
mod fixes;
mod patterns;
mod phrases;
mod rewriting;
mod stages;
#[cfg(test)]
mod tests;
mod trees;
mod unify;

pub use fixes::{Associativity, Fix, fixes};

use crate::lr::{Automaton, Conflict, Method};
use crate::{Budget, Grammar, NonterminalId, ProductionId, Stopped, TerminalId, Tree};

/// The budget of the default effort: about a second, and about a byte of memory for each step.
pub const DEFAULT_STEPS: u64 = 120_000_000;
/// Holds each method to about a gigabyte, whatever the budget.
const MOST_STEPS_OF_A_METHOD: u64 = 500_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Findings {
    pub verdict: Verdict,
    /// The heuristics that fired, where neither a witness nor a proof settled the matter.
    pub suspicions: Vec<Suspicion>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// At least one witness, and one for each independent cause found, up to 100. The shortest
    /// sentence comes first.
    Ambiguous(Vec<Witness>),
    Unambiguous(Proof),
    Unknown(Searched),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub cause: Cause,
    /// The root of both trees of the phrase.
    pub nonterminal: NonterminalId,
    /// The top of each. They are the same where one alternative is split in two ways.
    pub productions: [ProductionId; 2],
    /// The other productions that share the cause, in order.
    pub related: Vec<ProductionId>,
    /// Two trees of the smallest ambiguous phrase. Every leaf is a terminal.
    pub phrase: [Tree; 2],
    /// Two trees of a shortest sentence round the phrase, unless that is too long to write down.
    pub sentence: Option<[Tree; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cause {
    /// Two alternatives derive ε.
    TwoEmpty,
    /// A ⇒⁺ A
    Cycle,
    /// A recursive alternative is a prefix of another, as with the dangling else.
    Prefix,
    /// A recursive alternative is a suffix of another.
    Suffix,
    /// A nonterminal is both left- and right-recursive.
    BothRecursive,
    /// Two alternatives derive the same string.
    SameString,
    /// The symbols of one alternative can trade terminals.
    Trade,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Suspicion {
    pub cause: Cause,
    /// The same one twice where the pattern lies within one alternative.
    pub productions: [ProductionId; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    /// There is no sentence at all.
    EmptyLanguage,
    Ll1,
    /// The table of this method, SLR(1) or stronger, has no conflict.
    Lr(Method),
    /// At each LALR(1) conflict, further input always rules out all but one action.
    Lookahead,
    /// Regular supersets of the alternatives are disjoint, and their parts do not overlap.
    Approximation,
    /// The language is finite, and every sentence was tried.
    Exhaustion,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Searched {
    /// No phrase of fewer terminals is ambiguous, so no such sentence is.
    pub shorter_than: usize,
    /// How many LALR(1) conflicts were followed without result. `None` if the automaton was too
    /// large to build.
    pub open_conflicts: Option<usize>,
}

/// What lies behind an LR conflict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Diagnosis {
    Ambiguous(Box<Witness>),
    /// No sentence allows two of its actions, so the parser merely sees too little.
    Lookahead,
    Unknown,
}

/// Tells `progress` now and then how much of the budget is spent, in per cent. Fails only when
/// cancelled: running out of steps is [`Verdict::Unknown`].
pub fn search(
    grammar: &Grammar,
    budget: &mut Budget,
    progress: &mut dyn FnMut(u32),
) -> Result<Findings, Stopped> {
    stages::search(grammar, budget, progress)
}

/// One diagnosis for each of the automaton's `conflicts`. Fails only when cancelled.
pub fn diagnose(
    automaton: &Automaton<'_>,
    conflicts: &[Conflict],
    budget: &mut Budget,
) -> Result<Vec<Diagnosis>, Stopped> {
    unify::diagnose(automaton, conflicts, budget)
}

impl Witness {
    pub fn phrase_terminals(&self) -> Vec<TerminalId> {
        trees::terminals(&self.phrase[0])
    }

    pub fn sentence_terminals(&self) -> Option<Vec<TerminalId>> {
        self.sentence.as_ref().map(|[tree, _]| trees::terminals(tree))
    }
}

/// Runs `work` on a loan. `None` means that the loan ran out; the only error is cancellation.
fn attempt<T>(
    budget: &mut Budget,
    steps: u64,
    work: impl FnOnce(&mut Budget) -> Result<T, Stopped>,
) -> Result<Option<T>, Stopped> {
    match budget.lend(steps.min(MOST_STEPS_OF_A_METHOD), work) {
        Ok(result) => Ok(Some(result)),
        Err(Stopped::OutOfSteps) => Ok(None),
        Err(Stopped::Cancelled) => Err(Stopped::Cancelled),
    }
}
