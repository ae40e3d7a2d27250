//! A run of words and formulas, not yet escaped for any format.

use std::ops::{Add, AddAssign};

#[derive(Clone, Debug, Default)]
pub(super) struct Text(pub(super) Vec<Inline>);

#[derive(Clone, Debug)]
pub(super) enum Inline {
    Prose(String),
    Strong(String),
    Formula(Formula),
    /// Between the lines of one cell.
    Break,
}

/// Set in a fixed-width font.
#[derive(Clone, Debug, Default)]
pub(super) struct Formula {
    pub(super) tokens: Vec<Token>,
    /// The line of the rule that it stands for, from 1.
    pub(super) line: Option<usize>,
    /// The anchor that it leads to.
    pub(super) link: Option<String>,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub(super) kind: TokenKind,
    pub(super) text: String,
    /// It is the symbol that matters in its rule.
    pub(super) is_stressed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TokenKind {
    Terminal,
    Nonterminal,
    /// An EBNF group, option or repeat, which is one nonterminal despite its spaces.
    Construct,
    /// Arrows, spaces, numbers and all else.
    Mark,
}

impl Text {
    pub(super) fn strong(text: impl Into<String>) -> Self {
        Self(vec![Inline::Strong(text.into())])
    }

    pub(super) fn line_break() -> Self {
        Self(vec![Inline::Break])
    }

    /// From a message with its symbols between backticks. A symbol may hold a backtick itself, so
    /// only one at the end of a word closes.
    pub(super) fn message(message: &str) -> Self {
        let (mut text, mut rest) = (Self::default(), message);
        while let Some((prose, quoted)) = rest.split_once('`') {
            let closes = |&at: &usize| {
                let after = quoted[at + 1..].trim_start_matches([',', '.', ';', ':', ')', '?']);
                at > 0 && (after.is_empty() || after.starts_with(' '))
            };
            let ticks = || quoted.match_indices('`').map(|it| it.0);
            let Some(end) = ticks().find(closes).or_else(|| ticks().next()) else { break };
            text += Self::from(prose) + Formula::from(&quoted[..end]);
            rest = &quoted[end + 1..];
        }
        text + rest
    }

    pub(super) fn joined<T: Into<Self>>(
        parts: impl IntoIterator<Item = T>,
        separator: impl Into<Self>,
    ) -> Self {
        let (mut text, separator) = (Self::default(), separator.into());
        for (index, part) in parts.into_iter().enumerate() {
            if index > 0 {
                text += separator.clone();
            }
            text += part;
        }
        text
    }

    pub(super) fn plain(&self) -> String {
        let write = |inline: &Inline| match inline {
            Inline::Prose(prose) | Inline::Strong(prose) => prose.clone(),
            Inline::Formula(formula) => formula.plain(),
            Inline::Break => "; ".to_owned(),
        };
        self.0.iter().map(write).collect()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Formula {
    pub(super) fn at(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    pub(super) fn leading_to(self, anchor: String) -> Self {
        Self { link: Some(anchor), ..self }
    }

    pub(super) fn plain(&self) -> String {
        self.tokens.iter().map(|token| token.text.as_str()).collect()
    }
}

impl Token {
    pub(super) fn new(kind: TokenKind, text: &str) -> Self {
        Self { kind, text: one_line(text), is_stressed: false }
    }
}

/// A line end inside a name or a sentence would end a Markdown row or heading.
pub(super) fn one_line(text: &str) -> String {
    text.replace(['\n', '\r'], " ")
}

/// `N₁₂`
pub(super) fn subscripted(name: &str, number: usize) -> String {
    let lowered = |digit: char| char::from_u32('₀' as u32 + digit.to_digit(10)?);
    name.chars().chain(number.to_string().chars().filter_map(lowered)).collect()
}

impl From<&str> for Text {
    fn from(prose: &str) -> Self {
        Self(Vec::from_iter((!prose.is_empty()).then(|| Inline::Prose(one_line(prose)))))
    }
}

impl From<String> for Text {
    fn from(prose: String) -> Self {
        prose.as_str().into()
    }
}

impl From<Formula> for Text {
    fn from(formula: Formula) -> Self {
        Self(Vec::from_iter((!formula.tokens.is_empty()).then_some(Inline::Formula(formula))))
    }
}

impl From<&str> for Formula {
    fn from(marks: &str) -> Self {
        let token = (!marks.is_empty()).then(|| Token::new(TokenKind::Mark, marks));
        Self { tokens: Vec::from_iter(token), ..Self::default() }
    }
}

impl From<String> for Formula {
    fn from(marks: String) -> Self {
        marks.as_str().into()
    }
}

impl From<Token> for Formula {
    fn from(token: Token) -> Self {
        Self { tokens: vec![token], ..Self::default() }
    }
}

impl<T: Into<Text>> AddAssign<T> for Text {
    fn add_assign(&mut self, other: T) {
        self.0.extend(other.into().0);
    }
}

impl<T: Into<Text>> Add<T> for Text {
    type Output = Self;

    fn add(mut self, other: T) -> Self {
        self += other;
        self
    }
}

impl<T: Into<Formula>> Add<T> for Formula {
    type Output = Self;

    fn add(mut self, other: T) -> Self {
        self.tokens.extend(other.into().tokens);
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_backtick_in_a_message_may_be_a_symbol() {
        let text = Text::message("On `'`'`, or ``` (by `a b`).");
        let formulas = text.0.iter().filter_map(|inline| match inline {
            Inline::Formula(formula) => Some(formula.plain()),
            _ => None,
        });
        assert_eq!(formulas.collect::<Vec<_>>(), ["'`'", "`", "a b"]);
    }
}
