//! A job is one version of a document that is to be analysed.

use std::sync::Arc;

use cfg_ide::Snapshot;
use cfg_ide::settings::Settings;
use cfg_syntax::{FileInfo, Source};
use cfg_theory::Cancellation;
use ropey::Rope;
use tower_lsp::lsp_types::Url;

use super::support::Support;
use super::view::DocumentView;

#[derive(Clone)]
pub(super) struct Job {
    pub(super) uri: Url,
    pub(super) file: FileInfo,
    pub(super) rope: Rope,
    pub(super) version: i32,
    pub(super) settings: Arc<Settings>,
    pub(super) support: Support,
    /// Unlike the version, this rises with a change of settings too.
    pub(super) number: u64,
    /// A newer job cancels this one.
    pub(super) cancellation: Cancellation,
}

impl Job {
    /// Reuses what it can of another version, which may be an earlier or a later one.
    pub(super) fn analyse(self, other: Option<&DocumentView>) -> DocumentView {
        let Self { uri, file, rope, version, settings, support, .. } = self;
        let source = match other {
            Some(other) if other.rope.is_instance(&rope) && !other.has_imports() => {
                other.snapshot.source.clone()
            }
            Some(other) => Arc::new(other.snapshot.source.reread(String::from(&rope))),
            None => Arc::new(Source::read(String::from(&rope), file)),
        };
        let snapshot = Snapshot::new(source, settings, other.map(|it| &it.snapshot));
        DocumentView { snapshot, uri, version, rope, support }
    }
}
