//! GBNF, the format of llama.cpp. It is a character grammar that starts at `root`.
//!
//! Whatever llama.cpp would refuse is an error here, and nothing else is. A rewrite is read
//! back before it is offered, so that also keeps the editor to text that llama.cpp takes.
//!
//! 1. [`tokens`] cuts the text into tokens, and those into rules.
//! 2. [`parser`] reads each rule, with [`terminals`] for what its strings and classes match, and
//!    [`counts`] for llama.cpp's limit on repeats.
//!
//! [`loops`] tells which left recursion llama.cpp takes.

pub(super) mod spell;

mod counts;
mod loops;
mod parser;
mod terminals;
mod tokens;

use cfg_base::present::text;
use cfg_base::text::Span;
use rustc_hash::FxHashSet;

use self::counts::Symbols;
use self::parser::Parser;
use self::tokens::Kind;
use super::assembly::Assembly;
use super::cursor::{Token, tokenize};
use super::{Capabilities, FileFormat, Reading};
use crate::ast::Comment;
use crate::doubt::Doubt;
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
        tolerated_loops: loops::tolerated,
        steers_a_model: true,
        ..Tool::NONE
    },
    capabilities: Capabilities::EDITABLE,
    is_encoded: false,
    spelling: Some(&spell::SPELLING),
    detect: |_| false,
    read: |text, info, _| read(text, info.charset.has_byte_order_mark()),
};

const START: &str = "root";
const BYTE_ORDER_MARK: char = '\u{feff}';

/// `had_mark` tells that decoding took a byte-order mark off the text.
fn read(text: &str, had_mark: bool) -> Reading {
    let (comments, tokens): (Vec<_>, Vec<_>) =
        tokenize::<Kind>(text).into_iter().partition(|token| token.is(Kind::Comment));
    let mut assembly = Assembly::new(text);
    let Reading { ast, style, problems, .. } = &mut assembly.reading;
    let comment = |span: Span| Comment { span, inside: Span::new(span.start() + 1, span.end()) };
    ast.comments = comments.iter().map(|token| comment(token.span)).collect();
    ast.lexing = Policy::CHARACTERS;
    style.arrows = &["::="];

    if had_mark || text.starts_with(BYTE_ORDER_MARK) {
        let message = "llama.cpp refuses a byte-order mark; save the file as UTF-8 without one";
        problems.push(Problem::refusal(Span::empty(0), message));
    }

    let rules = tokens::split_into_rules(text, &tokens, problems);
    let replaced = replaced_heads(text, &rules);
    let mut parser = Parser { text, assembly: &mut assembly, symbols: Symbols::default() };
    let outcome = rules
        .iter()
        .try_for_each(|rule| parser.add_rule(rule, replaced.binary_search(&rule[0].span).is_ok()));
    assembly.reading.doubts.extend(Doubt::of_replaced_rules(text, replaced));
    require_root(text, &mut assembly.reading);
    assembly.finish(outcome)
}

/// Lists the heads of the rules that a later rule of the same name replaces, in file order.
fn replaced_heads(text: &str, rules: &[&[Token<Kind>]]) -> Vec<Span> {
    let has_heading = |rule: &&&[Token<Kind>]| rule.get(1).is_some_and(|next| next.is(Kind::Arrow));
    let mut later = FxHashSet::default();
    let heads = rules.iter().rev().filter(has_heading).map(|rule| rule[0].span);
    let mut replaced: Vec<_> = heads.filter(|head| !later.insert(head.of(text))).collect();
    replaced.reverse();
    replaced
}

fn require_root(text: &str, Reading { ast, problems, .. }: &mut Reading) {
    let has_root = ast.rules.iter().any(|rule| rule.head.span.of(text) == START);
    if let Some(first) = ast.rules.first().filter(|_| !has_root) {
        let message = text!("llama.cpp starts at a rule named `root`, and there is none");
        problems.push(Problem::refusal(first.head.span, message));
    }
}
