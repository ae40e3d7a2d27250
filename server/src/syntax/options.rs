//! The `# cfg: …` comments.

use cfg_theory::lr::Method;

use super::{Notation, Problem, Token, TokenKind};
use crate::text::{Span, nearest, words_in};

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    /// Each with the span of its value.
    pub(crate) notation: Option<(Notation, Span)>,
    pub(crate) target: Option<(Target, Span)>,
    pub(crate) allowances: Vec<Allowance>,
    pub(crate) examples: Vec<Example>,
    /// Whether the file has any such comment, even a faulty one.
    pub(super) is_present: bool,
}

/// The kind of parser that a grammar is meant for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Ll1,
    Slr1,
    Lalr1,
    Lr1,
    Any,
}

#[derive(Clone, Debug)]
pub(crate) struct Allowance {
    pub(crate) comment: Span,
    pub(crate) codes: Vec<Span>,
    /// A trailing comment holds for its rule only.
    pub(crate) is_trailing: bool,
}

/// An `accept` or `reject` line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Example {
    pub(crate) comment: Span,
    pub(crate) should_accept: bool,
    /// Without the spaces round it.
    pub(crate) sentence: Span,
}

impl Target {
    /// Returns the method of an LR target.
    pub(crate) fn lr_method(self) -> Option<Method> {
        match self {
            Self::Slr1 => Some(Method::Slr1),
            Self::Lalr1 => Some(Method::Lalr1),
            Self::Lr1 => Some(Method::Lr1),
            Self::Ll1 | Self::Any => None,
        }
    }

    pub(crate) const ALL: [Self; 5] = [Self::Ll1, Self::Slr1, Self::Lalr1, Self::Lr1, Self::Any];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Ll1 => "ll1",
            Self::Slr1 => "slr1",
            Self::Lalr1 => "lalr1",
            Self::Lr1 => "lr1",
            Self::Any => "any",
        }
    }
}

impl Options {
    /// Each name, with what it does.
    pub(crate) const ALL: [(&str, &str); 5] = [
        ("notation", "how the file is read"),
        ("target", "the parser that the grammar is meant for"),
        ("allow", "silences diagnostics"),
        ("accept", "a sentence that must be in the language"),
        ("reject", "a sentence that must not be"),
    ];

    pub(super) fn read(text: &str, tokens: &[Token], problems: &mut Vec<Problem>) -> Self {
        let mut options = Self::default();
        for (index, token) in
            tokens.iter().enumerate().filter(|(_, it)| it.kind == TokenKind::Option)
        {
            let before =
                index.checked_sub(1).map(|previous| tokens[previous].span.gap_to(token.span));
            let is_trailing = before.is_some_and(|gap| !gap.of(text).contains(['\n', '\r']));
            options.is_present = true;
            problems.extend(options.add(text, token.span, is_trailing).err());
        }
        options
    }

    fn add(&mut self, text: &str, comment: Span, is_trailing: bool) -> Result<(), Problem> {
        let colon = comment.start() + comment.of(text).find(':').unwrap_or(0);
        let words: Vec<_> =
            words_in(&text[colon + 1..comment.end()]).map(|it| it.after(colon + 1)).collect();
        let (name, values) =
            words.split_first().map_or((comment, &[][..]), |(name, rest)| (*name, rest));
        match choose(text, name, "an option", &Self::ALL, |it| it.0)?.0 {
            "notation" => {
                let value = only_value(name, values)?;
                let notation = choose(text, value, "a notation", &Notation::ALL, Notation::name)?;
                set_once(&mut self.notation, notation, value, "notation")
            }
            "target" => {
                let value = only_value(name, values)?;
                let target = choose(text, value, "a target", &Target::ALL, Target::name)?;
                set_once(&mut self.target, target, value, "target")
            }
            "allow" if values.is_empty() => {
                let message = "expected diagnostic codes after this, as in `allow nullable`".into();
                Err(Problem { span: name, message })
            }
            "allow" => {
                let without_comma =
                    |it: &Span| Span::at(it.start(), it.of(text).trim_end_matches(',').len());
                let codes = values.iter().map(without_comma).filter(|it| !it.is_empty()).collect();
                self.allowances.push(Allowance { comment, codes, is_trailing });
                Ok(())
            }
            example => {
                let sentence = values
                    .iter()
                    .copied()
                    .reduce(Span::cover)
                    .unwrap_or(Span::empty(comment.end()));
                self.examples.push(Example {
                    comment,
                    should_accept: example == "accept",
                    sentence,
                });
                Ok(())
            }
        }
    }
}

fn only_value(name: Span, values: &[Span]) -> Result<Span, Problem> {
    match values {
        [value] => Ok(*value),
        [] => Err(Problem { span: name, message: "expected a value after this option".into() }),
        [_, extra, ..] => {
            Err(Problem { span: *extra, message: "this option takes one value".into() })
        }
    }
}

fn choose<T: Copy>(
    text: &str,
    word: Span,
    what: &str,
    choices: &[T],
    name: impl Fn(T) -> &'static str,
) -> Result<T, Problem> {
    let written = word.of(text);
    choices.iter().copied().find(|&it| name(it) == written).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|&it| name(it)).collect();
        let nearest = nearest(written, names.iter().copied()).unwrap_or_default();
        let message = format!(
            "`{written}` is not {what}; the nearest is `{nearest}` (expected one of: {})",
            names.join(", ")
        );
        Problem { span: word, message }
    })
}

fn set_once<T: PartialEq>(
    slot: &mut Option<(T, Span)>,
    value: T,
    span: Span,
    what: &str,
) -> Result<(), Problem> {
    match slot {
        None => *slot = Some((value, span)),
        Some((earlier, _)) if *earlier == value => {}
        Some(_) => {
            return Err(Problem {
                span,
                message: format!("an earlier line sets another {what}, and that one holds"),
            });
        }
    }
    Ok(())
}
