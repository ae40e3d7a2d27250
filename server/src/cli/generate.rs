use std::io::Write;
use std::path::PathBuf;

use cfg_theory::sentences::{RandomSentences, ShortestSentences};
use cfg_theory::{Budget, Stopped, TerminalId};

use super::output::{self, Failure, Format, Outcome, Status, note, printable};
use super::{input, json};
use crate::features::Snapshot;
use crate::features::sentences::Lexicon;
use crate::limits::{GENERATION_STEPS, MAX_GENERATED_LENGTH};
use crate::present::{counted, millions};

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
    /// Draw sentences at random
    #[arg(long)]
    random: bool,
    /// Draw at random from this seed; the same seed gives the same sentences [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

const DEFAULT_COUNT: usize = 10;
/// How much longer than the shortest sentence a random one may be, unless a length is given.
const RANDOM_SLACK: usize = 20;

type Sentence = Vec<TerminalId>;

/// Why there are no more sentences.
enum Ending {
    AsAsked,
    Remark(String),
    Refusal(String),
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    let snapshot = input::load_grammar(&arguments.file)?;
    let (sentences, ending) = generate(&snapshot, &arguments);
    match arguments.format {
        Format::Json => {
            let names = |it: &Sentence| json::names(snapshot.grammar(), it.iter().copied());
            json::print(&sentences.iter().map(names).collect::<Vec<_>>())?;
        }
        Format::Text => {
            let (mut out, lexicon) = (output::stdout(), Lexicon::new(&snapshot.source));
            for sentence in &sentences {
                writeln!(out, "{}", printable(&lexicon.write(sentence)))?;
            }
            out.flush()?;
        }
    }
    match ending {
        Ending::AsAsked => {}
        Ending::Remark(remark) => note(&remark),
        Ending::Refusal(reason) => return Err(Failure::Refused(reason)),
    }
    Ok(Status::Fine)
}

fn generate(snapshot: &Snapshot, arguments: &Arguments) -> (Vec<Sentence>, Ending) {
    let (grammar, asked) = (snapshot.grammar(), arguments.max_length);
    let Some(least) = snapshot.analysis.shortest.length(grammar.start()) else {
        return (Vec::new(), Ending::Remark("the grammar has no sentences".to_owned()));
    };
    let least = usize::try_from(least).unwrap_or(usize::MAX);
    if let Some(asked) = asked.filter(|&it| it < least && it <= MAX_GENERATED_LENGTH) {
        let remark = format!("every sentence has more than {}", counted(asked, "terminal"));
        return (Vec::new(), Ending::Remark(remark));
    }
    if least > MAX_GENERATED_LENGTH {
        let reason =
            format!("the shortest sentence is past the limit of {MAX_GENERATED_LENGTH} terminals");
        return (Vec::new(), Ending::Refusal(reason));
    }

    if arguments.random || arguments.seed.is_some() {
        let max_length = asked.unwrap_or(least + RANDOM_SLACK).min(MAX_GENERATED_LENGTH);
        let mut generator = RandomSentences::new(grammar, max_length, arguments.seed.unwrap_or(0));
        let count = arguments.count.unwrap_or(DEFAULT_COUNT);
        let (sentences, ending) = take(count, |budget| generator.next(budget));
        let remark =
            format!("further draws of up to {} gave only repeats", counted(max_length, "terminal"));
        return (sentences, ending.unwrap_or(Ending::Remark(remark)));
    }

    let mut generator = ShortestSentences::new(
        grammar,
        asked.unwrap_or(MAX_GENERATED_LENGTH).min(MAX_GENERATED_LENGTH),
    );
    let count = arguments.count.unwrap_or(if asked.is_some() { usize::MAX } else { DEFAULT_COUNT });
    let (sentences, ending) = take(count, |budget| generator.next(budget));
    let ending = ending.unwrap_or_else(|| match generator.has_longer() {
        false => Ending::Remark("that is the whole language".to_owned()),
        true if asked.is_some_and(|it| it <= MAX_GENERATED_LENGTH) => Ending::AsAsked,
        true => Ending::Refusal(format!(
            "the next sentence is past the limit of {MAX_GENERATED_LENGTH} terminals"
        )),
    });
    (sentences, ending)
}

/// The ending is `None` if `next` runs dry.
fn take(
    count: usize,
    mut next: impl FnMut(&mut Budget) -> Result<Option<Sentence>, Stopped>,
) -> (Vec<Sentence>, Option<Ending>) {
    let (mut budget, mut sentences) = (Budget::new(GENERATION_STEPS), Vec::new());
    while sentences.len() < count {
        match next(&mut budget) {
            Ok(Some(sentence)) => sentences.push(sentence),
            Ok(None) => return (sentences, None),
            Err(_) => {
                let (found, limit) =
                    (counted(sentences.len(), "sentence"), millions(GENERATION_STEPS));
                let reason = format!(
                    "stopped after {found}, at the limit of {limit} steps; \
                    lower `--max-length` or `--count`"
                );
                return (sentences, Some(Ending::Refusal(reason)));
            }
        }
    }
    (sentences, Some(Ending::AsAsked))
}
