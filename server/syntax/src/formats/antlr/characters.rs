//! The characters of literals and sets, as written and as parts of a regular expression.

use std::fmt::Write;
use std::str::Chars;

#[derive(Default)]
pub(super) struct CharacterSet {
    pub(super) ranges: Vec<[u32; 2]>,
    /// Each is written as `\p{Letter}` or `\P{Letter}` is.
    pub(super) properties: Vec<String>,
}

/// The error of each function here tells what is wrong.
type Outcome<T> = Result<T, &'static str>;

/// Reads `'a\n'`.
pub(super) fn literal(written: &str) -> Outcome<Vec<u32>> {
    let (mut rest, mut codes) = (written[1..written.len() - 1].chars(), Vec::new());
    while let Some(c) = rest.next() {
        let code = code_of(c, &mut rest)?;
        // `'\uD83D\uDE00'` is one character, as it is in Java.
        match codes.last_mut() {
            Some(high @ 0xD800..0xDC00) if (0xDC00..0xE000).contains(&code) => {
                *high = 0x10000 + ((*high - 0xD800) << 10) + (code - 0xDC00);
            }
            _ => codes.push(code),
        }
    }
    if codes.is_empty() { Err("a literal cannot be empty") } else { Ok(codes) }
}

/// Reads `[a-z\p{Greek}]`.
pub(super) fn set(written: &str) -> Outcome<CharacterSet> {
    let (mut rest, mut set) = (written[1..written.len() - 1].chars(), CharacterSet::default());
    if rest.as_str().is_empty() {
        return Err("a set cannot be empty");
    }
    loop {
        let text = rest.as_str();
        if text.starts_with(r"\p{") || text.starts_with(r"\P{") {
            let end = text.find('}').ok_or("this Unicode property lacks its `}`")? + 1;
            set.properties.push(text[..end].to_owned());
            rest = text[end..].chars();
            continue;
        }
        let Some(c) = rest.next() else { return Ok(set) };
        let first = code_of(c, &mut rest)?;
        let mut ahead = rest.clone();
        let last = match (ahead.next(), ahead.next()) {
            (Some('-'), Some(c)) => {
                rest = ahead;
                code_of(c, &mut rest)?
            }
            _ => first,
        };
        set.ranges.push(range(first, last)?);
    }
}

pub(super) fn range(first: u32, last: u32) -> Outcome<[u32; 2]> {
    if first <= last { Ok([first, last]) } else { Err("this range ends before it starts") }
}

/// Returns nothing if a code is a surrogate.
pub(super) fn text_of(codes: &[u32]) -> Option<String> {
    codes.iter().map(|&it| char::from_u32(it)).collect()
}

/// Appends what goes between the brackets of a class. That is nothing for a range of surrogates.
pub(super) fn append_range(regex: &mut String, range: [u32; 2], ignores_case: bool) {
    let [lower, upper] = [range.map(to_lower), range.map(to_upper)];
    // ANTLR adds the other case only if the ends are of one case, and as far apart in the other.
    let is_even = lower[0] <= lower[1]
        && upper[0] <= upper[1]
        && lower[1] - lower[0] == upper[1] - upper[0]
        && (lower[0] == range[0]) == (lower[1] == range[1]);
    let ranges =
        if ignores_case && is_even && lower != upper { &[lower, upper][..] } else { &[range] };
    for &[first, last] in ranges {
        let first = char::from_u32(first).unwrap_or('\u{e000}');
        let last = char::from_u32(last).unwrap_or('\u{d7ff}');
        if first <= last {
            append_character(regex, first);
        }
        if first < last {
            regex.push('-');
            append_character(regex, last);
        }
    }
}

pub(super) fn has_case(code: u32) -> bool {
    to_lower(code) != to_upper(code)
}

pub(super) fn append_character(regex: &mut String, c: char) {
    if c.is_ascii_alphanumeric() {
        regex.push(c);
    } else {
        // Writing to a string cannot fail.
        _ = write!(regex, r"\x{{{:X}}}", u32::from(c));
    }
}

/// `rest` follows `c`, and loses the rest of an escape.
fn code_of(c: char, rest: &mut Chars<'_>) -> Outcome<u32> {
    if c != '\\' {
        return Ok(c.into());
    }
    Ok(match rest.next() {
        Some('n') => 0x0A,
        Some('r') => 0x0D,
        Some('t') => 0x09,
        Some('b') => 0x08,
        Some('f') => 0x0C,
        Some('u') => {
            unicode_escape(rest).ok_or(r"expected an escape such as \u00E9 or \u{1F600}")?
        }
        Some(c) if !c.is_alphanumeric() => c.into(),
        _ => return Err("this has an escape that ANTLR does not know"),
    })
}

fn unicode_escape(rest: &mut Chars<'_>) -> Option<u32> {
    let text = rest.as_str();
    let (digits, after) = match text.strip_prefix('{') {
        Some(braced) => braced.split_once('}')?,
        None => text.split_at_checked(4)?,
    };
    *rest = after.chars();
    let code = u32::from_str_radix(digits, 16).ok()?;
    (code <= char::MAX.into() && !digits.starts_with('+')).then_some(code)
}

fn to_lower(code: u32) -> u32 {
    char::from_u32(code).and_then(|it| only(it.to_lowercase())).unwrap_or(code)
}

fn to_upper(code: u32) -> u32 {
    char::from_u32(code).and_then(|it| only(it.to_uppercase())).unwrap_or(code)
}

/// ANTLR does not take `ß` for `SS`.
fn only(mut characters: impl ExactSizeIterator<Item = char>) -> Option<u32> {
    if characters.len() == 1 { characters.next().map(u32::from) } else { None }
}
