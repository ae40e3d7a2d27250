use super::{Collector, Finding, Kind, Severity, mending};
use crate::Snapshot;

pub(super) static KIND: Kind = Kind {
    code: "refused",
    severity: Severity::Error,
    summary: "Something that the format's own tool refuses",
    explanation: "\
The file can be read, and all of it is analysed, but Bison, ANTLR, Lark or
llama.cpp would not build a parser from it. The message gives the tool's reason.",
    example: "%%\nlist : %empty 'a' | list 'b' ;\n",
    fixed: Some("%%\nlist : 'a' | list 'b' ;\n"),
    find,
};

fn find<'s>(snapshot: &'s Snapshot, collector: &mut Collector<'s>) {
    for problem in snapshot.source.problems.iter().filter(|problem| problem.is_refusal) {
        collector.add(problem.span, || {
            Finding::new(problem.message.clone())
                .fixes(|| mending::fixes(&snapshot.source, problem.span))
        });
    }
}
