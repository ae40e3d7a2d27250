//! The left-corner transform, in the compact form of Moore's "Removing left recursion from
//! context-free grammars" (2000).
//!
//! For a nonterminal A and a member C that can start it, a new nonterminal derives what completes
//! an A once a C has been read. It takes a grammar whose recursion is neither hidden nor cyclic.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::pipeline::{Pipeline, concatenated};
use super::{Body, Refusal, Step};
use crate::{Budget, Draft, Grammar, NonterminalId, Place, Role, Stopped};

/// This sorts a member's bodies by the member that they start with.
#[derive(Default)]
struct BodiesByCorner {
    bases: Vec<Body>,
    /// These bodies lack that first symbol.
    rests: IndexMap<NonterminalId, Vec<Body>, FxBuildHasher>,
}

/// Transforms each left-recursive group. Alternatives that every copy would repeat get a rule of
/// their own.
pub(super) fn transform(
    pipeline: &mut Pipeline<'_>,
    groups: &[Vec<NonterminalId>],
) -> Result<(), Refusal> {
    pipeline.step(Step::LeftCorners, |grammar, draft, budget| {
        groups.iter().try_for_each(|it| rewrite(grammar, draft, it, true, budget))
    })
}

/// Afterwards every old nonterminal's bodies start with terminals.
pub(super) fn transform_all(pipeline: &mut Pipeline<'_>) -> Result<(), Refusal> {
    pipeline.step(Step::LeftCorners, |grammar, draft, budget| {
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
    let mut by_corner: FxHashMap<_, _> =
        members.iter().map(|&it| (it, BodiesByCorner::default())).collect();
    for &member in members {
        let mut own = BodiesByCorner::default();
        for body in std::mem::take(&mut draft[member]) {
            match body
                .first()
                .and_then(|it| it.nonterminal())
                .filter(|it| by_corner.contains_key(it))
            {
                Some(corner) => own.rests.entry(corner).or_default().push(body[1..].to_vec()),
                None => own.bases.push(body),
            }
        }
        by_corner.insert(member, own);
    }
    // A member that only ever starts other members is needed no more.
    let is_corner = |place: &Place| {
        place.position == 0 && by_corner.contains_key(&grammar.production(place.production).head)
    };
    let is_needed =
        |&it: &NonterminalId| it == grammar.start() || !grammar.uses(it).iter().all(is_corner);
    let mut needed: Vec<_> = members.iter().copied().filter(is_needed).collect();
    if needed.is_empty() {
        needed.extend(members.first());
    }
    if may_share && needed.len() > 1 {
        for &member in members {
            let Some(own) = by_corner.get_mut(&member) else { continue };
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
            for base in &by_corner[&member].bases {
                draft[goal].push(concatenated(&[base, &[after_member.into()]], budget)?);
            }
            for (&corner, rests) in &by_corner[&member].rests {
                let after_corner = *after
                    .entry(corner)
                    .or_insert_with(|| draft.fresh(goal, Role::After(corner.into())));
                // A new nonterminal takes far more memory than a symbol.
                budget.spend(8)?;
                for rest in rests {
                    draft[after_corner]
                        .push(concatenated(&[rest, &[after_member.into()]], budget)?);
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
