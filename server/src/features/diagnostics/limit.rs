use super::{Collector, Finding, Kind, Severity};
use crate::features::Snapshot;
use crate::limits::{MAX_FILE_BYTES, MAX_NESTING};
use crate::present::{Text, text};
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
pub(crate) fn describe(unread: Unread) -> Text {
    match unread {
        Unread::NoRules => text!("this file has no rules; a rule looks like `S -> a S | b`"),
        Unread::Settings => {
            text!(
                "this file looks like settings, not a grammar; a rule looks like `S -> a S | b`, \
            and a line such as `# cfg: notation spaced` has the file read anyway"
            )
        }
        Unread::TooLarge => {
            format!("this file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20).into()
        }
        Unread::TooDeep(_) => {
            format!("these brackets nest deeper than the limit of {MAX_NESTING}").into()
        }
    }
}

fn find<'s>(snapshot: &'s Snapshot, collector: &mut Collector<'s>) {
    match snapshot.source.unread {
        Some(unread @ Unread::TooLarge) => {
            collector.add(Span::empty(0), || Finding::new(describe(unread)))
        }
        Some(unread @ Unread::TooDeep(span)) => {
            collector.add(span, || Finding::new(describe(unread)))
        }
        Some(Unread::NoRules | Unread::Settings) | None => {}
    }
}
