//! Bison's tokens. A piece of code is one token, whatever it holds.

use cfg_base::present::{Text, text};
use cfg_base::text::Span;
use logos::{Lexer, Logos};

use crate::formats::cursor::{Cursor, Token};
use crate::formats::fault::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Logos)]
#[logos(extras = State)]
#[logos(skip r"[ \t\r\n\x0B\x0C,\u{feff}]+")]
#[logos(skip r"#line [0-9][^\r\n]*")]
pub(super) enum Kind {
    #[regex(r"//[^\r\n]*")]
    #[token("/*", comment)]
    Comment,
    #[regex(r"[A-Za-z_.][A-Za-z0-9_.-]*")]
    Name,
    #[regex("[0-9]+|0[xX][0-9A-Fa-f]+")]
    Number,
    #[token("'", |lexer| literal(lexer, b'\''))]
    Character,
    #[token("\"", |lexer| literal(lexer, b'"'))]
    #[token("_(\"", translated_string)]
    String,
    /// This is a type, as in `<int>`.
    #[token("<", tag)]
    Tag,
    #[token("[")]
    OpenLabel,
    #[token("]")]
    CloseLabel,
    #[token("{", |lexer| code(lexer, End::Brace))]
    Code,
    #[token("%?", predicate)]
    Predicate,
    #[token("%{", prologue)]
    Prologue,
    /// The second one takes in the rest of the file.
    #[token("%%", separator)]
    Separator,
    #[token("%prec")]
    Prec,
    #[token("%empty")]
    Empty,
    #[regex(r"%[A-Za-z_.][A-Za-z0-9_.-]*")]
    Directive,
    #[token(":")]
    Colon,
    #[token("|")]
    Bar,
    #[token(";")]
    Semicolon,
    #[token("=")]
    Equals,
}

