//! Symbols and bodies as text that the reader takes back.

use std::borrow::Cow;

use cfg_base::present::{Printer, Spelling};
use cfg_base::text::is_space;
use cfg_theory::{Grammar, Symbol};

use super::plan::{Form, Plan};
use super::{Caution, Editor};
use crate::formats::cfg::arrow::Arrow;
use crate::formats::cfg::conventions::Bar;
use crate::formats::cfg::tokens::TokenKind;
use crate::style::Notation;

/// The spelling of the new text, for the printer.
pub(super) struct Speller<'a> {
    plan: &'a Plan<'a>,
    caution: Caution,
    /// Symbols follow each other without spaces.
    is_tight: bool,
    separator: &'a str,
    bar: String,
    empty: &'a str,
}

impl<'a> Speller<'a> {
    pub(super) fn new(plan: &'a Plan<'a>, caution: Caution) -> Self {
        let editor = plan.editor;
        let is_tight = caution == Caution::None && editor.runs_symbols_together();
        let empty = match caution {
            Caution::None => editor.empty_spelling(),
            _ if editor.is_nltk_style() => "",
            _ if editor.grammar.nonterminal_named(editor.visible_empty()).is_none() => {
                editor.visible_empty()
            }
            _ => "%empty",
        };
        let is_spaced_comma = || {
            let comma = editor.file.tokens().iter().find(|it| &editor[it.span] == ",");
            comma.is_some_and(|it| editor.text[..it.span.start()].ends_with(' '))
        };
        let separator = if editor.conventions.commas && is_spaced_comma() {
            " , "
        } else {
            editor.style.separator
        };
        Self { plan, caution, is_tight, separator, bar: format!(" {} ", editor.bar()), empty }
    }

    pub(super) fn body(&self, body: &[Symbol]) -> String {
        Printer::new(self).uncut().symbols(body).to_string()
    }
}

impl Spelling for Speller<'_> {
    fn grammar(&self) -> &Grammar {
        self.plan.grammar
    }

    fn spelled(&self, symbol: Symbol) -> Cow<'_, str> {
        let editor = self.plan.editor;
        let Symbol::Nonterminal(nonterminal) = symbol else {
            let (written, name) = (editor.spell(symbol), editor.grammar.name(symbol));
            let is_pattern = symbol.terminal().is_some_and(|it| editor.map.patterns.contains(it));
            let needs_quotes = self.caution == Caution::Quotes && written == name && !is_pattern;
            return if needs_quotes { editor.quoted(name).into() } else { written.into() };
        };
        match (&self.plan.forms[nonterminal], editor.map.helpers.get(&nonterminal)) {
            (Form::Named(name), _) => editor.spell_new(name),
            // The reader limits how deep constructs nest, and so this recursion.
            (_, Some(construct)) => construct
                .spell(&self.bar, |it| if it.is_empty() { String::new() } else { self.body(it) })
                .into(),
            (_, None) => editor.spell(symbol).into(),
        }
    }

    fn arrow(&self) -> &str {
        self.plan.editor.arrow()
    }

    fn empty(&self) -> &str {
        self.empty
    }

    fn separator(&self, before: &str, next: &str) -> &str {
        if self.is_tight && !would_fuse(before, next) { "" } else { self.separator }
    }
}

