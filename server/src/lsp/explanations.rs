//! A diagnostic's code links to its explanation. The pages are files in the user's cache, so they
//! match this binary and need no network.

use std::path::PathBuf;
use std::sync::LazyLock;
use std::{fs, io};

use cfg_ide::diagnostics::{KINDS, Kind};
use etcetera::BaseStrategy;
use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::Url;

use crate::disk;

/// The key is the code.
static LINKS: LazyLock<FxHashMap<&str, Url>> = LazyLock::new(|| {
    let warn = |error: &io::Error| tracing::warn!(%error, "cannot write the explanations");
    let Ok(folder) = write_pages().inspect_err(warn) else { return FxHashMap::default() };
    let link = |it: &Kind| Some((it.code, Url::from_file_path(folder.join(file_name(it))).ok()?));
    KINDS.iter().copied().filter_map(link).collect()
});

pub(super) fn link_to(kind: &Kind) -> Option<&'static Url> {
    LINKS.get(kind.code)
}

fn write_pages() -> io::Result<PathBuf> {
    let cache = etcetera::choose_base_strategy().map_err(io::Error::other)?.cache_dir();
    let folder = cache.join("cfg-lsp").join("explanations");
    fs::create_dir_all(&folder)?;
    for kind in KINDS {
        let (path, page) = (folder.join(file_name(kind)), kind.page());
        if !fs::read_to_string(&path).is_ok_and(|saved| saved == page) {
            disk::write(&path, page.as_bytes())?;
        }
    }
    Ok(folder)
}

fn file_name(kind: &Kind) -> String {
    format!("{}.md", kind.code)
}
