//! Sentences as people type them, real texts, and the views of their parses.

mod attempt;
mod corpus;
mod examples;
mod generator;
mod lexicon;
mod tester;
mod views;

pub(crate) use self::attempt::{Acceptance, Attempt};
pub(crate) use self::corpus::Corpus;
pub(crate) use self::examples::{CheckedExamples, TREES_OF_AN_EXAMPLE};
pub(crate) use self::generator::{Generated, Generator, Sentences};
pub(crate) use self::lexicon::{Lexicon, Word};
pub(crate) use self::tester::{Tester, refusal, steps_for};
pub(crate) use self::views::{Missing, View, Viewer};
