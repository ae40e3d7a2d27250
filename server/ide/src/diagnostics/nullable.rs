use cfg_base::present::text;
use cfg_theory::transform::local::Change;
use cfg_theory::{NonterminalId, Symbol};

use super::{Collector, Finding, Kind, Severity};
use crate::Snapshot;
use crate::actions::Action;

pub(super) static KIND: Kind = Kind {
    code: "nullable",
    severity: Severity::Hint,
    summary: "A nonterminal can derive the empty sentence",
    explanation: "\
The nonterminal derives ε, by an empty alternative or by one whose symbols are
all nullable. That is no fault. It is worth knowing because whatever follows a
nullable symbol can come first, which affects FIRST and FOLLOW and can hide left
recursion.",
    example: "S    -> Sign digit\nSign -> + | - | ε\n",
    fixed: None,
    find,
};

const MOST_STEPS: usize = 6;

fn find<'s>(snapshot: &'s Snapshot, collector: &mut Collector<'s>) {
    for head in snapshot.heads().filter(|&it| snapshot.analysis.nullable.contains(it)) {
        collector.add(snapshot.source.map.home_of(head), || describe(snapshot, head));
    }
}

fn describe(snapshot: &Snapshot, head: NonterminalId) -> Finding<'_> {
    let Snapshot { source, analysis, .. } = snapshot;
    let mut form: Vec<Symbol> = vec![head.into()];
    let mut derivation = source.printer().symbol(head);
    for _ in 0..MOST_STEPS {
        let leftmost = form.first().and_then(|it| it.nonterminal());
        let Some(step) = leftmost.and_then(|it| analysis.nullable.reason(&source.grammar, it))
        else {
            break;
        };
        // More than this is neither shown nor reached.
        form.splice(..1, step.body.iter().copied().take(100));
        derivation = derivation + " ⇒ " + source.printer().symbols(&form);
    }
    let rest = if form.is_empty() { "" } else { " ⇒* ε" };
    let name = source.printer().symbol(head);
    Finding::new(text!("{name} can be empty: `{derivation}{rest}`.", name, derivation, rest))
        .about(head)
        .fixes(move || fixes(snapshot, head))
}

fn fixes(snapshot: &Snapshot, head: NonterminalId) -> Vec<Action<'_>> {
    let grammar = snapshot.grammar();
    // Only the start symbol can keep the empty sentence in the language.
    let is_needed = head == grammar.start() && grammar.uses(head).is_empty();
    // An empty alternative is written on purpose.
    if is_needed || grammar.alternatives(head).any(|it| it.body.is_empty()) {
        return Vec::new();
    }
    let title = format!(
        "Make `{}` non-nullable, and optional where it is used",
        snapshot.source.spell(head)
    );
    vec![Action::change(snapshot, "remove-empty", &title, Change::RemoveEmpty(head))]
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::{check_action, check_diagnostics};

    #[test]
    fn shows_a_derivation() {
        check_diagnostics(
            "nullable",
            "S -> S | A B\nA -> a | B\nB -> ε\n",
            expect![[r#"
                hint at 1:1 `S`: `S` can be empty: `S ⇒ A B ⇒ B B ⇒ B ⇒ ε`.
                hint at 2:1 `A`: `A` can be empty: `A ⇒ B ⇒ ε`.
                hint at 3:1 `B`: `B` can be empty: `B ⇒ ε`.
            "#]],
        );
    }

    #[test]
    fn the_fix_leaves_other_nullable_symbols_alone() {
        check_action(
            "non-nullable",
            "S -> A x C\n$0A -> a | B\nB -> b | ε\nC -> c | ε\n",
            "S -> A x C | x C\nA -> a | B\nB -> b\nC -> c | ε\n",
        );
    }

    #[test]
    fn ebnf_is_shown_as_written() {
        check_diagnostics(
            "nullable",
            "list = ( \"x\" \",\" )* ;\nall = list ;\n",
            expect![[r#"
                hint at 1:1 `list`: `list` can be empty: `list ⇒ ( "x" "," )* ⇒ ε`.
                hint at 2:1 `all`: `all` can be empty: `all ⇒ list ⇒ ( "x" "," )* ⇒ ε`.
            "#]],
        );
    }
}
