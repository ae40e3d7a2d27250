//! What GBNF's strings and classes match. Each error tells what llama.cpp would refuse.

use std::fmt::Write;

use cfg_base::present::{Text, text};

use crate::lexer::Pattern;
use crate::lexer::characters::nearest_character;

/// Reads `"a\n"`. The empty string has no pattern.
pub(super) fn string(written: &str) -> Result<Option<Pattern<String>>, Text> {
    let mut rest = &written[1..written.len() - 1];
    let mut literal = String::new();
    while let Some(character) = next_character(&mut rest)? {
        literal.push(character);
    }
    Ok((!literal.is_empty()).then_some(Pattern::Literal(literal)))
}

/// Reads `[^a-z_]`. llama.cpp takes `[]` and `[^]` for the empty string, which has no pattern.
pub(super) fn class(written: &str) -> Result<Option<Pattern<String>>, Text> {
    let inside = &written[1..written.len() - 1];
    let (negation, mut rest) = inside.split_at(usize::from(inside.starts_with('^')));
    let mut members = String::new();
    while let Some(first) = next_character(&mut rest)? {
        // A dash at the end is a member.
        let mut last = first;
        if let Some(after_dash) = rest.strip_prefix('-').filter(|after| !after.is_empty()) {
            rest = after_dash;
            last = next_character(&mut rest)?.unwrap_or(first);
        }
        let _ = write!(members, r"\x{{{:X}}}-\x{{{:X}}}", u32::from(first), u32::from(last));
    }
    Ok((!members.is_empty()).then(|| Pattern::Regex(format!("[{negation}{members}]"))))
}

/// Takes one character or escape off the front of `rest`.
fn next_character(rest: &mut &str) -> Result<Option<char>, Text> {
    let mut characters = rest.chars();
    let first = characters.next();
    let letter = if first == Some('\\') { characters.next() } else { None };
    *rest = characters.as_str();
    let Some(letter) = letter else { return Ok(first) };
    let digits = match letter {
        't' => return Ok(Some('\t')),
        'r' => return Ok(Some('\r')),
        'n' => return Ok(Some('\n')),
        '\\' | '"' | '[' | ']' | '-' => return Ok(Some(letter)),
        'x' => 2,
        'u' => 4,
        'U' => 8,
        _ => return Err(text!("llama.cpp does not know the escape `\\{letter}`", letter)),
    };
    let code = rest
        .get(..digits)
        .filter(|code| code.bytes().all(|byte| byte.is_ascii_hexdigit()))
        .and_then(|code| u32::from_str_radix(code, 16).ok())
        .ok_or_else(|| {
            text!("expected {digits} hexadecimal digits after `\\{letter}`", digits, letter)
        })?;
    *rest = &rest[digits..];
    Ok(Some(nearest_character(code)))
}
