//! The cures for an ambiguity, and the search with more effort.

use cfg_base::limits::{AMBIGUITY_FIX_STEPS, MAX_EFFORT, QUICK_STEPS, TRANSFORMATION_STEPS};
use cfg_base::text::Span;
use cfg_syntax::Usage;
use cfg_theory::Grammar;
use cfg_theory::ambiguity::{self, Associativity, Fix, Witness};

use super::{Action, Command, Effect};
use crate::ambiguity::wording;
use crate::{Snapshot, precedence};

/// This is offered while more effort might settle something.
pub fn search_deeper<'s>(snapshot: &Snapshot) -> Option<Action<'s>> {
    if !snapshot.ambiguity.as_ref()?.is_open() || snapshot.settings.effort >= MAX_EFFORT {
        return None;
    }
    let action = Action::new(
        "search-deeper",
        "Search deeper for ambiguity",
        Effect::Command(Command::SearchDeeper),
    );
    Some(action.anchored(snapshot.source.whole()))
}

/// Precedence that leaves no ambiguity has no diagnostic to offer this, so a head does.
pub(super) fn layer_by_precedence(snapshot: &Snapshot, span: Span) -> Option<Action<'_>> {
    let source = &*snapshot.source;
    let cursor = source.occurrences().at(span.start()).filter(|it| it.usage == Usage::Head)?;
    let head = cursor.symbol.nonterminal().filter(|_| source.grammar.has_precedence())?;
    let budget = &mut snapshot.budget(QUICK_STEPS);
    let layered = ambiguity::layer_by_precedence(&source.rewritable(), head, budget).ok()??;
    let title =
        format!("Layer the operators of `{}` by their declared precedence", source.spell(head));
    let change = move |_: &Grammar| {
        precedence::check_kept(source, &layered, &mut snapshot.budget(TRANSFORMATION_STEPS))?;
        Ok(layered)
    };
    Some(Action::rewrite(source, "layer-declared", title, change).of_kind("refactor.rewrite"))
}

/// The first cure is the preferred one.
pub fn cures<'s>(snapshot: &'s Snapshot, witness: &'s Witness, fixes: &[Fix]) -> Vec<Action<'s>> {
    let mut cures: Vec<_> = fixes.iter().map(|&fix| cure(snapshot, witness, fix)).collect();
    if let Some(first) = cures.first_mut() {
        first.is_preferred = true;
    }
    cures
}

fn cure<'s>(snapshot: &'s Snapshot, witness: &'s Witness, fix: Fix) -> Action<'s> {
    let source = &*snapshot.source;
    let (head, home) = (source.spell(witness.nonterminal), source.map.home_of(witness.nonterminal));
    let mut operators = source.grammar.alternatives(witness.nonterminal);
    let is_declared = operators.any(|it| source.grammar.production_precedence(it.id).is_some());
    let layer = |side| match is_declared {
        true => format!(
            "Layer the operators of `{head}` by the declared order, the rest {side}-associative"
        ),
        false => format!(
            "Layer the operators of `{head}` by precedence, loosest first, {side}-associative"
        ),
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
        let (_, fixed) = fixed.ok_or("it no longer removes the ambiguity")?;
        precedence::check_kept(source, &fixed, &mut snapshot.budget(TRANSFORMATION_STEPS))?;
        Ok(fixed)
    };
    Action::rewrite(source, name, title, change).anchored(anchor)
}
