//! Bison's grammar files, as its `scan-gram.l` and `parse-gram.y` define them.
//!
//! A token may be declared below its first use, so all declarations are read before any rule.

pub(super) mod spell;

mod declarations;
mod directives;
mod editing;
mod house_style;
mod identifiers;
mod lexer;
mod listings;
mod literals;
mod references;
mod rules;
mod statements;
mod symbols;
mod tokens;

use self::declarations::Declarations;
use self::rules::Reader;
use self::statements::Statements;
use self::symbols::Symbols;
use self::tokens::Kind;
use super::assembly::Assembly;
use super::cursor::tokenize;
use super::{Capabilities, FileFormat, Reading};
use crate::FileInfo;
use crate::options::Target;
use crate::style::Notation;
use crate::tool::{DefaultStart, Tool};

pub(super) static FORMAT: FileFormat = FileFormat {
    name: "bison",
    title: "Bison",
    extensions: &["y", "yy"],
    tool: Tool {
        name: "Bison",
        target: Some(Target::Lalr1),
        keeps_duplicates: true,
        shares_terminals: true,
        // Every ambiguity is a conflict too, and `%expect` can accept that.
        quiet: &["nullable", "misspelt", "ambiguous", "maybe-ambiguous"],
        default_start: DefaultStart::FirstRule,
        ..Tool::NONE
    },
    capabilities: Capabilities {
        asks_for: Some(lexer::asks_for),
        lexer: Some(&super::flex::FORMAT),
        namespace: Some(&identifiers::Names),
        extension: &editing::Editing,
        ..Capabilities::EDITABLE
    },
    is_encoded: false,
    spelling: Some(&spell::SPELLING),
    detect,
    read: |text, info, _| read(text, info),
};

/// A line starts with `%%`, and there are rules below it with hardly any syntax errors.
fn detect(text: &str) -> bool {
    let mut marks = memchr::memmem::find_iter(text.as_bytes(), "%%");
    if !marks.any(|at| at == 0 || text[..at].ends_with(['\n', '\r', '\u{feff}'])) {
        return false;
    }
    let Reading { ast, problems, .. } = read(text, &FileInfo::default());
    problems.iter().filter(|problem| !problem.is_refusal).count() * 10 < ast.rules.len()
}

fn read(text: &str, info: &FileInfo) -> Reading {
    let (comments, tokens): (Vec<_>, Vec<_>) =
        tokenize::<Kind>(text).into_iter().partition(|it| it.is(Kind::Comment));
    let mut assembly = Assembly::new(text);
    assembly.own_options = lexer::option_kinds();
    for comment in comments {
        assembly.add_slash_comment(comment.span);
    }
    let Reading { ast, style, problems, embedded_code, .. } = &mut assembly.reading;
    (style.notation, style.arrows) = (Notation::Spaced, &[":"]);
    for (kind, part) in [
        (Kind::Code, "actions"),
        (Kind::Prologue, "code"),
        (Kind::Tag, "types"),
        (Kind::Predicate, "predicates (taken to be true)"),
    ] {
        if tokens.iter().any(|it| it.is(kind)) {
            ast.passed_over.insert(part);
        }
    }
    // The second `%%` takes in the code after it.
    let is_code =
        |kind| matches!(kind, Kind::Code | Kind::Prologue | Kind::Predicate | Kind::Separator);
    let code = tokens.iter().filter(|token| token.kind.is_some_and(is_code));
    embedded_code.extend(code.map(|token| token.span));
    let statements = Statements::new(text, &tokens, problems);
    let declarations = Declarations::read(text, &statements.declarations, problems);
    let symbols = Symbols::new(text, &tokens, &statements.rules, &declarations);
    let mut reader = Reader { text, assembly, symbols, declarations: &declarations };
    let outcome = reader.add_all(&statements.rules);
    let allowances =
        lexer::add_definitions(text, &tokens, &reader.symbols, info, &mut reader.assembly);
    let mut reading = reader.assembly.finish(outcome);
    reading.options.allowances.extend(allowances);
    reading.options.generator = Some(declarations.generator());
    reading.options.target = reading.options.target.or(declarations.target());
    reading
}
