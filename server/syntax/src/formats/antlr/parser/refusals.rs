//! What ANTLR refuses in the tokens and the statements of one file, though they can be read.

use cfg_base::present::{Text, text};
use cfg_base::text::Span;
use rustc_hash::FxHashSet;

use crate::formats::antlr::file::{FileKind, ParsedFile, refusal};
use crate::formats::antlr::tokens::{Kind, is_token_name};
use crate::formats::cursor::Token;
use crate::problem::Problem;

/// The words that ANTLR's own lexer never takes for a name.
const KEYWORDS: [&str; 11] = [
    "catch", "finally", "fragment", "grammar", "import", "lexer", "locals", "mode", "parser",
    "returns", "throws",
];

pub(super) fn find(
    text: &str,
    file: &ParsedFile<'_>,
    statements: &[&[Token<Kind>]],
) -> Vec<Problem> {
    let mut found = Vec::new();
    let mut refuse = |span, what| found.push(refusal(span, what));
    check_statements(text, file, statements, &mut refuse);
    check_rules(text, file, &mut refuse);
    for token in statements.iter().copied().flatten() {
        match token.kind {
            Some(Kind::Literal) => check_escapes(text, token.span, "'", &mut refuse),
            Some(Kind::Set) => check_escapes(text, token.span, "]-", &mut refuse),
            _ => {}
        }
    }
    for &span in file.declared_tokens.iter().filter(|span| !is_token_name(span.of(text))) {
        refuse(span, text!("a token whose name starts with no capital"));
    }
    found
}

/// Checks where and how often the statements beside the rules stand.
fn check_statements(
    text: &str,
    file: &ParsedFile<'_>,
    statements: &[&[Token<Kind>]],
    refuse: &mut impl FnMut(Span, Text),
) {
    let mut seen = FxHashSet::default();
    let mut has_scope = false;
    for statement in statements {
        let [first, second, ..] = statement else { continue };
        let word = first.span.of(text);
        // The scope and the name of `@lexer::members`, or else the statement's keyword.
        let key = match (word, statement) {
            _ if second.is(Kind::Colon) => continue,
            ("@", [_, scope, _, name, _]) => (scope.span.of(text), name.span.of(text)),
            ("@", _) if file.kind == FileKind::Lexer => ("lexer", second.span.of(text)),
            ("@", _) => ("parser", second.span.of(text)),
            ("options" | "tokens" | "channels", _) if second.is(Kind::Braces) => ("", word),
            ("import" | "mode", _) => ("", word),
            _ => continue,
        };
        // The lexer of a combined grammar gets a copy of each action that has no scope.
        if word == "@" && statement.len() == 3 && file.kind == FileKind::Combined && !has_scope {
            seen.insert(("lexer", key.1));
        }
        has_scope |= word == "@" && statement.len() > 3;
        let name = if word == "@" { format!("@{}", key.1) } else { word.to_owned() };
        let is_below_a_rule = file.rules.first().is_some_and(|rule| rule.head < first.span);
        if matches!(word, "mode" | "channels") && file.kind != FileKind::Lexer {
            let advice = "move the lexer rules into a file that starts with";
            refuse(
                first.span,
                text!(
                    "`{name}` in a {kind} grammar; {advice} `lexer grammar`",
                    name,
                    kind = file.kind.name(),
                    advice
                ),
            );
        } else if word != "mode" && is_below_a_rule {
            refuse(first.span, text!("`{name}` below the first rule", name));
        } else if !matches!(word, "mode" | "channels") && !seen.insert(key) {
            refuse(first.span, text!("a second `{name}`; merge the two", name));
        }
    }
}

fn check_rules(text: &str, file: &ParsedFile<'_>, refuse: &mut impl FnMut(Span, Text)) {
    for rule in &file.rules {
        let is_of_lexer = is_token_name(rule.head.of(text));
        let elements =
            Vec::from_iter(rule.alternatives.iter().flat_map(|choice| choice.all_elements()));
        let labels = elements.iter().filter_map(|element| Some(element.label?.name));
        let of_alternatives = rule.alternatives.iter().filter_map(|alternative| alternative.label);
        for span in labels.clone().chain(of_alternatives).chain([rule.head]) {
            if KEYWORDS.contains(&span.of(text)) {
                refuse(span, text!("its keyword `{word}` as a name", word = span.of(text)));
            }
        }
        let name = rule.head.of(text);
        if ["options", "tokens", "channels"].contains(&name)
            && text[rule.head.end()..].starts_with(char::is_whitespace)
        {
            refuse(rule.head, text!("its keyword `{name}` as a name", name));
        }
        if rule.span.start() < rule.head.start() && !rule.is_fragment {
            refuse(rule.head, text!("`public`, `private` or `protected` before a rule"));
        }
        if is_of_lexer {
            labels.for_each(|span| refuse(span, text!("a label in a lexer rule")));
            for code in elements.iter().filter(|element| element.is_code()) {
                if has_attribute(code.span.of(text)) {
                    refuse(
                        code.span,
                        text!("an attribute such as `$text` in the code of a lexer rule"),
                    );
                }
            }
        } else if rule.is_fragment {
            refuse(
                rule.head,
                text!(
                    "`fragment` before a parser rule; the name of a lexer rule starts with a capital"
                ),
            );
        }
    }
}

/// Whether code has `$name` before any comment. ANTLR looks within strings too.
fn has_attribute(code: &str) -> bool {
    let end = ["//", "/*"].iter().filter_map(|mark| code.find(mark)).min().unwrap_or(code.len());
    code[..end].match_indices('$').any(|(at, _)| {
        !code[..at].ends_with('\\') && code[at + 1..].starts_with(|c: char| c.is_ascii_alphabetic())
    })
}

/// Of the marks, only the backslash and those that are `special` in this token take a backslash.
fn check_escapes(text: &str, token: Span, special: &str, refuse: &mut impl FnMut(Span, Text)) {
    let mut characters = token.of(text).char_indices();
    while let Some((offset, _)) = characters.find(|&(_, c)| c == '\\') {
        let Some((_, mark)) = characters.next() else { return };
        let starts_range = |(_, after): (_, &str)| after.starts_with('-') && after != "-]";
        if matches!(mark, 'p' | 'P')
            && characters.as_str().split_once('}').is_some_and(starts_range)
        {
            refuse(token, text!("a range that starts at a Unicode property"));
        } else if !mark.is_alphanumeric() && mark != '\\' && !special.contains(mark) {
            let span = Span::at(token.start() + offset, 1 + mark.len_utf8());
            refuse(
                span,
                text!("the escape `{escape}`; leave out the backslash", escape = span.of(text)),
            );
        }
    }
}
