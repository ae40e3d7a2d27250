//! From a left- or right-linear grammar to the form `A -> a B | a`.

use super::run::{Run, joined};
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

pub(super) fn convert(run: &mut Run<'_>) -> Result<(), Refusal> {
    useless::remove(run)?;
    if !run.grammar.productions().all(|it| is_right_linear(it.body)) {
        mirror(run)?;
    }
    empty::remove_all(run)?;
    units::remove(run)?;
    split::into_pairs(run)?;
    split::isolate_terminals(run, 1)
}

/// `A -> B w` becomes `B -> w A`: a nonterminal then derives what may come after it.
fn mirror(run: &mut Run<'_>) -> Result<(), Refusal> {
    run.step(Step::Mirror, |grammar, draft, budget| {
        grammar.nonterminals().for_each(|it| draft[it].clear());
        draft.start = draft.fresh(grammar.start(), Role::Start);
        for production in grammar.productions() {
            let (from, word) = match production.body {
                [Symbol::Nonterminal(from), word @ ..] => (*from, word),
                word => (draft.start, word),
            };
            draft[from].push(joined(&[word, &[production.head.into()]], budget)?);
        }
        draft[grammar.start()].push(Vec::new());
        Ok(())
    })
}
