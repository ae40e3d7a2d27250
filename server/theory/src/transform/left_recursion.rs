//! Left recursion is removed by the textbook's substitution, or by left corners where that
//! explodes.

use rustc_hash::FxHashMap;

use super::cycles::{self, groups, members};
use super::pipeline::{Pipeline, Scope, concatenated, substituted, without_repeats};
use super::work::Journal;
use super::{Body, Cause, Refusal, Step, Work, empty, left_corner};
use crate::analysis::{Nullable, Recursion};
use crate::{Budget, Draft, Grammar, Id, IdVec, NonterminalId, Role, Stopped, Symbol};

/// What becomes of `A -> A α | β`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tails {
    /// It becomes `A -> β A'` and `A' -> α A' | ε`.
    EndInEmpty,
    /// It becomes `A -> β | β A'` and `A' -> α | α A'`.
    NeverEmpty,
}

/// A result of this size is small enough to compare with lecture notes, however much it grew.
const SMALL: usize = 500;

/// Removes the left recursion that passes through `scope`.
pub(super) fn remove(
    pipeline: &mut Pipeline<'_>,
    tails: Tails,
    scope: Scope<'_>,
) -> Result<(), Refusal> {
    let members = prepare(pipeline, tails, scope)?;
    let scope = &|it| members.get(it) == Some(&true);
    let recursion = Recursion::left(&pipeline.grammar, &Nullable::new(&pipeline.grammar));
    let groups = groups(&recursion, scope);
    let (size, is_direct) = (pipeline.grammar.size(), groups.iter().all(|group| group.len() == 1));
    let by_textbook = |pipeline: &mut Pipeline<'_>| substitute_in(pipeline, tails, &groups);
    let is_small = |result: &Grammar| is_direct || result.size() <= SMALL.max(size + size / 5);
    if pipeline.attempt(
        if is_direct { usize::MAX } else { 20 * SMALL + 4 * size },
        by_textbook,
        is_small,
    )? {
        return Ok(());
    }
    let (direct, indirect): (Vec<_>, Vec<_>) =
        groups.into_iter().partition(|group| group.len() == 1);
    substitute_in(pipeline, tails, &direct)?;
    let known = pipeline.grammar.nonterminals().len();
    left_corner::transform(pipeline, &indirect)?;
    if tails == Tails::NeverEmpty {
        // Making an old symbol non-nullable would give its users empty alternatives, unless they
        // follow.
        let is_new = |it: NonterminalId| it.index() >= known;
        let reaches_old = empty::nullables_to_eliminate(&pipeline.grammar, &is_new)
            .iter()
            .any(|(it, &is_eliminated)| is_eliminated && !is_new(it));
        empty::remove(pipeline, &|it| reaches_old || is_new(it))?;
    }
    Ok(())
}

/// Applies the textbook's method alone, to a grammar without empty rules or cycles.
pub(super) fn substitute(pipeline: &mut Pipeline<'_>, tails: Tails) -> Result<(), Refusal> {
    let recursion = Recursion::left(&pipeline.grammar, &Nullable::new(&pipeline.grammar));
    substitute_in(pipeline, tails, &groups(&recursion, &|_| true))
}

/// Marks the nullable symbols that must go before the recursion of `members` can.
pub(super) fn hiding_nullables(
    grammar: &Grammar,
    nullable: &Nullable,
    recursion: &Recursion,
    cycles: &Recursion,
    tails: Tails,
    members: Scope<'_>,
) -> IdVec<NonterminalId, bool> {
    let mut hiding_nullables = cycles::hiding_nullables(grammar, nullable, cycles, members);
    for production in grammar.productions().filter(|it| members(it.head)) {
        let corners = nullable.corners(production.body);
        let recurses = |it: &Symbol| {
            it.nonterminal().is_some_and(|it| recursion.are_grouped(it, production.head))
        };
        let before = &corners[..corners.iter().rposition(recurses).unwrap_or(0)];
        before.iter().filter_map(|it| it.nonterminal()).for_each(|it| hiding_nullables[it] = true);
        // Substituting a nullable member would add an empty alternative.
        hiding_nullables[production.head] |= tails == Tails::NeverEmpty
            && nullable.contains(production.head)
            && recursion.group(production.head).len() > 1;
    }
    hiding_nullables
}

