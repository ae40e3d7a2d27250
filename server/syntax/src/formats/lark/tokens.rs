//! Lark's tokens, and the statements that they make up.

use cfg_base::text::Span;
use logos::{Lexer, Logos};

use crate::ast::Comment;
use crate::formats::cursor::{Token, tokenize};

/// The lexer keeps the offset up to which no regular expression of several lines can end.
#[derive(Clone, Copy, Debug, PartialEq, Logos)]
#[logos(extras = usize)]
#[logos(skip r"[ \t\u{feff}]+|\\ *(\r\n?|\n)")]
pub(super) enum Kind {
    #[regex(r"(//|#)[^\r\n]*")]
    Comment,
    #[regex(r"[\r\n]")]
    LineEnd,
    #[regex("_?[a-z][_a-z0-9]*")]
    Rule,
    #[regex("_?[A-Z][_A-Z0-9]*")]
    Terminal,
    #[token("\"", string)]
    String,
    #[token("/", regex)]
    Regex,
    #[regex("[+-]?[0-9]+")]
    Number,
    #[regex("%[a-z]+")]
    Directive,
    /// llguidance's `%json {…}` and its like, and `@name` for another grammar.
    #[regex(r"%(json|regex|lark|llguidance|grammar_options)\s*\{", braces)]
    #[regex("@[-_a-zA-Z0-9]+")]
    Foreign,
    /// A special token of a language model, such as `<|end|>`.
    #[regex(r"<[^<>\s]+>")]
    Special,
    /// `=`, as in llguidance's `rule[max_tokens=9]`.
    #[token("=")]
    Equals,
    /// llguidance's intersection of terminals.
    #[token("&")]
    And,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token("|")]
    Bar,
    #[token(".")]
    Dot,
    #[token("..")]
    Dots,
    #[token("->")]
    Arrow,
    #[token("!")]
    Bang,
    #[token("?")]
    Question,
    #[token("*")]
    Star,
    #[token("+")]
    Plus,
    #[token("~")]
    Tilde,
    #[token("(")]
    OpenGroup,
    #[token(")")]
    CloseGroup,
    #[token("[")]
    OpenOption,
    #[token("]")]
    CloseOption,
    #[token("{")]
    OpenArguments,
    #[token("}")]
    CloseArguments,
}

/// A statement ends with its line, unless the next starts with a bar. None of them is empty.
pub(super) fn split(text: &str) -> (Vec<Comment>, Vec<Vec<Token<Kind>>>) {
    let (mut comments, mut statements) = (Vec::new(), Vec::<Vec<_>>::new());
    let mut starts_line = true;
    for token in tokenize::<Kind>(text) {
        let span = token.span;
        if token.is(Kind::Comment) {
            let mark = if span.of(text).starts_with('#') { 1 } else { 2 };
            comments.push(Comment { span, inside: Span::new(span.start() + mark, span.end()) });
        } else if token.is(Kind::LineEnd) {
            starts_line = true;
        } else {
            match statements.last_mut() {
                Some(last) if !starts_line || token.is(Kind::Bar) => last.push(token),
                _ => statements.push(vec![token]),
            }
            starts_line = false;
        }
    }
    (comments, statements)
}

/// Names what a statement says of Lark's trees, and of its choice between them.
pub(super) fn annotations(statement: &[Token<Kind>]) -> impl Iterator<Item = &'static str> {
    let colon = statement.iter().position(|it| it.is(Kind::Colon)).unwrap_or(0);
    let (heading, body) = statement.split_at(colon);
    let has = |tokens: &[Token<Kind>], kind| colon > 0 && tokens.iter().any(|it| it.is(kind));
    let found = [
        (has(heading, Kind::Question) || has(heading, Kind::Bang), "the marks that shape trees"),
        (has(heading, Kind::Number), "priorities"),
        (has(body, Kind::Arrow), "aliases"),
    ];
    found.into_iter().filter(|it| it.0).map(|it| it.1)
}

/// Whether the text is a string, and nothing more such as the rest of a range.
pub(super) fn is_one_string(text: &str) -> bool {
    matches!(tokenize::<Kind>(text)[..], [only] if only.is(Kind::String))
}

/// Passes all up to the brace that closes the one that was read. Strings may hold braces.
fn braces(lexer: &mut Lexer<'_, Kind>) -> bool {
    let mut depth = 1;
    while depth > 0 {
        let rest = lexer.remainder();
        let Some(at) = rest.find(['{', '}', '"']) else {
            lexer.bump(rest.len());
            return false;
        };
        lexer.bump(at + 1);
        match rest.as_bytes()[at] {
            b'{' => depth += 1,
            b'}' => depth -= 1,
            _ => match closing(lexer.remainder(), b'"', true) {
                Some(length) => lexer.bump(length),
                None => _ = pass_line(lexer),
            },
        }
    }
    true
}

fn string(lexer: &mut Lexer<'_, Kind>) -> bool {
    let rest = lexer.remainder();
    let Some(end) = closing(rest, b'"', true) else { return pass_line(lexer) };
    lexer.bump(end + usize::from(rest[end..].starts_with('i')));
    true
}

/// Only one with the flag `x` may go on in the next line.
fn regex(lexer: &mut Lexer<'_, Kind>) -> bool {
    let (rest, offset) = (lexer.remainder(), lexer.span().end);
    let end = closing(rest, b'/', offset < lexer.extras).unwrap_or(0);
    let flags = &rest[end..];
    let flags = &flags[..flags.len() - flags.trim_start_matches(|c| "imslux".contains(c)).len()];
    if end > 0 && (flags.contains('x') || !rest[..end].contains(['\r', '\n'])) {
        lexer.bump(end + flags.len());
        return true;
    }
    if offset >= lexer.extras {
        lexer.extras = offset + if end > 0 { end - 1 } else { rest.len() };
    }
    pass_line(lexer)
}

/// Returns the length up to and with the first `mark` that is not escaped.
fn closing(rest: &str, mark: u8, ends_with_line: bool) -> Option<usize> {
    let mut is_escaped = false;
    for (index, byte) in rest.bytes().enumerate() {
        if matches!(byte, b'\r' | b'\n') && ends_with_line {
            break;
        }
        if byte == mark && !is_escaped {
            return Some(index + 1);
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    None
}

/// Makes the rest of the line one faulty token.
fn pass_line(lexer: &mut Lexer<'_, Kind>) -> bool {
    let rest = lexer.remainder();
    lexer.bump(rest.find(['\r', '\n']).unwrap_or(rest.len()));
    false
}
