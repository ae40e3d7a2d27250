//! What Flex's patterns match.
//!
//! Flex reads bytes, and we read characters. So `.` takes a whole character, a byte that starts a
//! character in UTF-8 stands for all that start so, and a byte that continues one stands for nothing.

use cfg_base::limits::MAX_NESTING;
use cfg_base::present::{Text, text};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition};
use rustc_hash::FxHashMap;

use crate::lexer::characters::{nearest_character, positions};

pub(super) struct RulePattern {
    /// It starts with `^`.
    pub(super) is_anchored: bool,
    pub(super) hir: Hir,
    /// What follows the `/`, or the line end for a `$`.
    pub(super) context: Option<Hir>,
}

/// The named patterns of the first section, such as `DIGIT [0-9]`.
pub(super) struct Definitions<'t> {
    pub(super) texts: FxHashMap<&'t str, &'t str>,
    /// How many more bytes may be copied to write them out.
    pub(super) room: usize,
}

/// The letters of `(?isx:…)`.
#[derive(Clone, Copy, Default)]
struct Flags {
    ignores_case: bool,
    dot_matches_all: bool,
    skips_space: bool,
}

struct Parser<'p> {
    rest: &'p str,
    flags: Flags,
    depth: usize,
}

/// One member of a string or a class.
#[derive(Clone, Copy)]
enum Unit {
    Character(char),
    /// An escape beyond ASCII, such as `\xC3`.
    Byte(u8),
}

/// Measures the pattern that `text` starts with. It ends at white space, except within `(?x:…)`.
pub(super) fn length_of(text: &str) -> usize {
    let mut at = 0;
    let mut open_brackets = 0_usize;
    let mut skips_space = false;
    while let Some(first) = text[at..].chars().next() {
        match first {
            '(' => {
                let flags = text[at..].strip_prefix("(?").unwrap_or_default().chars();
                skips_space |= flags.take_while(|c| "isx#".contains(*c)).any(|c| "x#".contains(c));
                open_brackets += 1;
            }
            ')' => open_brackets = open_brackets.saturating_sub(1),
            ' ' | '\t' | '\r' | '\n' if !skips_space => break,
            _ => {}
        }
        skips_space &= open_brackets > 0;
        at += piece_length(&text[at..]);
    }
    at
}

/// Measures an escape, a string, a class or else one character. None goes past the end of its line.
fn piece_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let (mut at, closing) = match bytes {
        [b'"', ..] => (1, b'"'),
        [b'[', b'^', b']', ..] => (3, b']'),
        [b'[', b']', ..] => (2, b']'),
        [b'[', ..] => (1, b']'),
        [b'\\', next, ..] if !b"\r\n".contains(next) => return 1 + piece_of_one(&text[1..]),
        _ => return piece_of_one(text),
    };
    loop {
        at += match bytes[at..] {
            [] | [b'\r' | b'\n', ..] => return at,
            [byte, ..] if byte == closing => return at + 1,
            [b'\\', next, ..] if !b"\r\n".contains(&next) => 2,
            [b'[', b':', ..] if closing == b']' => {
                class_name(&text[at..]).map_or(1, |name| name.len() + 4)
            }
            _ => 1,
        };
    }
}

fn piece_of_one(text: &str) -> usize {
    text.chars().next().map_or(0, char::len_utf8)
}

/// Returns `alpha` for a text that starts with `[:alpha:]`.
fn class_name(text: &str) -> Option<&str> {
    let inside = text.strip_prefix("[:")?;
    let rest = inside.trim_start_matches(|c: char| c == '^' || c.is_ascii_alphabetic());
    rest.starts_with(":]").then(|| &inside[..inside.len() - rest.len()])
}

/// Returns the name of a definition or start condition that `text` starts with, which may be empty.
pub(super) fn name_at(text: &str) -> &str {
    let is_letter = |c: char| c.is_ascii_alphabetic() || c == '_';
    let rest = text.trim_start_matches(|c: char| is_letter(c) || c.is_ascii_digit() || c == '-');
    if text.starts_with(is_letter) { &text[..text.len() - rest.len()] } else { "" }
}

/// Returns the character of a constant in C, such as `'\n'`.
pub(super) fn character_of(constant: &str) -> Option<char> {
    let mut parser = Parser { rest: constant.get(1..)?, flags: Flags::default(), depth: 0 };
    match parser.unit()? {
        Unit::Character(c) if parser.rest == "'" => Some(c),
        _ => None,
    }
}

