//! The text of `%left`, `%right`, `%nonassoc`, `%precedence` and `%prec`.

use cfg_base::text::{Span, is_space};
use cfg_theory::Grouping;

use super::lines::{Line, Lines};
use super::tokens::{Token, TokenKind};
use super::words::Word;

pub(super) const KEYWORDS: [(&str, Grouping); 4] = [
    ("%left", Grouping::Left),
    ("%right", Grouping::Right),
    ("%nonassoc", Grouping::NonAssociative),
    ("%precedence", Grouping::Unspecified),
];
pub(super) const MARK: &str = "%prec";

/// One line that declares a level.
pub(super) struct LevelText {
    pub(super) span: Span,
    pub(super) grouping: Grouping,
    pub(super) terminals: Vec<Word>,
}

impl LevelText {
    pub(super) fn read(lines: &Lines<'_>, line: &Line) -> Option<Self> {
        let first =
            lines.text_of(line).strip_prefix('%')?.split(|c: char| !c.is_alphanumeric()).next()?;
        let &(keyword, grouping) = KEYWORDS.iter().find(|it| it.0[1..] == *first)?;
        let start = line.span.start() + keyword.len();
        let mut terminals =
            words(lines.text, lines.code_of(line).filter(|it| it.span.start() >= start));
        let is_after_quote = |it: Span| lines.text[..it.start()].ends_with(['\'', '"']);
        terminals.pop_if(|last| last.span.of(lines.text) == ";" && is_after_quote(last.span));
        Some(Self { span: line.span, grouping, terminals })
    }
}

/// Only spaces and quotes part terminals here, since the tokens may take `< >` for one name.
fn words(text: &str, tokens: impl Iterator<Item = Token>) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::new();
    for token in tokens {
        if token.kind == TokenKind::Quoted {
            words.push(token.into());
            continue;
        }
        let mut start = token.span.start();
        for part in token.span.of(text).split_inclusive(is_space) {
            let span = Span::at(start, part.trim_end_matches(is_space).len());
            start += part.len();
            match words.last_mut() {
                _ if span.is_empty() => {}
                Some(last) if last.kind != TokenKind::Quoted && last.span.end() == span.start() => {
                    last.span = last.span.cover(span);
                }
                _ => words.push(Word { span, kind: TokenKind::Cluster }),
            }
        }
    }
    words
}

/// Returns the text of `%prec` and its name, if `tokens` start with that.
pub(super) fn mark_at(text: &str, tokens: &[Token], body: Span) -> Option<Span> {
    let start = tokens.first()?.span.start();
    let rest = text[start..].strip_prefix(MARK)?;
    let is_apart =
        start == body.start() || text[..start].ends_with(|c| is_space(c) || "|'\"".contains(c));
    if !is_apart || rest.starts_with(|c| !is_space(c) && c != '\'' && c != '"') {
        return None;
    }
    let after = tokens.iter().filter(|it| it.span.start() >= start + MARK.len());
    let after = after.take_while(|it| it.kind != TokenKind::Bar && !it.kind.is_comment());
    let Some(name) = words(text, after.take(4).copied()).first().map(|it| it.span) else {
        return Some(Span::at(start, MARK.len()));
    };
    // A terminator may touch the name.
    let written = name.of(text);
    let has_terminator =
        written.starts_with(char::is_alphanumeric) && written.ends_with([';', '.', ',']);
    Some(Span::new(start, (name.end() - usize::from(has_terminator)).min(body.end())))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::{plain_form, problems_of, read};

    /// Gives the productions, and then the level of each.
    fn levels(text: &str) -> String {
        let source = read(text);
        assert_eq!(problems_of(&source), "");
        let level = |id| source.grammar.production_precedence(id).map(|it| it.level.to_string());
        let levels = source.grammar.productions().map(|it| level(it.id).unwrap_or("-".into()));
        format!("{}: {}", plain_form(&source), levels.collect::<String>())
    }

    #[test]
    fn levels_and_marks_are_read_in_every_notation() {
        let expected = "E -> E '-' E | E '*' E | '-' E | 'n': 012-";
        for text in [
            "%left '-'\n%left '*'\n%precedence NEG\nE -> E '-' E | E '*' E | '-' E %prec NEG | 'n'",
            "%left -\n%left *\n%right u\nE -> E-E | E*E | -E %prec u | n",
            "E ::= E - E\n  | E * E\n  | - E %prec Neg\n  | n\n%left + -\n%left * / %\n%left Neg",
            "%left '-';\n%left '*';\n%left '~';\nE : E '-' E | E '*' E ;\nE : '-' E %prec '~';\nE : 'n' ;",
            "%left -\n%left *\n%left NEG\nE : E - E | E * E | - E %prec NEG;\nE : n;",
            "%left - # sums\n%left *\n%left NEG\nE -> E - E [0.2] | E * E [0.2] | - E %prec NEG [0.2] | n [0.4]",
        ] {
            assert_eq!(levels(text), expected, "{text}");
        }
    }

    #[test]
    fn an_operator_may_look_like_notation() {
        assert_eq!(
            levels("%right = +=\n%nonassoc < > <=\nE -> E = E | E += E | E < E | E <= E | n"),
            "E -> E '=' E | E '+=' E | E '<' E | E '<=' E | 'n': 0011-"
        );
        assert_eq!(levels("%left a\nS -> a | %prec a"), "S -> 'a' | ε: 00");
        assert_eq!(levels("%left '*'\nS -> 'a'* '*'"), "S -> 'a'* '*'\n'a'* -> 'a' 'a'* | ε: 0--");
    }

    #[test]
    fn faults_are_named_where_they_stand() {
        let text = "%left\n%left + E\n%right +\nE -> E + E %prec X | a %prec + b | c %prec";
        expect![[r#"
            %left: expected the terminals of this level, as in `%left '+' '-'`
            E: `E` has a rule, and only a terminal can have a precedence
            +: `+` has a precedence already, and the first holds
            X: `X` has no precedence; give it one, as with `%precedence X`
            %prec +: `%prec` and its terminal must end an alternative of the rule
            %prec: expected a terminal after `%prec`
        "#]]
        .assert_eq(&problems_of(&read(text)));
    }
}
