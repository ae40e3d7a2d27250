use super::ambiguous::span_of;
use super::{Collector, Finding, Kind, Severity};
use crate::Snapshot;
use crate::actions::ambiguity::search_deeper;
use crate::ambiguity::wording;

pub(super) static KIND: Kind = Kind {
    code: "maybe-ambiguous",
    severity: Severity::Information,
    summary: "A pattern that often means ambiguity, with neither example nor proof",
    explanation: "\
Whether a grammar is ambiguous cannot be decided in general. Here a pattern that
often causes ambiguity leads to a parser conflict, but the search found neither
a sentence with two trees nor a proof that there is none.

The action \"Search deeper\", or `cfg-lsp ambiguity --effort 10`, may settle it.
Rewriting the rule so that the pattern goes usually does.",
    example: "S -> ( S ) | ( S ) S A ) | x\nA -> ( A ) | y\n",
    fixed: Some("S -> ( S ) | [ S ) S A ) | x\nA -> ( A ) | y\n"),
    find,
};

fn find<'s>(snapshot: &'s Snapshot, collector: &mut Collector<'s>) {
    let source = &*snapshot.source;
    for suspicion in snapshot.ambiguity.iter().flat_map(|it| &it.suspicions) {
        let span = span_of(source, suspicion.productions);
        collector.add(span, || {
            let spans = suspicion.productions.map(|it| source.map.production_span(it));
            let others = spans.into_iter().filter(|&other| !span.contains(other));
            Finding::new(wording::suspicion(source, suspicion))
                .about(source.grammar.production(suspicion.productions[0]).head)
                .related(others.map(|other| (other, "the other alternative")))
                .fixes(|| Vec::from_iter(search_deeper(snapshot)))
        });
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::{after_action, check_diagnostics};

    #[test]
    fn it_names_the_pattern_and_offers_more_effort() {
        let doubling: String = (0..40).map(|n| format!("A{n} -> A{0} A{0}\n", n + 1)).collect();
        let text = format!("E -> $0E + E | A0\n{doubling}A40 -> x\n");
        check_diagnostics(
            "maybe-ambiguous",
            &text.replace("$0", ""),
            expect![[r#"
                information at 1:6 `E + E`: `E` may be ambiguous: it is both left- and right-recursive. The search found neither an example nor a proof that there is none.
            "#]],
        );
        assert_eq!(after_action("Search deeper", &text), Err("it edits nothing".to_owned()));
    }

    #[test]
    fn a_proof_clears_the_pattern() {
        check_diagnostics("maybe-ambiguous", "S -> ( S ) | ( S ) ! | x\n", expect![]);
    }
}
