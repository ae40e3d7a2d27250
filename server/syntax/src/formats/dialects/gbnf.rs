//! GBNF, as llama.cpp reads it.

use super::cfg;
use crate::convert::dialect::Writer;
use crate::convert::dialect::{
    Abilities, Breaks, Characters, Dialect, LeftRecursion, Naming, Precedence, Punctuation,
    Repeats, Start, Tokens, Weights,
};
use crate::convert::document::Terminal;
use crate::convert::names::words_of;
use crate::lexer::Pattern;
use crate::lexer::characters::{escaped, or_complement, positions, spell_ranges};

pub(super) static DIALECT: Dialect = Dialect {
    name: "gbnf",
    title: "GBNF",
    extension: Some("gbnf"),
    abilities: Abilities {
        tokens: Tokens::Spelled,
        characters: Characters::Classes,
        can_quote: |_| true,
        has_end: false,
        repeats: Repeats::Counted,
        has_exceptions: false,
        left_recursion: LeftRecursion::None,
        precedence: Precedence::None,
        weights: Weights::None,
    },
    naming: Naming {
        rule: name,
        terminal: name,
        needs_name: |_| false,
        reserved: "root",
        uses_letters: false,
        states_file_name: false,
        start: Start::Named("root"),
    },
    marks: Punctuation {
        arrow: " ::= ",
        empty: "\"\"",
        breaks: Breaks::TrailingBar,
        ..Punctuation::USUAL
    },
    terminal,
    write: |writer: &Writer<'_>| {
        writer.file(&[writer.definitions(|_| None), writer.rules(|_, body| body)])
    },
};

fn name(name: &str) -> String {
    let is_word = |it: &str| !it.is_empty() && it.chars().all(|c| c.is_ascii_alphanumeric());
    let legal =
        if name.split('-').all(is_word) { name.to_owned() } else { words_of(name).join("-") };
    if legal.starts_with(|c: char| c.is_ascii_digit()) { format!("n-{legal}") } else { legal }
}

fn terminal(terminal: &Terminal) -> String {
    if let Pattern::Literal(text) = &terminal.matches {
        return cfg::quoted(text);
    }
    // Only recent versions of llama.cpp know `\-`.
    let escape = |c| if c == '-' { r"\x2D".to_owned() } else { escaped(c, "[]^") };
    let class = |set| {
        let (is_negated, members) = or_complement(&set);
        format!("[{}{}]", if is_negated { "^" } else { "" }, spell_ranges(&members, escape))
    };
    terminal.matches.hir().and_then(|it| positions(&it)).into_iter().flatten().map(class).collect()
}
