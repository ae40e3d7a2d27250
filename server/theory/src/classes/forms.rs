//! The classes that the size of the language and the shapes of the productions decide.

use super::{Breach, Class};
use crate::Symbol::{Nonterminal, Terminal};
use crate::analysis::{Analysis, Recursion};
use crate::lr::Reduced;
use crate::{Grammar, Production, Symbol};

pub(super) fn breaches(grammar: &Grammar, analysis: &Analysis) -> [(Class, Option<Breach>); 11] {
    let shape = |fits: fn(&[Symbol]) -> bool| {
        grammar.productions().find(|it| !fits(it.body)).map(|it| Breach::Shape(it.id))
    };
    let (useless, empty) = (useless(grammar, analysis), empty_alternative(grammar));
    let normal_form = |fits| shape(fits).or_else(|| empty.clone());
    let improper = useless.clone().or_else(|| empty.clone()).or_else(|| cycle(grammar, analysis));
    [
        (Class::Empty, analysis.shortest.production(grammar.start()).map(Breach::Derives)),
        (Class::Finite, growth(grammar)),
        (Class::Reduced, useless),
        (Class::EpsilonFree, empty.clone()),
        (Class::Proper, improper),
        (Class::Linear, shape(|body| nonterminals(body) <= 1)),
        (
            Class::LeftLinear,
            shape(|body| body.split_first().is_none_or(|it| nonterminals(it.1) == 0)),
        ),
        (
            Class::RightLinear,
            shape(|body| body.split_last().is_none_or(|it| nonterminals(it.1) == 0)),
        ),
        (Class::Regular, normal_form(is_regular)),
        (Class::Cnf, normal_form(is_chomsky)),
        (Class::Gnf, normal_form(is_greibach)),
    ]
}

fn nonterminals(symbols: &[Symbol]) -> usize {
    symbols.iter().filter(|symbol| matches!(symbol, Nonterminal(_))).count()
}

fn is_regular(body: &[Symbol]) -> bool {
    matches!(body, [] | [Terminal(_)] | [Terminal(_), Nonterminal(_)])
}

fn is_chomsky(body: &[Symbol]) -> bool {
    matches!(body, [] | [Terminal(_)] | [Nonterminal(_), Nonterminal(_)])
}

fn is_greibach(body: &[Symbol]) -> bool {
    match body {
        [] => true,
        [Terminal(_), rest @ ..] => nonterminals(rest) == rest.len(),
        [Nonterminal(_), ..] => false,
    }
}

fn useless(grammar: &Grammar, analysis: &Analysis) -> Option<Breach> {
    let occurs =
        |it| it == grammar.start() || grammar.is_defined(it) || !grammar.uses(it).is_empty();
    let mut occurring = grammar.nonterminals().filter(|&it| occurs(it));
    occurring.find(|&it| !analysis.usefulness.is_useful(it)).map(Breach::Useless)
}

fn empty_alternative(grammar: &Grammar) -> Option<Breach> {
    let is_excused = |head| head == grammar.start() && grammar.uses(head).is_empty();
    let found = grammar.productions().find(|it| it.body.is_empty() && !is_excused(it.head));
    found.map(|it| Breach::EmptyAlternative(it.id))
}

fn cycle(grammar: &Grammar, analysis: &Analysis) -> Option<Breach> {
    let cycle = grammar.nonterminals().find_map(|it| analysis.cycles.shortest_loop(it))?;
    Some(Breach::Cycle(cycle.steps.first()?.production))
}

/// A useful production that recurses beside a symbol which can derive a terminal.
fn growth(whole: &Grammar) -> Option<Breach> {
    let Reduced { grammar, original, lookaheads, .. } = Reduced::new(whole);
    let recursion = Recursion::new(&grammar, |it| 0..it.body.len());
    let can_add =
        |symbol: &Symbol| symbol.nonterminal().is_none_or(|it| !lookaheads.first(it).is_empty());
    let grows = |production: &Production<'_>| {
        let adders = production.body.iter().filter(|it| can_add(it)).count();
        production.nonterminals().any(|(child, _)| {
            recursion.are_grouped(production.head, child)
                && adders > usize::from(can_add(&child.into()))
        })
    };
    grammar.productions().find(grows).map(|it| Breach::Grows(original[it.id]))
}
