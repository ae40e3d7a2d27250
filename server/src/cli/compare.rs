use std::io::Write;
use std::path::PathBuf;

use cfg_theory::Budget;
use serde_json::json;

use super::output::{self, BAD, Failure, Format, GOOD, Outcome, Status, printable};
use super::{input, json};
use crate::features::comparison::{Compared, Surplus, compare, proof_method, proof_name};
use crate::features::sentences::Tester;
use crate::limits::{COMPARISON_STEPS, SENTENCE_STEPS};
use crate::present::millions;
use crate::syntax::Source;

/// Prove two grammars equal, or find a shortest sentence that one has and the other lacks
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
        Compared::Equal(proof) => {
            let value = json!({"verdict": "same-up-to-length", "length": max_length, "out_of_steps": false, "proof": proof_name(proof)});
            (Status::Fine, value, format!("{GOOD}Proved equal.{GOOD:#} {}", proof_method(proof)))
        }
        Compared::SameUpTo { length } => {
            let is_cut_short = length < max_length;
            let value = json!({"verdict": "same-up-to-length", "length": length, "out_of_steps": is_cut_short, "proof": null});
            let why = match is_cut_short {
                true => format!(
                    "The search stopped there, at the limit of {} steps. ",
                    millions(COMPARISON_STEPS)
                ),
                false => String::new(),
            };
            let text = format!(
                "{GOOD}The same up to length {length}.{GOOD:#} {why}No proof was found, so longer sentences may differ."
            );
            (Status::Fine, value, text)
        }
        Compared::Different { shortest, only_in } => {
            let (side, sentences) = (shortest as usize, only_in.each_ref().map(Surplus::names));
            let value = json!({
                "verdict": "different",
                "sentence": sentences[side],
                "only_in": files[side].0,
                "only_in_argument": side + 1,
                "only_in_first": sentences[0],
                "only_in_second": sentences[1],
                "proof": null,
            });
            let details = [side, 1 - side].map(|side| {
                let (lacker, lacks) = &files[1 - side];
                describe(&only_in[side], &files[side].0, lacker, &lacks.source)
            });
            let details = printable(&details.join("\n\n")).into_owned();
            (Status::Found, value, format!("{BAD}Different.{BAD:#} {details}"))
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

fn describe(surplus: &Surplus, owner: &str, lacker: &str, lacks: &Source) -> String {
    let (names, typed) = match surplus {
        Surplus::Sentence { names, typed } => (names, typed),
        Surplus::NoneUpTo { length: 0 } => {
            return format!("No sentence was found that only {owner} has.");
        }
        Surplus::NoneUpTo { length } => {
            return format!("Up to length {length}, {lacker} has every sentence of {owner}.");
        }
    };
    let mut details =
        format!("A shortest sentence that {owner} has and {lacker} lacks:\n\n  {typed}");
    // The other file may read the same text as other words, and then cannot speak for it.
    let attempt = Tester::new(lacks).attempt(typed, 0, &mut Budget::new(SENTENCE_STEPS));
    if let Some(attempt) = attempt
        .ok()
        .filter(|it| !it.is_accepted() && (it.is_lexed || it.words.len() == names.len()))
    {
        details += &format!("\n\n{lacker}: {}", attempt.explanation(lacks));
    }
    details
}
