//! What Lark's strings, ranges and regular expressions match. The last are Python's.

use std::fmt::Write;

use cfg_base::present::{Text, text};

use crate::lexer::characters::nearest_character;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Literal {
    String(String),
    /// This string ignores case.
    Caseless(String),
    /// It is in the syntax of the `regex` crate.
    Regex(String),
    /// No automaton can match it, since it has this feature.
    Irregular {
        written: String,
        feature: &'static str,
    },
}

pub(super) fn string(written: &str) -> Result<Literal, Text> {
    let (inside, flags) = written[1..].rsplit_once('"').unwrap_or_default();
    let text = evaluated(inside)?.replace(r"\\", r"\");
    Ok(if flags.is_empty() { Literal::String(text) } else { Literal::Caseless(text) })
}

pub(super) fn range(first: &str, last: &str) -> Result<Literal, Text> {
    let end = |written| match string(written)? {
        Literal::String(text) if text.chars().count() == 1 => Ok(regex_syntax::escape(&text)),
        _ => Err(text!("each end of a range is one character, as in `\"a\"..\"z\"`")),
    };
    Ok(Literal::Regex(format!("[{}-{}]", end(first)?, end(last)?)))
}

pub(super) fn regex(written: &str) -> Result<Literal, Text> {
    let (inside, flags) = written[1..].rsplit_once('/').unwrap_or_default();
    let python = evaluated(inside)?;
    let mut translation = Translation {
        rest: &python,
        regex: String::new(),
        is_verbose: flags.contains('x'),
        has_lines: flags.contains('m'),
    };
    if let Err(feature) = translation.run() {
        return Ok(Literal::Irregular { written: written.to_owned(), feature });
    }
    let flags: String = "ims".chars().filter(|&it| flags.contains(it)).collect();
    let regex = translation.regex;
    Ok(Literal::Regex(if flags.is_empty() { regex } else { format!("(?{flags}:{regex})") }))
}

/// Lark replaces some escapes before Python's `re` sees them, so `\x2E` in a pattern is a dot that
/// matches anything. It also drops one of two backslashes before a quote.
fn evaluated(inside: &str) -> Result<String, Text> {
    if inside.is_empty() {
        return Err(text!("Lark has no empty terminals; an empty alternative has nothing in it"));
    }
    let (mut text, mut rest) = (String::new(), inside);
    while let Some((before, after)) = rest.split_once('\\') {
        text += before;
        let mut characters = after.chars();
        let letter = characters.next().unwrap_or('\\');
        rest = characters.as_str();
        match letter {
            'n' => text.push('\n'),
            'r' => text.push('\r'),
            't' => text.push('\t'),
            'f' => text.push('\u{c}'),
            '"' => text.push('"'),
            '\\' if rest.starts_with('"') => text.push('\\'),
            'x' | 'u' | 'U' => {
                let count =
                    [('x', 2), ('u', 4)].iter().find(|it| it.0 == letter).map_or(8, |it| it.1);
                let digits =
                    rest.get(..count).filter(|it| it.chars().all(|c| c.is_ascii_hexdigit()));
                let Some(code) = digits.and_then(|it| u32::from_str_radix(it, 16).ok()) else {
                    return Err(text!(
                        "expected {count} hexadecimal digits after `\\{letter}`",
                        count,
                        letter
                    ));
                };
                text.push(nearest_character(code));
                rest = &rest[count..];
            }
            _ => text.extend(['\\', letter]),
        }
    }
    Ok(text + rest)
}

/// It goes from Python's syntax to that of the `regex` crate. An error names a feature that this
/// lacks. What is wrong in both is left for that crate to find.
struct Translation<'a> {
    rest: &'a str,
    regex: String,
    is_verbose: bool,
    /// `$` is the end of any line.
    has_lines: bool,
}

