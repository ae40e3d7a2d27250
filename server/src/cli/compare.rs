use std::io::Write;
use std::path::PathBuf;

use cfg_base::limits::{COMPARED_LENGTH, COMPARISON_STEPS};
use cfg_ide::comparison::{Compared, Surplus, compare, proof_name};
use cfg_theory::Budget;
use serde_json::json;

use super::output::{self, BAD, Failure, Format, GOOD, Outcome, Status, printable};
use super::{input, json};

/// Prove two grammars equal, or find a shortest sentence that one has and the other lacks
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// One grammar
    first: PathBuf,
    /// The other grammar
    second: PathBuf,
    /// The length of the longest sentences to compare; a step limit may end the search sooner
    #[arg(long, value_name = "N", default_value_t = COMPARED_LENGTH)]
    max_length: usize,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    reading: input::ReadFlags,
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
    let found = found.map_err(|it| Failure::Refused(format!("cannot compare: {it}")))?;
    let (status, mut value) = match &found.compared {
        Compared::Equal(proof) => {
            let value = json!({"verdict": "same-up-to-length", "length": max_length, "out_of_steps": false, "proof": proof_name(*proof)});
            (Status::Fine, value)
        }
        Compared::SameUpTo { length } => {
            let value = json!({"verdict": "same-up-to-length", "length": length, "out_of_steps": *length < max_length, "proof": null});
            (Status::Fine, value)
        }
        Compared::Different { shortest, only_in } => {
            let (side, sentences) = (*shortest as usize, only_in.each_ref().map(Surplus::names));
            let value = json!({
                "verdict": "different",
                "sentence": sentences[side],
                "only_in": files[side].0,
                "only_in_argument": side + 1,
                "only_in_first": sentences[0],
                "only_in_second": sentences[1],
                "proof": null,
            });
            (Status::Found, value)
        }
    };
    value["note"] = json!(found.note().map(|it| it.to_string()));
    match format {
        Format::Json => json::print(&value)?,
        Format::Text => {
            let mut out = output::stdout();
            let named = files.each_ref().map(|(name, it)| (name.as_str(), &*it.source));
            let (finding, details) = found.in_words(named, max_length);
            let style = if status == Status::Fine { GOOD } else { BAD };
            writeln!(out, "{style}{finding}{style:#} {}", printable(&details))?;
            out.flush()?;
        }
    }
    Ok(status)
}
