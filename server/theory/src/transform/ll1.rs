//! Converts a grammar to LL(1), where one of two methods can.
//!
//! The textbook's method substitutes until a conflict shows as a common prefix, factors that, and
//! repeats. It unrolls some lists for ever, so where it fails, [`subsets`] starts afresh and reuses
//! the tails that it has met before. Not every language has an LL(1) grammar, so each method gives
//! up after a number of rounds.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::pipeline::{Pipeline, Scope, concatenated, substituted};
use super::{Cause, Refusal, Step, Tails, factor, left_recursion, subsets, useless};
use crate::analysis::{Analysis, follow_reason};
use crate::{
    Budget, Draft, Grammar, Lookahead, NonterminalId, Origin, Place, Production, Role, Stopped,
    Symbol,
};

const MOST_ROUNDS: usize = 24;

/// This maps each pair of symbols to the nonterminal that stands for it.
type Pairs = FxHashMap<[Symbol; 2], NonterminalId>;

pub(super) fn convert(pipeline: &mut Pipeline<'_>) -> Result<(), Refusal> {
    useless::remove(pipeline)?;
    left_recursion::remove(pipeline, Tails::EndInEmpty, &|_| true)?;
    factor::factor(pipeline, &|_| true)?;
    // On a large grammar the first method could use up every step.
    let steps = usize::try_from(pipeline.budget.remaining() / 4 * 3).unwrap_or(usize::MAX);
    let conflict = match pipeline.attempt(steps, by_substitution, |_| true) {
        Ok(true) => return Ok(()),
        Ok(false) => Refusal::TooLarge,
        Err(conflict @ Refusal::Conflict(..)) => conflict,
        Err(refusal) => return Err(refusal),
    };
    match by_subsets(pipeline) {
        Err(Refusal::Conflict(..)) => Err(conflict),
        outcome => outcome,
    }
}

fn by_substitution(pipeline: &mut Pipeline<'_>) -> Result<(), Refusal> {
    let mut pairs = Pairs::default();
    in_rounds(pipeline, |pipeline, analysis| {
        if !expose_prefixes(pipeline, analysis, &|_| true)? {
            pipeline.step(Step::Substitute, |grammar, draft, budget| {
                absorb_followers(grammar, analysis, draft, &mut pairs, budget)
            })?;
        }
        factor::factor(pipeline, &|_| true)
    })
}

/// One round is not always enough: a new tail can show that its rule may end sooner than it seemed.
fn by_subsets(pipeline: &mut Pipeline<'_>) -> Result<(), Refusal> {
    in_rounds(pipeline, |pipeline, analysis| {
        pipeline.step(Step::Substitute, |grammar, draft, budget| {
            subsets::determinize(grammar, analysis, draft, budget)
        })
    })
}

/// Repeats `rewrite` until no conflict is left, or refuses with the first that remains.
fn in_rounds(
    pipeline: &mut Pipeline<'_>,
    mut rewrite: impl FnMut(&mut Pipeline<'_>, &Analysis) -> Result<(), Refusal>,
) -> Result<(), Refusal> {
    let largest = 500 + 4 * pipeline.grammar.size();
    for round in 1.. {
        let analysis = Analysis::new(&pipeline.grammar);
        let Some((head, lookahead)) = first_conflict(&pipeline.grammar, &analysis) else { break };
        let conflict = Refusal::Conflict(root(&pipeline.grammar, head), lookahead);
        if round > MOST_ROUNDS || pipeline.grammar.size() > largest {
            return Err(conflict);
        }
        let one_round = |pipeline: &mut Pipeline<'_>| {
            pipeline.budget.spend(10 * pipeline.grammar.size())?;
            rewrite(pipeline, &analysis)
        };
        if !pipeline.attempt(40 * largest, one_round, |_| true)? {
            return Err(conflict);
        }
    }
    Ok(())
}

/// Expands, in each nonterminal of `scope`, one symbol that hides a common prefix. Returns false if
/// there is none.
pub(super) fn expose_prefixes(
    pipeline: &mut Pipeline<'_>,
    analysis: &Analysis,
    scope: Scope<'_>,
) -> Result<bool, Refusal> {
    let heads = pipeline.grammar.nonterminals().filter(|&it| scope(it));
    let hidden: Vec<_> =
        heads.filter_map(|it| Some((it, prefix_hider(&pipeline.grammar, analysis, it)?))).collect();
    pipeline.worked_step(Step::Substitute, |grammar, draft, budget, journal| {
        for &(head, hider) in &hidden {
            let bodies: Vec<_> = grammar.alternatives(hider).map(|it| it.body.to_vec()).collect();
            for body in std::mem::take(&mut draft[head]) {
                if body.first() != Some(&hider.into()) {
                    draft[head].push(body);
                    continue;
                }
                let added = substituted(&body, 0, &bodies, budget)?;
                journal.replace(Cause::Substitution(hider), &[(head, &[body])], &[(head, &added)]);
                draft[head].extend(added);
            }
        }
        Ok(())
    })?;
    Ok(!hidden.is_empty())
}

