//! An alternative that never wins, since the tool takes the first that leads to a parse.

use cfg_base::present::{Text, listed, shortened, text};
use cfg_syntax::Source;
use cfg_theory::ProductionId;
use cfg_theory::sentences::Subsumed;
use rustc_hash::FxHashSet;

use crate::Snapshot;
use crate::diagnostics::{Collector, Finding};

const MOST_NAMED: usize = 3;
const MOST_CHARACTERS_SHOWN: usize = 40;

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
            let earlier = by.iter().map(|&earlier| as_written(source, earlier));
            let message = text!(
                "{tool} never takes {dead}, since all that it matches goes first to {earlier}.",
                tool = source.tool().name,
                dead = as_written(source, *production),
                earlier = listed(earlier, by.len(), MOST_NAMED),
            );
            let places =
                by.iter().map(|&earlier| (source.map.production_span(earlier), "is tried first"));
            Finding::new(message).about(source.grammar.production(*production).head).related(places)
        });
    }
}

/// Shows an alternative without the further rounds that its production has within a loop.
fn as_written(source: &Source, production: ProductionId) -> Text {
    if source.grammar.production(production).body.is_empty() {
        return "the empty alternative".into();
    }
    let words = Vec::from_iter(source[source.map.production_span(production)].split_whitespace());
    let line = words.join(" ");
    text!("`{written}`", written = shortened(&line, MOST_CHARACTERS_SHOWN))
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
            warning at 2:12 `call`: ANTLR never takes `call`, since all that it matches goes first to `name`.
              and 2:5 `name`: is tried first
        "#]],
        );
        check(
            "s : ('a' | 'b' | either)+ ;\neither : 'a' | 'b' ;",
            expect![[r#"
            warning at 2:18 `either`: ANTLR never takes `either`, since all that it matches goes first to `'a'` and `'b'`.
              and 2:6 `'a'`: is tried first
              and 2:12 `'b'`: is tried first
        "#]],
        );
        check(
            "e : '-' e | e '+' e | '-' 'n' | 'n' ;",
            expect![[r#"
            warning at 2:23 `'-' 'n'`: ANTLR never takes `'-' 'n'`, since all that it matches goes first to `'-' e`.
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