impl Definitions<'_> {
    /// The error is a message.
    pub(super) fn parse(&mut self, written: &str, ignores_case: bool) -> Result<RulePattern, Text> {
        let mut expanded = String::new();
        self.expand(written, 0, &mut expanded)?;
        let flags = Flags { ignores_case, ..Flags::default() };
        let mut parser = Parser { rest: &expanded, flags, depth: 0 };
        let is_anchored = parser.eat("^");
        let hir = parser.choice()?;
        let context = match parser.rest {
            "$" => Some(Hir::literal(*b"\n")),
            _ => parser.eat("/").then(|| parser.choice()).transpose()?,
        };
        match parser.rest {
            "" => Ok(RulePattern { is_anchored, hir, context }),
            "$" if context == Some(Hir::literal(*b"\n")) => {
                Ok(RulePattern { is_anchored, hir, context })
            }
            ")" => Err(text!("this pattern has a `)` too many")),
            _ if parser.rest.starts_with(['/', '$']) => {
                Err(text!("a pattern has only one trailing context, with `/` or `$`"))
            }
            _ => Err(parser.unexpected()),
        }
    }

    /// Like Flex, this puts a definition in brackets unless it starts with `^` or ends with `$`.
    fn expand(&mut self, mut rest: &str, depth: usize, expanded: &mut String) -> Result<(), Text> {
        if depth > MAX_NESTING {
            return Err(text!("a definition in this pattern uses itself, or they nest too deep"));
        }
        self.room = (self.room.checked_sub(rest.len()))
            .ok_or("written out, the definitions up to here would pass their size limit")?;
        while !rest.is_empty() {
            let name = rest.strip_prefix('{').map_or("", name_at);
            if name.is_empty() || !rest[1 + name.len()..].starts_with('}') {
                let piece;
                (piece, rest) = rest.split_at(piece_length(rest));
                *expanded += piece;
                continue;
            }
            rest = &rest[name.len() + 2..];
            let text =
                *self.texts.get(name).ok_or_else(|| text!("`{name}` has no definition", name))?;
            let is_bare = text.starts_with('^') || text.ends_with('$');
            expanded.extend((!is_bare).then_some('('));
            self.expand(text, depth + 1, expanded)?;
            expanded.extend((!is_bare).then_some(')'));
        }
        Ok(())
    }
}

impl RulePattern {
    /// Returns the pattern for the end of the text, which is written `<<EOF>>`.
    pub(super) fn end() -> Self {
        Self { is_anchored: false, hir: Hir::look(Look::End), context: None }
    }
}