impl Translation<'_> {
    fn run(&mut self) -> Result<(), &'static str> {
        while let Some(c) = self.next() {
            match c {
                '\\' => self.escape(false)?,
                '[' => self.class()?,
                '(' if self.eat("?") => self.extension()?,
                '*' | '+' | '?' if self.rest.starts_with('+') => return Err("a possessive repeat"),
                '{' => self.count()?,
                '$' if !self.has_lines => return Err("an anchor that looks ahead"),
                '#' if self.is_verbose => self.pass('\n'),
                _ if self.is_verbose && c.is_ascii_whitespace() => {}
                _ => self.regex.push(c),
            }
        }
        Ok(())
    }

    /// `(?` has been read.
    fn extension(&mut self) -> Result<(), &'static str> {
        let starts_with = |marks: &[&str]| marks.iter().any(|it| self.rest.starts_with(it));
        if starts_with(&["=", "!", "<=", "<!"]) {
            return Err("look-around");
        } else if starts_with(&["P=", "("]) {
            return Err("a back-reference");
        } else if starts_with(&[">"]) {
            return Err("an atomic group");
        }
        if self.eat("#") {
            self.pass(')');
        } else if self.eat("P<") {
            // Two terminals that are joined may well have groups of one name.
            self.pass('>');
            self.regex += "(?:";
        } else {
            let flags = self.rest.split(|c: char| !c.is_ascii_alphabetic() && c != '-').next();
            let flags = flags.unwrap_or_default();
            if flags.contains(['a', 'L', 'x']) {
                return Err("a flag that changes its syntax or its classes");
            }
            self.has_lines |= flags.contains('m');
            self.regex += "(?";
        }
        Ok(())
    }

    /// A brace that starts no count stands for itself.
    fn count(&mut self) -> Result<(), &'static str> {
        let after = self.rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == ',');
        let bounds = &self.rest[..self.rest.len() - after.len()];
        if bounds.is_empty() || bounds.matches(',').count() > 1 || !after.starts_with('}') {
            self.regex += r"\{";
            return Ok(());
        }
        let least = if bounds.starts_with(',') { "0" } else { "" };
        let _ = write!(self.regex, "{{{least}{bounds}}}");
        self.rest = &after[1..];
        if self.rest.starts_with('+') { Err("a possessive repeat") } else { Ok(()) }
    }

    /// Python's classes do not nest, and have no operators.
    fn class(&mut self) -> Result<(), &'static str> {
        let opening = if self.eat("^") { "[^" } else { "[" };
        self.regex += opening;
        let mut is_first = true;
        while let Some(c) = self.next() {
            if c == ']' && !is_first {
                self.regex.push(']');
                break;
            }
            is_first = false;
            self.member(c)?;
            if !self.rest.starts_with("-]") && self.eat("-") {
                self.regex.push('-');
                self.next().map_or(Ok(()), |last| self.member(last))?;
            }
        }
        Ok(())
    }

    fn member(&mut self, c: char) -> Result<(), &'static str> {
        if c == '\\' {
            return self.escape(true);
        }
        self.push_literal(c);
        Ok(())
    }

    fn escape(&mut self, is_in_class: bool) -> Result<(), &'static str> {
        let digits = self.rest.bytes().take(3).take_while(|it| (b'0'..b'8').contains(it)).count();
        if digits == 3 || (digits > 0 && (is_in_class || self.rest.starts_with('0'))) {
            let (octal, rest) = self.rest.split_at(digits);
            self.rest = rest;
            self.push_literal(nearest_character(u32::from_str_radix(octal, 8).unwrap_or(0)));
            return Ok(());
        }
        match self.next().unwrap_or('\\') {
            '1'..='9' => return Err("a back-reference"),
            'N' => return Err("a character by its name"),
            'b' if is_in_class => self.push_literal('\u{8}'),
            'Z' => self.regex += r"\z",
            letter @ ('p' | 'P') if self.eat("{") => {
                let (name, rest) = self.rest.split_once('}').unwrap_or_default();
                let _ = write!(self.regex, r"\{letter}{{{name}}}");
                self.rest = rest;
            }
            letter if letter.is_ascii_alphabetic() => self.regex.extend(['\\', letter]),
            other => self.push_literal(other),
        }
        Ok(())
    }

    fn push_literal(&mut self, c: char) {
        regex_syntax::escape_into(c.encode_utf8(&mut [0; 4]), &mut self.regex);
    }

    fn next(&mut self) -> Option<char> {
        let c = self.rest.chars().next()?;
        self.rest = &self.rest[c.len_utf8()..];
        Some(c)
    }

    fn eat(&mut self, mark: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(mark) else { return false };
        self.rest = rest;
        true
    }

    /// Passes all up to and with `end`.
    fn pass(&mut self, end: char) {
        self.rest = self.rest.split_once(end).map_or("", |it| it.1);
    }
}
