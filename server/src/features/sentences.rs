//! Sentences as people type them, and real texts.

mod attempt;
mod corpus;
mod examples;
mod generator;
mod lexicon;
mod tester;

pub(crate) use self::attempt::{Acceptance, Attempt};
pub(crate) use self::corpus::Corpus;
pub(crate) use self::examples::{CheckedExamples, TREES_OF_AN_EXAMPLE};
pub(crate) use self::generator::{Generated, Generator, Sentences};
pub(crate) use self::lexicon::Lexicon;
pub(crate) use self::tester::{Tester, refusal, steps_for};
