use std::io::{self, Write};
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};
use std::sync::Arc;

use cfg_base::present::counted;
use cfg_base::text::Unit;
use cfg_ide::Snapshot;
use cfg_ide::ambiguity::wording;
use cfg_ide::diagnostics::{self, Diagnostic};
use cfg_ide::settings::Severity;
use cfg_syntax::Source;
use serde::Serialize;

use super::input::Found;
use super::output::{self, BAD, Failure, GOOD, Outcome, Status, printable};
use super::{excerpt, input, json};

/// Report the faults of grammars
#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    search: input::Search,
    /// Leave out the searches: ambiguity, LR conflicts and examples
    #[arg(long)]
    fast: bool,
    /// Fail on warnings too
    #[arg(long)]
    strict: bool,
    /// Print every diagnostic, not just the first 20 of each code in a file
    #[arg(long)]
    all: bool,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    /// Annotations for a GitHub Actions workflow
    Github,
}

const MOST_PRINTED: usize = 20;

#[derive(Serialize)]
struct Entry {
    file: String,
    code: &'static str,
    severity: &'static str,
    message: String,
    symbol: Option<String>,
    range: Range,
}

#[derive(Serialize)]
struct Range {
    start: Position,
    end: Position,
}

/// Both count from 1, and the column counts characters.
#[derive(Serialize)]
struct Position {
    line: usize,
    column: usize,
}

#[derive(Default)]
struct Tally {
    files: usize,
    passed_over: usize,
    /// The index is the severity.
    counts: [usize; 4],
    left_out: Vec<(&'static str, usize)>,
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    let Arguments { search, fast, strict, all, format } = arguments;
    let most = (format != Format::Json && !all).then_some(MOST_PRINTED);
    let (mut out, mut entries, mut tally) = (output::stdout(), Vec::new(), Tally::default());
    let (mut status, mut printed) = (Status::Fine, Ok(()));
    for loaded in search.run() {
        let (path, source) = match loaded {
            Ok(Found::Grammar(path, source)) => (path, *source),
            Ok(Found::OtherFormat) => {
                tally.passed_over += 1;
                continue;
            }
            Err(failure) => {
                status = failure.report();
                continue;
            }
        };
        let mut snapshot = Snapshot::new(source, Arc::default(), None);
        if !fast && snapshot.source.has_rules() {
            snapshot = snapshot.searched().map_err(|it| Failure::Refused(it.to_string()))?;
        }
        let (file, mut found) = (input::name_of(&path), diagnostics::all(&snapshot, most));
        if format == Format::Github {
            // GitHub shows only ten notices, and hints would use them up.
            found.retain(|it| it.severity != Severity::Hint);
        }
        tally.add(&found);
        printed = printed.and_then(|()| {
            let mut described = describe(&file, &snapshot.source, &found);
            match format {
                Format::Json => entries.extend(described),
                Format::Github => described.try_for_each(|it| annotate(&mut out, &it))?,
                Format::Text => found.iter().try_for_each(|it| {
                    writeln!(out, "{}\n", excerpt::render(&file, &snapshot.source, it))
                })?,
            }
            if format == Format::Text {
                print_conflict_totals(&mut out, &file, &snapshot, &found)?;
            }
            out.flush()
        });
        drop(found);
        free_without_waiting(snapshot);
    }
    let [errors, warnings, ..] = tally.counts;
    let has_failed = errors > 0 || (strict && warnings > 0);
    let printed = printed.and_then(|()| match format {
        Format::Json => json::print(&entries),
        Format::Text if tally.files == 0 && status == Status::Unreadable => Ok(()),
        Format::Text | Format::Github => tally.print(&mut out, has_failed),
    });
    printed?;
    Ok(status.max(if has_failed { Status::Found } else { Status::Fine }))
}

/// Freeing a large tree takes a sixth of the time, and the process can end before that is done.
fn free_without_waiting(snapshot: Snapshot) {
    // A thread that cannot start drops its task, and so frees it here.
    drop(std::thread::Builder::new().spawn(move || drop(snapshot)));
}

/// Conflicts that the file expects or allows get no line.
fn print_conflict_totals(
    out: &mut impl Write,
    file: &str,
    snapshot: &Snapshot,
    found: &[Diagnostic<'_>],
) -> io::Result<()> {
    let conflicts = snapshot.ambiguity.as_ref().and_then(|it| it.conflicts.as_ref());
    match conflicts.filter(|it| it.found.is_some()) {
        Some(conflicts) if found.iter().any(|it| it.kind.code == "lr-conflict") => {
            writeln!(out, "{}: {}\n", printable(file), wording::totals(conflicts.totals))
        }
        _ => Ok(()),
    }
}

fn describe<'a>(
    file: &'a str,
    source: &'a Source,
    found: &'a [Diagnostic<'_>],
) -> impl Iterator<Item = Entry> {
    let mut locator = source.locator(Unit::Character);
    let mut position = move |offset| {
        let (line, column) = locator.locate(offset);
        Position { line: line + 1, column: column + 1 }
    };
    found.iter().map(move |it| Entry {
        file: file.to_owned(),
        code: it.kind.code,
        severity: it.severity.name(),
        message: it.message.to_string(),
        symbol: it.symbol.map(str::to_owned),
        range: Range { start: position(it.span.start()), end: position(it.span.end()) },
    })
}

