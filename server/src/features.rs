//! What users see: plain functions of an immutable [`Snapshot`], in byte offsets.
//!
//! Nothing here knows the protocol, the terminal or async code.

pub(crate) mod actions;
pub(crate) mod ambiguity;
pub(crate) mod classes;
pub(crate) mod diagnostics;
pub(crate) mod editing;
pub(crate) mod examples;
pub(crate) mod markup;
pub(crate) mod report;
pub(crate) mod sentences;
pub(crate) mod settings;
pub(crate) mod transformations;
pub(crate) mod wording;

mod snapshot;

pub(crate) use snapshot::Snapshot;
