use std::io::Write;
use std::path::PathBuf;

use cfg_theory::Budget;
use cfg_theory::sentences::{RandomSentences, ShortestSentences};

use super::output::{self, Failure, Format, Outcome, Status, note, printable};
use super::{input, json};
use crate::features::Snapshot;
use crate::features::sentences::{Generated, Generator, Lexicon, Sentences};
use crate::limits::{GENERATION_STEPS, MAX_GENERATED_LENGTH};
use crate::present::{counted, millions, pasteable};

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
    reading: input::Reading,
}

const DEFAULT_COUNT: usize = 10;
/// How much longer than the shortest sentence a random one may be, unless a length is given.
const RANDOM_SLACK: usize = 20;
const RANDOM_SLACK_IN_CHARACTERS: usize = 60;

/// Why there are no more sentences.
enum Ending {
    AsAsked,
    Remark(String),
    Refusal(String),
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    let snapshot = arguments.reading.load_grammar(&arguments.file)?;
    let source = &*snapshot.source;
    let wants_text =
        arguments.text || (source.alphabet.is_of_characters() && arguments.format == Format::Text);
    if let Some(obstacle) = source.alphabet.obstacle().filter(|_| wants_text) {
        return Err(Failure::Refused(format!("no text can be generated: {obstacle}")));
    }
    let (sentences, ending) = generate(&snapshot, &arguments, wants_text);
    match arguments.format {
        Format::Json if wants_text => {
            json::print(&sentences.iter().map(|it| &it.text).collect::<Vec<_>>())?
        }
        Format::Json => {
            let names =
                |it: &Generated| json::names(snapshot.grammar(), it.sentence.iter().copied());
            json::print(&sentences.iter().map(names).collect::<Vec<_>>())?;
        }
        Format::Text => {
            let (mut out, lexicon) = (output::stdout(), Lexicon::new(source));
            for Generated { sentence, text } in &sentences {
                let line = text
                    .as_deref()
                    .filter(|_| wants_text)
                    .map_or_else(|| lexicon.write_names(sentence).into(), pasteable);
                writeln!(out, "{}", printable(&line))?;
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

fn generate(
    snapshot: &Snapshot,
    arguments: &Arguments,
    wants_text: bool,
) -> (Vec<Generated>, Ending) {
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

    let source = &*snapshot.source;
    if arguments.random || arguments.seed.is_some() {
        let slack = if source.alphabet.is_of_characters() {
            RANDOM_SLACK_IN_CHARACTERS
        } else {
            RANDOM_SLACK
        };
        let max_length = asked.unwrap_or(least + slack).min(MAX_GENERATED_LENGTH);
        let (seed, probabilities) = (arguments.seed.unwrap_or(0), source.probabilities());
        let mut sentences = RandomSentences::new(grammar, max_length, seed);
        if let Some(probabilities) = &probabilities {
            sentences = sentences.weighted(probabilities);
        }
        let sentences = Sentences::Random(sentences.into(), fastrand::Rng::with_seed(seed));
        let (sentences, ending) = take(
            arguments.count.unwrap_or(DEFAULT_COUNT),
            &mut Generator::new(source, sentences, wants_text),
        );
        let remark =
            format!("further draws of up to {} gave only repeats", counted(max_length, "terminal"));
        return (sentences, ending.unwrap_or(Ending::Remark(remark)));
    }

    let sentences = ShortestSentences::new(
        grammar,
        asked.unwrap_or(MAX_GENERATED_LENGTH).min(MAX_GENERATED_LENGTH),
    );
    let mut generator = Generator::new(source, Sentences::Shortest(sentences.into()), wants_text);
    let count = arguments.count.unwrap_or(if asked.is_some() { usize::MAX } else { DEFAULT_COUNT });
    let (sentences, ending) = take(count, &mut generator);
    if generator.passed_over > 0 {
        note(&format!(
            "{} had no text that the grammar reads as it",
            counted(generator.passed_over, "sentence")
        ));
    }
    let ending = ending.unwrap_or_else(|| match generator.has_longer() {
        false if source.alphabet.has_patterns() && wants_text => {
            Ending::Remark("that is every sentence, with one sample of each pattern".to_owned())
        }
        false => Ending::Remark("that is the whole language".to_owned()),
        true if asked.is_some_and(|it| it <= MAX_GENERATED_LENGTH) => Ending::AsAsked,
        true => Ending::Refusal(format!(
            "the next sentence is past the limit of {MAX_GENERATED_LENGTH} terminals"
        )),
    });
    (sentences, ending)
}

/// The ending is `None` if the generator runs dry.
fn take(count: usize, generator: &mut Generator<'_>) -> (Vec<Generated>, Option<Ending>) {
    let (mut budget, mut sentences) = (Budget::new(GENERATION_STEPS), Vec::new());
    while sentences.len() < count {
        match generator.next(&mut budget) {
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
