//! Annotations for a GitHub Actions workflow.

use std::env;
use std::io::{self, Write};
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

use cfg_ide::results::{DiagnosticResult, Range};

use crate::cli::input;
use crate::cli::output::printable;

/// Spells a path as Git does, from the repository's root. GitHub places no other on a diff.
pub(super) fn path_of(file: &Path) -> String {
    if input::is_standard_input(file) {
        return input::name_of(file);
    }
    let as_given = || file.components().filter(|&part| part != Component::CurDir).collect();
    let path: PathBuf = from_the_root(file).unwrap_or_else(as_given);
    path.to_string_lossy().replace(MAIN_SEPARATOR, "/")
}

fn from_the_root(file: &Path) -> Option<PathBuf> {
    // The file itself may be a symbolic link, which Git knows under its own name.
    let folder = std::path::absolute(file).ok()?.parent()?.canonicalize().ok()?;
    let checkout = folder.ancestors().find(|folder| folder.join(".git").exists());
    // Where the runner has no Git, the sources are unpacked without `.git`.
    let workspace = || Path::new(&env::var_os("GITHUB_WORKSPACE")?).canonicalize().ok();
    let root = checkout.map(Path::to_owned).or_else(workspace)?;
    Some(folder.strip_prefix(root).ok()?.join(file.file_name()?))
}

pub(super) fn annotate(out: &mut impl Write, entry: &DiagnosticResult) -> io::Result<()> {
    let escaped = |text: &str| {
        printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
    };
    let level =
        if ["error", "warning"].contains(&entry.severity) { entry.severity } else { "notice" };
    let file = escaped(&entry.file).replace(':', "%3A").replace(',', "%2C");
    let Range { start, end } = &entry.range;
    let place = format!(
        "line={},col={},endLine={},endColumn={}",
        start.line, start.column, end.line, end.column
    );
    writeln!(out, "::{level} file={file},{place},title={}::{}", entry.code, escaped(&entry.message))
}
