//! The outcome of a comparison, in words.

use cfg_theory::Budget;

use super::{Compared, Surplus, proof_method};
use crate::features::sentences::Tester;
use crate::limits::{COMPARISON_STEPS, SENTENCE_STEPS};
use crate::present::millions;
use crate::syntax::Source;

impl Compared {
    /// Gives the finding, and what it rests on. Each of the `files` comes with its name.
    pub(crate) fn in_words(
        &self,
        files: [(&str, &Source); 2],
        max_length: usize,
    ) -> (String, String) {
        match self {
            Self::Equal(proof) => ("Proved equal.".to_owned(), proof_method(*proof).to_owned()),
            Self::SameUpTo { length } => {
                let why = match *length < max_length {
                    true => format!(
                        "The search stopped there, at the limit of {} steps. ",
                        millions(COMPARISON_STEPS)
                    ),
                    false => String::new(),
                };
                let details = format!("{why}No proof was found, so longer sentences may differ.");
                (format!("The same up to length {length}."), details)
            }
            Self::Different { shortest, only_in } => {
                let side = *shortest as usize;
                let details = [side, 1 - side].map(|side| {
                    let (lacker, lacks) = files[1 - side];
                    describe(&only_in[side], files[side].0, lacker, lacks)
                });
                ("Different.".to_owned(), details.join("\n\n"))
            }
        }
    }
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
