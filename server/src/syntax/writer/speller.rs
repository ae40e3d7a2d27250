//! Bodies as text that the reader takes back.

use std::borrow::Cow;

use cfg_theory::Symbol;

use super::Caution;
use super::plan::{Form, Plan};
use crate::present::Spelling;
use crate::syntax::outline::Arrow;
use crate::syntax::{Notation, Source, TokenKind};
use crate::text::is_space;

pub(super) struct Speller<'a> {
    plan: &'a Plan<'a>,
    caution: Caution,
    /// Symbols follow each other without spaces.
    is_tight: bool,
    empty: &'a str,
}

impl<'a> Speller<'a> {
    pub(super) fn new(plan: &'a Plan<'a>, caution: Caution) -> Self {
        let source = plan.source;
        let is_tight = caution == Caution::None && source.habits.notation == Notation::Compact && {
            let long = source.map.alternatives.iter().filter(|it| {
                it.production.is_some_and(|id| source.grammar.production(id).body.len() > 1)
            });
            long.clone().filter(|it| source[it.span].contains(is_space)).count() * 2 <= long.count()
        };
        let empty = match caution {
            Caution::None => empty_spelling(source),
            _ if is_nltk_style(source) => "",
            _ if source.charset.can_hold("ε")
                && source.grammar.nonterminal_named("ε").is_none() =>
            {
                "ε"
            }
            _ => "%empty",
        };
        Self { plan, caution, is_tight, empty }
    }

    pub(super) fn body(&self, body: &[Symbol]) -> String {
        if body.is_empty() {
            return self.empty.to_owned();
        }
        let mut text = String::new();
        for &symbol in body {
            let word = self.symbol(symbol);
            if !text.is_empty() && (!self.is_tight || would_fuse(&text, &word)) {
                text.push(' ');
            }
            text += &word;
        }
        text
    }

    pub(super) fn symbol(&self, symbol: Symbol) -> Cow<'a, str> {
        let source = self.plan.source;
        let Symbol::Nonterminal(nonterminal) = symbol else {
            let written = source.spell(symbol);
            let name = source.grammar.name(symbol);
            return if self.caution == Caution::Quotes && written == name {
                quoted(source, name).into()
            } else {
                written.into()
            };
        };
        match (&self.plan.forms[nonterminal], source.map.helpers.get(&nonterminal)) {
            (Form::Named(name), _) if source.habits.has_angle_heads => format!("<{name}>").into(),
            (Form::Named(name), _) => name.into(),
            // The reader limits how deep constructs nest, and so this recursion.
            (_, Some(construct)) => {
                construct.spell("", |inner| self.symbol(inner).into_owned()).into()
            }
            (_, None) => source.spell(symbol).into(),
        }
    }
}

/// The file's own spelling, or else the one that its other readers know. It may be nothing.
pub(crate) fn empty_spelling(source: &Source) -> &str {
    let mut empties = (source.map.alternatives.iter())
        .filter(|it| it.production.is_some_and(|id| source.grammar.production(id).body.is_empty()))
        .map(|it| &source[it.span]);
    match empties.clone().find(|it| !it.is_empty()).or_else(|| empties.next()) {
        Some(own) if !own.is_empty() => own,
        _ if is_nltk_style(source) => "",
        _ if source.habits.arrow == Arrow::Colon => "%empty",
        Some(nothing) => nothing,
        None => visible_empty(source),
    }
}

pub(crate) fn visible_empty(source: &Source) -> &'static str {
    if source.charset.can_hold("ε") { "ε" } else { "epsilon" }
}

/// In the file's own quotes where the name allows.
pub(crate) fn quoted(source: &Source, name: &str) -> String {
    let own = source.tokens().iter().take(1000).find(|it| it.kind == TokenKind::Quoted);
    let preferred = if own.is_some_and(|it| source[it.span].starts_with('\'')) {
        ['\'', '"']
    } else {
        ['"', '\'']
    };
    let quote = preferred.into_iter().find(|&quote| !name.contains(quote)).unwrap_or(preferred[0]);
    format!("{quote}{}{quote}", name.replace('\\', "\\\\").replace(quote, &format!("\\{quote}")))
}

/// NLTK would take `ε` for a nonterminal, and a line that starts with `|` for an error.
pub(super) fn is_nltk_style(source: &Source) -> bool {
    let habits = &source.habits;
    source.arrow() == "->"
        && habits.quotes_anything
        && !habits.has_angle_heads
        && habits.notation == Notation::Spaced
}

/// Whether the reader would take the two for one compact symbol.
fn would_fuse(before: &str, word: &str) -> bool {
    let ends_in_numbered_head = || {
        let stem = before.trim_end_matches(|c: char| c.is_ascii_digit());
        stem.len() < before.len() && stem.ends_with(char::is_uppercase)
    };
    (word.starts_with(|c: char| c.is_ascii_digit()) && ends_in_numbered_head())
        || (before.ends_with('i') && word.starts_with('d'))
        || (before.ends_with("nu") && word.starts_with('m'))
}
