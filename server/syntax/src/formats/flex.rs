//! Flex's lexers, as its `scan.l` and `parse.y` define them.
//!
//! 1. `parser` cuts a file into a `Specification`, with `patterns` for what each rule matches.
//! 2. `actions` follows each rule's C code far enough to tell which tokens it may return.
//! 3. `rules` turns both into the definitions of the `Ast`, for a file alone or for a Bison grammar.

mod actions;
mod code;
mod parser;
mod patterns;
mod rules;

use cfg_base::text::{Span, is_space};

pub(super) use self::parser::{Specification, parse};
pub(super) use self::rules::{Vocabulary, add_rules};
use super::assembly::Assembly;
use super::{Capabilities, FileFormat, Reading};
use crate::problem::ReadFailure;
use crate::tool::Tool;

pub(super) static FORMAT: FileFormat = FileFormat {
    name: "flex",
    title: "Flex",
    extensions: &["l", "lex"],
    tool: Tool { name: "Flex", ..Tool::NONE },
    capabilities: Capabilities::READ_ONLY,
    is_encoded: false,
    spelling: None,
    detect: |_| false,
    read: |text, _, _| read(text),
};

/// Lists the C code of a Flex file: its actions, its `%{ %}` and its last section.
pub(super) fn embedded_code(text: &str) -> Vec<Span> {
    parse(text).map(|specification| specification.code).unwrap_or_default()
}

fn read(text: &str) -> Reading {
    let Some(specification) = parse(text) else {
        let is_blank = text.chars().all(is_space);
        return if is_blank { Reading::default() } else { Reading::failed(ReadFailure::NoRules) };
    };
    let mut assembly = Assembly::new(text);
    specification.comments.iter().for_each(|&comment| assembly.add_slash_comment(comment));
    assembly.reading.embedded_code.clone_from(&specification.code);
    add_rules(&specification, text, 0, None, &mut assembly);
    assembly.finish(Ok(()))
}
