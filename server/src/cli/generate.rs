use std::io::Write;
use std::path::PathBuf;

use cfg_base::present::counted;
use cfg_ide::listing::{Ending, SentenceList, Wanted};
use cfg_ide::results::terminal_names;
use cfg_ide::sentences::Generated;

use super::input;
use super::output::{self, Failure, Format, Outcome, Status, note, printable};

/// Print the shortest sentences of a grammar, or random ones
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    /// The most terminals in a sentence; given alone, it prints every sentence up to that length
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
    /// The most sentences to print [default: 10]
    #[arg(long, value_name = "N")]
    count: Option<usize>,
    /// Print real text, with a sample for each pattern
    #[arg(long)]
    text: bool,
    /// Draw sentences at random, and by their weights if there are any
    #[arg(long)]
    random: bool,
    /// Draw at random from this seed; the same seed gives the same sentences [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    reading: input::ReadFlags,
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    let snapshot = arguments.reading.load_context_free(&arguments.file)?;
    let source = &*snapshot.source;
    let wants_text =
        arguments.text || (source.lexer.is_of_characters() && arguments.format == Format::Text);
    if let Some(obstacle) = source.lexer.obstacle().filter(|_| wants_text) {
        return Err(Failure::Refused(format!("no text can be generated: {obstacle}")));
    }
    let Arguments { max_length, count, random, seed, .. } = arguments;
    let seed = seed.or(random.then_some(0));
    let listing =
        SentenceList::new(&snapshot, Wanted { max_length, count, seed, as_text: wants_text });
    if listing.passed_over > 0 {
        let passed_over = counted(listing.passed_over, "sentence");
        note(&format!("{passed_over} had no text that the grammar reads as it"));
    }
    let sentences = &listing.sentences;
    match arguments.format {
        Format::Json if wants_text => {
            output::json(&sentences.iter().map(|it| &it.text).collect::<Vec<_>>())?
        }
        Format::Json => {
            let names =
                |it: &Generated| terminal_names(snapshot.grammar(), it.sentence.iter().copied());
            output::json(&sentences.iter().map(names).collect::<Vec<_>>())?;
        }
        Format::Text => {
            let mut out = output::stdout();
            for line in listing.lines(source) {
                writeln!(out, "{}", printable(&line))?;
            }
            out.flush()?;
        }
    }
    match listing.ending {
        Ending::AsAsked => {}
        Ending::Remark(remark) => note(&remark),
        Ending::Refusal(reason) => return Err(Failure::Refused(reason)),
    }
    Ok(Status::Fine)
}