impl Editor<'_> {
    /// Gives a new nonterminal the brackets that the file's heads have.
    pub(super) fn spell_new<'n>(&self, name: &'n str) -> Cow<'n, str> {
        if self.has_wide_angle_heads() {
            format!("⟨{name}⟩").into()
        } else if self.file.survey.has_angle_heads {
            format!("<{name}>").into()
        } else {
            name.into()
        }
    }

    /// Whether at least half of the sequences are written without spaces, as `aSb` is.
    fn runs_symbols_together(&self) -> bool {
        if self.style.notation != Notation::Compact {
            return false;
        }
        let is_long = |id| self.grammar.production(id).body.len() > 1;
        let long = self.map.alternatives.iter().filter(|it| it.production.is_some_and(is_long));
        let spaced = long.clone().filter(|it| self[it.span].contains(is_space));
        spaced.count() * 2 <= long.count()
    }

    /// Returns the file's own spelling of ε, or else the one that its other readers know. It may
    /// be nothing.
    pub(super) fn empty_spelling(&self) -> &str {
        // NLTK takes empty quotes for a terminal.
        let mut own = self
            .spellings_of_empty()
            .filter(|it| !(self.is_nltk_style() && it.starts_with(['\'', '"'])));
        let expects_nothing = self.is_nltk_style()
            || self.conventions.commas
            || self.conventions.arrow == Arrow::None;
        match own.clone().find(|it| !it.is_empty()).or_else(|| own.next()) {
            _ if self.conventions.is_gbnf => self.visible_empty(),
            Some(own) if !own.is_empty() => own,
            _ if expects_nothing => "",
            _ if self.conventions.arrow == Arrow::Colon => "%empty",
            Some(nothing) => nothing,
            None => self.visible_empty(),
        }
    }

    pub(in crate::formats::cfg) fn visible_empty(&self) -> &'static str {
        if self.conventions.is_gbnf {
            "\"\""
        } else if self.conventions.latex {
            r"\varepsilon"
        } else if self.source.file.charset.can_hold("ε") {
            "ε"
        } else {
            "epsilon"
        }
    }

    /// Puts `name` in the file's own quotes where it allows that.
    pub(in crate::formats::cfg) fn quoted(&self, name: &str) -> String {
        let own = self.file.tokens().iter().take(1000).find(|it| it.kind == TokenKind::Quoted);
        let preferred = if own.is_some_and(|it| self[it.span].starts_with('\'')) {
            ['\'', '"']
        } else {
            ['"', '\'']
        };
        let quote =
            preferred.into_iter().find(|&quote| !name.contains(quote)).unwrap_or(preferred[0]);
        format!(
            "{quote}{}{quote}",
            name.replace('\\', "\\\\").replace(quote, &format!("\\{quote}"))
        )
    }

    fn has_wide_angle_heads(&self) -> bool {
        let first = self.map.rules.first();
        self.conventions.wide_angles && first.is_some_and(|it| self[it.head_span].starts_with('⟨'))
    }

    /// Returns the bar as the file spells it.
    pub(super) fn bar(&self) -> &str {
        let later = self.map.rules.iter().flat_map(|rule| &self.map.alternatives_of(rule)[1..]);
        let mut leads = later.map(|it| &self[it.lead]);
        let own = leads.find(|it| !it.is_empty() && Arrow::spelled(it).is_none());
        own.unwrap_or(match self.conventions.bar {
            Bar::Slash => "/",
            _ if self.conventions.latex => r"\mid",
            _ => "|",
        })
    }

    /// NLTK would take `ε` for a nonterminal, and a line that starts with `|` for an error.
    pub(super) fn is_nltk_style(&self) -> bool {
        self.arrow() == "->"
            && self.style.quotes_terminals
            && !self.file.survey.has_angle_heads
            && self.style.notation == Notation::Spaced
    }
}

/// Whether the reader would take the two for one compact symbol.
fn would_fuse(before: &str, next: &str) -> bool {
    let ends_in_numbered_head = || {
        let stem = before.trim_end_matches(|c: char| c.is_ascii_digit());
        stem.len() < before.len() && stem.ends_with(char::is_uppercase)
    };
    let ends_in_command = || {
        before
            .rsplit(|c: char| !c.is_ascii_alphabetic() && c != '\\')
            .next()
            .is_some_and(|it| it.contains('\\'))
    };
    (next.starts_with(|c: char| c.is_ascii_digit()) && ends_in_numbered_head())
        || (before.ends_with('i') && next.starts_with('d'))
        || (before.ends_with("nu") && next.starts_with('m'))
        || (next.starts_with(char::is_alphabetic) && before.len() < 1000 && ends_in_command())
        || next.starts_with(['\'', '"'])
}
