use std::path::PathBuf;
use std::time::Duration;

use cfg_theory::Budget;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::input;
use super::output::{self, Failure, Outcome, Status};
use crate::features::transformations::{self, NamedTransformation};
use crate::limits::TRANSFORMATION_STEPS;
use crate::syntax::{Rewrite, Source};
use crate::text::apply_edits;

/// Rewrite a grammar into another form with the same language
#[derive(clap::Args)]
pub(super) struct Arguments {
    #[arg(value_parser = names())]
    name: &'static NamedTransformation,
    file: PathBuf,
    /// Replace the file instead of printing the new text
    #[arg(long, group = "mode")]
    write: bool,
    /// Print the change as a unified diff
    #[arg(long, group = "mode")]
    diff: bool,
    /// Print the grammar after each step
    #[arg(long, group = "mode")]
    steps: bool,
    #[command(flatten)]
    reading: input::Reading,
}

/// Past this, the diff is still right, only longer than it need be.
const DIFF_PATIENCE: Duration = Duration::from_secs(2);

pub(super) fn run(Arguments { name, file, write, diff, steps, reading }: Arguments) -> Outcome {
    let mut source = reading.load_grammar(&file)?.source;
    let before = source.clone();
    if reading.start.is_some() {
        source = source.with_start_stated().map_err(|it| Failure::Refused(it.to_string()))?.into();
    }
    let file_name = input::name_of(&file);
    let refused =
        |reason| Failure::Refused(format!("cannot apply {} to {file_name}: {reason}", name.name));
    let budget = &mut Budget::new(TRANSFORMATION_STEPS);
    if steps {
        return print_steps(&source, name.stages(&source, budget).map_err(refused)?);
    }
    let rewrite = name.rewrite(&source, budget).map_err(refused)?;
    let text = apply_edits(&source.text, &rewrite.edits);
    if rewrite.edits.is_empty() {
        output::note(&format!("{file_name} is in that form already"));
    } else if write {
        input::replace(&file, &source, &text)?;
    }
    if diff {
        let changes =
            similar::TextDiff::configure().timeout(DIFF_PATIENCE).diff_lines(&before.text, &text);
        output::grammar_text(&changes.unified_diff().header(&file_name, &file_name).to_string())?;
    } else if !write {
        output::grammar_text(&text)?;
    }
    if rewrite.drops_weights {
        output::note("all weights are dropped, since they would no longer add up");
    }
    Ok(Status::Fine)
}

fn names() -> impl TypedValueParser<Value = &'static NamedTransformation> {
    let values = transformations::ALL.iter().map(|it| PossibleValue::new(it.name).help(it.title));
    PossibleValuesParser::new(values)
        .try_map(|name| NamedTransformation::called(&name).ok_or("there is no such transformation"))
}

fn print_steps(source: &Source, stages: Vec<(&str, Rewrite)>) -> Outcome {
    let section = |heading: &str, text: &str| {
        output::grammar_text(&format!("=== {heading}\n{}\n", text.trim_end()))
    };
    section("The grammar as written", &source.text)?;
    for (number, (step, rewrite)) in (1..).zip(stages) {
        output::grammar_text("\n")?;
        section(&format!("Step {number} {step}"), &apply_edits(&source.text, &rewrite.edits))?;
    }
    Ok(Status::Fine)
}
