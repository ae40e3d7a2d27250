//! Finding and loading grammars on disk.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cfg_base::limits::MAX_FILE_BYTES;
use cfg_base::text::encoding::{self, Charset};
use cfg_syntax::{FileInfo, Folder, Source};

/// `info` is all but the charset, which the bytes tell.
pub(crate) fn load(file: impl Read, info: FileInfo) -> io::Result<Source> {
    Ok(read_text(file)?.map_or_else(Source::too_large, |(text, charset)| {
        Source::read(text, FileInfo { charset, ..info })
    }))
}

/// There is no text past the size limit, and no more is read.
pub(crate) fn read_text(file: impl Read) -> io::Result<Option<(String, Charset)>> {
    let mut bytes = Vec::new();
    file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    (bytes.len() <= MAX_FILE_BYTES)
        .then(|| encoding::decode(&bytes).map_err(io::Error::other))
        .transpose()
}

/// Lets the grammar at `path` read the files beside it, and no others.
pub(crate) fn folder_of(path: &Path) -> Option<Folder> {
    let folder = std::path::absolute(path).ok()?.parent()?.to_owned();
    Some(Arc::new(move |name| {
        // Both paths are resolved, so that neither `..` nor a symbolic link leads out.
        let (folder, file) = (folder.canonicalize().ok()?, folder.join(name).canonicalize().ok()?);
        if file.parent() != Some(&folder) || !file.is_file() {
            return None;
        }
        Some(read_text(File::open(file).ok()?).ok()??.0)
    }))
}

/// Lists everything below `folder` that is neither hidden nor ignored by Git, in a fixed order.
pub(crate) fn walk(folder: &Path) -> impl Iterator<Item = Result<PathBuf, ignore::Error>> + use<> {
    entries(&mut ignore::WalkBuilder::new(folder))
}

/// Lists the files that are not hidden, whether or not Git ignores them.
pub(crate) fn all_files(
    folder: &Path,
) -> impl Iterator<Item = Result<PathBuf, ignore::Error>> + use<> {
    let entries = entries(ignore::WalkBuilder::new(folder).standard_filters(false).hidden(true));
    entries.filter(|it| !it.as_ref().is_ok_and(|path| path.is_dir()))
}

fn entries(
    walk: &mut ignore::WalkBuilder,
) -> impl Iterator<Item = Result<PathBuf, ignore::Error>> + use<> {
    walk.sort_by_file_path(Path::cmp).build().map(|entry| Ok(entry?.into_path()))
}

pub(crate) fn is_cfg_file(path: &Path) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case("cfg")) && path.is_file()
}

/// Whether its extension is that of any format.
pub(crate) fn is_candidate(path: &Path) -> bool {
    let info = FileInfo::new(&path.to_string_lossy(), Charset::default());
    is_cfg_file(path) || ((info.is_named_as_grammar || info.format.is_some()) && path.is_file())
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_grammar_reads_only_the_files_beside_it() {
        let outer = tempfile::tempdir().unwrap();
        let (own, outside) = (outer.path().join("own"), outer.path().join("outside"));
        fs::create_dir_all(own.join("below")).unwrap();
        for file in [&outside, &own.join("beside"), &own.join("below/deep")] {
            fs::write(file, "text").unwrap();
        }
        #[cfg(unix)]
        std::os::unix::fs::symlink(&outside, own.join("link")).unwrap();
        let read = folder_of(&own.join("grammar")).unwrap();
        assert_eq!(read("beside").as_deref(), Some("text"));
        for name in ["../outside", outside.to_str().unwrap(), "link", "below", "below/deep", ""] {
            assert_eq!(read(name), None, "{name}");
        }
    }
}
