use cfg_base::present::text;
use cfg_syntax::Source;
use cfg_theory::{Draft, NonterminalId, ProductionId};

use super::{Collector, Finding, Kind, Severity};
use crate::Snapshot;
use crate::actions::{Action, Safety};

pub(super) static KIND: Kind = Kind {
    code: "duplicate",
    severity: Severity::Warning,
    summary: "An alternative is written twice",
    explanation: "\
A grammar's productions are a set, so a repeated alternative counts once and
adds nothing. Often another alternative was meant. Bison keeps both, and finds a
reduce/reduce conflict between them.",
    example: "S -> a S | b\nS -> a S\n",
    fixed: Some("S -> a S | b\n"),
    find,
};

fn find<'s>(snapshot: &'s Snapshot, collector: &mut Collector<'s>) {
    let source = &*snapshot.source;
    for (index, id) in source.map.duplicates() {
        collector.add(source.map.alternatives[index].visible_span(), || {
            let (written, first) =
                (source.printer().production(id), source.map.production_span(id));
            let line = source.line_name(first);
            let title = format!("Remove the repeated `{written}`");
            let remove = move || {
                Ok(source.editor()?.write_without_duplicates(&source.rewritable(), &[index])?.edits)
            };
            Finding::new(text!(
                "{written} is already on {line}, and counts only once.",
                written,
                line
            ))
            .about(source.grammar.production(id).head)
            .related([(first, "first written here")])
            .fixes(move || {
                vec![
                    Action::edit("remove-repeat", title, remove)
                        .preferred()
                        .with_safety(Safety::Safe),
                ]
            })
        });
    }
    for copy in &source.map.copies {
        collector.add(source.map.alternatives[copy.index].visible_span(), || {
            let first = source.map.production_span(copy.original);
            Finding::new(text!(
                "{written} is already on {line}. {tool} keeps both, so they conflict. Other \
                messages show this one with {marker} at its end.",
                written = source.printer().production(copy.original),
                line = source.line_name(first),
                tool = source.tool().name,
                marker = source.printer().symbol(copy.marker),
            ))
            .about(source.grammar.production(copy.original).head)
            .related([(first, "first written here")])
            .fixes(move || vec![remove_copy(source, copy.index, copy.original, copy.marker)])
        });
    }
}

fn remove_copy(
    source: &Source,
    index: usize,
    original: ProductionId,
    marker: NonterminalId,
) -> Action<'_> {
    let title = format!("Remove the repeated `{}`", source.printer().production(original));
    let remove = move || {
        let mut draft = Draft::of(&source.rewritable());
        draft[source.grammar.production(original).head]
            .retain(|body| !body.contains(&marker.into()));
        draft[marker].clear();
        Ok(source.editor()?.write_without_duplicates(&draft.finish(), &[index])?.edits)
    };
    Action::edit("remove-repeat", title, remove).preferred()
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::{check_action, check_diagnostics};

    #[test]
    fn quotes_make_no_difference() {
        check_diagnostics(
            "duplicate",
            "S -> 'a' | ε\nS -> \"a\" |\n",
            expect![[r#"
                warning at 2:6 `"a"`: `S -> 'a'` is already on line 1, and counts only once.
                  and 1:6 `'a'`: first written here
                warning at 2:10 `|`: `S -> ε` is already on line 1, and counts only once.
                  and 1:12 `ε`: first written here
            "#]],
        );
    }

    #[test]
    fn the_fix_keeps_the_comment() {
        check_action("Remove", "S -> a | b | $0a | c\n", "S -> a | b | c\n");
        check_action("Remove", "S -> a\nS -> $0a  # again\nS -> b\n", "S -> a\n# again\nS -> b\n");
    }
}
