//! Checking the `accept` and `reject` lines.

use std::cell::LazyCell;

use cfg_theory::{Budget, Cancellation, Stopped};

use super::attempt::Attempt;
use super::tester::Tester;
use crate::limits::if_affordable;
use crate::limits::{EXAMPLES_STEPS, SENTENCE_STEPS};
use crate::syntax::{Example, Source};

/// Two trees are enough to show that an example is ambiguous.
pub(crate) const TREES_OF_AN_EXAMPLE: usize = 2;

/// The outcome of each example. It holds no offsets into the file, since it outlives edits.
pub(crate) struct CheckedExamples {
    /// An example has none where the steps ran out.
    pub(crate) attempts: Vec<Option<Attempt>>,
}

impl CheckedExamples {
    /// Fails only when cancelled.
    pub(crate) fn new(source: &Source, cancellation: &Cancellation) -> Result<Self, Stopped> {
        let tester = LazyCell::new(|| Tester::new(source));
        let mut budget = Budget::cancellable(EXAMPLES_STEPS, cancellation);
        let attempt = |example: &Example| {
            let text = &source[example.sentence];
            if_affordable(
                budget.lend(SENTENCE_STEPS, |it| tester.attempt(text, TREES_OF_AN_EXAMPLE, it)),
            )
        };
        Ok(Self {
            attempts: source.options.examples.iter().map(attempt).collect::<Result<_, _>>()?,
        })
    }
}
