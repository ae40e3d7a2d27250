//! The left-corner transform, in the compact form of Moore's "Removing left recursion from
//! context-free grammars" (2000).
//!
//! For a nonterminal A and a member C that can start it, a new nonterminal derives what completes an
//! A once a C has been read. It takes a grammar whose recursion is neither hidden nor cyclic.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::run::{Run, joined};
use super::{Body, Refusal, Step};
use crate::{Budget, Draft, Grammar, NonterminalId, Place, Role, Stopped};

/// A member's bodies, by the member that they start with.
#[derive(Default)]
struct Sorted {
    bases: Vec<Body>,
    /// Without that first symbol.
    rests: IndexMap<NonterminalId, Vec<Body>, FxBuildHasher>,
}

/// For each left-recursive group. Alternatives that every copy would repeat get a rule of their own.
pub(super) fn transform(run: &mut Run<'_>, groups: &[Vec<NonterminalId>]) -> Result<(), Refusal> {
    run.step(Step::LeftCorners, |grammar, draft, budget| {
        groups.iter().try_for_each(|it| rewrite(grammar, draft, it, true, budget))
    })
}

/// Afterwards every old nonterminal's bodies start with terminals.
pub(super) fn transform_all(run: &mut Run<'_>) -> Result<(), Refusal> {
    run.step(Step::LeftCorners, |grammar, draft, budget| {
        rewrite(grammar, draft, &Vec::from_iter(grammar.nonterminals()), false, budget)
    })
}

fn rewrite(
    grammar: &Grammar,
    draft: &mut Draft,
    members: &[NonterminalId],
    may_share: bool,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let mut sorted: FxHashMap<_, _> = members.iter().map(|&it| (it, Sorted::default())).collect();
    for &member in members {
        let mut own = Sorted::default();
        for body in std::mem::take(&mut draft[member]) {
            match body.first().and_then(|it| it.nonterminal()).filter(|it| sorted.contains_key(it))
            {
                Some(corner) => own.rests.entry(corner).or_default().push(body[1..].to_vec()),
                None => own.bases.push(body),
            }
        }
        sorted.insert(member, own);
    }
    // A member that only ever starts other members is needed no more.
    let is_corner = |place: &Place| {
        place.position == 0 && sorted.contains_key(&grammar.production(place.production).head)
    };
    let is_needed =
        |&it: &NonterminalId| it == grammar.start() || !grammar.uses(it).iter().all(is_corner);
    let mut needed: Vec<_> = members.iter().copied().filter(is_needed).collect();
    if needed.is_empty() {
        needed.extend(members.first());
    }
    if may_share && needed.len() > 1 {
        for &member in members {
            let Some(own) = sorted.get_mut(&member) else { continue };
            share(draft, member, Role::Base, &mut own.bases);
            own.rests.values_mut().for_each(|rests| share(draft, member, Role::Rest, rests));
        }
    }
    for goal in needed {
        let mut after: IndexMap<_, _, FxBuildHasher> = IndexMap::default();
        after.insert(goal, draft.fresh(goal, Role::Tail));
        let mut next = 0;
        while let Some((&member, &after_member)) = after.get_index(next) {
            next += 1;
            for base in &sorted[&member].bases {
                draft[goal].push(joined(&[base, &[after_member.into()]], budget)?);
            }
            for (&corner, rests) in &sorted[&member].rests {
                let after_corner = *after
                    .entry(corner)
                    .or_insert_with(|| draft.fresh(goal, Role::After(corner.into())));
                // A new nonterminal takes far more memory than a symbol.
                budget.spend(8)?;
                for rest in rests {
                    draft[after_corner].push(joined(&[rest, &[after_member.into()]], budget)?);
                }
            }
        }
        draft[after[&goal]].push(Vec::new());
    }
    Ok(())
}

/// Leaves one symbol in the place of all `bodies` but an empty one.
fn share(draft: &mut Draft, owner: NonterminalId, role: Role, bodies: &mut Vec<Body>) {
    if bodies.iter().map(Vec::len).sum::<usize>() > 2 {
        let shared = draft.fresh(owner, role);
        draft[shared] = bodies.extract_if(.., |body| !body.is_empty()).collect();
        bodies.insert(0, vec![shared.into()]);
    }
}
