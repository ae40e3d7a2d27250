//! Python's regular expressions: what they match, how long a match can be, and what `re` refuses.

use cfg_base::limits::MAX_NESTING;
use cfg_base::present::{Text, text};

use crate::count::Count;
use crate::lexer::Extension;
use crate::lexer::characters::nearest_character;
use crate::lexer::regex::{PYTHON_SPACE, PYTHON_WORD};

/// A pattern in the syntax of the `regex` crate.
#[derive(Default)]
pub(super) struct Translation {
    pub(super) regex: String,
    pub(super) widths: Widths,
    /// It has an [`Extension`], such as look-around.
    pub(super) is_irregular: bool,
}

/// The bounds on the characters of a match. They sort as Lark compares them.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Widths {
    pub(super) most: usize,
    pub(super) least: usize,
}

pub(super) enum Failure {
    /// Python refuses it, and the clause says why.
    Invalid(Text),
    /// It has this feature, which is not matched here.
    Unsupported(&'static str),
}

#[derive(Clone, Copy, Default)]
struct Flags {
    ignores_case: bool,
    has_lines: bool,
    dot_matches_all: bool,
    is_verbose: bool,
    is_ascii: bool,
}

struct Translator<'a> {
    rest: &'a str,
    flags: Flags,
    done: Translation,
    /// The capturing groups so far, each with its name, and its widths once it is closed.
    groups: Vec<(Option<&'a str>, Option<Widths>)>,
    /// Whether groups must keep their numbers, for a back-reference.
    keeps_groups: bool,
    depth: usize,
}

/// What an escape stands for within a class or outside one.
enum Member {
    Character(char),
    Class(String),
}

const NONE: Widths = Widths { most: 0, least: 0 };
const ONE: Widths = Widths { most: 1, least: 1 };

pub(super) fn translate(python: &str) -> Result<Translation, Failure> {
    let may_refer_back = |(at, _)| python[at + 1..].starts_with(|c: char| c.is_ascii_digit());
    let mut translator = Translator {
        rest: python,
        flags: Flags::default(),
        done: Translation::default(),
        groups: Vec::new(),
        keeps_groups: python.contains("(?P=") || python.match_indices('\\').any(may_refer_back),
        depth: 0,
    };
    translator.global_flags()?;
    let widths = translator.choices()?;
    if !translator.rest.is_empty() {
        return Err(invalid(text!("a `)` closes nothing")));
    }
    Ok(Translation { widths, ..translator.done })
}

fn invalid(reason: impl Into<Text>) -> Failure {
    Failure::Invalid(reason.into())
}

impl<'a> Translator<'a> {
    /// Reads groups such as `(?i)`, which may stand only at the very start.
    fn global_flags(&mut self) -> Result<(), Failure> {
        while let Some((letters, rest)) =
            self.rest.strip_prefix("(?").and_then(|inside| inside.split_once(')'))
            && !letters.is_empty()
            && letters.chars().all(|letter| "aimsux".contains(letter))
        {
            letters.chars().try_for_each(|letter| self.flags.set(letter, true))?;
            self.rest = rest;
        }
        if self.flags.ignores_case {
            self.done.regex += "(?i)";
        }
        Ok(())
    }

    fn choices(&mut self) -> Result<Widths, Failure> {
        let mut widths = self.sequence()?;
        while self.eat("|") {
            self.done.regex.push('|');
            let Widths { most, least } = self.sequence()?;
            widths = Widths { most: widths.most.max(most), least: widths.least.min(least) };
        }
        Ok(widths)
    }

    fn sequence(&mut self) -> Result<Widths, Failure> {
        let mut sum = NONE;
        loop {
            self.skip_comments();
            if self.rest.is_empty() || self.rest.starts_with(['|', ')']) {
                return Ok(sum);
            }
            let Widths { most, least } = self.repeat()?;
            sum.most = sum.most.saturating_add(most);
            sum.least = sum.least.saturating_add(least);
        }
    }

