//! Cuts the tokens into declarations and rules, so that a syntax error costs just one of them.

use cfg_base::present::text;

use super::tokens::Kind;
use crate::formats::cursor::Token;
use crate::problem::Problem;

/// It has at least one token.
pub(super) type Statement<'a> = &'a [Token<Kind>];

#[derive(Default)]
pub(super) struct Statements<'a> {
    pub(super) declarations: Vec<Statement<'a>>,
    pub(super) rules: Vec<Statement<'a>>,
}

/// These are for a GLR parser, and stand in an alternative.
pub(super) const RULE_DIRECTIVES: [&str; 5] =
    ["%dprec", "%merge", "%expect", "%expect-rr", "%expect_rr"];

impl<'a> Statements<'a> {
    pub(super) fn new(text: &str, tokens: &'a [Token<Kind>], problems: &mut Vec<Problem>) -> Self {
        let (mut statements, mut rest, mut is_in_rules) = (Self::default(), tokens, false);
        while let Some(first) = rest.first() {
            if !is_in_rules && starts_with_head(rest) {
                let message = text!("expected `%%` before the first rule");
                problems.push(Problem { is_harmless: true, ..Problem::new(first.span, message) });
                is_in_rules = true;
            }
            let is_rule = is_in_rules && !first.is(Kind::Directive);
            let length = match first.kind {
                Some(Kind::Separator | Kind::Prologue | Kind::Semicolon) => 1,
                _ => (1..rest.len())
                    .find(|&at| ends_at(text, rest, at, is_rule))
                    .unwrap_or(rest.len()),
            };
            let statement;
            (statement, rest) = rest.split_at(length);
            match first.kind {
                // Where the first `%%` is missing, the lexer has taken the second for it.
                Some(Kind::Separator) if is_in_rules => break,
                Some(Kind::Separator) => is_in_rules = true,
                Some(Kind::Prologue | Kind::Semicolon) if !is_in_rules => {}
                _ if is_rule => statements.rules.push(statement),
                _ => statements.declarations.push(statement),
            }
        }
        statements
    }
}

/// A rule needs no `;` at its end, since a name and a colon can only start the next.
fn starts_with_head(tokens: &[Token<Kind>]) -> bool {
    let starts_with = |kinds: &[Kind]| {
        tokens.len() >= kinds.len() && tokens.iter().zip(kinds).all(|(it, &kind)| it.is(kind))
    };
    starts_with(&[Kind::Name, Kind::Colon])
        || starts_with(&[Kind::Name, Kind::OpenLabel, Kind::Name, Kind::CloseLabel, Kind::Colon])
}

fn ends_at(text: &str, tokens: &[Token<Kind>], at: usize, is_rule: bool) -> bool {
    match tokens[at].kind {
        Some(Kind::Separator | Kind::Prologue) => true,
        // A rule may go on after its `;`.
        Some(Kind::Bar | Kind::Semicolon) if is_rule => false,
        _ if tokens[at - 1].is(Kind::Semicolon) => true,
        Some(Kind::Directive) => !is_rule || !RULE_DIRECTIVES.contains(&tokens[at].span.of(text)),
        _ => starts_with_head(&tokens[at..]),
    }
}
