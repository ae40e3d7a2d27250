//! Parsing, generating and comparing sentences.

mod forest;
mod parser;

pub use forest::TreeCount;
pub use parser::{Parse, Parser};
