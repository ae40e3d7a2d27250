//! Removes cycles. Once they pass through unit rules only, the members of a cycle all
//! derive the same, so one of them takes all the alternatives.

use super::pipeline::{Pipeline, Scope};
use super::units::unit;
use super::{Refusal, Step, empty};
use crate::analysis::{Nullable, Recursion};
use crate::{Grammar, IdVec, NonterminalId};

/// Removes the cycles that pass through `scope`.
pub(super) fn remove(pipeline: &mut Pipeline<'_>, scope: Scope<'_>) -> Result<(), Refusal> {
    let nullable = Nullable::new(&pipeline.grammar);
    let cycles = Recursion::cycles(&pipeline.grammar, &nullable);
    let members = members(&pipeline.grammar, &cycles, scope);
    let hiding_nullables =
        hiding_nullables(&pipeline.grammar, &nullable, &cycles, &|it| members[it]);
    empty::remove(pipeline, &|it| hiding_nullables[it])?;
    pipeline.step(Step::RemoveCycles, |grammar, draft, _| {
        let cycles = Recursion::cycles(grammar, &Nullable::new(grammar));
        for mut group in groups(&cycles, &|it| members.get(it) == Some(&true)) {
            group.sort_by_key(|&it| it != grammar.start());
            let leaves_group =
                |body: &Vec<_>| !unit(body).is_some_and(|it| cycles.are_grouped(it, group[0]));
            let mut pooled = Vec::new();
            for &member in &group {
                pooled.append(&mut draft[member]);
                draft[member].push(vec![group[0].into()]);
            }
            pooled.retain(leaves_group);
            draft[group[0]] = pooled;
        }
        Ok(())
    })
}

/// Marks the nullable symbols in those alternatives of `scope` that take a cycle on and are no unit
/// rule.
pub(super) fn hiding_nullables(
    grammar: &Grammar,
    nullable: &Nullable,
    cycles: &Recursion,
    scope: Scope<'_>,
) -> IdVec<NonterminalId, bool> {
    let mut hiding_nullables = grammar.per_nonterminal(false);
    for production in grammar
        .productions()
        .filter(|it| it.body.len() > 1 && cycles.contains(it.head) && scope(it.head))
    {
        let non_nullable = production.body.iter().filter(|&&it| !nullable.contains(it)).count();
        let mut onward = production
            .nonterminals()
            .filter(|it| non_nullable == usize::from(!nullable.contains(it.0)));
        if onward.any(|it| cycles.are_grouped(it.0, production.head)) {
            production
                .nonterminals()
                .for_each(|(it, _)| hiding_nullables[it] |= nullable.contains(it));
        }
    }
    hiding_nullables
}

/// Lists the groups of `recursion` that meet `scope`, each in file order.
pub(super) fn groups(recursion: &Recursion, scope: Scope<'_>) -> Vec<Vec<NonterminalId>> {
    let meeting = recursion
        .groups_bottom_up()
        .filter(|group| recursion.contains(group[0]) && group.iter().any(|&it| scope(it)));
    let mut groups: Vec<_> = meeting.map(<[_]>::to_vec).collect();
    groups.iter_mut().for_each(|group| group.sort());
    groups.sort();
    groups
}

pub(super) fn members(
    grammar: &Grammar,
    recursion: &Recursion,
    scope: Scope<'_>,
) -> IdVec<NonterminalId, bool> {
    let mut members = grammar.per_nonterminal(false);
    groups(recursion, scope).into_iter().flatten().for_each(|it| members[it] = true);
    members
}
