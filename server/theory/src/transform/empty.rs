//! Removing empty rules: each use of a nullable symbol is written with it and without it.

use rustc_hash::FxHashMap;

use super::run::{Run, Scope, joined, tidied};
use super::{Body, Refusal, Step};
use crate::analysis::Nullable;
use crate::{Budget, Draft, Grammar, IdVec, NonterminalId, Role, Stopped, Symbol};

/// An alternative with more optional symbols is split first, so that 24 do not make 2²⁴.
const MOST_OPTIONAL: usize = 6;
const OPTIONAL_PER_PART: usize = 3;

type Marks = IdVec<NonterminalId, bool>;

pub(super) fn remove_all(run: &mut Run<'_>) -> Result<(), Refusal> {
    remove(run, &|_| true)
}

/// Afterwards no nonterminal in `scope` is nullable, but for a start symbol that no body uses.
pub(super) fn remove(run: &mut Run<'_>, scope: Scope<'_>) -> Result<(), Refusal> {
    let mut doomed = closure(&run.grammar, scope);
    if !doomed.values().any(|&it| it) {
        return Ok(());
    }
    split_optional_of(run, &mut doomed)?;
    let (grammar, start) = (&run.grammar, run.grammar.start());
    let mut draft = Draft::of(grammar);
    for head in grammar.nonterminals() {
        draft[head].clear();
        for production in grammar.alternatives(head) {
            let mut variants = variants(production.body, &doomed, run.budget)?;
            variants.retain(|it| {
                !(it.is_empty() && doomed[head])
                    && (it[..] != [head.into()] || it == production.body)
            });
            draft[head].extend(variants);
        }
    }
    let changed = tidied(grammar, draft, run.budget)?;
    let mut draft = Draft::of(&changed);
    if doomed[start] && changed.uses(start).is_empty() {
        draft[start].push(Vec::new());
    } else if doomed[start] {
        let new_start = draft.fresh(start, Role::Start);
        (draft[new_start], draft.start) = (vec![vec![start.into()], Vec::new()], new_start);
    }
    run.advance(Step::RemoveEmpty, draft.finish())
}

/// Only the splitting that [`remove_all`] would do first.
pub(super) fn split_optional(run: &mut Run<'_>) -> Result<(), Refusal> {
    split_optional_of(run, &mut closure(&run.grammar, &|_| true))
}

/// The nullable nonterminals of `scope`, and those that make them so.
pub(super) fn closure(grammar: &Grammar, scope: Scope<'_>) -> Marks {
    let nullable = Nullable::new(grammar);
    let mut doomed = grammar.per_nonterminal(false);
    let mut pending: Vec<_> =
        grammar.nonterminals().filter(|&it| nullable.contains(it) && scope(it)).collect();
    while let Some(head) = pending.pop() {
        if !doomed[head] {
            doomed[head] = true;
            let vanishing = grammar.alternatives(head).filter(|it| nullable.all(it.body));
            pending.extend(vanishing.flat_map(|it| it.nonterminals()).map(|it| it.0));
        }
    }
    doomed
}

fn is_optional(symbol: Symbol, doomed: &Marks) -> bool {
    symbol.nonterminal().is_some_and(|it| doomed[it])
}

/// The whole body first, as textbooks list them.
fn variants(body: &[Symbol], doomed: &Marks, budget: &mut Budget) -> Result<Vec<Body>, Stopped> {
    let mut variants = vec![Vec::new()];
    for stretch in body.split_inclusive(|&it| is_optional(it, doomed)) {
        let ends_optional = stretch.last().is_some_and(|&it| is_optional(it, doomed));
        let endings = [Some(stretch), ends_optional.then(|| &stretch[..stretch.len() - 1])];
        let pairs = endings
            .into_iter()
            .flatten()
            .flat_map(|ending| variants.iter().map(move |it| (it, ending)));
        variants = pairs
            .map(|(start, ending)| joined(&[start, ending], budget))
            .collect::<Result<_, _>>()?;
    }
    Ok(variants)
}

/// Splits into a balanced tree, so that removing the unit rules afterwards stays near linear too.
fn split_optional_of(run: &mut Run<'_>, doomed: &mut Marks) -> Result<(), Refusal> {
    let mut draft = Draft::of(&run.grammar);
    let mut parts: FxHashMap<Body, NonterminalId> = FxHashMap::default();
    let mut replacements = FxHashMap::default();
    for production in run
        .grammar
        .productions()
        .filter(|it| count_optional(it.body, doomed) > MOST_OPTIONAL)
        .collect::<Vec<_>>()
    {
        let mut body = production.body.to_vec();
        while count_optional(&body, doomed) > OPTIONAL_PER_PART {
            run.budget.spend(body.len())?;
            let stretches = stretches(&body, doomed);
            let symbol_for = |stretch: Body| match stretch[..] {
                [only] => only,
                _ => Symbol::from(*parts.entry(stretch).or_insert_with_key(|stretch| {
                    let part = draft.fresh(production.head, Role::Part);
                    draft[part].push(stretch.clone());
                    doomed.push(count_optional(stretch, doomed) == stretch.len())
                })),
            };
            body = stretches.into_iter().map(symbol_for).collect();
        }
        replacements.insert(production.id, body);
    }
    for head in run.grammar.nonterminals() {
        for (production, body) in run.grammar.alternatives(head).zip(&mut draft[head]) {
            if let Some(split) = replacements.remove(&production.id) {
                *body = split;
            }
        }
    }
    run.advance(Step::SplitOptional, draft.finish())
}

fn count_optional(body: &[Symbol], doomed: &Marks) -> usize {
    body.iter().filter(|&&it| is_optional(it, doomed)).count()
}

fn stretches(body: &[Symbol], doomed: &Marks) -> Vec<Body> {
    let (mut stretches, mut start, mut optional) = (Vec::new(), 0, 0);
    for (position, &symbol) in body.iter().enumerate() {
        optional += usize::from(is_optional(symbol, doomed));
        if optional == OPTIONAL_PER_PART || position + 1 == body.len() {
            stretches.push(body[start..=position].to_vec());
            (start, optional) = (position + 1, 0);
        }
    }
    stretches
}
