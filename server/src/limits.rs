//! Every limit and budget, with its reason.
//!
//! A budget counts steps and not seconds, so that a file gets the same answer on any machine.

/// This is six times the largest grammar known to be in use.
pub(crate) const MAX_FILE_BYTES: usize = 16 << 20;
/// EBNF brackets may nest this deep. Code that walks an expression relies on it for its stack.
pub(crate) const MAX_NESTING: usize = 100;
