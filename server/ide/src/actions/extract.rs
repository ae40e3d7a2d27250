//! Moves the selected symbols into a rule of their own.

use std::ops::Range;

use cfg_base::text::Span;
use cfg_syntax::Source;
use cfg_theory::transform::local::Change;
use cfg_theory::{Place, Production};

use super::Action;
use crate::Snapshot;

pub(super) fn action(snapshot: &Snapshot, span: Span) -> Option<Action<'_>> {
    let (source, grammar) = (&*snapshot.source, snapshot.grammar());
    let selected = source[span].trim_start();
    let span = Span::at(span.end() - selected.len(), selected.trim_end().len());
    if span.is_empty() {
        return None;
    }
    let alternative =
        source.map.alternative_at(span.start()).filter(|it| it.span.contains(span))?;
    let written = alternative.production.map(|it| grammar.production(it));
    // The selection may lie within EBNF's brackets.
    let inner = source.map.helpers.keys().flat_map(|&it| grammar.alternatives(it));
    let mut candidates = written.into_iter().chain(inner);
    let (production, positions) =
        candidates.find_map(|it| Some((it, positions_covering(source, it, span)?)))?;
    let selected = snapshot.printer().symbols(&production.body[positions.clone()]);
    let title = format!("Extract `{selected}` into a new rule");
    let change = Change::Extract(production.id, positions);
    Some(Action::change(snapshot, "extract", &title, change).of_kind("refactor.extract"))
}

/// Finds the symbols of `production` whose text is exactly `span`.
fn positions_covering(
    source: &Source,
    production: Production<'_>,
    span: Span,
) -> Option<Range<usize>> {
    let span_at = |position| source.map.place_span(Place { production: production.id, position });
    let first = (0..production.body.len()).find(|&it| span_at(it).start() == span.start())?;
    let last = (first..production.body.len()).find(|&it| span_at(it).end() == span.end())?;
    Some(first..last + 1)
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
