use cfg_theory::{NonterminalId, TerminalSet};

use super::{Finding, Kind, Report, Severity, unproductive};
use crate::features::Snapshot;
use crate::features::actions::Action;
use crate::syntax::{Usage, writer};

pub(super) static KIND: Kind = Kind {
    code: "unreachable",
    severity: Severity::Warning,
    summary: "No sentence uses a symbol",
    explanation: "\
The nonterminal derives sentences, but no derivation from the start symbol that
ends ever gets to it: nothing uses it, or only useless rules do. A terminal that
`%token` declares and no rule uses gets this too.

Use it, remove it, or check that the start symbol is the one you mean. That is
the first head, unless `%start` names another.",
    example: "S -> a S | b\nT -> c\n",
    fixed: "S -> a S | b | T\nT -> c\n",
    find,
};

fn find<'s>(snapshot: &'s Snapshot, report: &mut Report<'s>) {
    let (source, mended) = (&*snapshot.source, &snapshot.once_mended);
    let start = source.grammar.start();
    // A start symbol that is undefined or unproductive is the one cause of everything being useless.
    let has_start =
        source.map.rules_of(start).next().is_some() || source.map.broken.contains_key(&start);
    let is_lost = |&it: &NonterminalId| match mended.is_productive(start) {
        true => has_start && !mended.is_useful(it),
        false => !mended.is_reachable(it),
    };
    for head in snapshot.heads().filter(|&it| mended.is_productive(it)).filter(is_lost) {
        report.add(source.map.home_of(head), || describe(snapshot, head));
    }
    if source.map.declared.is_empty() {
        return;
    }
    let terminals_as = |usage| source.map.occurrences.iter().filter(move |it| it.usage == usage);
    let used: TerminalSet =
        terminals_as(Usage::Body).filter_map(|it| it.symbol.terminal()).collect();
    for terminal in source.map.declared.terminals().filter(|&it| !used.contains(it)) {
        report.add(source.map.home_of(terminal), || {
            let name = source.spell(terminal);
            let remove = move || Ok(writer::remove_declaration(source, terminal));
            Finding::new(format!("`{name}` is declared as a terminal, but no rule uses it."))
                .about(terminal)
                .faded()
                .fixes(move || {
                    vec![
                        Action::quick_fix(format!("Remove the declaration of `{name}`"), remove)
                            .preferred(),
                    ]
                })
        });
    }
}

fn describe(snapshot: &Snapshot, head: NonterminalId) -> Finding<'_> {
    let (source, grammar) = (&*snapshot.source, snapshot.grammar());
    let uses =
        grammar.uses(head).iter().filter(|it| grammar.production(it.production).head != head);
    let cause = match uses.clone().next().map(|it| grammar.production(it.production)) {
        None => "no other rule uses it".to_owned(),
        Some(user) => {
            let blocker = user.nonterminals().find(|it| !snapshot.once_mended.is_productive(it.0));
            let why = match blocker {
                Some((blocker, _)) => format!("`{}` derives no sentence", source.spell(blocker)),
                None => format!("`{}` is useless itself", source.spell(user.head)),
            };
            format!(
                "only useless rules use it, such as `{}`, where {why}",
                source.spell_production(user)
            )
        }
    };
    let (name, start) = (source.spell(head), source.spell(grammar.start()));
    Finding::new(format!("`{name}` is part of no sentence of the start symbol `{start}`: {cause}."))
        .about(head)
        .faded()
        .related(uses.map(|&it| (source.map.place_span(it), "a useless use")))
        .fixes(move || vec![unproductive::removal(snapshot, head)])
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::{check_action, check_diagnostics};

    #[test]
    fn says_who_uses_it() {
        check_diagnostics(
            "unreachable",
            "S -> a | A B\nA -> A a\nB -> b\nC -> D C | c\nD -> d\n",
            expect![[r#"
                warning at `B`: `B` is part of no sentence of the start symbol `S`: only useless rules use it, such as `S -> A B`, where `A` derives no sentence.
                warning at `C`: `C` is part of no sentence of the start symbol `S`: no other rule uses it.
                warning at `D`: `D` is part of no sentence of the start symbol `S`: only useless rules use it, such as `C -> D C`, where `C` is useless itself.
            "#]],
        );
    }

    #[test]
    fn a_use_on_a_broken_line_counts() {
        check_diagnostics("unreachable", "S -> 'a' | B 'b\nB -> 'c'\n", expect![]);
    }

    #[test]
    fn the_fix_removes_this_rule_only() {
        check_action("Remove `C`", "S -> a\n$0C -> D\nD -> d\n", "S -> a\nD -> d\n");
    }

    #[test]
    fn unused_declarations() {
        check_action("Remove", "%token a $0b c\nS -> a c\n", "%token a c\nS -> a c\n");
        check_action("Remove", "%token a\n%token $0b\nS -> a\n", "%token a\nS -> a\n");
    }
}
