//! The grammar that a rewrite starts from, and the syntax errors that forbid one.

use std::borrow::Cow;

use cfg_theory::{Grammar, Id, NonterminalId, Symbol, TerminalId};

use super::Source;
use super::problem::Problem;
use crate::text::Span;

/// The terminal that stands for text which the grammar does not capture: a broken alternative, or
/// the right side of an exception.
///
/// It keeps the text's head productive and the names in it reachable. A rewrite that would have to
/// copy it is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Placeholder(TerminalId);

impl Placeholder {
    pub(crate) fn is(self, symbol: impl Into<Symbol>) -> bool {
        symbol.into() == self.0.into()
    }

    pub(super) fn stands_in(self, body: &[Symbol]) -> bool {
        body.iter().any(|&symbol| self.is(symbol))
    }
}

impl Source {
    /// It comes after all the file's own terminals.
    pub(crate) fn placeholder(&self) -> Placeholder {
        Placeholder(TerminalId::new(self.grammar.terminals().len()))
    }

    /// Returns the file's grammar, with an alternative for each use of the [`Placeholder`].
    pub(crate) fn rewritable(&self) -> Cow<'_, Grammar> {
        let broken = self.map.broken.iter().map(|(&head, mentioned)| {
            (head, mentioned.iter().map(|&it| it.into()).collect::<Vec<Symbol>>())
        });
        let exceptions = self.exceptions().map(|it| (it, self.map.helpers[&it].excluded.clone()));
        let mut uncaptured = broken.chain(exceptions).peekable();
        if uncaptured.peek().is_none() {
            return Cow::Borrowed(&self.grammar);
        }
        let mut builder = self.grammar.rebuild();
        // No terminal that was read has an empty name.
        let placeholder = builder.terminal("").into();
        for production in self.grammar.productions() {
            builder.production(production.head, production.body);
        }
        for (head, mentioned) in uncaptured {
            builder.production(head, &[&[placeholder], &mentioned[..]].concat());
        }
        Cow::Owned(builder.finish(self.grammar.start()))
    }

    /// Returns the helpers that stand for an exception.
    pub(super) fn exceptions(&self) -> impl Iterator<Item = NonterminalId> {
        self.map.helpers.iter().filter(|(_, it)| !it.excluded.is_empty()).map(|(&helper, _)| helper)
    }

    /// Finds a syntax error whose fix could change any rule, or the start symbol.
    pub(super) fn unconfined_problem(&self) -> Option<&Problem> {
        let mut confined: Vec<Span> = self.map.confined.clone();
        confined.sort();
        let is_confined = |span: Span| {
            let before = &confined[..confined.partition_point(|it| it.start() <= span.start())];
            before.last().is_some_and(|it| it.touches(span))
        };
        self.problems.iter().find(|it| !it.is_harmless && !is_confined(it.span))
    }
}
