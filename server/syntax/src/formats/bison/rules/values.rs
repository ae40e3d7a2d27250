//! Holds each `$$`, `$2` and `@name` of the actions against its alternative, as Bison does.

use cfg_base::present::{Text, counted, text};
use cfg_base::text::Span;
use rustc_hash::FxHashSet;

use super::super::declarations::Declarations;
use super::super::references;
use super::super::symbols::{Identity, Symbols};
use super::super::tokens::Kind;
use crate::edit::{CodeReference, Referent};
use crate::formats::cursor::Token;
use crate::problem::Problem;

/// The head of a rule, or a symbol or an action of its alternative.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub(super) token: Token<Kind>,
    /// The `left` of `sum[left]`.
    pub(super) label: Option<Span>,
    /// Whether it is an action with a type, as `<n>{ … }` is.
    pub(super) has_tag: bool,
}

/// The head and then the parts of one alternative, so that `$2` is at index 2.
pub(super) type Parts = Vec<Part>;

struct Checker<'a> {
    text: &'a str,
    symbols: &'a Symbols<'a>,
    typed: FxHashSet<Identity<'a>>,
    /// Once the grammar has any type, each value needs one.
    has_types: bool,
    has_untyped_value: bool,
}

/// What one action can refer to.
struct Scope<'p> {
    /// The head, and the parts before the action. One in the middle is the last of these itself.
    parts: &'p [Part],
    is_in_the_middle: bool,
}

pub(super) fn check(
    text: &str,
    alternatives: &[Parts],
    symbols: &Symbols<'_>,
    declarations: &Declarations,
) -> Vec<Problem> {
    let typed: FxHashSet<_> =
        declarations.typed.iter().filter_map(|&token| symbols.identity(token)).collect();
    let has_types = declarations.has_union
        || !declarations.typed.is_empty()
        || alternatives.iter().any(|parts| parts.iter().rev().skip(1).any(|part| part.has_tag));
    let mut checker = Checker { text, symbols, typed, has_types, has_untyped_value: false };
    let mut problems = Vec::new();
    for parts in alternatives {
        for (index, action) in parts.iter().enumerate().filter(|(_, part)| part.is_action()) {
            let is_in_the_middle = index + 1 < parts.len();
            let visible = &parts[..index + usize::from(is_in_the_middle)];
            let scope = Scope { parts: visible, is_in_the_middle };
            for reference in references::in_code(text, action.token.span) {
                problems.extend(checker.check(&scope, &reference).err());
            }
        }
    }
    problems
}

impl Part {
    fn is_action(&self) -> bool {
        self.token.is(Kind::Code)
    }
}

impl Scope<'_> {
    /// The index of what `$$` stands for.
    fn own(&self) -> usize {
        if self.is_in_the_middle { self.parts.len() - 1 } else { 0 }
    }

    /// The highest number that a reference may have.
    fn last(&self) -> usize {
        self.parts.len() - 1 - usize::from(self.is_in_the_middle)
    }
}

impl Checker<'_> {
    fn check(&mut self, scope: &Scope<'_>, reference: &CodeReference<'_>) -> Result<(), Problem> {
        let before = &self.text[..reference.span.start()];
        let mark = before.rfind(['$', '@']).unwrap_or_default();
        let span = Span::new(mark, reference.span.end());
        let written = span.of(self.text);
        let refuse = |reason: Text| {
            Problem::refusal(span, text!("Bison refuses `{written}`: {reason}", written, reason))
        };
        let part = self.resolve(scope, reference.target).map_err(refuse)?;
        if written.starts_with('@') {
            return Ok(());
        }
        if before.ends_with('>') {
            let is_first = !std::mem::replace(&mut self.has_types, true);
            if self.has_untyped_value && is_first {
                return Err(refuse("it has a type, but the values before it have none".into()));
            }
        } else if !part.is_some_and(|part| self.has_type(part)) {
            if self.has_types {
                return Err(refuse(self.lack_of_type(part, reference.span.of(self.text))));
            }
            self.has_untyped_value = true;
        }
        Ok(())
    }

    /// Finds the part that is meant. `$0` and `$-1` reach below the alternative, and have none.
    fn resolve(&self, scope: &Scope<'_>, target: Referent<'_>) -> Result<Option<Part>, Text> {
        let index = match target {
            Referent::Head => scope.own(),
            Referent::Number(..=0) => return Ok(None),
            Referent::Number(number) if number.unsigned_abs() <= scope.last() => {
                number.unsigned_abs()
            }
            Referent::Number(_) => {
                let symbols = counted(scope.last(), "symbol");
                return Err(text!("this action comes after {symbols}", symbols));
            }
            Referent::Name(name) => {
                // A label hides its symbol's own name, and an action in the middle sees no head.
                let visible = usize::from(scope.is_in_the_middle)..scope.parts.len();
                let mut named = visible.filter(|&index| {
                    let Part { token, label, .. } = scope.parts[index];
                    label.unwrap_or(token.span).of(self.text) == name
                });
                match (named.next(), named.next()) {
                    (Some(only), None) => only,
                    (None, _) => {
                        return Err(text!("this action sees nothing named `{name}`", name));
                    }
                    (Some(_), Some(_)) => {
                        return Err(text!(
                            "several symbols here are named `{name}`; label one, as in `{name}[left]`",
                            name
                        ));
                    }
                }
            }
        };
        Ok(Some(scope.parts[index]))
    }

    fn has_type(&self, part: Part) -> bool {
        if part.is_action() {
            return part.has_tag;
        }
        self.symbols.identity(part.token).is_some_and(|symbol| self.typed.contains(&symbol))
    }

    fn lack_of_type(&self, part: Option<Part>, target: &str) -> Text {
        match part.filter(|part| !part.is_action()) {
            Some(Part { token, .. }) => {
                let directive = if self.symbols.is_terminal(token) { "%token" } else { "%type" };
                text!(
                    "`{name}` has no declared type; give it one with `{directive} <type> {name}`",
                    name = token.span.of(self.text),
                    directive
                )
            }
            None => text!("its value has no declared type; write `$<type>{target}`", target),
        }
    }
}
