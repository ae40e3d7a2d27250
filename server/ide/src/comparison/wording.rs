//! The outcome of a comparison, in words.

use cfg_base::limits::COMPARISON_STEPS;
use cfg_base::present::{Text, millions, text};
use cfg_syntax::Source;

use super::search::{self, Compared, Surplus};
use super::{Verdict, proof_method};

impl Verdict {
    /// Tells how far an agreement holds, as a clause, unless it holds for all texts.
    pub fn note(&self) -> Option<Text> {
        let reason = self.lexer_difference.as_ref()?;
        Some(text!("this holds only for sequences of terminals, since {reason}", reason))
    }

    /// Gives the finding, and what it rests on. Each of the `files` comes with its name.
    pub fn in_words(&self, files: [(&str, &Source); 2], max_length: usize) -> (String, String) {
        let (scope, caveat) = match &self.lexer_difference {
            Some(reason) => (
                " as sequences of terminals",
                format!("\n\nThey may still accept different texts, since {reason}."),
            ),
            None => ("", String::new()),
        };
        match &self.compared {
            Compared::Equal(proof) => {
                (format!("Proved equal{scope}."), proof_method(*proof).to_owned() + &caveat)
            }
            Compared::SameUpTo { length } => {
                let why = match *length < max_length {
                    true => format!(
                        "The search stopped there, at the limit of {} steps. ",
                        millions(COMPARISON_STEPS)
                    ),
                    false => String::new(),
                };
                let details = format!("{why}No proof was found, so longer sentences may differ.");
                (format!("The same up to length {length}{scope}."), details + &caveat)
            }
            Compared::Different { shortest, only_in } => {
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
    let (text, typed) = match surplus {
        Surplus::Sentence { text, typed, .. } => (text, typed),
        Surplus::NoneUpTo { length: 0 } => {
            return format!("No sentence was found that only {owner} has.");
        }
        Surplus::NoneUpTo { length } => {
            return format!("Up to length {length}, {lacker} has every sentence of {owner}.");
        }
    };
    let mut details =
        format!("A shortest sentence that {owner} has and {lacker} lacks:\n\n  {typed}");
    if let Some(attempt) = search::attempt(lacks, text).filter(|it| !it.is_accepted()) {
        details += &format!("\n\n{lacker}: {}", attempt.explanation(lacks));
    }
    details
}
