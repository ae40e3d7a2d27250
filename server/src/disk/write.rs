//! The one way to write a file: all of it or none of it.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// Makes or replaces the file at `path`, by renaming a finished draft over it.
///
/// Symbolic links, permissions, the owner and extended attributes stay, or else nothing is written.
/// `may_replace` runs just before the rename, and can still call it off.
pub(crate) fn write_if(
    path: &Path,
    bytes: &[u8],
    may_replace: impl FnOnce() -> io::Result<()>,
) -> io::Result<()> {
    let old = match fs::metadata(path) {
        Ok(metadata) => Some(metadata),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    // A pipe or a device takes a stream, and so does `/dev/stdout`, wherever it leads.
    let is_descriptor =
        ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|name| path.starts_with(name));
    if is_descriptor || old.as_ref().is_some_and(|old| !old.is_file()) {
        return File::options().append(true).open(path)?.write_all(bytes);
    }
    let target = behind_links(path);
    let mut draft = draft_beside(&target, old.is_none())?;
    // An error of the draft itself would name its temporary path.
    draft.as_file_mut().write_all(bytes)?;
    if let Some(old) = &old {
        keep_metadata(&target, old, draft.as_file())?;
    }
    draft.as_file().sync_all()?;
    may_replace()?;
    draft.persist(&target).map(drop).map_err(|failure| failure.error)
}

/// Like [`write_if`], whatever the file holds.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    write_if(path, bytes, || Ok(()))
}

/// Follows symbolic links, also to a file that does not exist yet. They must not form a loop.
fn behind_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    while let Ok(target) = fs::read_link(&path) {
        path.pop();
        path.push(target);
    }
    path
}

/// The draft is in the target's folder, since a rename cannot cross file systems. Dropping it
/// deletes it.
fn draft_beside(target: &Path, is_new: bool) -> io::Result<NamedTempFile> {
    let mut options = File::options();
    options.write(true).create_new(true);
    // The text of an existing file stays private until the draft has that file's permissions.
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, if is_new { 0o666 } else { 0o600 });
    #[cfg(not(unix))]
    let _ = is_new;
    let folder = target.parent().unwrap_or(Path::new(""));
    tempfile::Builder::new().prefix(".cfg-lsp-").make_in(folder, |path| options.open(path))
}

fn keep_metadata(target: &Path, old: &Metadata, draft: &File) -> io::Result<()> {
    if old.permissions().readonly() {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
    }
    // The rename needs only the folder's permission, and must not get round the file's own.
    File::options().append(true).open(target)?;
    #[cfg(unix)]
    keep_unix_metadata(target, old, draft)?;
    draft.set_permissions(old.permissions())
}

#[cfg(unix)]
fn keep_unix_metadata(target: &Path, old: &Metadata, draft: &File) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};

    use xattr::FileExt;

    if old.nlink() > 1 {
        return Err(io::Error::other("it has other hard links, which would keep the old text"));
    }
    let cannot_keep = |what: &str, error: io::Error| {
        io::Error::other(format!("its {what} cannot be kept: {error}"))
    };
    let new = draft.metadata()?;
    if (new.uid(), new.gid()) != (old.uid(), old.gid()) {
        fchown(draft, Some(old.uid()), Some(old.gid()))
            .map_err(|error| cannot_keep("owner and group", error))?;
    }
    // A file system without extended attributes fails to list them.
    for name in xattr::list(target).into_iter().flatten() {
        let copy = || match xattr::get(target, &name)? {
            Some(value) if draft.get_xattr(&name)?.as_ref() != Some(&value) => {
                draft.set_xattr(&name, &value)
            }
            _ => Ok(()),
        };
        copy().map_err(|error| cannot_keep(&format!("attribute {}", name.display()), error))?;
    }
    Ok(())
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    fn folder_with_a_file() -> (tempfile::TempDir, PathBuf) {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("file");
        fs::write(&file, "old").unwrap();
        (folder, file)
    }

    #[test]
    fn links_permissions_and_attributes_stay() {
        let (folder, file) = folder_with_a_file();
        let link = folder.path().join("link");
        symlink("file", &link).unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o750)).unwrap();
        let has_attributes = xattr::set(&file, "user.note", b"kept").is_ok();
        write(&link, b"new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&file).unwrap(), b"new");
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o750);
        if has_attributes {
            assert_eq!(xattr::get(&file, "user.note").unwrap().unwrap(), b"kept");
        }
    }

    #[test]
    fn a_link_to_nothing_gets_its_file() {
        let (folder, _) = folder_with_a_file();
        symlink("missing", folder.path().join("link")).unwrap();
        write(&folder.path().join("link"), b"new").unwrap();
        assert_eq!(fs::read(folder.path().join("missing")).unwrap(), b"new");
    }

    #[test]
    fn a_refusal_changes_nothing_and_leaves_no_draft() {
        let (folder, file) = folder_with_a_file();
        assert!(write_if(&file, b"new", || Err(ErrorKind::Other.into())).is_err());
        fs::hard_link(&file, folder.path().join("twin")).unwrap();
        assert!(write(&file, b"new").unwrap_err().to_string().contains("hard links"));
        assert_eq!(fs::read(&file).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
