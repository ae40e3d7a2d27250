//! The grammars of Lark, the parsing library for Python, as its `load_grammar.py` reads them.
//!
//! The [`parser`] turns [`tokens`] into statements. [`rules`] makes the `Ast` of those, with one
//! rule for each use of a template, and [`terminals`] makes one pattern of each terminal.

pub(super) mod spell;

mod editing;
mod house_style;
mod identifiers;
mod library;
mod literals;
mod names;
mod parser;
mod rules;
mod terminals;
mod tokens;

use super::assembly::Assembly;
use super::{Capabilities, FileFormat, Reading};
use crate::lexer::Policy;
use crate::tool::Tool;

pub(super) static FORMAT: FileFormat = FileFormat {
    name: "lark",
    title: "Lark",
    extensions: &["lark"],
    tool: Tool {
        name: "Lark",
        fixed_start: Some(START),
        quiet: &["nullable", "left-recursion", "ll1-conflict"],
        ..Tool::NONE
    },
    capabilities: Capabilities {
        namespace: Some(&identifiers::Names),
        extension: &editing::Editing,
        ..Capabilities::EDITABLE
    },
    is_encoded: false,
    spelling: Some(&spell::SPELLING),
    detect,
    read: |text, _, _| read(text),
};

const START: &str = "start";

/// It has a directive that only Lark has, and hardly any syntax errors.
fn detect(text: &str) -> bool {
    let is_directive = |at: usize| {
        let (before, rest) = text.split_at(at);
        let ignores_by_name = rest.strip_prefix("%ignore ").is_some_and(|it| !it.starts_with('/'));
        (before.is_empty() || before.ends_with('\n'))
            && (rest.starts_with("%import ") || rest.starts_with("%declare ") || ignores_by_name)
    };
    if !memchr::memchr_iter(b'%', text.as_bytes()).any(is_directive) {
        return false;
    }
    let Reading { ast, problems, .. } = read(text);
    problems.len() * 10 < ast.rules.len()
}

fn read(text: &str) -> Reading {
    let (comments, statements) = tokens::split(text);
    let mut assembly = Assembly::new(text);
    let Reading { ast, style, .. } = &mut assembly.reading;
    ast.comments = comments;
    ast.lexing = Policy::LARK;
    style.arrows = &[":"];
    ast.passed_over.extend(statements.iter().flat_map(|it| tokens::annotations(it)));
    let outcome = rules::add_all(text, &statements, &mut assembly);
    assembly.finish(outcome)
}
