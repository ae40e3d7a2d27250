use super::{Finding, Kind, Report, Severity};
use crate::features::Snapshot;
use crate::limits::{MAX_FILE_BYTES, MAX_NESTING};
use crate::syntax::Unread;
use crate::text::Span;

pub(super) static KIND: Kind = Kind {
    code: "limit",
    severity: Severity::Error,
    summary: "The file is beyond a stated limit",
    explanation: "\
A file may be 16 MiB long, and EBNF brackets may nest 100 deep. Past either
limit nothing is analysed. Give an inner group a rule of its own, or split the
file.",
    example: "\
# cfg: notation ebnf
S -> ((((((((((((((((((((((((((((((((((((((((((((((((((
     ((((((((((((((((((((((((((((((((((((((((((((((((((( a
     )))))))))))))))))))))))))))))))))))))))))))))))))))
     ))))))))))))))))))))))))))))))))))))))))))))))))))
",
    fixed: "S -> a\n",
    find,
};

/// Why a file was not read.
pub(crate) fn describe(unread: Unread) -> String {
    match unread {
        Unread::NoRules => "this file has no rules; a rule looks like `S -> a S | b`".to_owned(),
        Unread::Settings => {
            "this file looks like settings, not a grammar; a rule looks like `S -> a S | b`, \
            and a line such as `# cfg: notation spaced` has the file read anyway"
                .to_owned()
        }
        Unread::TooLarge => {
            format!("this file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)
        }
        Unread::TooDeep(_) => format!("these brackets nest deeper than the limit of {MAX_NESTING}"),
    }
}

fn find<'s>(snapshot: &'s Snapshot, report: &mut Report<'s>) {
    match snapshot.source.unread {
        Some(unread @ Unread::TooLarge) => {
            report.add(Span::empty(0), || Finding::new(describe(unread)))
        }
        Some(unread @ Unread::TooDeep(span)) => report.add(span, || Finding::new(describe(unread))),
        Some(Unread::NoRules | Unread::Settings) | None => {}
    }
}
