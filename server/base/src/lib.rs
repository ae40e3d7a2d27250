//! What every other crate of `cfg-lsp` shares: text and its spans, all that users read, and limits.
//!
//! It must never know a file format, the disk or the protocol. It is internal to `cfg-lsp`, and its
//! items carry no promise.

pub mod limits;
pub mod present;
pub mod text;
