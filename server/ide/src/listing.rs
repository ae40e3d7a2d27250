//! So many sentences of a grammar, and why there are no more.

use cfg_base::limits::{GENERATION_STEPS, MAX_GENERATED_LENGTH};
use cfg_base::present::{counted, millions, pasteable};
use cfg_syntax::Source;
use cfg_theory::Budget;
use cfg_theory::sentences::{RandomSentences, ShortestSentences};

use super::Snapshot;
use super::sentences::{Generated, Generator, Lexicon, Sentences};

const DEFAULT_COUNT: usize = 10;
/// How much longer than the shortest sentence a random one may be, unless a length is given.
const RANDOM_SLACK: usize = 20;
const RANDOM_SLACK_IN_CHARACTERS: usize = 60;

/// Which sentences to list.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub max_length: Option<usize>,
    pub count: Option<usize>,
    /// With one, they are drawn at random. Without, the shortest come first.
    pub seed: Option<u64>,
    /// They are real text, with a sample for each pattern.
    pub as_text: bool,
}

pub struct SentenceList {
    pub sentences: Vec<Generated>,
    pub ending: Ending,
    /// So many of the shortest sentences have no text that the grammar reads as them.
    pub passed_over: usize,
    is_text: bool,
}

/// Why there are no more sentences.
pub enum Ending {
    AsAsked,
    Remark(String),
    Refusal(String),
}

impl SentenceList {
    pub fn new(snapshot: &Snapshot, wanted: Wanted) -> Self {
        let (source, grammar) = (&*snapshot.source, snapshot.grammar());
        let Some(least) = snapshot.analysis.shortest.length(grammar.start()) else {
            return Self::empty(Ending::Remark("the grammar has no sentences".to_owned()));
        };
        let least = usize::try_from(least).unwrap_or(usize::MAX);
        if let Some(asked) =
            wanted.max_length.filter(|&it| it < least && it <= MAX_GENERATED_LENGTH)
        {
            let remark = format!("every sentence has more than {}", counted(asked, "terminal"));
            return Self::empty(Ending::Remark(remark));
        }
        if least > MAX_GENERATED_LENGTH {
            let reason = format!(
                "the shortest sentence is past the limit of {MAX_GENERATED_LENGTH} terminals"
            );
            return Self::empty(Ending::Refusal(reason));
        }
        let budget = &mut snapshot.budget(GENERATION_STEPS);
        match wanted.seed {
            Some(seed) => Self::random(source, wanted, seed, least, budget),
            None => Self::shortest(source, wanted, budget),
        }
    }

    /// Gives each sentence as one would type it.
    pub fn lines(&self, source: &Source) -> Vec<String> {
        let lexicon = Lexicon::new(source);
        let line = |Generated { sentence, text }: &Generated| match text {
            Some(text) if self.is_text => pasteable(text).into_owned(),
            _ => lexicon.write_names(sentence),
        };
        self.sentences.iter().map(line).collect()
    }

    fn empty(ending: Ending) -> Self {
        Self { sentences: Vec::new(), ending, passed_over: 0, is_text: false }
    }

    /// `least` is the length of the shortest sentence.
    fn random(
        source: &Source,
        wanted: Wanted,
        seed: u64,
        least: usize,
        budget: &mut Budget,
    ) -> Self {
        let slack =
            if source.lexer.is_of_characters() { RANDOM_SLACK_IN_CHARACTERS } else { RANDOM_SLACK };
        let max_length = wanted.max_length.unwrap_or(least + slack).min(MAX_GENERATED_LENGTH);
        let probabilities = source.probabilities();
        let mut sentences = RandomSentences::new(&source.grammar, max_length, seed);
        if let Some(probabilities) = &probabilities {
            sentences = sentences.weighted(probabilities);
        }
        let sentences = Sentences::Random(sentences.into(), fastrand::Rng::with_seed(seed));
        let mut generator = Generator::new(source, sentences, wanted.as_text);
        let (sentences, ending) =
            take(wanted.count.unwrap_or(DEFAULT_COUNT), &mut generator, budget);
        let remark =
            format!("further draws of up to {} gave only repeats", counted(max_length, "terminal"));
        let ending = ending.unwrap_or(Ending::Remark(remark));
        Self { sentences, ending, passed_over: 0, is_text: wanted.as_text }
    }

    fn shortest(source: &Source, wanted: Wanted, budget: &mut Budget) -> Self {
        let Wanted { max_length: asked, count, as_text, .. } = wanted;
        let max_length = asked.unwrap_or(MAX_GENERATED_LENGTH).min(MAX_GENERATED_LENGTH);
        let sentences = ShortestSentences::new(&source.grammar, max_length);
        let mut generator = Generator::new(source, Sentences::Shortest(sentences.into()), as_text);
        let count = count.unwrap_or(if asked.is_some() { usize::MAX } else { DEFAULT_COUNT });
        let (sentences, ending) = take(count, &mut generator, budget);
        let ending = ending.unwrap_or_else(|| match generator.has_longer() {
            false if source.lexer.has_patterns() && as_text => {
                Ending::Remark("that is every sentence, with one sample of each pattern".to_owned())
            }
            false => Ending::Remark("that is the whole language".to_owned()),
            true if asked.is_some_and(|it| it <= MAX_GENERATED_LENGTH) => Ending::AsAsked,
            true => Ending::Refusal(format!(
                "the next sentence is past the limit of {MAX_GENERATED_LENGTH} terminals"
            )),
        });
        Self { sentences, ending, passed_over: generator.passed_over, is_text: as_text }
    }
}

/// The ending is `None` if the generator runs dry.
fn take(
    count: usize,
    generator: &mut Generator<'_>,
    budget: &mut Budget,
) -> (Vec<Generated>, Option<Ending>) {
    let mut sentences = Vec::new();
    while sentences.len() < count {
        match generator.next(budget) {
            Ok(Some(sentence)) => sentences.push(sentence),
            Ok(None) => return (sentences, None),
            Err(_) => {
                let (found, limit) =
                    (counted(sentences.len(), "sentence"), millions(GENERATION_STEPS));
                let reason = format!(
                    "stopped after {found}, at the limit of {limit} steps; ask for fewer or shorter ones"
                );
                return (sentences, Some(Ending::Refusal(reason)));
            }
        }
    }
    (sentences, Some(Ending::AsAsked))
}
