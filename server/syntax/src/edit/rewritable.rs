//! The grammar that a rewrite starts from, and the syntax errors that forbid one.

use std::borrow::Cow;

use cfg_base::text::Span;
use cfg_theory::{Grammar, Id, NonterminalId, ProductionId, Renaming, Symbol, TerminalId};
use indexmap::IndexSet;

use super::Editor;
use crate::Source;
use crate::map::Construct;
use crate::problem::Problem;

/// The terminal that stands for text which the grammar does not capture: a broken alternative, or
/// the right side of an exception.
///
/// It keeps the text's head productive and the names in it reachable. A rewrite that would have to
/// copy it is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Placeholder(TerminalId);

impl Placeholder {
    pub fn is(self, symbol: impl Into<Symbol>) -> bool {
        symbol.into() == self.0.into()
    }

    pub(crate) fn stands_in(self, body: &[Symbol]) -> bool {
        body.iter().any(|&symbol| self.is(symbol))
    }
}

impl Source {
    /// It comes after all the file's own terminals.
    pub fn placeholder(&self) -> Placeholder {
        Placeholder(TerminalId::new(self.grammar.terminals().len()))
    }

    /// Returns [`Self::with_placeholders`], but with a terminal in place of each atom, so that a
    /// rewrite keeps literals and classes as they are written.
    pub fn rewritable(&self) -> Cow<'_, Grammar> {
        self.sealed(self.with_placeholders())
    }

    /// Returns the file's grammar with a terminal in place of each atom. The other productions keep
    /// their ids.
    pub fn with_atoms_as_terminals(&self) -> Cow<'_, Grammar> {
        self.sealed(Cow::Borrowed(&self.grammar))
    }

    fn sealed<'g>(&self, grammar: Cow<'g, Grammar>) -> Cow<'g, Grammar> {
        let atoms = &self.map.atoms;
        if atoms.is_empty() {
            return grammar;
        }
        let mut builder = grammar.rebuild();
        builder.terminal("");
        // The line end keeps these names apart from those of the characters.
        let terminals: Vec<_> = atoms
            .iter()
            .map(|&atom| builder.terminal(&format!("{}\n\n", grammar.name(atom))))
            .collect();
        let sealed = |&symbol: &Symbol| {
            symbol
                .nonterminal()
                .and_then(|id| atoms.get_index_of(&id))
                .map_or(symbol, |index| terminals[index].into())
        };
        for production in
            grammar.productions().filter(|production| !atoms.contains(&production.head))
        {
            builder.production(
                production.head,
                &production.body.iter().map(sealed).collect::<Vec<_>>(),
            );
        }
        Cow::Owned(builder.finish(grammar.start()))
    }

    /// Returns the file's own symbol for one of [`Self::rewritable`].
    pub fn unsealed(&self, symbol: Symbol) -> Symbol {
        let index = symbol
            .terminal()
            .and_then(|terminal| terminal.index().checked_sub(self.placeholder().0.index() + 1));
        index.and_then(|index| self.map.atoms.get_index(index)).map_or(symbol, |&atom| atom.into())
    }

    /// Returns the file's grammar, with an alternative for each use of the [`Placeholder`].
    pub fn with_placeholders(&self) -> Cow<'_, Grammar> {
        let broken = self.map.broken.iter().map(|(&head, mentioned)| {
            (head, mentioned.iter().map(|&nonterminal| nonterminal.into()).collect::<Vec<Symbol>>())
        });
        let exceptions = self.exceptions().map(|helper| {
            let Construct { alternatives, excluded, .. } = &self.map.helpers[&helper];
            (helper, [&alternatives.concat()[..], excluded].concat())
        });
        let mut uncaptured = broken.chain(exceptions).peekable();
        if uncaptured.peek().is_none() {
            return Cow::Borrowed(&self.grammar);
        }
        let mut builder = self.grammar.rebuild();
        // No terminal that was read has an empty name.
        let placeholder = builder.terminal("").into();
        let (count, unchanged) =
            (self.grammar.productions().len(), Renaming::new(&self.grammar, []));
        builder.copy_productions(&self.grammar, ProductionId::new(0), count, &unchanged);
        // These start with the placeholder, so none repeats a production that was copied.
        for (head, mentioned) in uncaptured {
            builder.production(head, &[&[placeholder], &mentioned[..]].concat());
        }
        Cow::Owned(builder.finish(self.grammar.start()))
    }

    /// Returns the helpers that stand for an exception.
    pub(crate) fn exceptions(&self) -> impl Iterator<Item = NonterminalId> {
        self.map
            .helpers
            .iter()
            .filter(|(_, construct)| !construct.excluded.is_empty())
            .map(|(&helper, _)| helper)
    }

    /// Finds a syntax error whose fix could change any rule, or the start symbol.
    pub(crate) fn unconfined_problem(&self) -> Option<&Problem> {
        let mut confined: Vec<Span> = self.map.confined.clone();
        confined.sort();
        let is_confined = |span: Span| {
            let before = &confined[..confined.partition_point(|text| text.start() <= span.start())];
            before.last().is_some_and(|text| text.touches(span))
        };
        self.problems.iter().find(|problem| !problem.is_harmless && !is_confined(problem.span))
    }
}

impl Editor<'_> {
    /// Puts the atoms back into a changed grammar. Where the format fixes the name of the start
    /// symbol, a new one swaps its rules with the old.
    pub(super) fn writable<'g>(&self, changed: &'g Grammar) -> Cow<'g, Grammar> {
        let start = if self.has_fixed_start() { self.grammar.start() } else { changed.start() };
        let restored_heads = self.needed_by_other_files(changed);
        if self.map.atoms.is_empty() && restored_heads.is_empty() && start == changed.start() {
            return Cow::Borrowed(changed);
        }
        let swapped = |nonterminal: NonterminalId| match nonterminal {
            _ if nonterminal == start => changed.start(),
            _ if nonterminal == changed.start() => start,
            _ => nonterminal,
        };
        let restored = |&symbol: &Symbol| {
            symbol.nonterminal().map_or(self.unsealed(symbol), |id| swapped(id).into())
        };
        let mut builder = changed.rebuild();
        for production in changed.productions() {
            builder.production(
                swapped(production.head),
                &production.body.iter().map(restored).collect::<Vec<_>>(),
            );
        }
        let heads = self.map.atoms.iter().chain(&restored_heads);
        for production in heads.flat_map(|&head| self.grammar.alternatives(head)) {
            builder.production(production.head, production.body);
        }
        Cow::Owned(builder.finish(start))
    }

    /// Lists the imported rules that `changed` has dropped, and the dropped rules that they use. An
    /// edit cannot delete the former, and so must keep the latter.
    fn needed_by_other_files(&self, changed: &Grammar) -> IndexSet<NonterminalId> {
        let imported = self.map.rules[self.own_rules().len()..].iter().map(|rule| rule.head);
        let is_dropped = |head: &NonterminalId| !changed.is_defined(*head);
        let mut needed: IndexSet<_> = imported.filter(is_dropped).collect();
        let mut done = 0;
        while let Some(&head) = needed.get_index(done) {
            let uses =
                self.grammar.alternatives(head).flat_map(|production| production.nonterminals());
            needed.extend(uses.map(|(used, _)| used).filter(is_dropped));
            done += 1;
        }
        needed
    }
}
