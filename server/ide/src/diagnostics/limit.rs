use cfg_base::text::Span;
use cfg_syntax::ReadFailure;

use super::{Collector, Finding, Kind, Severity};
use crate::Snapshot;

pub(super) static KIND: Kind = Kind {
    code: "limit",
    severity: Severity::Error,
    summary: "The file is beyond a stated limit",
    explanation: "\
A file may be 16 MiB long, EBNF brackets may nest 100 deep, and counted repeats
such as `x{2,500}` may take 1 MiB once they are written out, as may the uses of
Lark's templates. Past any of these limits nothing is analysed. Give an inner
group a rule of its own, lower a count, or split the file.",
    example: "\
# cfg: notation ebnf
S -> ((((((((((((((((((((((((((((((((((((((((((((((((((
     ((((((((((((((((((((((((((((((((((((((((((((((((((( a
     )))))))))))))))))))))))))))))))))))))))))))))))))))
     ))))))))))))))))))))))))))))))))))))))))))))))))))
",
    fixed: Some("S -> a\n"),
    find,
};

fn find<'s>(snapshot: &'s Snapshot, collector: &mut Collector<'s>) {
    let Some(failure) = snapshot.source.failure.filter(|it| it.is_past_a_limit()) else { return };
    let span = match failure {
        ReadFailure::TooDeep(span)
        | ReadFailure::TooManyRepeats(span)
        | ReadFailure::TooManyInstances(span)
        | ReadFailure::TooManyWildcards(span)
        | ReadFailure::TooManyCharacters(span) => span,
        _ => Span::empty(0),
    };
    collector.add(span, || Finding::new(failure));
}
