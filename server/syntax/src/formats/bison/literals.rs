//! What a number, a character or a string stands for.

use std::iter::Peekable;
use std::str::Chars;

/// A number too large to hold is as good as the largest.
pub(super) fn number(written: &str) -> usize {
    let parsed = match written.strip_prefix("0x").or(written.strip_prefix("0X")) {
        Some(digits) => usize::from_str_radix(digits, 16),
        None => written.parse(),
    };
    parsed.unwrap_or(usize::MAX)
}

/// `_("text")` is the same token as `"text"`.
pub(super) fn untranslated(written: &str) -> &str {
    written.strip_prefix("_(").and_then(|it| it.strip_suffix(')')).unwrap_or(written)
}

/// `written` has both of its quotes.
pub(super) fn text_of(written: &str) -> Result<String, &'static str> {
    let written = untranslated(written);
    let (mut characters, mut text) =
        (written[1..written.len() - 1].chars().peekable(), String::new());
    while let Some(character) = characters.next() {
        text.push(match character {
            '\\' => {
                escape(&mut characters).ok_or("this holds an escape that Bison does not know")?
            }
            _ => character,
        });
    }
    if written.starts_with('\'') && text.chars().count() != 1 {
        return Err("single quotes hold just one character; a longer token takes double quotes");
    }
    Ok(text)
}

fn escape(rest: &mut Peekable<Chars<'_>>) -> Option<char> {
    if rest.peek()?.is_digit(8) {
        return byte(rest, 8, 3);
    }
    match rest.next()? {
        'x' => byte(rest, 16, usize::MAX),
        'u' => byte(rest, 16, 4),
        'U' => byte(rest, 16, 8),
        'a' => Some('\x07'),
        'b' => Some('\x08'),
        'f' => Some('\x0C'),
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        'v' => Some('\x0B'),
        mark @ ('"' | '\'' | '?' | '\\') => Some(mark),
        _ => None,
    }
}

/// Bison takes the codes from 1 to 255.
fn byte(rest: &mut Peekable<Chars<'_>>, radix: u32, most_digits: usize) -> Option<char> {
    let digits: String =
        std::iter::from_fn(|| rest.next_if(|it| it.is_digit(radix))).take(most_digits).collect();
    u8::from_str_radix(&digits, radix).ok().filter(|&it| it > 0).map(char::from)
}
