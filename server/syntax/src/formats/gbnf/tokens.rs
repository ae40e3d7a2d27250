//! GBNF's tokens, and where its rules end.

use cfg_base::present::text;
use logos::{Lexer, Logos};

use crate::formats::cursor::Token;
use crate::problem::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Logos)]
#[logos(skip r"[ \t\r\n\u{feff}]+")]
pub(super) enum Kind {
    #[regex(r"#[^\r\n]*")]
    Comment,
    /// A name or a number. It takes more characters than llama.cpp does, so that `a_b` is one error.
    #[regex(r"[\p{Alphabetic}0-9_-]+")]
    Word,
    #[token("::=")]
    Arrow,
    #[token("|")]
    Bar,
    #[token("\"", |lexer| close_with(lexer, '"'))]
    String,
    #[token("[", |lexer| close_with(lexer, ']'))]
    Class,
    #[token(".")]
    AnyCharacter,
    /// One of the model's own tokens, as `<think>` and `<[1000]>` are, or any other, as `!<think>`.
    #[regex(r"!?<([^\[>\r\n][^>\r\n]*|\[[0-9]+\])>")]
    ModelToken,
    #[token("(")]
    OpenGroup,
    #[token(")")]
    CloseGroup,
    #[token("?")]
    Optional,
    #[token("*")]
    Star,
    #[token("+")]
    Plus,
    #[token("{")]
    OpenCount,
    #[token(",")]
    Comma,
    #[token("}")]
    CloseCount,
}

/// Takes the rest of a string or a class, and tells whether it is closed.
///
/// It may hold line ends. One that would run into the next rule was never closed, and takes the
/// rest of its first line.
fn close_with(lexer: &mut Lexer<'_, Kind>, closing: char) -> bool {
    let rest = lexer.remainder();
    let mut characters = rest.char_indices();
    let mut end = rest.len();
    while let Some((offset, character)) = characters.next() {
        match character {
            '\\' => drop(characters.next()),
            '\r' | '\n' if starts_with_heading(&rest[offset + 1..]) => {
                end = offset;
                break;
            }
            _ if character == closing => {
                lexer.bump(offset + 1);
                return true;
            }
            _ => {}
        }
    }
    // Taking all that was searched keeps a file of many unclosed brackets linear.
    let searched = &rest[..end];
    let has_another = searched.contains(lexer.slice());
    let first_line = searched.find(['\r', '\n']).filter(|_| !has_another);
    lexer.bump(first_line.unwrap_or(searched.trim_end().len()));
    false
}

fn starts_with_heading(line: &str) -> bool {
    let is_in_name = |character: char| character.is_alphanumeric() || "_-".contains(character);
    let after_name = line.trim_start_matches([' ', '\t']).trim_start_matches(is_in_name);
    after_name.trim_start_matches([' ', '\t']).starts_with("::=")
}

/// A rule goes on in the next line after `::=`, after `|` and within parentheses, and only there.
/// Where the author plainly meant otherwise, that reading is taken and the line end is an error.
pub(super) fn split_into_rules<'a>(
    text: &str,
    tokens: &'a [Token<Kind>],
    problems: &mut Vec<Problem>,
) -> Vec<&'a [Token<Kind>]> {
    let mut rules = Vec::new();
    let mut first = 0;
    let mut depth = 0_usize;
    for (index, pair) in (1..).zip(tokens.windows(2)) {
        let [before, token] = [pair[0], pair[1]];
        match before.kind {
            Some(Kind::OpenGroup) => depth += 1,
            Some(Kind::CloseGroup) => depth = depth.saturating_sub(1),
            _ => {}
        }
        let gap = before.span.gap_to(token.span).of(text);
        if !gap.contains(['\r', '\n']) {
            continue;
        }
        let expects_more = before.is(Kind::Bar) || before.is(Kind::Arrow);
        let goes_on = expects_more || depth > 0;
        let has_arrow = tokens.get(index + 1).is_some_and(|next| next.is(Kind::Arrow));
        let is_at_margin = gap.ends_with(['\r', '\n']);
        if token.is(Kind::Word) && (has_arrow || (is_at_margin && !goes_on)) {
            if expects_more {
                let message = text!(
                    "llama.cpp reads on into the next rule here; write `\"\"` for an empty \
                    alternative"
                );
                problems.push(Problem::refusal(before.span, message));
            }
            rules.push(&tokens[first..index]);
            first = index;
            depth = 0;
        } else if !goes_on && before.kind.is_some() {
            let message = text!(
                "llama.cpp ends a rule with its line, unless that ends in `|` or a `(` is open; \
                expected a new rule"
            );
            problems.push(Problem::refusal(token.span, message));
        }
    }
    rules.extend(Some(&tokens[first..]).filter(|last| !last.is_empty()));
    rules
}