/// Leaves the recursion neither hidden nor cyclic, and returns the nonterminals that had it.
fn prepare(
    pipeline: &mut Pipeline<'_>,
    tails: Tails,
    scope: Scope<'_>,
) -> Result<IdVec<NonterminalId, bool>, Refusal> {
    let nullable = Nullable::new(&pipeline.grammar);
    let recursion = Recursion::left(&pipeline.grammar, &nullable);
    let members = members(&pipeline.grammar, &recursion, scope);
    let cycles = Recursion::cycles(&pipeline.grammar, &nullable);
    let hiding_nullables =
        hiding_nullables(&pipeline.grammar, &nullable, &recursion, &cycles, tails, &|it| {
            members[it]
        });
    let needs_all = tails == Tails::NeverEmpty && hiding_nullables.values().any(|&it| it);
    empty::remove(pipeline, &|it| needs_all || hiding_nullables[it])?;
    cycles::remove(pipeline, &|it| members.get(it) == Some(&true))?;
    Ok(members)
}

/// Applies Paull's algorithm to each group. Once a member is done, only later members can start it,
/// so no loop is left at the end.
fn substitute_in(
    pipeline: &mut Pipeline<'_>,
    tails: Tails,
    groups: &[Vec<NonterminalId>],
) -> Result<(), Refusal> {
    let chosen: FxHashMap<_, _> = pipeline.choices.order.iter().copied().zip(0..).collect();
    pipeline.worked_step(Step::RemoveLeftRecursion, |_, draft, budget, journal| {
        for mut group in groups.iter().cloned() {
            group.sort_by_key(|it| chosen.get(it).copied().unwrap_or(usize::MAX));
            if group.len() > 1 {
                journal.record(|| Work::Order(group.clone()));
            }
            let ranks: FxHashMap<_, _> =
                group.iter().enumerate().map(|(rank, &it)| (it, rank)).collect();
            for (rank, &head) in group.iter().enumerate() {
                let is_earlier = |it: NonterminalId| ranks.get(&it).is_some_and(|&it| it < rank);
                draft[head] = without_leading(draft, head, &is_earlier, budget, journal)?;
                remove_direct(draft, head, tails, budget, journal)?;
            }
        }
        Ok(())
    })
}

/// Returns the bodies of `head`, with a first symbol from `scope` replaced by its bodies until none
/// is left.
pub(super) fn without_leading(
    draft: &Draft,
    head: NonterminalId,
    scope: Scope<'_>,
    budget: &mut Budget,
    journal: &mut Journal,
) -> Result<Vec<Body>, Stopped> {
    let (mut done, mut pending): (_, Vec<_>) =
        (Vec::new(), draft[head].iter().rev().cloned().collect());
    while let Some(body) = pending.pop() {
        match body.first().and_then(|it| it.nonterminal()).filter(|&it| scope(it)) {
            Some(first) => {
                let added = substituted(&body, 0, &draft[first], budget)?;
                journal.replace(Cause::Substitution(first), &[(head, &[body])], &[(head, &added)]);
                pending.extend(added.into_iter().rev());
            }
            None => done.push(body),
        }
    }
    Ok(without_repeats(done))
}

fn remove_direct(
    draft: &mut Draft,
    head: NonterminalId,
    tails: Tails,
    budget: &mut Budget,
    journal: &mut Journal,
) -> Result<(), Stopped> {
    let old = draft[head].clone();
    let (recursive, bases): (Vec<_>, Vec<_>) =
        draft[head].drain(..).partition(|it| it.first() == Some(&head.into()));
    if recursive.is_empty() || bases.is_empty() {
        draft[head] = bases;
        return Ok(());
    }
    let tail = draft.fresh(head, Role::Tail);
    let repeats = recursive.iter().map(|it| it[1..].to_vec()).collect();
    for (owner, mut bodies) in [(head, bases), (tail, repeats)] {
        let with_tail = bodies
            .iter()
            .map(|it| concatenated(&[it, &[tail.into()]], budget))
            .collect::<Result<Vec<_>, _>>()?;
        if tails == Tails::EndInEmpty {
            bodies.clear();
        }
        draft[owner] = [bodies, with_tail].concat();
    }
    if tails == Tails::EndInEmpty {
        draft[tail].push(Vec::new());
    }
    let added = [(head, &draft[head][..]), (tail, &draft[tail])];
    journal.replace(Cause::DirectRecursion(head), &[(head, &old)], &added);
    Ok(())
}
