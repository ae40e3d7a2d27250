use super::{Collector, Finding, Kind, Severity, describe_unread};
use crate::features::Snapshot;
use crate::syntax::Unread;
use crate::text::Span;

pub(super) static KIND: Kind = Kind {
    code: "not-a-grammar",
    severity: Severity::Hint,
    summary: "The file holds no grammar",
    explanation: "\
Most `.cfg` files are settings, such as `setup.cfg`. A file gets this hint, and
nothing else, if it has text but no rule. So does a file whose arrow is `=`, `:`
or `:=`, if it has a `[section]` line, or most of its lines are broken, or no
rule uses a head or a `|`.

If a file with such an arrow is a grammar, any `# cfg:` line says so.",
    example: "S a S\nS b\n",
    fixed: "S -> a S\nS -> b\n",
    find,
};

fn find<'s>(snapshot: &'s Snapshot, collector: &mut Collector<'s>) {
    let source = &snapshot.source;
    if let Some(unread @ (Unread::NoRules | Unread::Settings)) = source.unread {
        let first = source.tokens().first().map_or(0, |it| it.span.start());
        collector.add(Span::new(first, source.line_at(first).end()), || {
            Finding::new(describe_unread(unread))
        });
    }
}
