//! The fixes for a name that the format's tool refuses or misses.

use cfg_base::text::Span;
use cfg_syntax::Source;

use crate::actions::{Action, Safety};

/// Lists the fixes for the problem at `span`, if a nonterminal stands there.
pub(super) fn fixes(source: &Source, span: Span) -> Vec<Action<'_>> {
    let occurrence = source.occurrences().at(span.start()).filter(|found| found.span == span);
    let head = occurrence.and_then(|found| found.symbol.nonterminal());
    let Some((head, editor)) = head.zip(source.editor().ok()) else { return Vec::new() };
    let respell = editor.make_name_legal(head).map(|(name, edits)| {
        let title = format!("Rename `{}` to `{name}`", source.spell(head));
        let action = Action::edit("make-name-legal", title, || Ok(edits));
        action.with_safety(Safety::Safe).anchored(source.map.home_of(head))
    });
    let is_first = source.map.rules.first().is_some_and(|rule| rule.head_span == span);
    let add_start = is_first.then(|| editor.add_fixed_start()).flatten().map(|(rule, edits)| {
        Action::edit("add-start-rule", format!("Add the rule `{rule}`"), || Ok(edits))
    });
    respell.into_iter().chain(add_start).map(Action::preferred).collect()
}
