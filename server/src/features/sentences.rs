//! Sentences as people type them, and the views of their parses.

mod attempt;
mod examples;
mod lexicon;
mod views;

pub(crate) use self::attempt::{Acceptance, Attempt, Tester, refusal};
pub(crate) use self::examples::{CheckedExamples, TREES_OF_AN_EXAMPLE};
pub(crate) use self::lexicon::Lexicon;
pub(crate) use self::views::{Missing, View, Viewer};
