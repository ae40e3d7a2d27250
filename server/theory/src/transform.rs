//! Transformations that keep the language, the empty sentence included.
//!
//! Each is a short list of [`Step`]s. Symbols keep their ids, a grammar that is in the form already
//! comes back equal, and nothing is left dangling. A nonterminal without rules is taken to be
//! unfinished, and is carried along unless the form forbids it.

pub mod local;

mod cycles;
mod empty;
mod factor;
mod forms;
mod greibach;
mod left_corner;
mod left_recursion;
mod ll1;
mod regular;
mod run;
mod split;
mod subsets;
#[cfg(test)]
mod tests;
mod units;
mod useless;

pub use self::left_recursion::Tails;
use self::run::Run;
use crate::analysis::{Analysis, Usefulness};
use crate::{Budget, Grammar, Lookahead, NonterminalId, ProductionId, Stopped, Symbol};

/// The largest result, as [`Grammar::size`] counts it.
pub const MAX_SIZE: usize = 1_000_000;
/// Enough for any result within [`MAX_SIZE`] that is built without much waste.
pub const DEFAULT_STEPS: u64 = 12_000_000;

type Body = Vec<Symbol>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transformation {
    RemoveUseless,
    RemoveUnproductive,
    RemoveUnreachable,
    RemoveEpsilon,
    RemoveUnit,
    RemoveCycles,
    Proper,
    RemoveLeftRecursion(Tails),
    LeftFactor,
    Ll1,
    Cnf,
    Gnf,
    Regular,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    RemoveUnproductive,
    RemoveUnreachable,
    SplitOptional,
    RemoveEmpty,
    RemoveUnits,
    RemoveCycles,
    RemoveLeftRecursion,
    LeftCorners,
    LeftFactor,
    Substitute,
    IsolateTerminals,
    SplitLong,
    Mirror,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    EmptyLanguage,
    /// Past [`MAX_SIZE`], or the budget ran out on the way.
    TooLarge,
    Cancelled,
    /// The first is not right-linear, and the second not left-linear.
    NotLinear([ProductionId; 2]),
    /// It remains in the rules that stem from this nonterminal.
    Conflict(NonterminalId, Lookahead),
}

impl Transformation {
    pub const ALL: [Self; 14] = [
        Self::RemoveUseless,
        Self::RemoveUnproductive,
        Self::RemoveUnreachable,
        Self::RemoveEpsilon,
        Self::RemoveUnit,
        Self::RemoveCycles,
        Self::Proper,
        Self::RemoveLeftRecursion(Tails::EndInEmpty),
        Self::RemoveLeftRecursion(Tails::NeverEmpty),
        Self::LeftFactor,
        Self::Ll1,
        Self::Cnf,
        Self::Gnf,
        Self::Regular,
    ];

    pub fn apply(self, grammar: &Grammar, budget: &mut Budget) -> Result<Grammar, Refusal> {
        let mut run = Run::new(grammar, budget);
        self.perform(&mut run)?;
        Ok(run.grammar)
    }

    /// The grammar after each step that changes it.
    pub fn stages(
        self,
        grammar: &Grammar,
        budget: &mut Budget,
    ) -> Result<Vec<(Step, Grammar)>, Refusal> {
        let mut run = Run::recording(grammar, budget);
        self.perform(&mut run)?;
        Ok(run.stages.unwrap_or_default())
    }

    /// Takes linear time, as do the next two.
    pub fn is_reached(self, grammar: &Grammar, analysis: &Analysis) -> bool {
        forms::is_reached(self, grammar, analysis)
    }

    /// What it must do first, beyond what its name says.
    pub fn prerequisites(self, grammar: &Grammar, analysis: &Analysis) -> Vec<Step> {
        forms::prerequisites(self, grammar, analysis)
    }

    /// A refusal that is certain before any work is done.
    pub fn obstacle(self, grammar: &Grammar, usefulness: &Usefulness) -> Option<Refusal> {
        if !usefulness.is_productive(grammar.start()) {
            return Some(Refusal::EmptyLanguage);
        }
        (self == Self::Regular).then(|| regular::obstacle(grammar, usefulness)).flatten()
    }

    fn perform(self, run: &mut Run<'_>) -> Result<(), Refusal> {
        let analysis = Analysis::new(&run.grammar);
        if let Some(refusal) = self.obstacle(&run.grammar, &analysis.usefulness) {
            return Err(refusal);
        }
        if self.is_reached(&run.grammar, &analysis) {
            return Ok(());
        }
        match self {
            Self::RemoveUseless => useless::remove(run),
            Self::RemoveUnproductive => useless::remove_unproductive(run),
            Self::RemoveUnreachable => useless::remove_unreachable(run),
            Self::RemoveEpsilon => empty::remove_all(run),
            Self::RemoveUnit => units::remove(run),
            Self::RemoveCycles => cycles::remove(run, &|_| true),
            Self::Proper => {
                useless::remove(run)?;
                empty::remove_all(run)?;
                cycles::remove(run, &|_| true)
            }
            Self::RemoveLeftRecursion(tails) => left_recursion::remove(run, tails, &|_| true),
            Self::LeftFactor => factor::factor(run, &|_| true),
            Self::Ll1 => ll1::convert(run),
            Self::Cnf => split::to_chomsky_form(run),
            Self::Gnf => greibach::convert(run),
            Self::Regular => regular::convert(run),
        }
    }
}

impl From<Stopped> for Refusal {
    fn from(stopped: Stopped) -> Self {
        match stopped {
            Stopped::OutOfSteps => Self::TooLarge,
            Stopped::Cancelled => Self::Cancelled,
        }
    }
}
