//! Removing useless symbols. Unproductive ones go first, since that can leave others unreachable.

use super::run::Run;
use super::{Refusal, Step};
use crate::analysis::Usefulness;
use crate::{Draft, Production};

pub(super) fn remove(run: &mut Run<'_>) -> Result<(), Refusal> {
    remove_unproductive(run)?;
    remove_unreachable(run)
}

pub(super) fn remove_unproductive(run: &mut Run<'_>) -> Result<(), Refusal> {
    keep(run, Step::RemoveUnproductive, |usefulness, it| {
        it.body.iter().all(|&it| usefulness.is_productive(it))
    })
}

pub(super) fn remove_unreachable(run: &mut Run<'_>) -> Result<(), Refusal> {
    keep(run, Step::RemoveUnreachable, |usefulness, it| usefulness.is_reachable(it.head))
}

fn keep(
    run: &mut Run<'_>,
    step: Step,
    is_kept: fn(&Usefulness, Production<'_>) -> bool,
) -> Result<(), Refusal> {
    let (grammar, usefulness) = (&run.grammar, Usefulness::new(&run.grammar));
    let mut draft = Draft::of(grammar);
    for head in grammar.nonterminals() {
        draft[head] = grammar
            .alternatives(head)
            .filter(|&it| is_kept(&usefulness, it))
            .map(|it| it.body.to_vec())
            .collect();
    }
    run.advance(step, draft.finish())
}
