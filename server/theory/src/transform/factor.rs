//! Left factoring lets alternatives that start alike share their longest common prefix.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::pipeline::{Pipeline, Scope, concatenated};
use super::{Body, Cause, Refusal, Step};
use crate::{Grammar, NonterminalId, Role, Symbol};

pub(super) fn factor(pipeline: &mut Pipeline<'_>, scope: Scope<'_>) -> Result<(), Refusal> {
    pipeline.worked_step(Step::LeftFactor, |grammar, draft, budget, journal| {
        let mut pending: Vec<_> = grammar
            .nonterminals()
            .rev()
            .filter(|&it| scope(it) && has_common_prefix(grammar, it))
            .collect();
        while let Some(head) = pending.pop() {
            let mut by_first: IndexMap<Option<Symbol>, Vec<Body>, FxBuildHasher> =
                IndexMap::default();
            draft[head]
                .drain(..)
                .for_each(|body| by_first.entry(body.first().copied()).or_default().push(body));
            for mut alike in by_first.into_values() {
                if alike.len() == 1 {
                    draft[head].append(&mut alike);
                    continue;
                }
                let shared = (0..alike[0].len())
                    .take_while(|&at| alike.iter().all(|it| it.get(at) == alike[0].get(at)))
                    .count();
                let rest = draft.fresh(head, Role::Rest);
                let factored = [concatenated(&[&alike[0][..shared], &[rest.into()]], budget)?];
                alike.sort_by_key(|body| body.len() == shared);
                draft[rest] = alike
                    .iter()
                    .map(|body| concatenated(&[&body[shared..]], budget))
                    .collect::<Result<_, _>>()?;
                let added = [(head, &factored[..]), (rest, &draft[rest])];
                journal.replace(Cause::CommonPrefix(head), &[(head, &alike)], &added);
                draft[head].extend(factored);
                pending.push(rest);
            }
        }
        Ok(())
    })
}

pub(super) fn has_common_prefix(grammar: &Grammar, head: NonterminalId) -> bool {
    let mut firsts: Vec<_> = grammar.alternatives(head).map(|it| it.body.first()).collect();
    firsts.sort_unstable();
    firsts.windows(2).any(|pair| pair[0] == pair[1])
}
