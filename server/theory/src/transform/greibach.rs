//! Greibach normal form: by the textbook's substitution, or by left corners, which is polynomial.

use super::left_recursion::{self, without_leading};
use super::run::Run;
use super::{Refusal, Step, Tails, cycles, empty, left_corner, split, useless};
use crate::Id;
use crate::analysis::{Nullable, Recursion};

/// A result of this size is kept, however much it grew.
const SMALL: usize = 2_000;

pub(super) fn convert(run: &mut Run<'_>) -> Result<(), Refusal> {
    useless::remove(run)?;
    empty::remove_all(run)?;
    cycles::remove(run, &|_| true)?;
    let largest = SMALL.max(4 * run.grammar.size());
    let by_textbook = |run: &mut Run<'_>| {
        left_recursion::substitute(run, Tails::NeverEmpty).and_then(|()| substitute_leading(run))
    };
    if !run.attempt(10 * largest, by_textbook, |result| result.size() <= largest)? {
        by_left_corners(run)?;
    }
    split::isolate_terminals(run, 1)
}

/// Only the new nonterminals can then start with a nonterminal, so substitution goes one level deep.
pub(super) fn by_left_corners(run: &mut Run<'_>) -> Result<(), Refusal> {
    let known = run.grammar.nonterminals().len();
    left_corner::transform_all(run)?;
    empty::remove(run, &|it| it.index() >= known)?;
    substitute_leading(run)
}

fn substitute_leading(run: &mut Run<'_>) -> Result<(), Refusal> {
    run.step(Step::Substitute, |grammar, draft, budget| {
        let corners = Recursion::left(grammar, &Nullable::new(grammar));
        for &head in corners.groups_bottom_up().flatten() {
            draft[head] = without_leading(draft, head, &|_| true, budget)?;
        }
        Ok(())
    })
}
