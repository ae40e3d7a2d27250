use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cfg_base::limits::MAX_EFFORT;
use cfg_base::present::{Block, Table, Text, counted, text};
use cfg_ide::Snapshot;
use cfg_ide::comparison::{Compared, Surplus, proof_name};
use cfg_ide::grading::{Grade, Mark, Requirement};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::ProgressBar;
use serde::Serialize;

use super::output::{self, Failure, Outcome, Status, printable};
use super::{input, json};
use crate::disk;

/// Grade submissions: compare each with an answer, and check the forms that it must have
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The grammar or automaton that is right
    answer: PathBuf,
    /// The files to grade; a folder stands for all the files in it
    #[arg(required = true, value_name = "SUBMISSION")]
    submissions: Vec<PathBuf>,
    /// The classes that a submission must be in, separated by commas
    #[arg(long, value_name = "CLASS", value_delimiter = ',', value_parser = requirements())]
    require: Vec<Requirement>,
    /// Search this many times as long
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_EFFORT)))]
    effort: u32,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    reading: input::ReadFlags,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Csv,
}

#[derive(Serialize)]
struct Entry<'g> {
    file: &'g str,
    verdict: &'static str,
    proof: Option<&'static str>,
    missing: Option<&'g [String]>,
    extra: Option<&'g [String]>,
    unmet: Vec<&'static str>,
    length: Option<usize>,
    note: Option<String>,
    undecided: Vec<&'static str>,
}

const COLUMNS: [&str; 9] =
    ["file", "verdict", "proof", "missing", "extra", "unmet", "length", "note", "undecided"];

pub(super) fn run(arguments: Arguments) -> Outcome {
    let Arguments { answer: answer_path, submissions, require, effort, format, reading } =
        arguments;
    let answer = reading.load_grammar(&answer_path)?.source;
    if answer.problems.iter().any(|it| !it.is_harmless) {
        let name = input::name_of(&answer_path);
        return Err(Failure::Refused(format!(
            "the answer {name} has a syntax error; fix that first"
        )));
    }
    let paths: Vec<_> = submissions.iter().flat_map(|it| files_in(it, &answer_path)).collect();
    if paths.is_empty() {
        return Err(Failure::Unusable("there is no file to grade".to_owned()));
    }
    let (progress, mut grades) = (ProgressBar::new(paths.len() as u64), Vec::new());
    for path in &paths {
        let grade = match reading.load(path) {
            Ok(source) => {
                Grade::new(&answer, &Snapshot::new(source, Arc::default(), None), &require, effort)
            }
            Err(failure) => Grade::unreadable(failure.to_string().into()),
        };
        grades.push((input::name_of(path), grade));
        progress.inc(1);
    }
    progress.finish_and_clear();
    match format {
        Format::Text => print_text(&grades)?,
        Format::Csv => print_csv(&grades)?,
        Format::Json => json::print(&Vec::from_iter(grades.iter().map(|it| entry(&it.0, &it.1))))?,
    }
    Ok(if grades.iter().all(|it| it.1.mark() == Mark::Pass) { Status::Fine } else { Status::Found })
}

fn requirements() -> impl TypedValueParser<Value = Requirement> {
    PossibleValuesParser::new(Requirement::all().map(Requirement::name)).try_map(|name| {
        Requirement::all().find(|it| it.name() == name).ok_or("there is no such class")
    })
}

/// The answer may lie among the submissions. A folder that cannot be read is graded as unreadable.
fn files_in(path: &Path, answer: &Path) -> Vec<PathBuf> {
    if !path.is_dir() {
        return vec![path.to_owned()];
    }
    let found = disk::all_files(path).map(|it| it.unwrap_or_else(|_| path.to_owned()));
    found.filter(|it| !input::is_same_file(it, answer)).collect()
}