#[derive(Default)]
pub(super) struct State {
    is_in_rules: bool,
    has_prologue: bool,
    /// Some code was never closed. Later code ends at the next rule at the latest, so that the
    /// file is not searched to its end again and again.
    has_open_code: bool,
    /// The code is Go, whose raw strings stand between backticks.
    is_go: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum End {
    Brace,
    PercentBrace,
}

/// Returns the first mark that is never closed, which explains more than any later error would.
pub(super) fn unclosed(text: &str, tokens: &[Token<Kind>]) -> Option<Fault> {
    tokens.iter().filter(|it| it.kind.is_none()).find_map(|token| {
        let marks = ["{", "%{", "/*", "<", "'", "\""];
        let mark = marks.into_iter().find(|it| token.span.of(text).starts_with(it))?;
        let message = text!("this `{mark}` is never closed", mark);
        Some(Fault::syntax(Span::at(token.span.start(), mark.len()), message))
    })
}

/// Passes a name, a character or a string.
pub(super) fn eat_symbol(cursor: &mut Cursor<'_, Kind>) -> Option<Token<Kind>> {
    let kind = cursor.peek().filter(|&it| is_symbol(it))?;
    Some(Token { kind: Some(kind), span: cursor.eat(kind)? })
}

pub(super) fn expect_symbol(
    cursor: &mut Cursor<'_, Kind>,
    what: Text,
) -> Result<Token<Kind>, Fault> {
    eat_symbol(cursor).ok_or_else(|| cursor.unexpected(what))
}

pub(super) fn is_symbol(kind: Kind) -> bool {
    matches!(kind, Kind::Name | Kind::Character | Kind::String)
}

fn separator(lexer: &mut Lexer<'_, Kind>) {
    if lexer.extras.is_in_rules {
        lexer.bump(lexer.remainder().len());
    }
    lexer.extras.is_in_rules = true;
}

fn comment(lexer: &mut Lexer<'_, Kind>) -> bool {
    let length = lexer.remainder().find("*/").map(|it| it + 2);
    lexer.bump(length.unwrap_or(lexer.remainder().len()));
    length.is_some()
}

fn literal(lexer: &mut Lexer<'_, Kind>, quote: u8) -> bool {
    let (length, is_closed) = quoted(lexer.remainder().as_bytes(), quote);
    lexer.bump(length);
    is_closed
}

fn translated_string(lexer: &mut Lexer<'_, Kind>) -> bool {
    let is_closed = literal(lexer, b'"') && lexer.remainder().starts_with(')');
    lexer.bump(usize::from(is_closed));
    is_closed
}

/// Angle brackets nest, as in a template. One that is never closed costs the text up to a mark that
/// no type holds.
fn tag(lexer: &mut Lexer<'_, Kind>) -> bool {
    let (rest, mut depth) = (lexer.remainder().as_bytes(), 1);
    for (at, &byte) in rest.iter().enumerate() {
        match byte {
            b'<' => depth += 1,
            b'>' if !rest[..at].ends_with(b"-") => depth -= 1,
            b'%' | b';' => {
                lexer.bump(at);
                return false;
            }
            _ => {}
        }
        if depth == 0 {
            lexer.bump(at + 1);
            return true;
        }
    }
    lexer.bump(rest.len());
    false
}

fn predicate(lexer: &mut Lexer<'_, Kind>) -> bool {
    let Some(inside) = lexer.remainder().trim_ascii_start().strip_prefix('{') else { return false };
    lexer.bump(lexer.remainder().len() - inside.len());
    code(lexer, End::Brace)
}

/// Whether the file is for goyacc: its first prologue has a line such as `package parser`.
pub(super) fn is_for_go(text: &str) -> bool {
    let prologue = text.split_once("%{").map_or("", |(_, rest)| rest);
    let mut lines = prologue.lines().take_while(|line| !line.contains("%}"));
    lines.any(|line| {
        let name = line.trim().strip_prefix("package ").unwrap_or_default();
        !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_')
    })
}

fn prologue(lexer: &mut Lexer<'_, Kind>) -> bool {
    if !std::mem::replace(&mut lexer.extras.has_prologue, true) {
        lexer.extras.is_go = is_for_go(&lexer.source()[lexer.span().start..]);
    }
    code(lexer, End::PercentBrace)
}

fn code(lexer: &mut Lexer<'_, Kind>, end: End) -> bool {
    let rest = lexer.remainder().as_bytes();
    let (mut length, is_closed) = length_of_code(rest, end, &lexer.extras);
    if !is_closed && !lexer.extras.has_open_code {
        lexer.extras.has_open_code = true;
        length = (0..length).find(|&at| resumes_at(&rest[at..])).unwrap_or(length);
    }
    lexer.bump(length);
    is_closed
}

/// Also tells whether the code is closed. Braces in its strings and comments do not count.
fn length_of_code(code: &[u8], end: End, state: &State) -> (usize, bool) {
    let (mut at, mut depth) = (0, 1);
    while at < code.len() && depth > 0 {
        let (length, change) = match (&code[at..], end) {
            (rest, _) if state.has_open_code && resumes_at(rest) => break,
            ([b'`', rest @ ..], _) if state.is_go => {
                (1 + memchr::memchr(b'`', rest).map_or(0, |end| end + 1), 0)
            }
            ([quote @ (b'\'' | b'"'), rest @ ..], _) => (1 + quoted(rest, *quote).0, 0),
            ([b'/', b'/', rest @ ..], _) => (2 + quoted(rest, b'\n').0, 0),
            ([b'/', b'*', rest @ ..], _) => {
                (2 + memchr::memmem::find(rest, b"*/").map_or(rest.len(), |it| it + 2), 0)
            }
            ([b'%', b'}', ..], End::PercentBrace) => (2, -1),
            ([b'{', ..], End::Brace) => (1, 1),
            ([b'}', ..], End::Brace) => (1, -1),
            // C can spell braces as `<%` and `%>`, but `<<%` is a shift.
            ([b'<', b'<', ..], End::Brace) => (2, 0),
            ([b'<', b'%', ..], End::Brace) => (2, 1),
            ([b'%', b'>', ..], End::Brace) if depth > 1 => (2, -1),
            _ => (1, 0),
        };
        (at, depth) = (at + length, depth + change);
    }
    (at, depth == 0)
}

/// Measures up to and with the closing quote, or else up to the end of the line. A backslash
/// escapes either.
fn quoted(text: &[u8], quote: u8) -> (usize, bool) {
    let mut at = 0;
    loop {
        at += match text[at..] {
            [] | [b'\n' | b'\r', ..] => return (at, false),
            [byte, ..] if byte == quote => return (at + 1, true),
            [b'\\', b'\r', b'\n', ..] => 3,
            [b'\\', _, ..] => 2,
            _ => 1,
        };
    }
}

/// Whether this is a line end, and then a directive, `%%`, or a rule's head at the margin.
fn resumes_at(text: &[u8]) -> bool {
    let [b'\n' | b'\r', line @ ..] = text else { return false };
    let name =
        line.iter().take_while(|it| it.is_ascii_alphanumeric() || b"_.-".contains(it)).count();
    line.starts_with(b"%")
        || (name > 0
            && matches!(line[name..].trim_ascii_start(), [b':', next, ..] if *next != b':'))
}
