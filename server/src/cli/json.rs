//! What the commands' JSON has in common.

use std::io::{self, Write};

pub(super) use cfg_ide::results::{NamedTree as JsonTree, terminal_names as names};
use cfg_theory::{Grammar, Tree};
use serde::Serialize;

use super::output;

pub(super) fn tree<'g>(grammar: &'g Grammar, tree: &'g Tree) -> JsonTree<'g> {
    JsonTree::new(grammar, tree)
}

/// Prints the value on one line.
pub(super) fn print(value: &impl Serialize) -> io::Result<()> {
    let mut out = output::unstyled_stdout();
    serde_json::to_writer(&mut out, value)?;
    writeln!(out)?;
    out.flush()
}
