use std::io::{self, Write};
use std::path::Path;

use cfg_base::text::apply_edits;
use cfg_syntax::Source;

use super::input::{self, Found};
use super::output::{self, Failure, Outcome, Status, printable};

/// Align arrows and bars, in place
#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    search: input::Search,
    /// Change nothing; name the files that would change, and fail if there are any
    #[arg(long, conflicts_with = "stdout")]
    check: bool,
    /// Print the result instead, as UTF-8
    #[arg(long)]
    stdout: bool,
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    let mut status = Status::Fine;
    for found in arguments.search.run() {
        let outcome = found.and_then(|found| match found {
            // A folder may hold files that are only ever read.
            Found::Grammar(path, source)
                if source.editor().is_ok()
                    || source.failure.is_some()
                    || arguments.search.names(&path) =>
            {
                format_one(&arguments, &path, &source)
            }
            _ => Ok(Status::Fine),
        });
        status = status.max(match outcome {
            Ok(status) => status,
            Err(Failure::Output(error)) => return Err(error.into()),
            Err(failure) => failure.report(),
        });
    }
    Ok(status)
}

fn format_one(arguments: &Arguments, path: &Path, source: &Source) -> Outcome {
    if let Some(failure) = source.failure {
        let reason =
            format!("{} is left as it is: {}", input::name_of(path), source.why_no_rules());
        if failure.is_past_a_limit() {
            return Err(Failure::Refused(reason));
        }
        output::note(&reason);
    }
    let edits = source.editor().map_err(|reason| Failure::Refused(reason.to_string()))?.format();
    let text = apply_edits(&source.text, &edits);
    if arguments.check {
        if edits.is_empty() {
            return Ok(Status::Fine);
        }
        // The status is the answer, whether or not anyone reads the name.
        drop(writeln!(io::stdout(), "{} is not formatted", printable(&input::name_of(path))));
        return Ok(Status::Found);
    }
    if arguments.stdout || input::is_standard_input(path) {
        output::grammar_text(&text)?;
    } else if !edits.is_empty() {
        input::replace(path, source, &text)?;
    }
    Ok(Status::Fine)
}
