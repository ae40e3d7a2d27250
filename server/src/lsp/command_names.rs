//! These are the names of the commands that a client may execute.

pub(super) const APPLY_ACTION: &str = "cfg-lsp.applyAction";
pub(super) const OPEN_REPORT: &str = "cfg-lsp.openReport";
pub(super) const PARSE: &str = "cfg-lsp.parse";
pub(super) const REPORT: &str = "cfg-lsp.report";
pub(super) const SEARCH_DEEPER: &str = "cfg-lsp.searchDeeper";

pub(super) const ALL: [&str; 5] = [APPLY_ACTION, OPEN_REPORT, PARSE, REPORT, SEARCH_DEEPER];
