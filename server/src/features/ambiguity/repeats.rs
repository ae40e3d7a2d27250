//! Conflicts that come from how an EBNF repeat is expanded, and not from the user's grammar.
//!
//! A repeat is lowered to right recursion. An LR parser often does better with left recursion, as
//! in `v (',' v)* ','?`, but not always, as in `x* | x y`. Either expansion has the same sentences
//! and as many trees, so each repeat may take the one that suits the parser.

use cfg_theory::lr::{Automaton, Conflict, Method};
use cfg_theory::{Budget, Grammar, Id, IdVec, Lookahead, NonterminalId, ProductionId, Stopped};
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use crate::syntax::Source;
use crate::syntax::ast::Count;

/// What could be reduced, and on which lookahead.
type Choices = FxHashSet<(Vec<ProductionId>, Lookahead)>;

/// Drops the conflicts that go once some repeats are left-recursive. Fails only when cancelled.
///
/// A repeat is turned only if that brings no new conflict, so those that are left can still be
/// told in terms of the grammar as it was lowered.
pub(super) fn keep_unavoidable(
    source: &Source,
    method: Method,
    conflicts: &mut Vec<Conflict>,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let grammar = &source.grammar;
    let involved = conflicts.iter().flat_map(|conflict| {
        conflict.shifts.iter().filter_map(|it| it.production).chain(conflict.reductions.clone())
    });
    let suspects: IndexSet<_> =
        involved.filter_map(|it| loop_of(source, grammar.production(it).head)).collect();
    let all_at_once = (suspects.len() > 1).then(|| Vec::from_iter(suspects.clone()));
    let (mut left, mut turned) = (choices(conflicts, |it| it), Vec::new());
    for trial in all_at_once.into_iter().chain(suspects.iter().map(|&it| vec![it])) {
        if left.is_empty() {
            break;
        }
        let tried = [&turned[..], &trial].concat();
        let (variant, originals) = with_left_recursion(source, &tried);
        let found = Automaton::new(&variant, method, budget).and_then(|it| it.conflicts(budget));
        let found = match found {
            Err(Stopped::OutOfSteps) => break,
            found => choices(&found?, |it| originals[it]),
        };
        if found.len() < left.len() && found.is_subset(&left) {
            (left, turned) = (found, tried);
        }
    }
    conflicts.retain(|it| !choices(std::slice::from_ref(it), |it| it).is_disjoint(&left));
    Ok(())
}

/// For `x*` and `x+`, returns the helper `x*`, which goes round.
fn loop_of(source: &Source, helper: NonterminalId) -> Option<NonterminalId> {
    match source.map.helpers.get(&helper)?.count {
        Count::ANY => Some(helper),
        Count::SOME => source.grammar.alternatives(helper).next()?.body.last()?.nonterminal(),
        _ => None,
    }
}

fn choices(conflicts: &[Conflict], original: impl Fn(ProductionId) -> ProductionId) -> Choices {
    let mut choices = Choices::default();
    for conflict in conflicts {
        let mut reductions: Vec<_> = conflict.reductions.iter().map(|&it| original(it)).collect();
        reductions.sort();
        choices.extend(conflict.lookaheads.iter().map(|it| (reductions.clone(), it)));
    }
    choices
}

/// Also returns the production of the file's grammar that each new one stands for.
fn with_left_recursion(
    source: &Source,
    loops: &[NonterminalId],
) -> (Grammar, IdVec<ProductionId, ProductionId>) {
    let (mut builder, mut originals) = (source.grammar.rebuild(), IdVec::default());
    for production in source.grammar.productions() {
        let head = production.head;
        let is_turned = loop_of(source, head).is_some_and(|it| loops.contains(&it));
        let bodies = match production.body.split_last().filter(|_| is_turned) {
            None => vec![production.body.to_vec()],
            Some((&last, round)) => {
                let again = [&[head.into()], round].concat();
                // `x+` has no empty production to start from, so it starts from one round.
                if last == head.into() { vec![again] } else { vec![round.to_vec(), again] }
            }
        };
        for body in bodies {
            if builder.production(head, &body).index() == originals.len() {
                originals.push(production.id);
            }
        }
    }
    (builder.finish(source.grammar.start()), originals)
}
