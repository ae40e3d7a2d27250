use cfg_base::present::{Text, text};
use cfg_syntax::Source;

use super::{Collector, Finding, Kind, Severity};
use crate::Snapshot;
use crate::actions::{Action, Safety};
use crate::ambiguity::{IdleLevel, NearMiss};

pub(super) static KIND: Kind = Kind {
    code: "useless-precedence",
    severity: Severity::Information,
    summary: "A level of precedence settles no conflict",
    explanation: "\
Precedence only chooses between reducing an alternative and shifting a terminal,
and only where both have a level. An alternative has that of its `%prec`, or
else that of its last terminal. This level takes part in no such choice in the
LR table, so the parser is the same without it.

Where a conflict is left that the level may have been meant for, the message
says why it does not apply. Otherwise the level can go: it could only hide a
conflict that a later change brings.",
    example: "%left '&'\n%%\ntest : test joiner test | 'x' ;\njoiner : '&' ;\n",
    fixed: Some("%left '&'\n%%\ntest : test '&' test | 'x' ;\n"),
    find,
};

fn find<'s>(snapshot: &'s Snapshot, collector: &mut Collector<'s>) {
    let Some(findings) = &snapshot.ambiguity else { return };
    let source = &*snapshot.source;
    for &IdleLevel { level, near_miss } in &findings.settled.idle_levels {
        let index = level as usize;
        let Some(written) = source.ast.precedence.levels.get(index) else { continue };
        collector.add(written.span, || {
            let Some(miss) = near_miss else {
                let remove = move || source.editor()?.remove_level(index);
                let fix = move || Action::edit("remove-level", "Remove this level", remove);
                return Finding::new("This level settles no conflict.")
                    .fixes(move || vec![fix().with_safety(Safety::Manual)]);
            };
            Finding::new(text!(
                "This level settles no conflict. Reducing by {reduced} conflicts on {lookahead}, \
                but {reason}.",
                reduced = source.printer().production(miss.reduced),
                lookahead = source.printer().symbol(miss.lookahead),
                reason = why_unsettled(source, miss),
            ))
            .related([(source.map.production_span(miss.reduced), "the conflict is here")])
        });
    }
}

fn why_unsettled(source: &Source, miss: NearMiss) -> Text {
    let (grammar, printer) = (&source.grammar, source.printer());
    if !miss.has_shift {
        return "precedence never chooses between two reductions".into();
    }
    if grammar.terminal_precedence(miss.lookahead).is_none() {
        return text!("{lookahead} has no level", lookahead = printer.symbol(miss.lookahead));
    }
    if grammar.production_precedence(miss.reduced).is_some() {
        return text!("both have this level, and `%precedence` does not say how they associate");
    }
    let body = grammar.production(miss.reduced).body;
    match body.iter().rev().find_map(|symbol| symbol.terminal()) {
        None => text!(
            "that alternative has no terminal of its own to take a level from, and no `%prec`"
        ),
        Some(last) if grammar.terminal_precedence(last).is_none() => text!(
            "that alternative takes its level from its last terminal, and {last} has none",
            last = printer.symbol(last)
        ),
        Some(_) => text!("that alternative has no `%prec` that gives it a level"),
    }
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use crate::testing::{check_action, check_diagnostics};

    fn check(text: &str, expected: Expect) {
        check_diagnostics("useless-precedence", text, expected);
    }

    #[test]
    fn a_conflict_that_is_left_gets_its_reason() {
        check(
            "%left '&'\n%%\nt : t j t | 'x' ;\nj : '&' ;\n",
            expect![[r#"
            information at 1:1 `%left '&'`: This level settles no conflict. Reducing by `t : t j t` conflicts on `'&'`, but that alternative has no terminal of its own to take a level from, and no `%prec`.
              and 3:5 `t j t`: the conflict is here
        "#]],
        );
        check(
            "%left 'i'\n%%\ns : 'i' s | 'i' s 'e' s | 'x' ;\n",
            expect![[r#"
            information at 1:1 `%left 'i'`: This level settles no conflict. Reducing by `s : 'i' s` conflicts on `'e'`, but `'e'` has no level.
              and 3:5 `'i' s`: the conflict is here
        "#]],
        );
        check(
            "%right '?'\n%%\ne : e '?' e ':' e | 'x' ;\n",
            expect![[r#"
            information at 1:1 `%right '?'`: This level settles no conflict. Reducing by `e : e '?' e ':' e` conflicts on `'?'`, but that alternative takes its level from its last terminal, and `':'` has none.
              and 3:5 `e '?' e ':' e`: the conflict is here
        "#]],
        );
        check(
            "%precedence '+'\n%%\ne : e '+' e | 'x' ;\n",
            expect![[r#"
            information at 1:1 `%precedence '+'`: This level settles no conflict. Reducing by `e : e '+' e` conflicts on `'+'`, but both have this level, and `%precedence` does not say how they associate.
              and 3:5 `e '+' e`: the conflict is here
        "#]],
        );
    }

    #[test]
    fn a_level_is_of_use_if_any_of_its_terminals_is() {
        check(
            "%left '+' '-'\n%precedence NEG\n%%\ne : e '+' e | '~' e %prec NEG | 'x' ;\n",
            expect![],
        );
    }

    #[test]
    fn the_fix_keeps_what_only_the_level_declares() {
        let rules = "%%\ns : s PLUS 'x' | 'x' ;\n";
        for (before, after) in [
            ("%token PLUS\n$0%left PLUS 'x'\n", "%token PLUS\n"),
            ("$0%left PLUS\n", "%token PLUS\n"),
            ("%token PLUS\n$0%left <n> PLUS\n", "%token PLUS\n%token <n> PLUS\n"),
        ] {
            check_action(
                "Remove this level",
                &format!("{before}{rules}"),
                &format!("{after}{rules}"),
            );
        }
    }
}
