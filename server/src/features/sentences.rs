//! Sentences as people type them, and the views of their parses.

mod attempt;
mod drawing;
mod lexicon;
mod views;

pub(crate) use self::attempt::{Attempt, SENTENCE_STEPS, Tester, Verdict, refusal};
pub(crate) use self::drawing::Drawing;
pub(crate) use self::lexicon::Lexicon;
pub(crate) use self::views::{Block, Missing, View};
