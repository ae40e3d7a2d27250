//! Files: finding, loading and replacing them.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::output::{Failure, note};
use crate::disk;
use crate::features::{Snapshot, diagnostics};
use crate::present::Text;
use crate::syntax::{ReadFailure, Source};
use crate::text::Span;
use crate::text::encoding::{self, EncodingError};

/// `-` is standard input.
pub(super) fn load(path: &Path) -> Result<Source, Failure> {
    try_load(path).map_err(|error| unreadable(path, &error))
}

/// This is for the commands that need rules to work on. It says first what their answer rests on.
pub(super) fn load_grammar(path: &Path) -> Result<Snapshot, Failure> {
    let source = load(path)?;
    if !source.has_rules() {
        let reason = Text::from(source.failure.unwrap_or(ReadFailure::NoRules));
        return Err(Failure::Refused(format!("{}: {reason}", name_of(path))));
    }
    let snapshot = Snapshot::new(source, Arc::default(), None);
    warn_of_faults(path, &snapshot);
    Ok(snapshot)
}

pub(super) fn warn_of_faults(path: &Path, snapshot: &Snapshot) {
    if let Some(caveats) = diagnostics::caveats(snapshot) {
        note(&format!("in {}, {caveats}; `cfg-lsp check` says more", name_of(path)));
    }
}

/// Loads each file that is named, and each grammar among the `.cfg` files below a named folder.
pub(super) fn load_all(
    paths: &[PathBuf],
    only_grammars: bool,
) -> impl Iterator<Item = Result<(PathBuf, Source), Failure>> {
    paths.iter().flat_map(move |path| -> Box<dyn Iterator<Item = _>> {
        if only_grammars && !path.is_dir() {
            return Box::new(load_if_grammar(path.clone()).into_iter());
        }
        if !path.is_dir() {
            return Box::new(std::iter::once(load(path).map(|source| (path.clone(), source))));
        }
        Box::new(disk::walk(path).filter_map(|entry| match entry {
            Ok(path) if disk::is_candidate(&path) => load_if_grammar(path),
            Ok(_) => None,
            Err(error) => Some(Err(Failure::Unusable(format!("cannot read {error}")))),
        }))
    })
}

/// Replaces the file in one step, in its own encoding. Permissions and symbolic links stay.
pub(super) fn replace(path: &Path, source: &Source, text: &str) -> Result<(), Failure> {
    if is_standard_input(path) {
        return Err(Failure::Unusable("standard input cannot be rewritten in place".to_owned()));
    }
    let failure =
        |reason: &dyn std::fmt::Display| format!("cannot write {}: {reason}", name_of(path));
    let bytes =
        source.file.charset.encode(text).map_err(|error| Failure::Refused(failure(&error)))?;
    let write = || -> io::Result<()> {
        let target = fs::canonicalize(path)?;
        let metadata = fs::metadata(&target)?;
        if metadata.permissions().readonly() {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        }
        let mut file = tempfile::NamedTempFile::new_in(target.parent().unwrap_or(Path::new(".")))?;
        file.write_all(&bytes)?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away, and for anyone else it is their own already.
            drop(fchown(file.as_file(), Some(metadata.uid()), Some(metadata.gid())));
        }
        file.as_file().set_permissions(metadata.permissions())?;
        file.as_file().sync_all()?;
        file.persist(&target).map(drop).map_err(|it| it.error)
    };
    write().map_err(|error| Failure::Unusable(failure(&error)))
}

pub(super) fn name_of(path: &Path) -> String {
    if is_standard_input(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

pub(super) fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Returns the text of any file, unless it is past the size limit for grammars.
pub(super) fn read_text(path: &Path) -> io::Result<Option<(String, encoding::Charset)>> {
    disk::read_text(open(path)?)
}

pub(super) fn unreadable(path: &Path, error: &io::Error) -> Failure {
    Failure::Unusable(format!("cannot read {}: {error}", name_of(path)))
}

fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    Ok(if is_standard_input(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}

fn try_load(path: &Path) -> io::Result<Source> {
    let source = disk::load(open(path)?, &name_of(path))?;
    if let Some(guess) =
        source.file.charset.guess().filter(|_| source.failure != Some(ReadFailure::Settings))
        && let Some(affected) = first_foreign_character(&source)
    {
        let stray = source.text.char_indices().find(|it| encoding::stray_byte(it.1).is_some());
        let line = source.lines().index_at(stray.map_or(affected, |it| it.0));
        let shown: String =
            source[source.lines().span(&source.text, line)].chars().take(60).collect();
        note(&format!(
            "{} is read as {guess}; if line {} looks wrong, save the file as UTF-8: {shown}",
            name_of(path),
            line + 1
        ));
    }
    Ok(source)
}

/// Finds the first character outside ASCII and outside comments.
fn first_foreign_character(source: &Source) -> Option<usize> {
    let is_in_comment =
        |at| source.comments_in(Span::new(0, at)).last().is_some_and(|it| at < it.span.end());
    source.text.char_indices().find(|&(at, c)| !c.is_ascii() && !is_in_comment(at)).map(|it| it.0)
}

fn load_if_grammar(path: PathBuf) -> Option<Result<(PathBuf, Source), Failure>> {
    match try_load(&path) {
        Ok(Source { failure: Some(ReadFailure::NoRules | ReadFailure::Settings), .. }) => None,
        Ok(source) => Some(Ok((path, source))),
        Err(error) if is_binary(&error) => None,
        Err(error) => Some(Err(unreadable(&path, &error))),
    }
}

fn is_binary(error: &io::Error) -> bool {
    error.get_ref().and_then(|it| it.downcast_ref()) == Some(&EncodingError::NotText)
}
