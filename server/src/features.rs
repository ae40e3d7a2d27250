//! What users see: plain functions of an immutable [`Snapshot`], in byte offsets.
//!
//! Nothing here knows the protocol, the terminal, the disk or threads.

pub(crate) mod actions;
pub(crate) mod ambiguity;
pub(crate) mod classes;
pub(crate) mod comparison;
pub(crate) mod defects;
pub(crate) mod diagnostics;
pub(crate) mod editing;
pub(crate) mod grading;
pub(crate) mod light_bulb;
pub(crate) mod listing;
pub(crate) mod lookahead;
pub(crate) mod lr_grammar;
pub(crate) mod precedence;
pub(crate) mod report;
pub(crate) mod sentences;
pub(crate) mod settings;
pub(crate) mod transformations;
pub(crate) mod views;

mod rounds;
mod snapshot;
mod text_lexer;

pub(crate) use snapshot::Snapshot;
