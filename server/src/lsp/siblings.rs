//! A grammar imports the files beside it. One that is open counts as typed, and not as saved.

use std::path::PathBuf;
use std::sync::Arc;

use cfg_syntax::{FileInfo, Folder};
use dashmap::DashMap;
use ropey::Rope;
use tower_lsp::lsp_types::Url;

use crate::disk;

/// These are the texts of the open files.
#[derive(Clone, Default)]
pub(super) struct Siblings(Arc<DashMap<PathBuf, Rope>>);

impl Siblings {
    /// A file that was closed has no `text`.
    pub(super) fn set(&self, uri: &Url, text: Option<Rope>) {
        let Some(path) = path_of(uri) else { return };
        match text {
            Some(text) => drop(self.0.insert(path, text)),
            None => drop(self.0.remove(&path)),
        }
    }

    pub(super) fn file_info(&self, uri: &Url) -> FileInfo {
        let charset = path_of(uri).and_then(|path| disk::charset_of(&path)).unwrap_or_default();
        FileInfo { folder: self.folder_of(uri), ..FileInfo::new(uri.path(), charset) }
    }

    fn folder_of(&self, uri: &Url) -> Option<Folder> {
        let (path, open) = (path_of(uri)?, self.0.clone());
        let (saved, folder) = (disk::folder_of(&path, None)?, path.parent()?.to_owned());
        Some(Arc::new(move |name| {
            let file = folder.join(name);
            let typed = open.get(&file).filter(|_| file.parent() == Some(&folder));
            typed.map(|it| String::from(it.value())).or_else(|| saved(name))
        }))
    }
}

/// Tells whether the two are different files of one format in one folder.
pub(super) fn are_siblings(one: &Url, other: &Url) -> bool {
    path_of(one).zip(path_of(other)).is_some_and(|(one, other)| {
        one != other && one.parent() == other.parent() && one.extension() == other.extension()
    })
}

fn path_of(uri: &Url) -> Option<PathBuf> {
    uri.to_file_path().ok().filter(|_| uri.scheme() == "file")
}
