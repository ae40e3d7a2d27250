//! `cfg-lsp`: a language server and command line for context-free grammars.
//!
//! This crate holds all that touches the outside: the protocol, the terminal, the disk and threads.
//! It converts a request, calls `cfg-ide`, and converts the answer back. It must never know how a
//! grammar is read or analysed. Its items carry no promise. `docs/architecture.md` has the map.

mod cli;
mod disk;
#[cfg(any(test, feature = "internals"))]
pub mod internals;
mod lsp;

pub use cli::run;