    fn repeat(&mut self) -> Result<Widths, Failure> {
        let nothing_to_repeat = || invalid("a repeat has nothing before it to repeat");
        if self.count()?.is_some() {
            return Err(nothing_to_repeat());
        }
        let start = self.done.regex.len();
        let is_anchor =
            ["^", "$", r"\A", r"\Z", r"\b", r"\B"].iter().any(|mark| self.rest.starts_with(mark));
        let round = self.atom()?;
        self.skip_comments();
        let Some((least, most)) = self.count()? else { return Ok(round) };
        if is_anchor {
            return Err(nothing_to_repeat());
        }
        self.done.regex += &Count { least, most }.suffix();
        if self.eat("?") {
            self.done.regex.push('?');
        } else if self.eat("+") {
            let repeat = self.done.regex.split_off(start);
            self.open(Extension::Atomic);
            self.done.regex.extend([&repeat, ")"]);
        }
        Ok(Widths {
            most: round.most.saturating_mul(most.map_or(usize::MAX, |most| most as usize)),
            least: round.least.saturating_mul(least as usize),
        })
    }

    /// Reads `?`, `*`, `+` or bounds such as `{2,5}`. Any other brace stands for itself.
    fn count(&mut self) -> Result<Option<(u32, Option<u32>)>, Failure> {
        for (mark, count) in [("?", (0, Some(1))), ("*", (0, None)), ("+", (1, None))] {
            if self.eat(mark) {
                return Ok(Some(count));
            }
        }
        let Some(inside) = self.rest.strip_prefix('{') else { return Ok(None) };
        let after = inside.trim_start_matches(|c: char| c.is_ascii_digit() || c == ',');
        let bounds = &inside[..inside.len() - after.len()];
        if bounds.is_empty() || bounds.matches(',').count() > 1 || !after.starts_with('}') {
            return Ok(None);
        }
        self.rest = &after[1..];
        let number =
            |digits: &str| (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX));
        let (least, most) = bounds.split_once(',').unwrap_or((bounds, bounds));
        let least = number(least).unwrap_or(0);
        if number(most).is_some_and(|most| most < least) {
            return Err(invalid(text!("the bounds `{{{bounds}}}` are in the wrong order", bounds)));
        }
        Ok(Some((least, number(most))))
    }

    fn atom(&mut self) -> Result<Widths, Failure> {
        let (regex, widths) = match self.next().unwrap_or_default() {
            '(' => return self.group(),
            '[' => return self.class(),
            '\\' if self.eat("A") => (r"\A", NONE),
            '\\' if self.eat("Z") => (r"\z", NONE),
            '\\' if self.eat("b") => (r"\b", NONE),
            '\\' if self.eat("B") => (r"\B", NONE),
            '\\' => return self.escaped_atom(),
            '.' if self.flags.dot_matches_all => ("(?s:.)", ONE),
            '.' => (".", ONE),
            '^' if self.flags.has_lines => ("(?m:^)", NONE),
            '^' => (r"\A", NONE),
            '$' if self.flags.has_lines => ("(?m:$)", NONE),
            '$' => {
                self.open(Extension::Ahead { matches: true });
                (r"\n?\z)", NONE)
            }
            other => {
                self.push(&Member::Character(other));
                ("", ONE)
            }
        };
        self.done.regex += regex;
        Ok(widths)
    }

    /// Reads all that follows a `(`.
    fn group(&mut self) -> Result<Widths, Failure> {
        if !self.eat("?") {
            return self.capture(None);
        }
        if self.eat("P<") {
            let name = self.group_name('>')?;
            if self.groups.iter().any(|group| group.0 == Some(name)) {
                return Err(invalid(text!("two groups have the name `{name}`", name)));
            }
            return self.capture(Some(name));
        }
        if self.eat("P=") {
            let name = self.group_name(')')?;
            return self.back_reference(self.groups.iter().position(|group| group.0 == Some(name)));
        }
        if self.eat(">") {
            self.open(Extension::Atomic);
            return self.inside();
        }
        for (mark, matches) in [("=", true), ("!", false)] {
            if self.eat(mark) {
                self.open(Extension::Ahead { matches });
                return self.inside().map(|_| NONE);
            }
            if self.eat(&format!("<{mark}")) {
                return self.look_behind(matches);
            }
        }
        match self.rest.chars().next() {
            Some('(') => Err(Failure::Unsupported("a conditional group")),
            Some('<') => Err(invalid(text!("a group with a name starts with `(?P<`"))),
            _ => self.group_with_flags(),
        }
    }