fn entry<'g>(file: &'g str, grade: &'g Grade) -> Entry<'g> {
    let [missing, extra] = surpluses(grade).map(|it| it?.names());
    let notes =
        Text::joined(grade.compared.as_ref().err().into_iter().chain(&grade.notes).cloned(), "; ");
    let (proof, length) = match grade.compared {
        Ok(Compared::Equal(proof)) => (Some(proof_name(proof)), None),
        Ok(Compared::SameUpTo { length }) => (None, Some(length)),
        _ => (None, None),
    };
    let [unmet, undecided] =
        [&grade.unmet, &grade.undecided].map(|all| all.iter().map(|it| it.name()).collect());
    let note = (!notes.is_empty()).then(|| notes.to_string());
    Entry { file, verdict: grade.verdict(), proof, missing, extra, unmet, length, note, undecided }
}

/// Returns what the submission lacks, and what it has too much.
fn surpluses(grade: &Grade) -> [Option<&Surplus>; 2] {
    match &grade.compared {
        Ok(Compared::Different { only_in, .. }) => only_in.each_ref().map(Some),
        _ => [None; 2],
    }
}

fn print_text(grades: &[(String, Grade)]) -> io::Result<()> {
    let mut table = Table::list(["Submission", "Result", "Why"]);
    for (file, grade) in grades {
        let Entry { unmet, undecided, note, .. } = entry(file, grade);
        let [missing, extra] = surpluses(grade).map(|it| it?.typed());
        let reasons = [
            match grade.compared {
                Ok(Compared::Equal(_)) => Some("proved equal".into()),
                Ok(Compared::SameUpTo { length }) => {
                    Some(text!("the same up to length {length}", length))
                }
                _ => None,
            },
            missing.map(|it| text!("lacks `{it}`", it)),
            extra.map(|it| text!("wrongly has `{it}`", it)),
            (!unmet.is_empty()).then(|| text!("unmet: {it}", it = unmet.join(", "))),
            (!undecided.is_empty()).then(|| text!("undecided: {it}", it = undecided.join(", "))),
            note.map(Text::from),
        ];
        let result = match grade.mark() {
            Mark::Pass => "pass",
            Mark::Fail => "fail",
            Mark::Undecided => "undecided",
            Mark::Unreadable => "unreadable",
        };
        table.push([
            file.as_str().into(),
            result.into(),
            Text::joined(reasons.into_iter().flatten(), "; "),
        ]);
    }
    let [passed, undecided] = [Mark::Pass, Mark::Undecided]
        .map(|mark| grades.iter().filter(|it| it.1.mark() == mark).count());
    let mut summary = format!("{passed} of {} passed.", counted(grades.len(), "submission"));
    if undecided > 0 {
        summary += &format!(" For {undecided} more, a requirement could not be decided.");
    }
    let mut out = output::stdout();
    output::blocks(&mut out, &[Block::Table(table), Block::paragraph(summary)])?;
    out.flush()
}

fn print_csv(grades: &[(String, Grade)]) -> io::Result<()> {
    let mut out = output::stdout();
    write!(out, "{}\r\n", COLUMNS.join(","))?;
    for (file, grade) in grades {
        let Entry { file, verdict, proof, unmet, length, note, undecided, .. } = entry(file, grade);
        let [missing, extra] = surpluses(grade).map(|it| it?.typed());
        let (unmet, length) = (unmet.join(" "), length.map(|it| it.to_string()));
        let undecided = undecided.join(" ");
        let fields = [
            Some(file),
            Some(verdict),
            proof,
            missing,
            extra,
            Some(&unmet),
            length.as_deref(),
            note.as_deref(),
            Some(&undecided),
        ];
        write!(out, "{}\r\n", fields.map(|it| csv_field(it.unwrap_or_default())).join(","))?;
    }
    out.flush()
}

/// A spreadsheet runs a cell that starts like a formula, so such a one gets an apostrophe first.
/// Every field is quoted, since some spreadsheets also split at semicolons.
fn csv_field(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let guard = if is_formula { "'" } else { "" };
    format!("\"{guard}{}\"", printable(text).replace(['\n', '\t'], " ").replace('"', "\"\""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_field_is_a_formula_or_ends_its_cell() {
        assert_eq!(csv_field(" =1+1"), r#""' =1+1""#);
        assert_eq!(csv_field("a\",\n=b"), r#""a"", =b""#);
    }
}