impl Parser<'_> {
    fn choice(&mut self) -> Result<Hir, Text> {
        let mut choices = vec![self.sequence()?];
        while self.eat("|") {
            choices.push(self.sequence()?);
        }
        Ok(Hir::alternation(choices))
    }

    fn sequence(&mut self) -> Result<Hir, Text> {
        let mut parts = Vec::new();
        loop {
            self.skip_comments();
            if matches!(self.rest, "" | "$") || self.rest.starts_with(['|', ')', '/']) {
                return if parts.is_empty() {
                    Err(self.unexpected())
                } else {
                    Ok(Hir::concat(parts))
                };
            }
            let mut part = self.atom()?;
            let mut depth = self.depth;
            while let Some((min, max)) = self.count()? {
                depth = deeper(depth)?;
                part = Hir::repetition(Repetition { min, max, greedy: true, sub: part.into() });
            }
            parts.push(part);
        }
    }

    /// Reads `*`, `+`, `?` or a count such as `{2,5}`, if one follows.
    fn count(&mut self) -> Result<Option<(u32, Option<u32>)>, Text> {
        self.skip_comments();
        for (mark, count) in [("*", (0, None)), ("+", (1, None)), ("?", (0, Some(1)))] {
            if self.eat(mark) {
                return Ok(Some(count));
            }
        }
        if !self.eat("{") {
            return Ok(None);
        }
        let least = self.number();
        let most = if self.eat(",") { self.number() } else { least };
        match least.filter(|_| self.eat("}")) {
            Some(least) if most.is_none_or(|most| least <= most && most > 0) => {
                Ok(Some((least, most)))
            }
            _ => {
                Err("expected the name of a definition in these braces, or a count that rises"
                    .into())
            }
        }
    }

    fn atom(&mut self) -> Result<Hir, Text> {
        if self.eat("(") {
            return self.group();
        }
        if self.eat(".") {
            let mut others =
                if self.flags.dot_matches_all { ClassUnicode::empty() } else { range('\n', '\n') };
            others.negate();
            return Ok(class(others));
        }
        if self.rest.starts_with('[') {
            return self.classes();
        }
        if self.eat("\"") {
            let mut parts = Vec::new();
            while !self.eat("\"") {
                let unit = self.unit().ok_or_else(|| text!("a `\"` is never closed"))?;
                parts.push(self.matching(unit));
            }
            return Ok(Hir::concat(parts));
        }
        let is_mark = self.rest.starts_with(['*', '+', '?', '{', '}', ' ', '\t']);
        let unit = if is_mark { None } else { self.unit() };
        unit.map(|unit| self.matching(unit)).ok_or_else(|| self.unexpected())
    }

    fn group(&mut self) -> Result<Hir, Text> {
        let outer = self.flags;
        if self.eat("?") {
            let (letters, rest) = self.rest.split_once(':').ok_or_else(|| self.unexpected())?;
            let mut is_on = true;
            for letter in letters.chars() {
                match letter {
                    '-' => is_on = false,
                    'i' => self.flags.ignores_case = is_on,
                    's' => self.flags.dot_matches_all = is_on,
                    'x' => self.flags.skips_space = is_on,
                    _ => return Err(text!("only `i`, `s` and `x` can stand between `(?` and `:`")),
                }
            }
            self.rest = rest;
        }
        self.depth = deeper(self.depth)?;
        let inside = self.choice()?;
        self.depth -= 1;
        self.flags = outer;
        match self.rest.chars().next() {
            Some('/') => Err(text!("a `/` for trailing context cannot stand within brackets")),
            _ if self.eat(")") => Ok(inside),
            _ => Err(text!("a `(` is never closed")),
        }
    }

    /// Reads a class, and any that `{-}` takes away or `{+}` adds.
    fn classes(&mut self) -> Result<Hir, Text> {
        let mut set = self.class()?;
        // Only bytes that continue a character leave a written class empty.
        if set.ranges().is_empty() {
            return Ok(Hir::empty());
        }
        loop {
            if self.eat("{-}") {
                set.difference(&self.class()?);
            } else if self.eat("{+}") {
                set.union(&self.class()?);
            } else {
                return Ok(class(set));
            }
        }
    }

    fn class(&mut self) -> Result<ClassUnicode, Text> {
        if !self.eat("[") {
            return Err(self.unexpected());
        }
        let is_negated = self.eat("^");
        let unclosed = || text!("a `[` is never closed");
        let mut ranges = Vec::new();
        loop {
            if let Some(name) = class_name(self.rest) {
                let named =
                    regex_syntax::parse(&format!("[[:{}:]]", name.to_ascii_lowercase())).ok();
                let set = named.filter(|_| !matches!(name, "" | "word" | "ascii"));
                let set = set.and_then(|hir| positions(&hir)?.pop());
                ranges.extend(set.ok_or_else(|| text!("`[:{name}:]` is no class", name))?.iter());
                self.rest = &self.rest[name.len() + 4..];
            } else {
                let first = self.unit().ok_or_else(unclosed)?;
                let is_range = !self.rest.starts_with("-]") && self.eat("-");
                let last = if is_range { self.unit().ok_or_else(unclosed)? } else { first };
                ranges.extend(between(first, last)?.iter());
            }
            if self.eat("]") {
                break;
            }
        }
        let mut set = self.folded(ClassUnicode::new(ranges));
        if is_negated {
            set.negate();
        }
        Ok(set)
    }

    /// Reads a character or an escape. Escapes that spell a character in UTF-8 count as one.
    fn unit(&mut self) -> Option<Unit> {
        let first = self.plain_unit()?;
        let Unit::Byte(lead) = first else { return Some(first) };
        let mut ahead = Parser { ..*self };
        let mut bytes = vec![lead];
        while let Some(Unit::Byte(byte)) = ahead.plain_unit().filter(|_| bytes.len() < 4) {
            bytes.push(byte);
            if let Some(c) = std::str::from_utf8(&bytes).ok().and_then(|text| text.chars().next()) {
                self.rest = ahead.rest;
                return Some(Unit::Character(c));
            }
        }
        Some(first)
    }

    fn plain_unit(&mut self) -> Option<Unit> {
        let is_escape = self.eat("\\");
        let code = match self.rest.as_bytes() {
            [b'0'..=b'7', ..] if is_escape => self.digits(8, 3),
            [b'x', digit, ..] if is_escape && digit.is_ascii_hexdigit() => {
                self.eat("x");
                self.digits(16, 2)
            }
            _ => None,
        };
        if let Some(byte) = code.map(|code| code as u8) {
            return Some(if byte.is_ascii() {
                Unit::Character(byte.into())
            } else {
                Unit::Byte(byte)
            });
        }
        let c = self.rest.chars().next()?;
        self.rest = &self.rest[c.len_utf8()..];
        let control = "abfnrtv".find(c).filter(|_| is_escape);
        Some(Unit::Character(control.map_or(c, |index| b"\x07\x08\x0C\n\r\t\x0B"[index].into())))
    }

    fn matching(&self, unit: Unit) -> Hir {
        match between(unit, unit) {
            Ok(set) if !set.ranges().is_empty() => class(self.folded(set)),
            _ => Hir::empty(),
        }
    }

    /// Flex knows the cases of ASCII only.
    fn folded(&self, mut set: ClassUnicode) -> ClassUnicode {
        if self.flags.ignores_case {
            let mut letters = set.clone();
            letters.intersect(&range('\0', '\x7F'));
            letters.case_fold_simple();
            letters.intersect(&range('\0', '\x7F'));
            set.union(&letters);
        }
        set
    }

    fn number(&mut self) -> Option<u32> {
        self.digits(10, 9)
    }

    fn digits(&mut self, radix: u32, most: usize) -> Option<u32> {
        let digits;
        let length = self.rest.chars().take(most).take_while(|c| c.is_digit(radix)).count();
        (digits, self.rest) = self.rest.split_at(length);
        u32::from_str_radix(digits, radix).ok()
    }

    fn skip_comments(&mut self) {
        loop {
            if self.flags.skips_space {
                self.rest = self.rest.trim_ascii_start();
            }
            let closing = if self.eat("(?#") {
                ")"
            } else if self.flags.skips_space && self.eat("/*") {
                "*/"
            } else {
                return;
            };
            self.rest = self.rest.split_once(closing).map_or("", |(_, rest)| rest);
        }
    }

    fn eat(&mut self, mark: &str) -> bool {
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn unexpected(&self) -> Text {
        match self.rest.chars().next() {
            None => "this pattern ends too early".into(),
            Some(' ' | '\t') => "a definition in this pattern has a space outside quotes".into(),
            Some(mark) => text!(
                "`{mark}` cannot stand here in a pattern; in quotes, it matches itself",
                mark = mark.to_string()
            ),
        }
    }
}

