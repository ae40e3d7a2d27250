//! `cfg-lsp`: a language server and command line for context-free grammars.
//!
//! Data flows one way, and each layer uses only those before it: the `cfg-theory` crate, `source`,
//! `features`, and then `lsp` and `cli` side by side. `docs/architecture.md` has the map.

mod cli;
mod features;
#[cfg(any(test, feature = "internals"))]
#[doc(hidden)]
pub mod internals;
mod lsp;
mod source;
#[cfg(test)]
mod testing;

#[doc(hidden)]
pub use cli::run;
