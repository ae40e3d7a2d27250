//! Rewrites that keep every production: merging and splitting rules, and expanding one EBNF construct.

use cfg_base::text::Span;
use cfg_syntax::Arrangement;

use super::{Action, Effect};
use crate::Snapshot;

pub(super) fn actions(snapshot: &Snapshot, span: Span) -> Vec<Action<'_>> {
    let source = &*snapshot.source;
    let Some(rule) = source.map.rule_at(span.start()).filter(|it| it.span.contains(span)) else {
        return Vec::new();
    };
    let (head, name) = (rule.head, source.spell(rule.head));
    let arranged = |kind: &str, title: String, arrangement| {
        let arrange = move || Ok(source.editor()?.arrange(head, arrangement)?.edits);
        let effect = match source.map.broken.contains_key(&head) {
            true => Effect::known(arrange()),
            false => Effect::Edit(Box::new(arrange)),
        };
        Action::new(kind, title, effect).of_kind(format!("refactor.rewrite.{kind}"))
    };
    let mut actions = Vec::new();
    let can_arrange = source.editor().is_ok_and(|it| !it.has_fixed_arrangement());
    if can_arrange && source.map.rules_of(head).nth(1).is_some() {
        actions.push(arranged(
            "merge-rules",
            format!("Merge the rules of `{name}` into one"),
            Arrangement::OneRule,
        ));
    }
    if can_arrange && source.map.rules_of(head).any(|it| it.alternatives.len() > 1) {
        let title = format!("Give each alternative of `{name}` a rule of its own");
        actions.push(arranged("split-rule", title, Arrangement::RulePerAlternative));
    }
    let uses =
        source.map.helpers.keys().filter(|&&helper| !source.is_marker(helper)).flat_map(|&it| {
            source.grammar.uses(it).iter().map(move |&place| (source.map.place_span(place), it))
        });
    // `x+` is made of `x*`, which has the same place and comes earlier.
    let innermost = uses
        .filter(|it| it.0.contains(span))
        .min_by_key(|&(place, helper)| (place.len(), std::cmp::Reverse(helper)));
    actions.extend(innermost.map(|(_, helper)| {
        let expand =
            move || source.editor()?.write_expanding(&source.rewritable(), |it| it == helper);
        let title = format!("Expand `{}` into a rule", source.printer().symbol(helper));
        Action::written(source, "expand-operator", title, expand)
            .of_kind("refactor.rewrite.expand-operator")
    }));
    actions
}

#[cfg(test)]
mod tests {
    use crate::testing::check_action;

    #[test]
    fn merging_and_splitting_keep_weights_and_comments() {
        let apart = "S -> 'a' [0.4]\nS -> T [0.6]\nT -> 'b'\n";
        let together = "S -> 'a' [0.4] | T [0.6]\nT -> 'b'\n";
        check_action("Merge", &format!("$0{apart}"), together);
        check_action("of its own", &format!("$0{together}"), apart);
        check_action("of its own", "$0S -> a\n   | b  # bee\n", "S -> a\n   # bee\nS -> b\n");
    }

    #[test]
    fn only_the_innermost_construct_gets_a_rule() {
        check_action(
            "into a rule",
            "s = \"+\" $0s? s* ;\n",
            "s = \"+\" s_opt s* ;\ns_opt = s | ε ;\n",
        );
        check_action(
            "into a rule",
            "s = \"+\" | s$0+ ;\n",
            "s = \"+\" | s_plus ;\ns_plus = s s* ;\n",
        );
    }
}
