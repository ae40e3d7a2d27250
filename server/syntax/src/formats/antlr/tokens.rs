//! Cuts a file into tokens, and those into statements, so that an error costs only one of them.

use cfg_base::text::{Span, is_word_character};
use logos::{Lexer, Logos};

use crate::formats::cursor::Token;

/// A repeat of anything but ASCII is left to a function, since `logos` would recurse for each round.
#[derive(Clone, Copy, Debug, PartialEq, Logos)]
#[logos(skip r"[ \t\r\n\x0C]+")]
pub(super) enum Kind {
    #[token("//", |lexer| pass_while(lexer, |c| !matches!(c, '\r' | '\n')))]
    #[token("/*", block_comment)]
    Comment,
    #[token("\u{feff}")]
    ByteOrderMark,
    #[regex(r"\p{XID_Start}", |lexer| pass_while(lexer, is_word_character))]
    Name,
    #[regex("[0-9]+")]
    Number,
    #[token("'", |lexer| rest_of_line_up_to(lexer, b'\''))]
    Literal,
    /// These hold code, or what follows `options`, `tokens` and `channels`.
    #[token("{")]
    Braces,
    #[token("[")]
    Set,
    /// Square brackets hold code where they follow a name in lower case.
    Arguments,
    #[token(":")]
    Colon,
    #[token("::")]
    Scope,
    #[token(";")]
    Semicolon,
    #[token(",")]
    Comma,
    #[token("|")]
    Bar,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("<")]
    Less,
    #[token(">")]
    Greater,
    #[token("=")]
    #[token("+=")]
    Equals,
    #[token("?")]
    Question,
    #[token("*")]
    Star,
    #[token("+")]
    Plus,
    #[token("~")]
    Tilde,
    #[token(".")]
    Dot,
    #[token("..")]
    Range,
    #[token("->")]
    Arrow,
    #[token("#")]
    Hash,
    #[token("@")]
    At,
}

/// The end of code that is never closed is looked for up to the end of the file, but only so often.
const MOST_UNCLOSED: usize = 8;
pub(super) const MODIFIERS: [&str; 4] = ["fragment", "public", "private", "protected"];
const BEFORE_BRACES: [&str; 5] = ["options", "tokens", "channels", "catch", "finally"];

/// Token names start with a capital, and the names of parser rules with anything else.
pub(super) fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

pub(super) fn starts_with_header(text: &str) -> bool {
    let tokens = Kind::lexer(text)
        .spanned()
        .filter(|it| !matches!(it.0, Ok(Kind::Comment | Kind::ByteOrderMark)));
    let words: Vec<_> = tokens.take(4).map(|it| &text[it.1]).collect();
    matches!(words[..], ["grammar", _, ";", ..] | ["lexer" | "parser", "grammar", _, ";"])
}

/// Returns the comments apart from the other tokens.
pub(super) fn tokenize(text: &str, within: Span) -> (Vec<Token<Kind>>, Vec<Span>) {
    let (mut tokens, mut comments) = (Vec::<Token<Kind>>::new(), Vec::new());
    let (mut lexer, mut unclosed) = (Kind::lexer(within.of(text)), 0);
    while let Some(kind) = lexer.next() {
        let takes_arguments =
            |it: &Token<Kind>| it.is(Kind::Name) && !is_token_name(it.span.of(text));
        let mut kind = kind.ok();
        if kind == Some(Kind::Set) && tokens.last().is_some_and(takes_arguments) {
            kind = Some(Kind::Arguments);
        }
        match kind {
            Some(Kind::Set) if !rest_of_line_up_to(&mut lexer, b']') => kind = None,
            Some(Kind::Braces | Kind::Arguments) if unclosed == MOST_UNCLOSED => kind = None,
            Some(Kind::Braces | Kind::Arguments) => {
                let marks = if kind == Some(Kind::Braces) { b"{}" } else { b"[]" };
                match length_of_code(lexer.remainder(), *marks) {
                    Some(length) => lexer.bump(length),
                    None => (kind, unclosed) = (None, unclosed + 1),
                }
            }
            _ => {}
        }
        let span = Span::at(within.start() + lexer.span().start, lexer.span().len());
        if kind == Some(Kind::Comment) {
            comments.push(span);
        } else if kind != Some(Kind::ByteOrderMark) {
            tokens.push(Token { kind, span });
        }
    }
    (tokens, comments)
}

/// A statement ends with its `;` or its braces, or else where the next rule plainly starts.
pub(super) fn statements<'a>(text: &str, tokens: &'a [Token<Kind>]) -> Vec<&'a [Token<Kind>]> {
    let word = |index: usize| tokens[index].span.of(text);
    let is = |index: usize, kind| tokens.get(index).is_some_and(|it| it.is(kind));
    let (mut statements, mut start) = (Vec::new(), 0);
    for index in 0..tokens.len() {
        if index > start && is(index, Kind::Name) && is(index + 1, Kind::Colon) {
            let head = index - usize::from(MODIFIERS.contains(&word(index - 1)));
            if head > start && !["throws", ","].contains(&word(index - 1)) {
                statements.push(&tokens[start..head]);
                start = head;
            }
        }
        let ends_with_braces = is(start, Kind::At) || BEFORE_BRACES.contains(&word(start));
        if is(index, Kind::Semicolon)
            || (is(index, Kind::Braces) && ends_with_braces)
            || index + 1 == tokens.len()
        {
            statements.push(&tokens[start..=index]);
            start = index + 1;
        }
    }
    statements
}

fn pass_while(lexer: &mut Lexer<'_, Kind>, belongs: fn(char) -> bool) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(|c| !belongs(c)).unwrap_or(rest.len()));
}

/// A comment that is never closed runs to the end of the file.
fn block_comment(lexer: &mut Lexer<'_, Kind>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find("*/").map_or(rest.len(), |it| it + 2));
}

/// Takes the whole line if `closing` is not on it, and tells whether it was.
fn rest_of_line_up_to(lexer: &mut Lexer<'_, Kind>, closing: u8) -> bool {
    let length = length_on_line(lexer.remainder().as_bytes(), closing);
    lexer.bump(length.unwrap_or_else(|whole_line| whole_line));
    length.is_ok()
}

/// Measures up to and with `closing`, past any escapes. The error is the length of the line.
fn length_on_line(bytes: &[u8], closing: u8) -> Result<usize, usize> {
    let mut is_escaped = false;
    for (index, &byte) in bytes.iter().enumerate() {
        if matches!(byte, b'\n' | b'\r') {
            return Err(index);
        }
        if byte == closing && !is_escaped {
            return Ok(index + 1);
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    Err(bytes.len())
}

/// Measures up to and with the closing mark. Marks in strings and comments do not count.
fn length_of_code(code: &str, [opening, closing]: [u8; 2]) -> Option<usize> {
    let (bytes, mut index, mut depth) = (code.as_bytes(), 0, 1_usize);
    while depth > 0 {
        let (&byte, rest) = bytes.get(index..)?.split_first()?;
        index += 1 + match (byte, rest.first()) {
            (b'\\', _) => 1,
            (b'"' | b'\'', _) => length_on_line(rest, byte).unwrap_or(0),
            (b'/', Some(b'/')) => rest.iter().position(|it| matches!(it, b'\n' | b'\r'))?,
            (b'/', Some(b'*')) => code[index + 2..].find("*/")? + 3,
            _ => 0,
        };
        depth = depth + usize::from(byte == opening) - usize::from(byte == closing);
    }
    Some(index)
}
