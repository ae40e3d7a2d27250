//! Tells what can be known of a transformation without applying it.

use super::factor::has_common_prefix;
use super::pipeline::{Scope, usefulness_assuming_defined};
use super::units::unit;
use super::{Step, Tails, Transformation, cycles, left_recursion};
use crate::analysis::{Analysis, Recursion};
use crate::shapes::{is_chomsky, is_greibach, is_regular, misplaced_empty};
use crate::{Grammar, NonterminalId, Symbol};

pub(super) fn is_reached(
    transformation: Transformation,
    grammar: &Grammar,
    analysis: &Analysis,
) -> bool {
    let reached = |other| is_reached(other, grammar, analysis);
    let none = |test: Scope<'_>| !grammar.nonterminals().any(test);
    let normal = |fits: fn(&[Symbol]) -> bool| {
        grammar.productions().all(|it| fits(it.body)) && reached(Transformation::RemoveEpsilon)
    };
    let usefulness = &analysis.usefulness;
    match transformation {
        Transformation::RemoveUseless => {
            reached(Transformation::RemoveUnproductive)
                && reached(Transformation::RemoveUnreachable)
        }
        Transformation::RemoveUnproductive => {
            grammar.productions().all(|it| it.body.iter().all(|&it| usefulness.is_productive(it)))
        }
        Transformation::RemoveUnreachable => {
            none(&|it| grammar.is_defined(it) && !usefulness.is_reachable(it))
        }
        Transformation::RemoveEpsilon => misplaced_empty(grammar).is_none(),
        Transformation::RemoveUnit => grammar.productions().all(|it| unit(it.body).is_none()),
        Transformation::RemoveCycles => none(&|it| analysis.cycles.contains(it)),
        Transformation::Proper => [
            Transformation::RemoveUseless,
            Transformation::RemoveEpsilon,
            Transformation::RemoveCycles,
        ]
        .into_iter()
        .all(reached),
        Transformation::RemoveLeftRecursion(_) => none(&|it| analysis.left_recursion.contains(it)),
        Transformation::LeftFactor => none(&|it| has_common_prefix(grammar, it)),
        Transformation::Ll1 => none(&|it| {
            analysis.left_recursion.contains(it) || analysis.lookaheads.has_conflict(grammar, it)
        }),
        Transformation::Cnf => normal(is_chomsky),
        Transformation::Gnf => normal(is_greibach),
        Transformation::Regular => normal(is_regular),
    }
}

pub(super) fn prerequisites(
    transformation: Transformation,
    grammar: &Grammar,
    analysis: &Analysis,
) -> Vec<Step> {
    let needed = |steps: &[(Transformation, Step)]| -> Vec<Step> {
        let useless = [
            (Transformation::RemoveUnproductive, Step::RemoveUnproductive),
            (Transformation::RemoveUnreachable, Step::RemoveUnreachable),
        ];
        useless
            .iter()
            .chain(steps)
            .filter(|it| !is_reached(it.0, grammar, analysis))
            .map(|it| it.1)
            .collect()
    };
    let empty = (Transformation::RemoveEpsilon, Step::RemoveEmpty);
    let recursion =
        (Transformation::RemoveLeftRecursion(Tails::EndInEmpty), Step::RemoveLeftRecursion);
    match transformation {
        Transformation::RemoveCycles => before_cycles(grammar, analysis, &|_| true),
        Transformation::RemoveLeftRecursion(tails) => {
            before_left_recursion(grammar, analysis, tails, &|_| true)
        }
        Transformation::RemoveUnit
            if grammar
                .productions()
                .any(|it| unit(it.body).is_some_and(|it| !grammar.is_defined(it))) =>
        {
            vec![Step::RemoveUnproductive]
        }
        Transformation::Ll1 => needed(&[recursion]),
        Transformation::Cnf | Transformation::Regular => {
            needed(&[empty, (Transformation::RemoveUnit, Step::RemoveUnits)])
        }
        Transformation::Gnf => {
            needed(&[empty, (Transformation::RemoveCycles, Step::RemoveCycles), recursion])
        }
        _ => Vec::new(),
    }
}

pub(super) fn before_cycles(grammar: &Grammar, analysis: &Analysis, scope: Scope<'_>) -> Vec<Step> {
    let members = cycles::members(grammar, &analysis.cycles, scope);
    let hiding_nullables =
        cycles::hiding_nullables(grammar, &analysis.nullable, &analysis.cycles, &|it| members[it]);
    let steps = [
        (
            has_unproductive_member(grammar, analysis, &analysis.cycles, &|it| members[it]),
            Step::RemoveUnproductive,
        ),
        (hiding_nullables.values().any(|&it| it), Step::RemoveEmpty),
    ];
    steps.into_iter().filter(|it| it.0).map(|it| it.1).collect()
}

pub(super) fn before_left_recursion(
    grammar: &Grammar,
    analysis: &Analysis,
    tails: Tails,
    scope: Scope<'_>,
) -> Vec<Step> {
    let Analysis { nullable, left_recursion: recursion, cycles, .. } = analysis;
    let members = cycles::members(grammar, recursion, scope);
    let hiding_nullables =
        left_recursion::hiding_nullables(grammar, nullable, recursion, cycles, tails, &|it| {
            members[it]
        });
    let steps = [
        (
            has_unproductive_member(grammar, analysis, recursion, &|it| members[it]),
            Step::RemoveUnproductive,
        ),
        (hiding_nullables.values().any(|&it| it), Step::RemoveEmpty),
        (
            members.iter().any(|(it, &is_member)| is_member && cycles.contains(it)),
            Step::RemoveCycles,
        ),
    ];
    steps.into_iter().filter(|it| it.0).map(|it| it.1).collect()
}

/// Recursion with no way out leaves nothing behind once it is removed.
fn has_unproductive_member(
    grammar: &Grammar,
    analysis: &Analysis,
    recursion: &Recursion,
    members: Scope<'_>,
) -> bool {
    let suspects = grammar.nonterminals().filter(|&it| {
        members(it) && recursion.contains(it) && !analysis.usefulness.is_productive(it)
    });
    let suspects: Vec<NonterminalId> = suspects.collect();
    !suspects.is_empty() && {
        let assumed = usefulness_assuming_defined(grammar);
        suspects.into_iter().any(|it| !assumed.is_productive(it))
    }
}
