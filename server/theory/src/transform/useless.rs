//! Removes useless symbols. Unproductive ones go first, since that can leave others
//! unreachable.

use super::pipeline::Pipeline;
use super::{Refusal, Step, Work};
use crate::analysis::{Property, Usefulness};
use crate::{Draft, Production};

pub(super) fn remove(pipeline: &mut Pipeline<'_>) -> Result<(), Refusal> {
    remove_unproductive(pipeline)?;
    remove_unreachable(pipeline)
}

pub(super) fn remove_unproductive(pipeline: &mut Pipeline<'_>) -> Result<(), Refusal> {
    keep(pipeline, Step::RemoveUnproductive, |usefulness, it| {
        it.body.iter().all(|&it| usefulness.is_productive(it))
    })
}

pub(super) fn remove_unreachable(pipeline: &mut Pipeline<'_>) -> Result<(), Refusal> {
    keep(pipeline, Step::RemoveUnreachable, |usefulness, it| usefulness.is_reachable(it.head))
}

fn keep(
    pipeline: &mut Pipeline<'_>,
    step: Step,
    is_kept: fn(&Usefulness, Production<'_>) -> bool,
) -> Result<(), Refusal> {
    let (grammar, usefulness) = (&pipeline.grammar, Usefulness::new(&pipeline.grammar));
    pipeline.journal.record(|| match step {
        Step::RemoveUnproductive => {
            Work::Set(Property::Productive, usefulness.productive_joinings(grammar))
        }
        _ => Work::Set(Property::Reachable, usefulness.reachable_joinings(grammar)),
    });
    let mut draft = Draft::of(grammar);
    for head in grammar.nonterminals() {
        draft[head] = grammar
            .alternatives(head)
            .filter(|&it| is_kept(&usefulness, it))
            .map(|it| it.body.to_vec())
            .collect();
    }
    pipeline.advance(step, draft.finish())
}
