//! Sentences as people type them, and real texts.

mod attempt;
mod corpus;
mod departure;
mod examples;
mod generator;
mod lexicon;
mod tester;

pub use self::attempt::{Acceptance, Attempt};
pub use self::corpus::Corpus;
pub(crate) use self::departure::describe_departure;
pub use self::examples::{CheckedExamples, TREES_OF_AN_EXAMPLE};
pub use self::generator::{Generated, Generator, Sentences};
pub use self::lexicon::Lexicon;
pub use self::tester::{Tester, refusal, steps_for};
