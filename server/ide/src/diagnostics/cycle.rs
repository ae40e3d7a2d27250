use cfg_base::present::text;
use cfg_theory::NonterminalId;
use cfg_theory::analysis::Loop;
use cfg_theory::transform::local::Change;

use super::{Collector, Finding, Kind, Severity, loops};
use crate::Snapshot;
use crate::actions::Action;
use crate::actions::ambiguity::simpler_repeats;

pub(super) static KIND: Kind = Kind {
    code: "cycle",
    severity: Severity::Warning,
    summary: "A nonterminal derives just itself",
    explanation: "\
A ⇒⁺ A: by unit rules, or by rules whose other symbols are all nullable, the
nonterminal derives itself and nothing else. The loop can be taken any number of
times, so each sentence that uses the nonterminal has infinitely many trees.

Removing a cycle never changes the language.",
    example: "A -> B | a\nB -> A | b\n",
    fixed: Some("A -> a | b\n"),
    find,
};

fn find<'s>(snapshot: &'s Snapshot, collector: &mut Collector<'s>) {
    // A cycle is left recursion too, so a grammar without any needs no second graph.
    if !snapshot.grammar().nonterminals().any(|it| snapshot.analysis.left_recursion.contains(it)) {
        return;
    }
    for (head, found, span) in loops::each(snapshot, &snapshot.analysis.cycles) {
        collector.add(span, || describe(snapshot, head, &found));
    }
}

fn describe<'s>(snapshot: &'s Snapshot, head: NonterminalId, found: &Loop) -> Finding<'s> {
    let (source, name) = (&*snapshot.source, snapshot.printer().symbol(head));
    let steps = loops::written_steps(source, found);
    let has_others = steps.iter().any(|it| source.grammar.production(it.production).body.len() > 1);
    let message = text!(
        "{name} derives just itself: {path}{others}. So a sentence that uses it has infinitely \
        many trees.",
        name,
        path = loops::path(source, found),
        others = has_others.then_some(", where the other symbols can be empty"),
    );
    let remove = move || {
        let title = format!("Remove the cycle of `{name}`");
        let mut fixes = simpler_repeats(snapshot, source.map.home_of(head));
        fixes.push(Action::change(snapshot, "remove-cycle", &title, Change::RemoveCycle(head)));
        fixes[0].is_preferred = true;
        fixes
    };
    Finding::new(message).about(head).related(loops::places(source, found)).fixes(remove)
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::{check_action, check_diagnostics};

    #[test]
    fn shows_the_cycle() {
        check_diagnostics(
            "cycle",
            "A -> B | a\nB -> N A | b\nN -> ε\n",
            expect![[r#"
                warning at 1:6 `B`: `A` derives just itself: `A -> B`, then `B -> N A`, where the other symbols can be empty. So a sentence that uses it has infinitely many trees.
                  and 2:8 `A`: leads to `A`
                warning at 2:8 `A`: `B` derives just itself: `B -> N A`, then `A -> B`, where the other symbols can be empty. So a sentence that uses it has infinitely many trees.
                  and 1:6 `B`: leads to `B`
            "#]],
        );
    }

    #[test]
    fn the_fix_leaves_other_cycles_alone() {
        check_action(
            "the cycle",
            "A -> $0B | a C\nB -> A | b\nC -> C | c\n",
            "A -> a C | b\nC -> C | c\n",
        );
    }

    #[test]
    fn a_repeat_of_something_optional() {
        check_diagnostics(
            "cycle",
            "s = { [ \"+\" ] } | \"x\"\n",
            expect![[r#"
                warning at 1:5 `{ [ "+" ] }`: `{ [ "+" ] }` derives just itself: it repeats something that can be empty. So a sentence that uses it has infinitely many trees.
            "#]],
        );
    }
}
