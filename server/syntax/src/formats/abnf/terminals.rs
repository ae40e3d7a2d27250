//! What ABNF's strings, numbers and core rules match. A number is the code of a Unicode character.

use crate::lexer::Pattern;
use crate::lexer::characters::nearest_character;

/// These are from appendix B of RFC 5234.
const CORE_RULES: [(&str, &str); 16] = [
    ("ALPHA", "[A-Za-z]"),
    ("BIT", "[01]"),
    ("CHAR", r"[\x01-\x7F]"),
    ("CR", r"\r"),
    ("CRLF", r"\r\n"),
    ("CTL", r"[\x00-\x1F\x7F]"),
    ("DIGIT", "[0-9]"),
    ("DQUOTE", "\""),
    ("HEXDIG", "[0-9A-Fa-f]"),
    ("HTAB", r"\t"),
    ("LF", r"\n"),
    ("LWSP", r"((\r\n)?[ \t])*"),
    ("OCTET", r"[\x00-\xFF]"),
    ("SP", " "),
    ("VCHAR", "[!-~]"),
    ("WSP", r"[ \t]"),
];

/// Returns its usual spelling, and what it matches.
pub(super) fn core_rule(name: &str) -> Option<(&'static str, &'static str)> {
    CORE_RULES.into_iter().find(|it| it.0.eq_ignore_ascii_case(name))
}

/// A string ignores the case of ASCII letters, unless it starts with `%s`.
pub(super) fn string(written: &str) -> Pattern<String> {
    let (prefix, rest) = written.split_once('"').unwrap_or_default();
    let inside = rest.strip_suffix('"').unwrap_or(rest);
    if prefix.eq_ignore_ascii_case("%s") || !inside.contains(|c: char| c.is_ascii_alphabetic()) {
        return Pattern::Literal(inside.to_owned());
    }
    let either_case = |c: char| class([c.to_ascii_lowercase(), c.to_ascii_uppercase()], "");
    Pattern::Regex(inside.chars().map(either_case).collect())
}

/// Reads `%x41`, `%d13.10` and `%x30-39`. The error tells what is wrong.
pub(super) fn numbers(written: &str) -> Result<Pattern<String>, &'static str> {
    let radix = match &written[1..2] {
        "b" | "B" => 2,
        "d" | "D" => 10,
        _ => 16,
    };
    let code = |digits| {
        u32::from_str_radix(digits, radix)
            .map_err(|_| "this is too large, or has a digit that its base lacks")
    };
    let Some((first, last)) = written[2..].split_once('-') else {
        let character = |digits| {
            char::from_u32(code(digits)?).ok_or("this is the code of no Unicode character")
        };
        return Ok(Pattern::Literal(
            written[2..].split('.').map(character).collect::<Result<_, _>>()?,
        ));
    };
    match [code(first)?, code(last)?] {
        [first, last] if first > last => Err("this range ends before it starts"),
        ends => Ok(Pattern::Regex(class(ends.map(nearest_character), "-"))),
    }
}

fn class(characters: [char; 2], between: &str) -> String {
    let [first, second] = characters.map(u32::from);
    format!(r"[\x{{{first:X}}}{between}\x{{{second:X}}}]")
}
