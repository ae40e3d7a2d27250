//! Brings a left- or right-linear grammar into the form `A -> a B | a`.

use super::pipeline::{Pipeline, concatenated};
use super::{Refusal, Step, empty, split, units, useless};
use crate::analysis::Usefulness;
use crate::shapes::{is_left_linear, is_right_linear};
use crate::{Grammar, Role, Symbol};

pub(super) fn obstacle(grammar: &Grammar, usefulness: &Usefulness) -> Option<Refusal> {
    let breaking = |fits: fn(&[Symbol]) -> bool| {
        grammar
            .productions()
            .find(|&it| usefulness.is_useful_production(it) && !fits(it.body))
            .map(|it| it.id)
    };
    Some(Refusal::NotLinear([breaking(is_right_linear)?, breaking(is_left_linear)?]))
}

pub(super) fn convert(pipeline: &mut Pipeline<'_>) -> Result<(), Refusal> {
    useless::remove(pipeline)?;
    if !pipeline.grammar.productions().all(|it| is_right_linear(it.body)) {
        mirror(pipeline)?;
    }
    empty::remove_all(pipeline)?;
    units::remove(pipeline)?;
    split::into_pairs(pipeline)?;
    split::isolate_terminals(pipeline, 1)
}

/// `A -> B w` becomes `B -> w A`: a nonterminal then derives what may come after it.
fn mirror(pipeline: &mut Pipeline<'_>) -> Result<(), Refusal> {
    pipeline.step(Step::Mirror, |grammar, draft, budget| {
        grammar.nonterminals().for_each(|it| draft[it].clear());
        draft.start = draft.fresh(grammar.start(), Role::Start);
        for production in grammar.productions() {
            let (from, word) = match production.body {
                [Symbol::Nonterminal(from), word @ ..] => (*from, word),
                word => (draft.start, word),
            };
            draft[from].push(concatenated(&[word, &[production.head.into()]], budget)?);
        }
        draft[grammar.start()].push(Vec::new());
        Ok(())
    })
}
