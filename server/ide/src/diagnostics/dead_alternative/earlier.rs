//! An alternative that never wins, since the tool takes the first that leads to a parse.

use cfg_base::present::{listed, text};
use cfg_theory::sentences::Subsumed;
use rustc_hash::FxHashSet;

use crate::Snapshot;
use crate::diagnostics::{Collector, Finding};

const MOST_NAMED: usize = 3;

pub(super) fn find<'s>(snapshot: &'s Snapshot, collector: &mut Collector<'s>) {
    let source = &*snapshot.source;
    let Some(findings) = &snapshot.ambiguity else { return };
    // An alternative of `(a | b)+` has one production for the first round, and one for the others.
    let mut reported = FxHashSet::default();
    for Subsumed { production, by } in &findings.subsumed {
        let span = source.map.production_span(*production);
        if !reported.insert(span) {
            continue;
        }
        collector.add(span, || {
            let printer = source.printer();
            let earlier = by.iter().map(|&earlier| printer.alternative(earlier));
            let message = text!(
                "{tool} never takes {dead}, since all that it matches goes to the earlier {earlier}.",
                tool = source.tool().name,
                dead = printer.alternative(*production),
                earlier = listed(earlier, by.len(), MOST_NAMED),
            );
            let places = by.iter().map(|&earlier| (source.map.production_span(earlier), "is tried first"));
            Finding::new(message).about(source.grammar.production(*production).head).related(places)
        });
    }
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use crate::testing::check_diagnostics;

    fn check(rules: &str, expected: Expect) {
        check_diagnostics("dead-alternative", &format!("grammar G;\n{rules}"), expected);
    }

    #[test]
    fn earlier_alternatives_take_all_its_sentences() {
        check(
            "s : name | call ;\nname : 'n' '!'? ;\ncall : 'n' '!' ;",
            expect![[r#"
            warning at 2:12 `call`: ANTLR never takes `s : call`, since all that it matches goes to the earlier `s : name`.
              and 2:5 `name`: is tried first
        "#]],
        );
        check(
            "s : ('a' | 'b' | either)+ ;\neither : 'a' | 'b' ;",
            expect![[r#"
            warning at 2:18 `either`: ANTLR never takes `either ( 'a' | 'b' | either )*` in `( 'a' | 'b' | either )*`, since all that it matches goes to the earlier `'a' ( 'a' | 'b' | either )*` in `( 'a' | 'b' | either )*` and `'b' ( 'a' | 'b' | either )*` in `( 'a' | 'b' | either )*`.
              and 2:6 `'a'`: is tried first
              and 2:12 `'b'`: is tried first
        "#]],
        );
        check(
            "e : '-' e | e '+' e | '-' 'n' | 'n' ;",
            expect![[r#"
            warning at 2:23 `'-' 'n'`: ANTLR never takes `e : '-' 'n'`, since all that it matches goes to the earlier `e : '-' e`.
              and 2:5 `'-' e`: is tried first
        "#]],
        );
    }

    #[test]
    fn one_sentence_of_its_own_or_a_predicate_keeps_it_alive() {
        check("s : call | name ; name : 'n' '!'? ; call : 'n' '!' ;", expect![]);
        check("s : {ok()}? a | 'x' ; a : 'x' ;", expect![]);
        check("s : ({ok()}? a | 'x') ; a : 'x' ;", expect![]);
        check("s : a | 'x' ; a : {ok()}? 'x' ;", expect![]);
    }
}
