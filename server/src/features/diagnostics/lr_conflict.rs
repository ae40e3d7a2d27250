use super::{Kind, Report, Severity};
use crate::features::Snapshot;

pub(super) static KIND: Kind = Kind {
    code: "lr-conflict",
    severity: Severity::Error,
    summary: "",
    explanation: "",
    example: "",
    fixed: "",
    find,
};

fn find<'s>(_snapshot: &'s Snapshot, _report: &mut Report<'s>) {}
