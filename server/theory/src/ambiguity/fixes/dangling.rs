//! Cures the dangling else.
//!
//! With A → αB | αBβ, a phrase is open if its tree has A → αB on its right edge, and else closed.
//! Only a closed B may stand before β. No sentence is lost, since β can always move to the open
//! αB just before it.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::STEPS_OF_A_COPY;
use crate::analysis::Recursion;
use crate::{
    Budget, Draft, Grammar, NonterminalId, Production, ProductionId, Role, Stopped, Symbol,
};

pub(super) fn bind_to_nearest(
    grammar: &Grammar,
    parting: [ProductionId; 2],
    budget: &mut Budget,
) -> Result<Option<Grammar>, Stopped> {
    let mut parting = parting.map(|it| grammar.production(it));
    parting.sort_by_key(|it| it.body.len());
    let [short, long] = parting;
    if !long.body.starts_with(short.body) {
        return Ok(None);
    }
    budget.spend(grammar.size() * STEPS_OF_A_COPY)?;
    if short.id != long.id {
        return Ok(bind(grammar, short.head, short.body));
    }
    let without_tail = &short.body[..short.body.len().saturating_sub(1)];
    Ok(spell_out_tail(grammar, short).and_then(|spelt| bind(&spelt, short.head, without_tail)))
}

/// Turns A → αT with T → β | ε into A → αβ | α.
fn spell_out_tail(grammar: &Grammar, production: Production<'_>) -> Option<Grammar> {
    let (&Symbol::Nonterminal(tail), front) = production.body.split_last()? else { return None };
    if !grammar.alternatives(tail).any(|it| it.body.is_empty()) {
        return None;
    }
    let mut draft = Draft::of(grammar);
    let index = draft[production.head].iter().position(|body| body == production.body)?;
    let spelt = grammar.alternatives(tail).map(|it| [front, it.body].concat());
    draft[production.head].splice(index..=index, spelt);
    if grammar.uses(tail).len() == 1 && tail != grammar.start() {
        draft[tail].clear();
    }
    Some(draft.finish())
}

fn bind(grammar: &Grammar, head: NonterminalId, short: &[Symbol]) -> Option<Grammar> {
    let [_, .., Symbol::Nonterminal(inner)] = *short else { return None };
    let right_edge = Recursion::new(grammar, |it| it.body.len().saturating_sub(1)..it.body.len());
    if !right_edge.are_grouped(head, inner) {
        return None;
    }
    let mut draft = Draft::of(grammar);
    let closed_inner = draft.fresh(inner, Role::Closed);
    for body in draft[head].iter_mut().filter(|it| it.len() > short.len() && it.starts_with(short))
    {
        body[short.len() - 1] = closed_inner.into();
    }

    // Each nonterminal that can end in the open alternative gets a twin that cannot.
    let mut twins = IndexMap::<_, _, FxBuildHasher>::from_iter([(inner, closed_inner)]);
    let mut done = 0;
    while let Some((&original, &twin)) = twins.get_index(done) {
        done += 1;
        let mut bodies = draft[original].clone();
        bodies.retain(|body| original != head || body != short);
        for last in bodies.iter_mut().filter_map(|body| body.last_mut()) {
            if let Some(end) = last.nonterminal().filter(|&it| right_edge.are_grouped(head, it)) {
                *last =
                    (*twins.entry(end).or_insert_with(|| draft.fresh(end, Role::Closed))).into();
            }
        }
        draft[twin] = bodies;
    }
    if right_edge.group(head).len() == 1 {
        split_off_open(&mut draft, head, closed_inner, short);
    }
    Some(draft.finish())
}

/// Writes the textbook's form, S → Closed | Open, which repeats no simple statement.
fn split_off_open(draft: &mut Draft, head: NonterminalId, closed: NonterminalId, short: &[Symbol]) {
    let open = draft.fresh(head, Role::Open);
    let mut bodies =
        std::mem::replace(&mut draft[head], vec![vec![closed.into()], vec![open.into()]]);
    bodies.retain(|body| body.last() == Some(&head.into()));
    for last in bodies.iter_mut().filter(|body| *body != short).filter_map(|body| body.last_mut()) {
        *last = open.into();
    }
    draft[open] = bodies;
}