    fn capture(&mut self, name: Option<&'a str>) -> Result<Widths, Failure> {
        let group = self.groups.len();
        self.groups.push((name, None));
        if self.keeps_groups {
            self.done.regex += &Extension::Capture { group }.opening(self.rest.len());
        } else {
            self.done.regex += "(?:";
        }
        let widths = self.inside()?;
        self.groups[group].1 = Some(widths);
        Ok(widths)
    }

    fn look_behind(&mut self, matches: bool) -> Result<Widths, Failure> {
        let start = self.done.regex.len();
        let Widths { most, least } = self.inside()?;
        if most != least {
            return Err(invalid("all matches of a look-behind must be equally long"));
        }
        // Only now is it known how far it looks back.
        let inside = self.done.regex.split_off(start);
        self.open(Extension::Behind { matches, width: most });
        self.done.regex += &inside;
        Ok(NONE)
    }

    /// Reads the rest of `(?:…)`, `(?i:…)` or `(?s-i:…)`.
    fn group_with_flags(&mut self) -> Result<Widths, Failure> {
        let outer = self.flags;
        let mut is_on = true;
        loop {
            match self.next() {
                Some(':') => break,
                Some('-') if is_on => is_on = false,
                Some(')') | None => {
                    return Err(invalid(text!(
                        "flags such as `(?i)` must start the whole pattern; `(?i:…)` can stand anywhere"
                    )));
                }
                Some(letter) => self.flags.set(letter, is_on)?,
            }
        }
        self.done.regex += if self.flags.ignores_case { "(?i:" } else { "(?-i:" };
        let widths = self.inside()?;
        self.flags = outer;
        Ok(widths)
    }

    /// Reads the choices of a group, and its `)`.
    fn inside(&mut self) -> Result<Widths, Failure> {
        self.depth += 1;
        if self.depth > 2 * MAX_NESTING {
            return Err(Failure::Unsupported("groups that nest deeper than the limit"));
        }
        let widths = self.choices()?;
        self.depth -= 1;
        self.done.regex.push(')');
        if self.eat(")") { Ok(widths) } else { Err(invalid(text!("a `(` is not closed"))) }
    }

