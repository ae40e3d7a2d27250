//! What `cycle` and `left-recursion` share: which nonterminals to report, and their loop in words.

use cfg_theory::NonterminalId;
use cfg_theory::analysis::{Loop, Recursion};

use crate::features::Snapshot;
use crate::source::{Source, Span};

const MOST_STEPS: usize = 6;

/// An unproductive nonterminal has a worse fault, and a helper is blamed only for a loop of its own.
pub(super) fn each<'s>(
    snapshot: &'s Snapshot,
    recursion: &'s Recursion,
) -> impl Iterator<Item = (NonterminalId, Loop, Span)> {
    let source = &snapshot.source;
    let is_reported = move |&it: &NonterminalId| {
        recursion.contains(it)
            && snapshot.once_mended.is_productive(it)
            && (!source.is_helper(it)
                || recursion.group(it).iter().all(|&member| source.is_helper(member)))
    };
    source.grammar.nonterminals().filter(is_reported).filter_map(|it| {
        let found = recursion.shortest_loop(it)?;
        let span = source.map.place_span(*found.steps.first()?);
        Some((it, found, span))
    })
}

/// "`A -> B x`, then `B -> A y`"
pub(super) fn path(source: &Source, found: &Loop) -> String {
    let productions = found
        .steps
        .iter()
        .map(|it| source.spell_production(source.grammar.production(it.production)));
    let shown: Vec<_> = productions.take(MOST_STEPS).map(|it| format!("`{it}`")).collect();
    let is_cut = !found.is_whole || found.steps.len() > MOST_STEPS;
    shown.join(", then ") + if is_cut { ", and so on back to it" } else { "" }
}

pub(super) fn places<'a>(
    source: &'a Source,
    found: &'a Loop,
) -> impl Iterator<Item = (Span, String)> {
    found.steps.iter().map(|&it| {
        (
            source.map.place_span(it),
            format!("leads to `{}`", source.spell(source.grammar.symbol_at(it))),
        )
    })
}