fn annotate(out: &mut impl Write, entry: &Entry) -> io::Result<()> {
    let data = |text: &str| {
        printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
    };
    let level =
        if ["error", "warning"].contains(&entry.severity) { entry.severity } else { "notice" };
    // GitHub attaches an annotation to a diff only if the path is as Git writes it.
    let parts = Path::new(&entry.file).components().filter(|&it| it != Component::CurDir);
    let path = parts.collect::<PathBuf>().to_string_lossy().replace(MAIN_SEPARATOR, "/");
    let (file, Range { start, end }) =
        (data(&path).replace(':', "%3A").replace(',', "%2C"), &entry.range);
    let place = format!(
        "line={},col={},endLine={},endColumn={}",
        start.line, start.column, end.line, end.column
    );
    writeln!(out, "::{level} file={file},{place},title={}::{}", entry.code, data(&entry.message))
}

impl Tally {
    fn add(&mut self, found: &[Diagnostic<'_>]) {
        self.files += 1;
        for diagnostic in found {
            self.counts[diagnostic.severity as usize] += 1 + diagnostic.left_out;
            if diagnostic.left_out > 0 {
                self.left_out.push((diagnostic.kind.code, diagnostic.left_out));
            }
        }
    }

    fn print(&self, out: &mut impl Write, has_failed: bool) -> io::Result<()> {
        if !self.left_out.is_empty() {
            let parts: Vec<_> =
                self.left_out.iter().map(|(code, count)| format!("{count} more {code}")).collect();
            writeln!(out, "Not shown: {}. `--all` prints them.", parts.join(", "))?;
        }
        if self.passed_over > 0 {
            let files = counted(self.passed_over, "file");
            writeln!(out, "Passed over {files} in other formats, which `--all-formats` reads.")?;
        }
        let noun = |severity| {
            if severity == Severity::Information { "note" } else { Severity::name(severity) }
        };
        let present = Severity::ALL.into_iter().zip(self.counts).filter(|it| it.1 > 0);
        let parts: Vec<_> =
            present.map(|(severity, count)| counted(count, noun(severity))).collect();
        let summary =
            if parts.is_empty() { "nothing to report".to_owned() } else { parts.join(", ") };
        let style = if has_failed { BAD } else { GOOD };
        write!(out, "{style}Checked {}: {summary}.{style:#}", counted(self.files, "file"))?;
        writeln!(
            out,
            "{}",
            if parts.is_empty() { "" } else { " `cfg-lsp explain CODE` says more about each." }
        )?;
        out.flush()
    }
}
