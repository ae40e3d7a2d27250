//! Symbols and bodies as text that the reader takes back.

use std::borrow::Cow;

use cfg_base::present::{Printer, Spelling};
use cfg_base::text::is_space;
use cfg_theory::{Grammar, Symbol};

use super::Editor;
use super::plan::{Form, Plan};
use crate::Rule;
use crate::style::Notation;

/// How much is written beyond the change itself, to keep a text from being misread. Each level
/// includes the spaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Explicitness {
    /// New text looks like the rest of the file.
    Usual,
    /// All new symbols get spaces between them, and no terminator is left out.
    Spaces,
    /// The terminals are declared too.
    Declarations,
    /// Every terminal in the file is quoted, and every empty alternative spelled out.
    Quotes,
}

/// The spelling of the new text, for the printer.
pub(super) struct Speller<'a> {
    plan: &'a Plan<'a>,
    explicitness: Explicitness,
    /// Symbols follow each other without spaces.
    is_tight: bool,

    bar: String,
    empty: &'a str,
}

impl<'a> Speller<'a> {
    pub(super) fn new(plan: &'a Plan<'a>, explicitness: Explicitness) -> Self {
        let editor = plan.editor;
        let is_tight = explicitness == Explicitness::Usual && editor.runs_symbols_together();
        let empty = editor.extension.empty(editor, explicitness);
        Self { plan, explicitness, is_tight, bar: format!(" {} ", editor.bar()), empty }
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
            let is_pattern = symbol.terminal().is_some_and(|id| editor.map.patterns.contains(id));
            let needs_quotes =
                self.explicitness == Explicitness::Quotes && written == name && !is_pattern;
            return if needs_quotes { editor.quoted(name).into() } else { written.into() };
        };
        match (&self.plan.forms[nonterminal], editor.map.helpers.get(&nonterminal)) {
            (Form::Named(name), _) => editor.spell_new(name).into(),
            (_, Some(_)) if editor.is_wildcard(nonterminal) => {
                // A wildcard is written as such, and not as the choice that it stands for.
                editor.spell(symbol).into()
            }
            // The reader limits how deep constructs nest, and so this recursion.
            (_, Some(construct)) => {
                let is_bare = |body: &[Symbol]| {
                    body.is_empty()
                        && (!editor.habits.has_fixed_syntax || editor.is_marker(nonterminal))
                };
                let sequence =
                    |body: &[Symbol]| if is_bare(body) { String::new() } else { self.body(body) };
                construct.spell(&self.bar, sequence).into()
            }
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
        let editor = self.plan.editor;
        if self.is_tight && !editor.extension.would_fuse(before, next) {
            ""
        } else {
            editor.spelling.space
        }
    }
}

impl<'s> Editor<'s> {
    /// Writes the name of a new nonterminal, with the brackets that the file's heads have.
    pub(super) fn spell_new(&self, name: &str) -> String {
        (self.spelling.nonterminal)(name)
    }

    /// Writes a text as a literal.
    pub(crate) fn quoted(&self, text: &str) -> String {
        (self.spelling.literal)(text)
    }

    /// Whether at least half of the sequences are written without spaces, as `aSb` is.
    fn runs_symbols_together(&self) -> bool {
        if self.style.notation != Notation::Compact {
            return false;
        }
        let is_long = |id| self.grammar.production(id).body.len() > 1;
        let long =
            self.map.alternatives.iter().filter(|written| written.production.is_some_and(is_long));
        let spaced = long.clone().filter(|written| self[written.span].contains(is_space));
        spaced.count() * 2 <= long.count()
    }

    /// Returns the bar as the file spells it, without spaces.
    pub(super) fn bar(&self) -> &'s str {
        let source = self.source;
        // Some files repeat the arrow in place of a bar.
        let bar_of = |rule: &Rule| {
            let mut leads = source.map.alternatives_of(rule)[1..].iter().map(|later| later.lead);
            let is_arrow =
                |lead| lead == &source[rule.arrow] || source.style.arrows.contains(&lead);
            leads.find(|&lead| !lead.is_empty() && !is_arrow(&source[lead]))
        };
        let own = self.bar.get_or_init(|| source.own_rules().iter().find_map(bar_of));
        own.map_or(self.spelling.bar.trim(), |bar| &source[bar])
    }
}
