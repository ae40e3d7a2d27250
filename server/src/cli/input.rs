//! Files: finding, loading and replacing them.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::output::{Failure, note};
use crate::disk;
use crate::features::{Snapshot, diagnostics};
use crate::present::counted;
use crate::syntax::{Source, Unread};
use crate::text::encoding::{self, EncodingError};

/// `-` is standard input.
pub(super) fn load(path: &Path) -> Result<Source, Failure> {
    try_load(path).map_err(|error| unreadable(path, &error))
}

/// For the commands that need rules to work on. It warns of lines that are left out.
pub(super) fn load_grammar(path: &Path) -> Result<Snapshot, Failure> {
    Ok(Snapshot::new(load_source(path)?, Arc::default(), None))
}

/// Likewise, without the analyses.
pub(super) fn load_source(path: &Path) -> Result<Source, Failure> {
    let source = load(path)?;
    if !source.has_rules() {
        let reason = diagnostics::describe_unread(source.unread.unwrap_or(Unread::NoRules));
        return Err(Failure::Refused(format!("{}: {reason}", name_of(path))));
    }
    warn_of_faults(path, &source);
    Ok(source)
}

pub(super) fn warn_of_faults(path: &Path, source: &Source) {
    let undefined = source
        .grammar
        .nonterminals()
        .filter(|&it| source.has_rules() && source.map.is_undefined(&source.grammar, it));
    let faults = [
        (source.problems.len(), "syntax error"),
        (undefined.count(), "undefined nonterminal"),
        (source.doubts.len(), "doubtful spelling"),
    ];
    let faults: Vec<_> = faults
        .into_iter()
        .filter(|it| it.0 > 0)
        .map(|(count, what)| counted(count, what))
        .collect();
    if !faults.is_empty() {
        note(&format!(
            "{} has {}; `cfg-lsp check` shows where",
            name_of(path),
            faults.join(" and ")
        ));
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
    let bytes = source.charset.encode(text).map_err(|error| Failure::Refused(failure(&error)))?;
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

/// The text of any file, within the size limit for grammars. `None` past it.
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
    let source = disk::load(open(path)?)?;
    if let Some(guess) = source.charset.guess().filter(|_| source.unread != Some(Unread::Settings))
        && let Some(affected) =
            source.tokens().iter().find(|it| !it.kind.is_comment() && !source[it.span].is_ascii())
    {
        let stray = source.text.char_indices().find(|it| encoding::stray_byte(it.1).is_some());
        let line = source.lines().index_at(stray.map_or(affected.span.start(), |it| it.0));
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

fn load_if_grammar(path: PathBuf) -> Option<Result<(PathBuf, Source), Failure>> {
    match try_load(&path) {
        Ok(Source { unread: Some(Unread::NoRules | Unread::Settings), .. }) => None,
        Ok(source) => Some(Ok((path, source))),
        Err(error) if is_binary(&error) => None,
        Err(error) => Some(Err(unreadable(&path, &error))),
    }
}

fn is_binary(error: &io::Error) -> bool {
    error.get_ref().and_then(|it| it.downcast_ref()) == Some(&EncodingError::NotText)
}
