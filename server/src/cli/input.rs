//! Files: finding, loading and replacing them.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use cfg_base::text::encoding::{self, EncodingError};
use cfg_base::text::{Span, normalized, similar};
use cfg_ide::{Snapshot, diagnostics};
use cfg_syntax::{FORMATS, FileFormat, FileInfo, Folder, ReadFailure, Source};
use cfg_theory::NonterminalId;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::output::{Failure, note};
use crate::disk;

/// The flags of every command that reads a grammar.
#[derive(Clone, clap::Args)]
pub(super) struct ReadFlags {
    /// Read the grammar in this format, whatever its name
    #[arg(long, value_name = "FORMAT", value_parser = formats())]
    from: Option<&'static FileFormat>,
    /// Take this nonterminal for the start symbol
    #[arg(long, value_name = "NAME")]
    pub(super) start: Option<String>,
    /// A grammar has asked for each of these files, as an ANTLR one does for its lexer.
    #[arg(skip)]
    imports: Arc<Mutex<Vec<PathBuf>>>,
}

/// The flags of the commands that take many files.
#[derive(clap::Args)]
pub(super) struct Search {
    /// Files, or folders to search for .cfg files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Search folders for the extensions of every format
    #[arg(long)]
    all_formats: bool,
    /// Pass over named files that are binary or hold no grammar, as in a folder
    #[arg(long)]
    only_grammars: bool,
    #[command(flatten)]
    reading: ReadFlags,
}

/// One file that a [`Search`] has met.
pub(super) enum Found {
    Grammar(PathBuf, Box<Source>),
    /// It is in a folder, and `--all-formats` would read it.
    OtherFormat,
}

impl ReadFlags {
    /// Writes them as they would be typed.
    pub(super) fn flags(&self) -> Vec<String> {
        let from = self.from.map(|it| format!("--from={}", it.name));
        from.into_iter().chain(self.start.iter().map(|it| format!("--start={it}"))).collect()
    }

    /// `-` is standard input.
    pub(super) fn load(&self, path: &Path) -> Result<Source, Failure> {
        let source = self.try_load(path).map_err(|error| unreadable(path, &error))?;
        self.check_start(path, source)
    }

    /// This is for the commands that need rules to work on. It says first what their answer rests on.
    pub(super) fn load_grammar(&self, path: &Path) -> Result<Snapshot, Failure> {
        let source = self.load(path)?;
        if !source.has_rules() {
            let reason =
                source.problems.first().map_or(source.why_no_rules(), |it| it.message.clone());
            return Err(Failure::Refused(format!("{}: {reason}", name_of(path))));
        }
        let snapshot = Snapshot::new(source, Arc::default(), None);
        warn_of_faults(path, &snapshot);
        Ok(snapshot)
    }

    /// Refuses an `output` that is the grammar at `path`, or a file that was read with it.
    pub(super) fn check_output(&self, path: &Path, output: Option<&Path>) -> Result<(), Failure> {
        let Some(output) = output else { return Ok(()) };
        let is_imported = |all: &[PathBuf]| all.iter().any(|it| is_same_file(it, output));
        let role = if is_same_file(path, output) {
            "the grammar itself"
        } else if self.imports.lock().is_ok_and(|it| is_imported(&it)) {
            "a file that the grammar reads"
        } else {
            return Ok(());
        };
        Err(Failure::Unusable(format!("{} is {role}; name another file", output.display())))
    }

    fn folder_of(&self, path: &Path) -> Option<Folder> {
        let read = disk::folder_of(path).filter(|_| !is_standard_input(path))?;
        let (imports, path) = (self.imports.clone(), path.to_owned());
        Some(Arc::new(move |name| {
            imports.lock().ok()?.push(path.with_file_name(name));
            read(name)
        }))
    }

    fn try_load(&self, path: &Path) -> io::Result<Source> {
        let by_name = FileInfo::new(&name_of(path), encoding::Charset::default());
        let info = FileInfo {
            format: self.from.or(by_name.format),
            start: self.start.clone(),
            folder: self.folder_of(path),
            ..by_name
        };
        let source = disk::load(open(path)?, info)?;
        warn_of_charset(path, &source);
        Ok(source)
    }

    fn check_start(&self, path: &Path, source: Source) -> Result<Source, Failure> {
        let Some(name) = self.start.as_deref().filter(|_| source.has_rules()) else {
            return Ok(source);
        };
        let names = |head| [source.grammar.name(head), source.spell(head)];
        if names(source.grammar.start()).contains(&name) {
            return Ok(source);
        }
        let hint = hint(name, source.map.rules.iter().map(|it| source.grammar.name(it.head)));
        Err(Failure::Unusable(format!("{} has no rule for `{name}`{hint}", name_of(path))))
    }
}

