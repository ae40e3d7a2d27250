use cfg_theory::transform::local::Change;

use super::{Finding, Kind, Report, Severity, loops};
use crate::features::Snapshot;
use crate::features::actions::{Action, QUICK_FIX};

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
    fixed: "A -> a | b\n",
    find,
};

fn find<'s>(snapshot: &'s Snapshot, report: &mut Report<'s>) {
    let (source, grammar) = (&*snapshot.source, snapshot.grammar());
    for (head, found, span) in loops::each(snapshot, &snapshot.analysis.cycles) {
        report.add(span, || {
            let has_others = loops::written_steps(source, &found).iter().any(|it| grammar.production(it.production).body.len() > 1);
            let message = format!(
                "`{}` derives just itself: {}{}. So a sentence that uses it has infinitely many trees.",
                source.spell(head),
                loops::path(source, &found),
                if has_others { ", where the other symbols can be empty" } else { "" },
            );
            let title = format!("Remove the cycle of `{}`", source.spell(head));
            let remove = move || vec![Action::change(snapshot, QUICK_FIX, title, Change::RemoveCycle(head)).preferred()];
            Finding::new(message).about(head).related(loops::places(source, &found)).fixes(remove)
        });
    }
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
            warning at `B`: `A` derives just itself: `A -> B`, then `B -> N A`, where the other symbols can be empty. So a sentence that uses it has infinitely many trees.
            warning at `A`: `B` derives just itself: `B -> N A`, then `A -> B`, where the other symbols can be empty. So a sentence that uses it has infinitely many trees.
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
                warning at `{ [ "+" ] }`: `{ [ "+" ] }` derives just itself: it repeats something that can be empty. So a sentence that uses it has infinitely many trees.
            "#]],
        );
    }
}
