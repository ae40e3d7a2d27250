//! `cfg-lsp`: a language server and command line for context-free grammars.
//!
//! Data flows one way, and each layer uses only those before it: the `cfg-theory` crate, `text`,
//! `present`, `syntax`, `features`, `lsp` and `cli`. `docs/architecture.md` has the map.

mod cli;
mod disk;
mod features;
#[cfg(any(test, feature = "internals"))]
#[doc(hidden)]
pub mod internals;
mod limits;
mod lsp;
mod present;
mod shell;
mod syntax;
#[cfg(test)]
mod testing;
mod text;

#[doc(hidden)]
pub use cli::run;
