use std::io::Write;
use std::path::PathBuf;

use cfg_theory::Budget;
use cfg_theory::sentences::Which;
use serde_json::json;

use super::output::{self, BAD, Failure, Format, GOOD, Outcome, Status, printable};
use super::{input, json};
use crate::features::comparison::{Compared, compare};
use crate::features::sentences::Tester;
use crate::limits::{COMPARISON_STEPS, SENTENCE_STEPS};
use crate::present::millions;

/// Find a shortest sentence that one grammar has and the other lacks
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// One grammar
    first: PathBuf,
    /// The other grammar
    second: PathBuf,
    /// The length of the longest sentences to compare; a step limit may end the search sooner
    #[arg(long, value_name = "N", default_value_t = 100)]
    max_length: usize,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    reading: input::Reading,
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    let Arguments { first, second, max_length, format, reading } = arguments;
    if input::is_standard_input(&first) && input::is_standard_input(&second) {
        return Err(Failure::Unusable(
            "standard input can hold only one of the grammars".to_owned(),
        ));
    }
    let files = [
        (input::name_of(&first), reading.load_grammar(&first)?),
        (input::name_of(&second), reading.load_grammar(&second)?),
    ];
    let sources = files.each_ref().map(|it| &*it.1.source);
    let found = compare(sources, max_length, &mut Budget::new(COMPARISON_STEPS));
    let (status, value, text) = match found
        .map_err(|it| Failure::Refused(format!("cannot compare: {it}")))?
    {
        Compared::SameUpTo { length } => {
            let is_cut_short = length < max_length;
            let value = json!({"verdict": "same-up-to-length", "length": length, "out_of_steps": is_cut_short});
            let why = match is_cut_short {
                true => format!(
                    "The search stopped there, at the limit of {} steps. ",
                    millions(COMPARISON_STEPS)
                ),
                false => String::new(),
            };
            let text = format!(
                "{GOOD}The same up to length {length}.{GOOD:#} {why}Longer sentences may differ."
            );
            (Status::Fine, value, text)
        }
        Compared::Different { only_in, names: words, typed } => {
            let (side, (name, _), (other_name, lacks)) = match only_in {
                Which::First => (1, &files[0], &files[1]),
                Which::Second => (2, &files[1], &files[0]),
            };
            let value = json!({"verdict": "different", "sentence": words, "only_in": name, "only_in_argument": side});
            let mut details =
                format!("A shortest sentence that {name} has and {other_name} lacks:\n\n  {typed}");
            // The other file may read the same text as other words, and then cannot speak for it.
            let attempt =
                Tester::new(&lacks.source).attempt(&typed, 0, &mut Budget::new(SENTENCE_STEPS));
            if let Some(attempt) = attempt
                .ok()
                .filter(|it| !it.is_accepted() && (it.is_lexed || it.words.len() == words.len()))
            {
                details += &format!("\n\n{other_name}: {}", attempt.explanation(&lacks.source));
            }
            (Status::Found, value, format!("{BAD}Different.{BAD:#} {}", printable(&details)))
        }
    };
    match format {
        Format::Json => json::print(&value)?,
        Format::Text => {
            let mut out = output::stdout();
            writeln!(out, "{text}")?;
            out.flush()?;
        }
    }
    Ok(status)
}
