//! How new text is written in an ABNF file.

use super::house_style::HOUSE_STYLE;
use crate::spell::{Naming, Spelling};

pub(super) const SPELLING: Spelling = Spelling {
    arrow: " = ",
    bar: " / ",
    empty: "\"\"",
    comment: (";", ""),
    line_comment: ";",
    literal,
    naming: Naming { rule: name, terminal: name, joiner: '-', ..Naming::ANY },
    house_style: Some(&HOUSE_STYLE),
    ..Spelling::USUAL
};

/// A name starts with a letter, and has only letters, digits and hyphens.
fn name(wanted: &str) -> String {
    let is_legal = wanted.starts_with(|c: char| c.is_ascii_alphabetic())
        && wanted.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
    if is_legal {
        return wanted.to_owned();
    }
    let words = wanted.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let joined = words.collect::<Vec<_>>().join("-");
    if joined.starts_with(|c: char| c.is_ascii_alphabetic()) {
        joined
    } else {
        format!("n-{joined}").trim_end_matches('-').to_owned()
    }
}

/// A string has no escapes, and ignores case without its `%s`. Other text is written as its codes.
fn literal(text: &str) -> String {
    if text.chars().all(|c| matches!(c, ' '..='~') && c != '"') {
        let has_letters = text.contains(|c: char| c.is_ascii_alphabetic());
        return format!("{}\"{text}\"", if has_letters { "%s" } else { "" });
    }
    let codes: Vec<_> = text.chars().map(|c| format!("{:02X}", u32::from(c))).collect();
    format!("%x{}", codes.join("."))
}
