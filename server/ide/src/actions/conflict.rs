//! The actions that carry out the cures for an LR conflict.

use cfg_base::limits::{LR_TABLE_STEPS, MAX_ALTERNATIVES_ADDED_IN_BULK, TRANSFORMATION_STEPS};
use cfg_base::present::{Text, listed};
use cfg_base::text::edits_between;
use cfg_syntax::Source;
use cfg_theory::ambiguity::MissingPrecedence;
use cfg_theory::lr::Method;
use cfg_theory::transform::local::Change;
use cfg_theory::{Budget, Draft, Grammar, Grouping, NonterminalId, Place, ProductionId};

use super::{Action, Safety};
use crate::ambiguity::Cure;
use crate::{Snapshot, precedence, transformations};

const MOST_NAMED: usize = 4;

pub fn cure<'s>(snapshot: &'s Snapshot, method: Method, cure: &'s Cure) -> Option<Action<'s>> {
    match *cure {
        Cure::Declare(ref missing) => declare(snapshot, missing),
        Cure::InlineOperators { signs, user } => {
            Some(inline_operators(snapshot, method, signs, user))
        }
        Cure::Remove(production) => Some(remove(snapshot, production)),
        Cure::Postpone(place, distance) => Some(postpone(&snapshot.source, place, distance)),
        Cure::Inline(ref heads) => inline(snapshot, heads),
    }
}

/// There is no action in a format that cannot declare precedence.
fn declare<'s>(snapshot: &'s Snapshot, missing: &'s MissingPrecedence) -> Option<Action<'s>> {
    let source = &*snapshot.source;
    let edits = source.editor().ok()?.add_levels(&missing.levels).ok()?;
    let anchor = edits.iter().map(|edit| edit.span).reduce(|all, span| all.cover(span))?;
    let title = title_of(source, missing);
    let checked = move || {
        // An operator that joins a `%nonassoc` level is meant to lose `a < b <= c`.
        if missing.levels.iter().all(|level| level.grouping != Grouping::NonAssociative) {
            let declared = missing.applied_to(&source.grammar);
            precedence::check_none_lost(
                &source.grammar,
                &declared,
                &mut snapshot.budget(LR_TABLE_STEPS),
            )?;
        }
        Ok(edits)
    };
    Some(Action::edit(format!("declare-precedence: {title}"), title, checked).anchored(anchor))
}

fn title_of(source: &Source, missing: &MissingPrecedence) -> String {
    let printer = source.printer();
    let list = |names: Vec<Text>| {
        let count = names.len();
        listed(names, count, MOST_NAMED)
    };
    if !missing.ranks_operators() {
        let shifted =
            missing.shifted().terminals().map(|terminal| printer.symbol(terminal).into()).collect();
        return format!("Declare the precedence that shifts {}", list(shifted));
    }
    let terminals = missing.levels.iter().flat_map(|level| &level.terminals);
    let mut names: Vec<Text> = terminals.map(|&terminal| printer.symbol(terminal).into()).collect();
    if names.is_empty() {
        let marked = missing.levels.iter().flat_map(|level| &level.productions);
        names.extend(marked.map(|&id| printer.production(id).into()));
    }
    let order = if names.len() > 1 && missing.levels.len() > 1 { ", loosest first" } else { "" };
    format!("Declare the precedence of {}{order}", list(names))
}

fn inline_operators(
    snapshot: &Snapshot,
    method: Method,
    signs: NonterminalId,
    user: NonterminalId,
) -> Action<'_> {
    let source = &*snapshot.source;
    let title =
        format!("Inline `{}`, so that each operator has its precedence", source.spell(signs));
    let compute = move || {
        let budget = &mut snapshot.budget(LR_TABLE_STEPS);
        let changed = inlined(source, &source.rewritable(), &[signs], budget)?;
        let edits = source.editor()?.write(&changed)?.edits;
        // The levels that are still missing go into the new text, whose ids are its own.
        let next = source.edited(&edits);
        let Some(user) = next.grammar.nonterminal_named(source.grammar.name(user)) else {
            return Ok(edits);
        };
        let missing = precedence::of_operators(&next, &next.grammar, user, method, budget);
        let Some(missing) = missing.map_err(|stopped| stopped.to_string())? else {
            return Ok(edits);
        };
        let last = next.edited(&next.editor()?.add_levels(&missing.levels)?);
        Ok(edits_between(&source.text, &last.text))
    };
    Action::edit("inline-operators", title, compute).anchored(source.map.home_of(signs))
}

fn remove(snapshot: &Snapshot, id: ProductionId) -> Action<'_> {
    let source = &*snapshot.source;
    let title = format!("Remove `{}`, which adds no sentence", source.printer().production(id));
    let change = move |base: &Grammar| {
        let (mut draft, removed) = (Draft::of(base), base.production(id));
        draft[removed.head].retain(|body| body != removed.body);
        let smaller = draft.finish();
        if base.has_precedence() {
            precedence::check_none_lost(base, &smaller, &mut snapshot.budget(LR_TABLE_STEPS))?;
        }
        Ok(smaller)
    };
    Action::rewrite(source, "remove-redundant", title, change)
        .anchored(source.map.production_span(id))
}

/// Past a nonterminal, the action would run after that one's own, which only its author can judge.
fn postpone(source: &Source, place: Place, distance: usize) -> Action<'_> {
    let body = source.grammar.production(place.production).body;
    let passed = &body[place.position + 1..=place.position + distance];
    let title = format!(
        "Move the action past `{}`, so that the parser decides later",
        source.printer().symbols(passed)
    );
    let is_plain = passed.iter().all(|symbol| symbol.terminal().is_some());
    Action::edit("postpone-action", title, move || {
        source.editor()?.postpone_action(place, distance)
    })
    .with_safety(if is_plain { Safety::Unsafe } else { Safety::Manual })
    .anchored(source.map.place_span(place))
}

fn inline<'s>(snapshot: &'s Snapshot, heads: &'s [NonterminalId]) -> Option<Action<'s>> {
    let (source, grammar) = (&*snapshot.source, snapshot.grammar());
    let anchor = source.map.home_of(*heads.first()?);
    let names = heads.iter().map(|&head| Text::from(source.printer().symbol(head)));
    let title = format!(
        "Inline {}, so that the parser decides later",
        listed(names, heads.len(), MOST_NAMED)
    );
    let change = move |base: &Grammar| {
        let budget = &mut snapshot.budget(TRANSFORMATION_STEPS);
        let changed = inlined(source, base, heads, budget)?;
        precedence::check_kept(source, &changed, budget)?;
        Ok(changed)
    };
    let copies =
        |&head: &NonterminalId| grammar.uses(head).len() * grammar.alternatives(head).len();
    let is_small = heads.iter().map(copies).sum::<usize>() <= MAX_ALTERNATIVES_ADDED_IN_BULK;
    let action = Action::rewrite(source, "inline-reduced", title, change).anchored(anchor);
    Some(action.with_safety(if is_small { Safety::Unsafe } else { Safety::Manual }))
}

fn inlined(
    source: &Source,
    base: &Grammar,
    heads: &[NonterminalId],
    budget: &mut Budget,
) -> Result<Grammar, Text> {
    heads.iter().try_fold(base.clone(), |grammar, &head| {
        let changed = Change::InlineAll(head).apply(&grammar, budget);
        changed.map_err(|refusal| transformations::reason(source, refusal))
    })
}
