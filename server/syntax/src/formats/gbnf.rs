//! GBNF, the format of llama.cpp. It is a character grammar that starts at `root`.
//!
//! Whatever llama.cpp would refuse or read another way is a syntax error here. A rewrite is read
//! back before it is offered, so that also keeps the editor to text that llama.cpp takes.
//!
//! 1. [`tokens`] cuts the text into tokens, and those into rules.
//! 2. [`parser`] reads each rule, with [`terminals`] for what its strings and classes match.

pub(super) mod spell;

mod parser;
mod terminals;
mod tokens;

use cfg_base::present::text;
use cfg_base::text::Span;
use rustc_hash::FxHashSet;

use self::parser::Parser;
use self::tokens::Kind;
use super::assembly::Assembly;
use super::cursor::tokenize;
use super::{Capabilities, FileFormat, Reading};
use crate::ast::Comment;
use crate::lexer::Policy;
use crate::problem::Problem;
use crate::tool::Tool;

pub(super) static FORMAT: FileFormat = FileFormat {
    name: "gbnf",
    title: "GBNF",
    extensions: &["gbnf"],
    tool: Tool {
        name: "llama.cpp",
        fixed_start: Some(START),
        quiet: &["nullable", "ll1-conflict"],
        refused: &["left-recursion", "cycle"],
        ..Tool::NONE
    },
    capabilities: Capabilities::EDITABLE,
    is_encoded: false,
    spelling: Some(&spell::SPELLING),
    detect: |_| false,
    read: |text, _, _| read(text),
};

const START: &str = "root";

fn read(text: &str) -> Reading {
    let (comments, tokens): (Vec<_>, Vec<_>) =
        tokenize::<Kind>(text).into_iter().partition(|token| token.is(Kind::Comment));
    let mut assembly = Assembly::new(text);
    let Reading { ast, style, problems, .. } = &mut assembly.reading;
    let comment = |span: Span| Comment { span, inside: Span::new(span.start() + 1, span.end()) };
    ast.comments = comments.iter().map(|token| comment(token.span)).collect();
    ast.lexing = Policy::CHARACTERS;
    style.arrows = &["::="];

    let rules = tokens::split_into_rules(text, &tokens, problems);
    let mut parser = Parser { text, assembly: &mut assembly };
    let outcome = rules.iter().try_for_each(|rule| parser.add_rule(rule));
    check_heads(text, &mut assembly.reading);
    assembly.finish(outcome)
}

/// Each name may have only one rule, and `root` must have one.
fn check_heads(text: &str, Reading { ast, problems, .. }: &mut Reading) {
    let mut heads = FxHashSet::default();
    for span in ast.rules.iter().map(|rule| rule.head.span) {
        let head = span.of(text);
        if !heads.insert(head) {
            let message =
                text!("llama.cpp keeps only the last rule of `{head}`; join them with `|`", head);
            problems.push(Problem::new(span, message));
        }
    }
    if let Some(first) = ast.rules.first().filter(|_| !heads.contains(START)) {
        let message = text!("llama.cpp starts at a rule named `root`, and there is none");
        problems.push(Problem::new(first.head.span, message));
    }
}
