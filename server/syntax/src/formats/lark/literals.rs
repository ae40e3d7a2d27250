//! Lark's strings, ranges and regular expressions, as the patterns that it hands to Python.

use cfg_base::present::{Text, text};

use crate::lexer::characters::nearest_character;

/// What a terminal matches. Two that are equal are one terminal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Literal {
    pub(super) is_string: bool,
    /// The text of a string, or else a regular expression in Python's syntax.
    pub(super) value: String,
    /// The letters after it, such as `i`, sorted.
    pub(super) flags: String,
}

impl Literal {
    pub(super) fn of_regex(value: String) -> Self {
        Self { is_string: false, value, flags: String::new() }
    }

    pub(super) fn ignores_case(&self) -> bool {
        self.flags.contains('i')
    }

    /// Writes it for Python, with its flags: `"a."i` is `(?i:a\.)`.
    pub(super) fn to_python(&self) -> String {
        let mut python = String::new();
        for c in self.value.chars() {
            if self.is_string && "()[]{}?*+-|^$\\.&~# \t\n\r\u{b}\u{c}".contains(c) {
                python.push('\\');
            }
            python.push(c);
        }
        self.flags.chars().fold(python, |inner, flag| format!("(?{flag}:{inner})"))
    }
}

pub(super) fn string(written: &str) -> Result<Literal, Text> {
    let (inside, flags) = written[1..].rsplit_once('"').unwrap_or_default();
    let value = evaluated(inside)?.replace(r"\\", r"\");
    Ok(Literal { is_string: true, value, flags: flags.to_owned() })
}

/// Lark puts the ends into a class just as they are written.
pub(super) fn range(first: &str, last: &str) -> Result<Literal, Text> {
    let [first, last] = [first, last].map(|written| {
        let inside = written[1..].strip_suffix('"').unwrap_or(written);
        if evaluated(inside)?.chars().count() == 1 {
            return Ok(inside);
        }
        Err(text!("each end of a range is one character, as in `\"a\"..\"z\"`"))
    });
    Ok(Literal::of_regex(format!("[{}-{}]", first?, last?)))
}

pub(super) fn regex(written: &str) -> Result<Literal, Text> {
    let (inside, flags) = written[1..].rsplit_once('/').unwrap_or_default();
    let flags = "ilmsux".chars().filter(|&flag| flags.contains(flag)).collect();
    Ok(Literal { is_string: false, value: evaluated(inside)?, flags })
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
