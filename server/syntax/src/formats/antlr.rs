//! ANTLR 4.
//!
//! 1. `tokens` cuts a file into statements, and `parser` makes a `File` of them.
//! 2. `imports` adds the files that `import` and `tokenVocab` name.
//! 3. `refusals` finds what ANTLR would refuse in the rules that hold.
//! 4. `vocabulary` turns the lexer rules into terminals, with `regexes` for what they match.
//! 5. `rules` turns the parser rules into the `Ast`'s.

pub(super) mod spell;

mod characters;
mod editing;
mod file;
mod house_style;
mod identifiers;
mod imports;
mod parser;
mod properties;
mod refusals;
mod regexes;
mod rules;
mod tokens;
mod vocabulary;

use self::imports::Files;
use self::refusals::Checker;
use self::vocabulary::Vocabulary;
use super::assembly::Assembly;
use super::{Capabilities, FileFormat, Reading};
use crate::files::FileSet;
use crate::lexer::Policy;
use crate::tool::{DefaultStart, Tool};

pub(super) static FORMAT: FileFormat = FileFormat {
    name: "antlr",
    title: "ANTLR",
    extensions: &["g4"],
    tool: Tool {
        name: "ANTLR",
        quiet: &["nullable", "ll1-conflict", "maybe-ambiguous", "misspelt"],
        refused: &["left-recursion", "cycle"],
        default_start: DefaultStart::AnyRule,
        takes_first_alternative: true,
        may_stop_early: true,
        ..Tool::NONE
    },
    capabilities: Capabilities {
        asks_for: Some(imports::asks_for),
        namespace: Some(&identifiers::Names),
        extension: &editing::Editing,
        ..Capabilities::EDITABLE
    },
    is_encoded: false,
    spelling: Some(&spell::SPELLING),
    detect,
    read: |text, info, _| read(text, &info.imports),
};

/// It starts as `grammar Name;` does, and has rules with hardly any syntax errors.
fn detect(text: &str) -> bool {
    tokens::starts_with_header(text)
        && parser::parse(text.into()).is_ok_and(|it| it.problems.len() * 5 < it.rules.len())
}

fn read(text: &str, set: &FileSet) -> Reading {
    let mut assembly = Assembly::new(text);
    let main = match parser::parse(text.into()) {
        Ok(main) => main,
        Err(failure) => return assembly.finish(Err(failure)),
    };
    let files = Files::link(&main, set, &mut assembly.reading);
    assemble(&files, &mut assembly);
    let mut reading = assembly.finish(Ok(()));
    reading.options.allowances.extend(files.imported_allowances());
    reading
}

fn assemble(files: &Files<'_>, assembly: &mut Assembly<'_>) {
    assembly.reading.embedded_code.clone_from(&files.main().embedded_code);
    files.main().comments.iter().for_each(|&it| assembly.add_slash_comment(it));
    assembly.reading.ast.passed_over.clone_from(&files.main().passed_over);
    assembly.reading.ast.lexing = Policy::ANTLR;
    assembly.reading.ast.attachments.clone_from(&files.main().attachments);
    assembly.reading.ast.attachments.sort_by_key(|attachment| attachment.span);
    assembly.reading.style.arrows = &[":"];
    let problems = &mut assembly.reading.problems;
    let parser_rules = &files.parser_rules(problems);
    let lexer_rules = &files.lexer_rules(problems);
    let left_recursive = Checker { files, parser_rules, lexer_rules, problems }.run();
    let patterns = regexes::patterns(lexer_rules, &left_recursive, files.lexer()[0].ignores_case);
    let mut vocabulary = Vocabulary::new(files, parser_rules, lexer_rules, patterns, assembly);
    rules::add_all(parser_rules, &mut vocabulary, assembly);
    vocabulary.finish(assembly);
}
