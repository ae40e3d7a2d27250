//! What `CFG.fromstring` and `PCFG.fromstring` of NLTK read.

use cfg_base::text::normalized;

use super::cfg;
use crate::convert::dialect::Writer;
use crate::convert::dialect::{
    Abilities, Breaks, Characters, Dialect, Naming, Precedence, Punctuation, Repeats, Weights,
};
use crate::convert::document::Terminal;
use crate::lexer::Pattern;
use crate::lexer::characters::is_visible;

pub(super) static DIALECT: Dialect = Dialect {
    name: "nltk",
    title: "NLTK",
    extension: Some("bnf"),
    abilities: Abilities {
        characters: Characters::Singles,
        can_quote,
        has_end: false,
        repeats: Repeats::None,
        has_exceptions: false,
        precedence: Precedence::None,
        weights: Weights::Probabilities,
        ..cfg::ABILITIES
    },
    naming: Naming {
        rule: cfg::plain_name,
        needs_name: |it| matches!(it.matches, Pattern::Regex(_)),
        ..cfg::NAMING
    },
    marks: Punctuation { breaks: Breaks::RepeatedHead, ..Punctuation::USUAL },
    terminal,
    write,
};

/// NLTK has no escapes, and the `.cfg` reader must not find one either.
pub(super) fn can_quote(text: &str) -> bool {
    let is_escape =
        |after: &str| after.is_empty() || after.starts_with(|c| "nrtfvxuU'\"".contains(c));
    // Only a lone backslash is sure not to be read as escaping the closing quote.
    let mut escapes = text.split('\\').skip(1).filter(|_| text != "\\");
    text.chars().all(is_visible)
        && normalized(text) == text
        && !(text.contains('\'') && text.contains('"'))
        && !escapes.any(is_escape)
}

pub(super) fn quoted(text: &str) -> String {
    if text.contains('\'') { format!("\"{text}\"") } else { format!("'{text}'") }
}

/// NLTK parses a list of words, so any other terminal is its name.
fn terminal(terminal: &Terminal) -> String {
    match &terminal.matches {
        Pattern::Literal(text) => quoted(text),
        _ => quoted(&terminal.name),
    }
}

fn write(writer: &Writer<'_>) -> String {
    let mut options = cfg::conventions(writer, &["notation spaced", "empty none"]);
    options += &cfg::lexer_options(writer);
    options.extend(writer.later_start().map(|it| format!("%start {it}\n")));
    writer.file(&[options, writer.rules(cfg::with_weight)])
}
