//! A view is one analysed version of a document, with what is needed to tell the client of it.

use cfg_ide::Snapshot;
use ropey::Rope;
use tower_lsp::lsp_types::Url;

use super::support::Support;

#[derive(Clone)]
pub(super) struct DocumentView {
    pub(super) snapshot: Snapshot,
    pub(super) uri: Url,
    pub(super) version: i32,
    pub(super) rope: Rope,
    pub(super) support: Support,
}

impl DocumentView {
    /// Such a document can change though its text does not.
    pub(super) fn has_imports(&self) -> bool {
        !self.snapshot.source.ast.imports.is_empty()
    }
}
