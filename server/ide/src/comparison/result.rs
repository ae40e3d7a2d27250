//! The outcome of `compare`, as every front end gives it.

use cfg_base::limits::COMPARED_LENGTH;
use cfg_base::present::Text;
use cfg_syntax::Source;
use cfg_theory::Budget;
use serde::Serialize;

use super::{Compared, Tried, Witness, compare, proof_name};

#[derive(Serialize)]
pub struct ComparisonResult {
    #[serde(flatten)]
    finding: Finding,
    /// The name of a proof that holds for every length.
    proof: Option<&'static str>,
    /// Why the files may accept different texts though their terminals agree.
    note: Option<String>,
    /// The verdict in one sentence, such as "Different."
    #[serde(skip)]
    pub headline: String,
    /// What the verdict rests on, in paragraphs.
    #[serde(skip)]
    pub details: String,
}

#[derive(Serialize)]
#[serde(tag = "verdict", rename_all = "kebab-case")]
enum Finding {
    Different(Box<Difference>),
    SameUpToLength {
        length: usize,
        out_of_steps: bool,
        /// Nothing needs trying where there is a proof.
        tried: Option<Tried>,
    },
}

#[derive(Serialize)]
struct Difference {
    /// The shorter of the two sentences, and its text.
    sentence: Option<Witness>,
    input: Option<String>,
    /// The file that has it, by its name and as 1 or 2.
    only_in: String,
    only_in_argument: usize,
    only_in_first: Option<Witness>,
    only_in_second: Option<Witness>,
    /// The start symbol that derives it, if that is not the files' first.
    start: Option<String>,
}

impl ComparisonResult {
    /// Compares two files, each of which comes with its name. Without a `max_length`, sentences of
    /// any length count. The error tells why there is no verdict, as a clause.
    pub fn new(
        files: [(&str, &Source); 2],
        max_length: Option<usize>,
        budget: &Budget,
    ) -> Result<Self, Text> {
        let names = files.map(|(name, _)| name);
        let verdict = compare(files.map(|(_, source)| source), max_length, budget)?;
        let longest = max_length.unwrap_or(COMPARED_LENGTH);
        let same = |length, tried| Finding::SameUpToLength {
            length,
            out_of_steps: length < longest,
            tried,
        };
        let (finding, proof) = match verdict.compared {
            Compared::Equal(proof) => (same(longest, None), Some(proof_name(proof))),
            Compared::SameUpTo { length, tried } => (same(length, Some(tried)), None),
            Compared::Different { shortest, .. } => {
                let witnesses = verdict.compared.witnesses();
                let side = shortest as usize;
                let difference = Difference {
                    sentence: witnesses[side].cloned(),
                    input: witnesses[side].map(|witness| witness.text.clone()),
                    only_in: names[side].to_owned(),
                    only_in_argument: side + 1,
                    only_in_first: witnesses[0].cloned(),
                    only_in_second: witnesses[1].cloned(),
                    start: verdict.start.clone(),
                };
                (Finding::Different(Box::new(difference)), None)
            }
        };
        let (headline, details) = verdict.in_words(names, max_length);
        let note = verdict.note().map(|note| note.to_string());
        Ok(Self { finding, proof, note, headline, details })
    }

    pub fn is_different(&self) -> bool {
        matches!(self.finding, Finding::Different(_))
    }

    /// Tells whether the files are proved to accept the same texts.
    pub fn is_proved(&self) -> bool {
        self.proof.is_some() && self.note.is_none()
    }
}
