use cfg_base::present::text;

use super::{Collector, Finding, Kind, Severity};
use crate::Snapshot;
use crate::actions::Action;

pub(super) static KIND: Kind = Kind {
    code: "start-symbol",
    severity: Severity::Warning,
    summary: "The first head is probably not the start symbol",
    explanation: "\
The start symbol is the first head, unless the file names another. Here the
first head reaches under half of the rules, as when a grammar starts with its
digits and letters. Another head reaches most of them, or reaches the first and
four times as many. A head named like `program` need only reach the first.

Name the start symbol with `# cfg: start NAME`. Until then every answer is about
the first head, and no rule is reported as unreachable.",
    example: "Digit  -> 0 | 1\nNumber -> Digit Number | Digit\nSum    -> Sum + Number | Number\n",
    fixed: Some(
        "# cfg: start Sum\nDigit  -> 0 | 1\nNumber -> Digit Number | Digit\nSum    -> Sum + Number | Number\n",
    ),
    find,
};

fn find<'s>(snapshot: &'s Snapshot, collector: &mut Collector<'s>) {
    let (source, Some(likely)) = (&*snapshot.source, snapshot.defects.likely_start) else { return };
    collector.add(source.map.home_of(likely), || {
        let (first, printer) = (source.grammar.start(), source.printer());
        let message = text!(
            "{likely} is probably meant as the start symbol. It reaches more of the rules than \
            the first head, {first}.",
            likely = printer.symbol(likely),
            first = printer.symbol(first),
        );
        let fix = move |name, head| {
            let title = format!("Start at `{}`", printer.symbol(head));
            Action::edit(name, title, move || {
                Ok(vec![source.editor()?.set_start(source.spell(head))])
            })
        };
        Finding::new(message)
            .about(likely)
            .related([(source.map.home_of(first), "taken as the start symbol")])
            .fixes(move || {
                vec![fix("start-here", likely).preferred(), fix("start-at-first", first)]
            })
    });
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::{check_action, check_diagnostics};

    const BOTTOM_UP: &str =
        "digit = '0' ;\nsum = sum, '+', number | number ;\nnumber = digit ;\nspare = digit ;\n";

    #[test]
    fn a_later_head_that_is_named_as_the_whole_is_proposed() {
        let proposed = |text| crate::testing::snapshot(text).defects.likely_start.is_some();
        assert!(proposed("decls -> var body\nbody -> id\nprogram -> decls end\n"));
        assert!(!proposed("decls -> var body\nbody -> id\nprogram -> body end\n"));
    }

    #[test]
    fn a_head_far_above_the_first_is_proposed_among_many_loose_rules() {
        let proposed = |rules: &str| {
            let text = format!("{rules}E -> e\nF -> f\nG -> g\nH -> h\nI -> i\n");
            crate::testing::snapshot(&text).defects.likely_start.is_some()
        };
        assert!(proposed("A -> a\nB -> b A\nC -> c B\nD -> d C\n"));
        assert!(!proposed("A -> a\nB -> b A\nC -> c B\n"));
        assert!(!proposed("A -> a\nZ -> z\nB -> b Z\nC -> c B\nD -> d C\n"));
    }

    #[test]
    fn one_warning_takes_the_place_of_many() {
        check_diagnostics(
            "start-symbol",
            BOTTOM_UP,
            expect![[r#"
                warning at 2:1 `sum`: `sum` is probably meant as the start symbol. It reaches more of the rules than the first head, `digit`.
                  and 1:1 `digit`: taken as the start symbol
            "#]],
        );
        check_diagnostics("unreachable", BOTTOM_UP, expect![]);
    }

    #[test]
    fn a_start_that_is_stated_or_reaches_half_is_left_alone() {
        check_diagnostics("start-symbol", &format!("%start digit\n{BOTTOM_UP}"), expect![]);
        check_diagnostics("start-symbol", "S -> a\nA -> B C\nB -> b\nC -> c\n", expect![]);
        check_diagnostics("start-symbol", "S -> a A\nA -> b\nB -> S c\n", expect![]);
        check_diagnostics("start-symbol", "S -> a\nA -> b\nB -> c\n", expect![]);
    }

    #[test]
    fn of_heads_that_reach_each_other_the_last_is_proposed() {
        check_diagnostics(
            "start-symbol",
            "D -> 0\nF -> D | ( E )\nE -> E + F | F\n",
            expect![[r#"
                warning at 3:1 `E`: `E` is probably meant as the start symbol. It reaches more of the rules than the first head, `D`.
                  and 1:1 `D`: taken as the start symbol
            "#]],
        );
    }

    #[test]
    fn the_fix_is_in_the_style_of_the_file() {
        let before = BOTTOM_UP.replace("\nsum", "\n$0sum");
        check_action("Start at `sum`", &before, &format!("(* cfg: start sum *)\n{BOTTOM_UP}"));
    }
}