/// Picks, of the nonterminals that lead alternatives with overlapping FIRST sets, one that no other
/// can start with.
pub(super) fn prefix_hider(
    grammar: &Grammar,
    analysis: &Analysis,
    head: NonterminalId,
) -> Option<NonterminalId> {
    let Analysis { lookaheads, left_recursion, .. } = analysis;
    let overlap =
        lookaheads.has_conflict(grammar, head).then(|| lookaheads.common_firsts(grammar, head))?;
    let overlapping =
        grammar.alternatives(head).filter(|it| !lookaheads.first_of(it.body).is_disjoint(&overlap));
    let leaders = overlapping
        .filter_map(|it| it.body.first()?.nonterminal())
        .filter(|&it| !left_recursion.contains(it));
    leaders.max_by_key(|&it| left_recursion.rank(it))
}

/// Where a terminal both starts a nullable symbol and follows it, as in `A a`, the symbol is
/// substituted; if it is recursive, a new nonterminal takes the place of the pair. Either way the
/// conflict becomes one between prefixes.
fn absorb_followers(
    grammar: &Grammar,
    analysis: &Analysis,
    draft: &mut Draft,
    pairs: &mut Pairs,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    pairs.retain(|_, pair| grammar.is_defined(*pair));
    for head in grammar.nonterminals() {
        let Some(place) = place_before_follower(grammar, analysis, head, budget)? else { continue };
        let [first @ Symbol::Nonterminal(owner), second, ..] =
            grammar.production(place.production).body[place.position..]
        else {
            continue;
        };
        let Production { head: user, body, .. } = grammar.production(place.production);
        if grammar.alternatives(owner).all(|it| !it.body.contains(&first)) {
            let Some(index) = draft[user].iter().position(|it| it == body) else { continue };
            let replacements = substituted(body, place.position, &draft[owner], budget)?;
            draft[user].splice(index..=index, replacements);
        } else if let Entry::Vacant(slot) = pairs.entry([first, second]) {
            let pair = draft.fresh(owner, Role::Part);
            draft[pair] = grammar
                .alternatives(owner)
                .map(|it| concatenated(&[it.body, &[second]], budget))
                .collect::<Result<_, _>>()?;
            slot.insert(pair);
        }
    }
    for head in draft.nonterminals() {
        for body in &mut draft[head] {
            let (mut rest, mut rewritten) = (&body[..], Vec::new());
            while let Some(&first) = rest.first() {
                // At the very start of its own rule, the pair would be left-recursive.
                let pair = rest
                    .first_chunk()
                    .and_then(|it| pairs.get(it))
                    .filter(|&&it| it != head || !rewritten.is_empty());
                rewritten.push(pair.map_or(first, |&it| it.into()));
                rest = &rest[1 + usize::from(pair.is_some())..];
            }
            *body = rewritten;
        }
    }
    Ok(())
}

/// Finds the symbol that can end in `head` and is followed by a terminal on which `head` has a
/// conflict.
fn place_before_follower(
    grammar: &Grammar,
    analysis: &Analysis,
    head: NonterminalId,
    budget: &mut Budget,
) -> Result<Option<Place>, Stopped> {
    for lookahead in analysis.lookaheads.conflicts(grammar, head).iter() {
        // A search that is stopped looks like one that found nothing.
        budget.spend(1)?;
        if let Some(reason) = follow_reason(grammar, analysis, head, lookahead, budget) {
            return Ok(reason.follower.and(reason.steps.last().copied()));
        }
    }
    Ok(None)
}

fn first_conflict(grammar: &Grammar, analysis: &Analysis) -> Option<(NonterminalId, Lookahead)> {
    let head = grammar.nonterminals().find(|&it| analysis.lookaheads.has_conflict(grammar, it))?;
    Some((head, analysis.lookaheads.conflicts(grammar, head).iter().next()?))
}

/// Returns the nonterminal of the original grammar that `nonterminal` stems from.
fn root(grammar: &Grammar, mut nonterminal: NonterminalId) -> NonterminalId {
    while let Origin::Derived { from, .. } = grammar.origin(nonterminal) {
        nonterminal = from;
    }
    nonterminal
}