impl Search {
    /// Loads each file that is named, and each grammar below a named folder.
    pub(super) fn run(&self) -> impl Iterator<Item = Result<Found, Failure>> {
        self.paths.iter().flat_map(move |path| -> Box<dyn Iterator<Item = _>> {
            if self.only_grammars && !path.is_dir() {
                return Box::new(self.load_if_grammar(path.clone()).into_iter());
            }
            if !path.is_dir() {
                return Box::new(std::iter::once(
                    self.reading.load(path).map(|it| Found::Grammar(path.clone(), it.into())),
                ));
            }
            Box::new(disk::walk(path).filter_map(|entry| match entry {
                Ok(path) if !disk::is_candidate(&path) => None,
                Ok(path) if self.all_formats || disk::is_cfg_file(&path) => {
                    self.load_if_grammar(path)
                }
                Ok(_) => Some(Ok(Found::OtherFormat)),
                Err(error) => Some(Err(Failure::Unusable(format!("cannot read {error}")))),
            }))
        })
    }

    /// Whether the file was named itself, and not found in a folder.
    pub(super) fn names(&self, path: &Path) -> bool {
        !self.only_grammars && self.paths.iter().any(|it| it == path)
    }

    fn load_if_grammar(&self, path: PathBuf) -> Option<Result<Found, Failure>> {
        match self.reading.try_load(&path) {
            Ok(source) if source.failure.is_some_and(|it| !it.is_past_a_limit()) => None,
            Ok(source) => Some(
                self.reading.check_start(&path, source).map(|it| Found::Grammar(path, it.into())),
            ),
            Err(error) if is_binary(&error) => None,
            Err(error) => Some(Err(unreadable(&path, &error))),
        }
    }
}

fn formats() -> impl TypedValueParser<Value = &'static FileFormat> {
    PossibleValuesParser::new(FORMATS.iter().map(|it| it.name)).try_map(|name| {
        FORMATS.iter().copied().find(|it| it.name == name).ok_or("there is no such format")
    })
}

pub(super) fn warn_of_faults(path: &Path, snapshot: &Snapshot) {
    if let Some(caveats) = diagnostics::caveats(snapshot) {
        note(&format!("in {}, {caveats}; `cfg-lsp check` says more", name_of(path)));
    }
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

pub(super) fn nonterminal(source: &Source, name: &str) -> Result<NonterminalId, Failure> {
    let (grammar, name) = (&source.grammar, normalized(name));
    let spelled = || grammar.nonterminals().find(|&it| source.spell(it) == name);
    grammar.nonterminal_named(&name).or_else(spelled).ok_or_else(|| {
        let hint = hint(&name, grammar.nonterminals().map(|it| grammar.name(it)));
        Failure::Unusable(format!("there is no nonterminal `{name}`{hint}"))
    })
}

fn hint<'n>(name: &str, known: impl Iterator<Item = &'n str>) -> String {
    similar(name, known).map(|it| format!("; the nearest is `{it}`")).unwrap_or_default()
}

pub(super) fn name_of(path: &Path) -> String {
    if is_standard_input(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// It sees through links, and on Unix through hard ones and redirected standard input too.
pub(super) fn is_same_file(one: &Path, other: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path: &Path| {
        use std::os::unix::fs::MetadataExt;
        let path = if is_standard_input(path) { Path::new("/dev/stdin") } else { path };
        fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|it| (it.dev(), it.ino()))
    };
    #[cfg(not(unix))]
    let identity = |path: &Path| fs::canonicalize(path).ok();
    identity(one).is_some_and(|it| identity(other) == Some(it))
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

pub(super) fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    Ok(if is_standard_input(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}

fn warn_of_charset(path: &Path, source: &Source) {
    if let Some(guess) =
        source.file.charset.guess().filter(|_| source.failure != Some(ReadFailure::Settings))
        && let Some(affected) = first_foreign_character(source)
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
}

/// Finds the first character outside ASCII and outside comments.
fn first_foreign_character(source: &Source) -> Option<usize> {
    let is_in_comment =
        |at| source.comments_in(Span::new(0, at)).last().is_some_and(|it| at < it.span.end());
    source.text.char_indices().find(|&(at, c)| !c.is_ascii() && !is_in_comment(at)).map(|it| it.0)
}

fn is_binary(error: &io::Error) -> bool {
    error.get_ref().and_then(|it| it.downcast_ref()) == Some(&EncodingError::NotText)
}