fn deeper(depth: usize) -> Result<usize, Text> {
    if depth < MAX_NESTING {
        return Ok(depth + 1);
    }
    Err(format!("this pattern nests deeper than the limit of {MAX_NESTING}").into())
}

/// Returns the characters of a range in a class.
fn between(first: Unit, last: Unit) -> Result<ClassUnicode, Text> {
    // The lowest code of the characters whose first byte is at least this one.
    let lowest = |byte: u32| match byte {
        ..0xC2 => 0x80,
        0xC2..0xE0 => (byte & 0x1F) << 6,
        0xE0..0xF0 => ((byte & 0x0F) << 12).max(0x800),
        0xF0..0xF5 => ((byte & 0x07) << 18).max(0x1_0000),
        _ => 0x11_0000,
    };
    let start = match first {
        Unit::Character(c) => u32::from(c),
        Unit::Byte(byte) => lowest(byte.into()),
    };
    let end = match last {
        Unit::Character(c) if u32::from(c) < start => {
            return Err("a range in this pattern runs backwards".into());
        }
        Unit::Character(c) => u32::from(c),
        Unit::Byte(byte) => lowest(u32::from(byte) + 1) - 1,
    };
    let is_empty = start > end;
    Ok(if is_empty {
        ClassUnicode::empty()
    } else {
        range(nearest_character(start), nearest_character(end))
    })
}

pub(super) fn range(first: char, last: char) -> ClassUnicode {
    ClassUnicode::new([ClassUnicodeRange::new(first, last)])
}

fn class(set: ClassUnicode) -> Hir {
    Hir::class(Class::Unicode(set))
}

/// Returns a pattern for those matches of `hir` whose first character is in `set`, if there are any.
pub(super) fn starting_with(hir: &Hir, set: &ClassUnicode) -> Option<Hir> {
    let choices: Vec<_> = match hir.kind() {
        HirKind::Alternation(choices) => {
            choices.iter().filter_map(|choice| starting_with(choice, set)).collect()
        }
        HirKind::Concat(parts) => {
            let can_be_empty = |part: &&Hir| part.properties().minimum_len() == Some(0);
            let leaders = parts.len().min(parts.iter().take_while(can_be_empty).count() + 1);
            let led_by = |index: usize| {
                let leader = starting_with(&parts[index], set)?;
                Some(Hir::concat([&[leader], &parts[index + 1..]].concat()))
            };
            (0..leaders).filter_map(led_by).collect()
        }
        HirKind::Repetition(repeat) => {
            let min = repeat.min.saturating_sub(1);
            let max = repeat.max.map(|max| max.saturating_sub(1));
            let later = Hir::repetition(Repetition { min, max, ..repeat.clone() });
            vec![Hir::concat(vec![starting_with(&repeat.sub, set)?, later])]
        }
        _ => {
            let mut sets = positions(hir)?;
            sets.first_mut()?.intersect(set);
            sets[0].ranges().first()?;
            vec![Hir::concat(sets.into_iter().map(class).collect())]
        }
    };
    (!choices.is_empty()).then(|| Hir::alternation(choices))
}
