//! GBNF, the format of llama.cpp, is a fixed set of conventions.
//!
//! Whatever llama.cpp would refuse or read another way is a syntax error here. A rewrite is read
//! back before it is offered, so that also keeps the editor to text that llama.cpp takes.

use cfg_base::present::{Text, text};
use rustc_hash::FxHashSet;

use super::arrow::Arrow;
use super::comments;
use super::conventions::{Conventions, Stated};
use super::file::CfgFile;
use super::tokens::{Parse, Token, TokenKind};
use crate::ast::{Ast, Expression, ExpressionKind, Marks};
use crate::formats::{Earlier, Reading};
use crate::options::Options;
use crate::problem::Problem;
use crate::style::{BareNames, Notation};

pub(super) const START: &str = "root";

pub(super) fn tokenize(
    text: &str,
    earlier: Option<Earlier<'_>>,
    reading: &mut Reading,
) -> Option<CfgFile> {
    let conventions = Conventions {
        notation: Notation::Ebnf,
        arrow: Arrow::Backus,
        bare_names: BareNames::Nonterminals,
        scannerless: true,
        counts: true,
        is_gbnf: true,
        ..Conventions::default()
    };
    let usual = Parse::new(
        text,
        conventions.switches(),
        earlier.and_then(|it| it.parse(|file| Some(&file.usual))),
    )?;
    reading.ast.comments = comments::all(text, &usual.tokens);
    reading.options =
        Options::read(text, &reading.ast.comments, &Options::common_kinds(), &mut reading.problems);
    let stated = Stated::all_of(conventions.clone());
    Some(CfgFile::new(usual, None, conventions, stated))
}

pub(super) fn check(text: &str, tokens: &[Token], reading: &mut Reading) {
    let Reading { ast, problems, .. } = reading;
    check_heads(text, ast, problems);
    check_line_ends(text, tokens, ast, problems);
    for expression in &ast.expressions {
        expression.walk(&mut |it| {
            problems.extend(fault_in(text, it).map(|message| Problem::new(it.span, message)))
        });
    }
}

fn check_heads(text: &str, ast: &Ast, problems: &mut Vec<Problem>) {
    let mut heads = FxHashSet::default();
    for span in ast.rules.iter().map(|it| it.head.span) {
        let head = span.of(text);
        problems.extend(fault_in_name(head).map(|it| Problem::new(span, it)));
        if !heads.insert(head) {
            let message =
                text!("llama.cpp keeps only the last rule of `{head}`; join them with `|`", head);
            problems.push(Problem::new(span, message));
        }
    }
    if let Some(first) = ast.rules.first().filter(|_| !heads.contains(START)) {
        let message = text!("llama.cpp starts at a rule named `root`, and there is none");
        problems.push(Problem::new(first.head.span, message));
    }
}

/// A rule goes on in the next line after `::=`, after `|` and within parentheses, and only there.
fn check_line_ends(text: &str, tokens: &[Token], ast: &Ast, problems: &mut Vec<Problem>) {
    let code: Vec<_> = tokens.iter().filter(|it| !it.kind.is_comment()).collect();
    let mut depth = 0_usize;
    for pair in code.windows(2) {
        let (before, token) = (pair[0], pair[1]);
        let starts_rule = ast.rules.binary_search_by_key(&token.span, |it| it.head.span).is_ok();
        match before.span.of(text) {
            "(" => depth += 1,
            ")" => depth = depth.saturating_sub(1),
            _ => {}
        }
        let goes_on = matches!(before.kind, TokenKind::Bar | TokenKind::Arrow);
        if starts_rule && goes_on {
            let message = text!(
                "llama.cpp reads on into the next rule here; write `\"\"` for an empty alternative"
            );
            problems.push(Problem::new(before.span, message));
        } else if token.starts_line && !starts_rule && !goes_on && depth == 0 {
            let message = text!(
                "llama.cpp ends a rule with its line, unless that ends in `|` or a `(` is open; \
                expected a new rule"
            );
            problems.push(Problem::new(token.span, message));
        }
        depth = if starts_rule { 0 } else { depth };
    }
}

fn fault_in(text: &str, expression: &Expression) -> Option<Text> {
    let written = expression.span.of(text);
    match &expression.kind {
        ExpressionKind::Repeat(repeat) if repeat.marks == Marks::Brackets => {
            Some(text!("expected a count after a symbol, as in `x{{2}}`, `x{{2,}}` or `x{{2,5}}`"))
        }
        ExpressionKind::Symbol(_) if written.starts_with(['"', '[']) => fault_in_escapes(written),
        ExpressionKind::Symbol(_) if written == "." || written.ends_with('>') => None,
        ExpressionKind::Symbol(_) => fault_in_name(written),
        _ => None,
    }
}

fn fault_in_name(name: &str) -> Option<Text> {
    let mark = name.chars().find(|&c| !c.is_ascii_alphanumeric() && c != '-')?;
    Some(match name.starts_with(char::is_alphanumeric) {
        true => text!(
            "llama.cpp allows only ASCII letters, digits and `-` in a name, and not `{mark}`",
            mark
        ),
        false => text!("`{mark}` means nothing in GBNF; text stands between double quotes", mark),
    })
}

fn fault_in_escapes(mut rest: &str) -> Option<Text> {
    while let Some((_, after)) = rest.split_once('\\') {
        let mut characters = after.chars();
        let letter = characters.next()?;
        rest = characters.as_str();
        let digits = match letter {
            'x' => 2,
            'u' => 4,
            'U' => 8,
            't' | 'r' | 'n' | '\\' | '"' | '[' | ']' | '-' => 0,
            _ => return Some(text!("llama.cpp does not know the escape `\\{letter}`", letter)),
        };
        if characters.take_while(char::is_ascii_hexdigit).take(digits).count() < digits {
            return Some(text!(
                "expected {digits} hexadecimal digits after `\\{letter}`",
                digits,
                letter
            ));
        }
    }
    None
}
