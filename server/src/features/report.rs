//! The report: tables, automata and pictures that show the work.

use super::Snapshot;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Html,
    Markdown,
}

/// Runs whatever search the snapshot still lacks. `name` is the file's, for the title.
pub(crate) fn render(
    _snapshot: &Snapshot,
    _name: &str,
    _sentence: Option<&str>,
    _format: Format,
) -> Result<String, String> {
    Err("the report is not available".to_owned())
}