    fn group_name(&mut self, end: char) -> Result<&'a str, Failure> {
        let (name, rest) = self.rest.split_once(end).unwrap_or_default();
        self.rest = rest;
        let is_name = name.starts_with(|c: char| !c.is_numeric())
            && name.chars().all(|c| c.is_alphanumeric() || c == '_');
        if is_name { Ok(name) } else { Err(invalid("the name of a group must be an identifier")) }
    }

    fn back_reference(&mut self, group: Option<usize>) -> Result<Widths, Failure> {
        let closed = group.and_then(|group| Some((group, self.groups.get(group)?.1?)));
        let (group, widths) =
            closed.ok_or_else(|| invalid("a back-reference names no group that ends before it"))?;
        let ignores_case = self.flags.ignores_case;
        self.open(Extension::Again { group, ignores_case });
        // The `regex` crate would drop the repeats of a group that is empty.
        self.done.regex += ".)";
        Ok(widths)
    }

    /// Python's classes do not nest, and have no operators.
    fn class(&mut self) -> Result<Widths, Failure> {
        let opening = if self.eat("^") { "[^" } else { "[" };
        self.done.regex += opening;
        // A `]` that comes first stands for itself.
        loop {
            let first = self.member()?;
            self.push(&first);
            if !self.rest.starts_with("-]") && self.eat("-") {
                let last = self.member()?;
                if !matches!((&first, &last), (Member::Character(a), Member::Character(z)) if a <= z)
                {
                    return Err(invalid("a range must go from a character to a later one"));
                }
                self.done.regex.push('-');
                self.push(&last);
            }
            if self.eat("]") {
                self.done.regex.push(']');
                return Ok(ONE);
            }
        }
    }

    fn member(&mut self) -> Result<Member, Failure> {
        match self.next().ok_or_else(|| invalid(text!("a `[` is not closed")))? {
            '\\' if self.eat("b") => Ok(Member::Character('\u{8}')),
            '\\' => self.escape(),
            other => Ok(Member::Character(other)),
        }
    }

    /// Outside a class, `\1` refers to a group, and `\101` is a character.
    fn escaped_atom(&mut self) -> Result<Widths, Failure> {
        let digits = self.digits(10, 2);
        if digits.is_empty() || digits.starts_with('0') || self.digits(8, 3).len() == 3 {
            let member = self.escape()?;
            self.push(&member);
            return Ok(ONE);
        }
        self.rest = &self.rest[digits.len()..];
        self.back_reference(digits.parse::<usize>().ok().map(|number| number - 1))
    }

    /// Reads what follows a backslash.
    fn escape(&mut self) -> Result<Member, Failure> {
        if let length @ 1.. = self.digits(8, 3).len() {
            return self.code(8, length);
        }
        let letter = self.next().ok_or_else(|| invalid("it ends with a backslash"))?;
        let members = match (letter.to_ascii_lowercase(), self.flags.is_ascii) {
            ('d', true) => "0-9",
            ('d', false) => r"\d",
            ('s', true) => r"\t-\r\x20",
            ('s', false) => PYTHON_SPACE,
            ('w', true) => "0-9A-Za-z_",
            ('w', false) => PYTHON_WORD,
            _ => return self.other_escape(letter),
        };
        let negation = if letter.is_ascii_uppercase() { "^" } else { "" };
        Ok(Member::Class(format!("[{negation}{members}]")))
    }

    fn other_escape(&mut self, letter: char) -> Result<Member, Failure> {
        Ok(Member::Character(match letter {
            'x' => return self.code(16, 2),
            'u' => return self.code(16, 4),
            'U' => return self.code(16, 8),
            'N' => return Err(Failure::Unsupported("a character by its name")),
            // Lark takes Unicode's categories under its option `regex`.
            'p' | 'P' if self.eat("{") => {
                let (name, rest) = self.rest.split_once('}').unwrap_or_default();
                self.rest = rest;
                return Ok(Member::Class(format!(r"\{letter}{{{name}}}")));
            }
            'a' => '\u{7}',
            'f' => '\u{c}',
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'v' => '\u{b}',
            _ if letter.is_ascii_alphanumeric() => {
                return Err(invalid(text!("there is no escape `\\{letter}`", letter)));
            }
            _ => letter,
        }))
    }

    fn code(&mut self, radix: u32, length: usize) -> Result<Member, Failure> {
        let digits = self.digits(radix, length);
        self.rest = &self.rest[digits.len()..];
        let most = if radix == 8 { 0o377 } else { u32::from(char::MAX) };
        match u32::from_str_radix(digits, radix) {
            Ok(code) if digits.len() == length && code <= most => {
                Ok(Member::Character(nearest_character(code)))
            }
            _ => Err(invalid("an escape has too few digits, or too great a number")),
        }
    }

    /// Returns the digits that come next, up to `most` of them.
    fn digits(&self, radix: u32, most: usize) -> &'a str {
        &self.rest[..self.rest.chars().take(most).take_while(|c| c.is_digit(radix)).count()]
    }

    fn skip_comments(&mut self) {
        let is_verbose = self.flags.is_verbose;
        loop {
            if is_verbose {
                self.rest = self.rest.trim_start_matches([' ', '\t', '\n', '\r', '\u{b}', '\u{c}']);
            }
            let end = match self.rest.as_bytes() {
                [b'(', b'?', b'#', ..] => ')',
                [b'#', ..] if is_verbose => '\n',
                _ => return,
            };
            self.rest = self.rest.split_once(end).map_or("", |(_, rest)| rest);
        }
    }

    fn open(&mut self, extension: Extension) {
        self.done.is_irregular = true;
        self.done.regex += &extension.opening(self.rest.len());
    }

    fn push(&mut self, member: &Member) {
        match member {
            Member::Class(class) => self.done.regex += class,
            Member::Character(c) => {
                regex_syntax::escape_into(c.encode_utf8(&mut [0; 4]), &mut self.done.regex);
            }
        }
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
}

impl Flags {
    fn set(&mut self, letter: char, is_on: bool) -> Result<(), Failure> {
        match letter {
            'i' => self.ignores_case = is_on,
            'm' => self.has_lines = is_on,
            's' => self.dot_matches_all = is_on,
            'x' => self.is_verbose = is_on,
            'a' | 'u' if is_on => self.is_ascii = letter == 'a',
            _ => return Err(invalid(text!("there is no flag `{letter}`", letter))),
        }
        Ok(())
    }
}
