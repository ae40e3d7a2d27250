//! Replaces a nonterminal by its alternatives: the use under the cursor, or all uses.

use cfg_base::text::Span;
use cfg_syntax::Usage;
use cfg_theory::transform::local::Change;

use super::Action;
use crate::Snapshot;

const KIND: &str = "refactor.inline";

pub(super) fn actions(snapshot: &Snapshot, span: Span) -> Vec<Action<'_>> {
    let (source, grammar) = (&*snapshot.source, snapshot.grammar());
    let under_cursor = source.occurrences().at(span.start()).filter(|it| it.span.contains(span));
    let Some((occurrence, inlined)) =
        under_cursor.and_then(|it| Some((it, it.symbol.nonterminal()?)))
    else {
        return Vec::new();
    };
    let (name, uses) = (source.spell(inlined), grammar.uses(inlined));
    let mut actions = Vec::new();
    if grammar.alternatives(inlined).all(|it| it.body == [inlined.into()]) {
        return actions;
    }
    let here = uses.iter().find(|&&it| {
        occurrence.usage == Usage::Body && source.map.place_span(it) == occurrence.span
    });
    if let Some(&place) = here {
        let title = format!("Inline this `{name}`");
        let action = Action::change(snapshot, "inline-use", &title, Change::InlineUse(place));
        actions.push(action.of_kind(KIND));
    }
    let elsewhere = uses.iter().filter(|it| grammar.production(it.production).head != inlined);
    if elsewhere.clone().any(|it| Some(it) != here) {
        let title = format!(
            "Inline all uses of `{name}`{}",
            if elsewhere.count() < uses.len() { " in other rules" } else { "" }
        );
        let action = Action::change(snapshot, "inline-all", &title, Change::InlineAll(inlined));
        actions.push(action.of_kind(KIND));
    }
    actions
}

#[cfg(test)]
mod tests {
    use crate::testing::check_action;

    #[test]
    fn one_use() {
        check_action("Inline this", "S -> a$0AA\nA -> b | ε\n", "S -> abA | aA\nA -> b | ε\n");
    }

    #[test]
    fn all_uses_take_the_rule_with_them() {
        check_action(
            "all uses",
            "S -> A x A\n$0A -> a | b  # letters\n",
            "S -> a x a | b x a | a x b | b x b\n# letters\n",
        );
    }
}
