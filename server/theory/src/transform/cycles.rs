//! Removing cycles. Once they run through unit rules only, one member takes all the alternatives.

use super::run::{Run, Scope};
use super::units::unit;
use super::{Refusal, Step, empty};
use crate::analysis::{Nullable, Recursion};
use crate::{Grammar, IdVec, NonterminalId};

/// Removes the cycles that pass through `scope`.
pub(super) fn remove(run: &mut Run<'_>, scope: Scope<'_>) -> Result<(), Refusal> {
    let nullable = Nullable::new(&run.grammar);
    let cycles = Recursion::cycles(&run.grammar, &nullable);
    let members = members(&run.grammar, &cycles, scope);
    let hiders = hiders(&run.grammar, &nullable, &cycles, &|it| members[it]);
    empty::remove(run, &|it| hiders[it])?;
    run.step(Step::RemoveCycles, |grammar, draft, _| {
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

/// The nullable symbols in those alternatives of `scope` that take a cycle on and are no unit rule.
pub(super) fn hiders(
    grammar: &Grammar,
    nullable: &Nullable,
    cycles: &Recursion,
    scope: Scope<'_>,
) -> IdVec<NonterminalId, bool> {
    let mut hiders = grammar.per_nonterminal(false);
    for production in grammar
        .productions()
        .filter(|it| it.body.len() > 1 && cycles.contains(it.head) && scope(it.head))
    {
        let solid = production.body.iter().filter(|&&it| !nullable.contains(it)).count();
        let mut onward =
            production.nonterminals().filter(|it| solid == usize::from(!nullable.contains(it.0)));
        if onward.any(|it| cycles.are_grouped(it.0, production.head)) {
            production.nonterminals().for_each(|(it, _)| hiders[it] |= nullable.contains(it));
        }
    }
    hiders
}

/// The groups of `recursion` that meet `scope`, each in file order.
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
