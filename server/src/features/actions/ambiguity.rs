//! The cures for an ambiguity, and the search with more effort.

use cfg_theory::Grammar;
use cfg_theory::ambiguity::{self, Associativity, Fix, Witness};

use super::{Action, Effect};
use crate::features::Snapshot;
use crate::features::ambiguity::wording;
use crate::limits::{AMBIGUITY_FIX_STEPS, MAX_EFFORT};

/// This is offered while more effort might settle something.
pub(crate) fn search_deeper<'s>(snapshot: &Snapshot) -> Option<Action<'s>> {
    if !snapshot.ambiguity.as_ref()?.is_open() || snapshot.settings.effort >= MAX_EFFORT {
        return None;
    }
    let action = Action::new("search-deeper", "Search deeper for ambiguity", Effect::SearchDeeper);
    Some(action.anchored(snapshot.source.whole()))
}

/// The first cure is the preferred one.
pub(crate) fn cures<'s>(
    snapshot: &'s Snapshot,
    witness: &'s Witness,
    fixes: &[Fix],
) -> Vec<Action<'s>> {
    let mut cures: Vec<_> = fixes.iter().map(|&fix| cure(snapshot, witness, fix)).collect();
    if let Some(first) = cures.first_mut() {
        first.is_preferred = true;
    }
    cures
}

fn cure<'s>(snapshot: &'s Snapshot, witness: &'s Witness, fix: Fix) -> Action<'s> {
    let source = &*snapshot.source;
    let (head, home) = (source.spell(witness.nonterminal), source.map.home_of(witness.nonterminal));
    let layer = |side| {
        format!("Layer the operators of `{head}` by precedence, loosest first, {side}-associative")
    };
    let (name, title, anchor) = match fix {
        Fix::Precedence(Associativity::Left) => ("layer-left", layer("left"), home),
        Fix::Precedence(Associativity::Right) => ("layer-right", layer("right"), home),
        Fix::SeparateRecursion => {
            let title = format!("Separate the left recursion of `{head}` from the right");
            ("separate-recursion", title, home)
        }
        Fix::NearestElse => {
            let [opener, continuation] = wording::dangling_words(source, witness);
            let [one, other] = witness.productions.map(|it| source.map.production_span(it));
            let title = format!("Bind `{continuation}` to the nearest `{opener}`");
            ("bind-nearest", title, one.cover(other))
        }
    };
    let change = move |base: &Grammar| {
        let found = ambiguity::fixes(base, witness, &mut snapshot.budget(AMBIGUITY_FIX_STEPS));
        let fixed = found.into_iter().flatten().find(|(it, _)| *it == fix);
        Ok(fixed.ok_or("it no longer removes the ambiguity")?.1)
    };
    Action::rewrite(source, name, title, change).anchored(anchor)
}
