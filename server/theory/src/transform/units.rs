//! To remove unit rules, `A -> B` gives way to the alternatives of B.

use super::pipeline::{Pipeline, concatenated, without_repeats};
use super::{Refusal, Step};
use crate::analysis::Recursion;
use crate::{Grammar, NonterminalId, Symbol};

pub(super) fn remove(pipeline: &mut Pipeline<'_>) -> Result<(), Refusal> {
    pipeline.step(Step::RemoveUnits, |grammar, draft, budget| {
        let loops = unit_loops(grammar);
        for group in loops.groups_bottom_up() {
            let is_inside =
                |body: &[Symbol]| unit(body).is_some_and(|it| loops.are_grouped(it, group[0]));
            // The pool is what the group offers without its own unit rules. The groups below are
            // done.
            let mut pool = Vec::new();
            for &head in group {
                let mut own = Vec::new();
                for body in grammar.alternatives(head).map(|it| it.body).filter(|it| !is_inside(it))
                {
                    match unit(body) {
                        Some(below) => {
                            for inherited in &draft[below] {
                                own.push(concatenated(&[inherited], budget)?);
                            }
                        }
                        None => own.push(body.to_vec()),
                    }
                }
                draft[head] = without_repeats(own);
                if group.len() > 1 {
                    pool.extend_from_slice(&draft[head]);
                }
            }
            let pool = without_repeats(pool);
            for &head in group {
                for body in &pool {
                    draft[head].push(concatenated(&[body], budget)?);
                }
            }
        }
        Ok(())
    })
}

pub(super) fn unit(body: &[Symbol]) -> Option<NonterminalId> {
    match body {
        [only] => only.nonterminal(),
        _ => None,
    }
}

fn unit_loops(grammar: &Grammar) -> Recursion {
    Recursion::new(grammar, |it| 0..usize::from(it.body.len() == 1))
}
