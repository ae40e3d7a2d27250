//! Moves the selected symbols into a rule of their own.

use cfg_theory::Place;
use cfg_theory::transform::local::Change;

use super::Action;
use crate::features::Snapshot;
use crate::text::Span;

pub(super) fn action(snapshot: &Snapshot, span: Span) -> Option<Action<'_>> {
    let (source, grammar) = (&*snapshot.source, snapshot.grammar());
    let selected = source[span].trim_start();
    let span = Span::at(span.end() - selected.len(), selected.trim_end().len());
    let written = source
        .map
        .alternative_at(span.start())
        .filter(|it| !span.is_empty() && it.span.contains(span))?
        .production;
    // The selection may lie within EBNF's brackets.
    let inner = source.map.helpers.keys().flat_map(|&it| grammar.alternatives(it));
    let (production, positions) =
        written.map(|it| grammar.production(it)).into_iter().chain(inner).find_map(
            |production| {
                let span_at =
                    |position| source.map.place_span(Place { production: production.id, position });
                let first =
                    (0..production.body.len()).find(|&it| span_at(it).start() == span.start())?;
                let last =
                    (first..production.body.len()).find(|&it| span_at(it).end() == span.end())?;
                Some((production, first..last + 1))
            },
        )?;
    let selected = snapshot.printer().symbols(&production.body[positions.clone()]);
    let title = format!("Extract `{selected}` into a new rule");
    let change = Change::Extract(production.id, positions);
    Some(Action::change(snapshot, "extract", &title, change).of_kind("refactor.extract"))
}

#[cfg(test)]
mod tests {
    use crate::testing::{check_action, fixture};

    #[test]
    fn whole_symbols_of_one_alternative() {
        check_action(
            "Extract",
            "Call -> id$0 ( id ) $0| id\n",
            "Call -> id Call_part | id\nCall_part -> ( id )\n",
        );
        check_action("Extract", "S -> a$0Sb$0 | ε\n", "S -> aX | ε\nX -> Sb\n");
        for text in ["S -> $0a | b$0", "S -> a$0bc d$0"] {
            let (snapshot, span) = fixture(text);
            assert!(super::action(&snapshot, span).is_none());
        }
    }
}
