//! The one check that an edited text means exactly what it is supposed to.

use cfg_base::present::Spelling;
use cfg_theory::{Grammar, IdVec, NonterminalId, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Source;
use super::map::Construct;

/// What the new text is to mean.
pub(crate) struct Intention<'a> {
    /// This is the file before the edit, whose helpers `grammar` shares.
    pub(crate) source: &'a Source,
    pub(crate) grammar: &'a Grammar,
    pub(crate) appearance: &'a dyn Fn(Symbol) -> Appearance<'a>,
}

/// How a symbol of the intended grammar appears in the new text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Appearance<'a> {
    Named(&'a str),
    Construct,
    Absent,
}

impl Source {
    /// Whether `edited` has the same grammar, and no new syntax error.
    pub(crate) fn means_the_same(&self, edited: &Self) -> bool {
        if edited.grammar == self.grammar {
            return edited.problems.len() <= self.problems.len();
        }
        let appearance = |symbol| self.appearance(symbol);
        Intention { source: self, grammar: &self.grammar, appearance: &appearance }
            .is_met_by(edited)
    }

    pub(crate) fn appearance(&self, symbol: Symbol) -> Appearance<'_> {
        match self.is_helper(symbol) && !self.is_atom(symbol) {
            true => Appearance::Construct,
            false => Appearance::Named(self.grammar.name(symbol)),
        }
    }
}

impl Intention<'_> {
    pub(crate) fn is_met_by(&self, written: &Source) -> bool {
        written.failure.is_none()
            && written.problems.len() <= self.source.problems.len()
            && self.has_same_productions(written).unwrap_or(false)
    }

    /// There is no answer where the text has a symbol that was not intended.
    fn has_same_productions(&self, written: &Source) -> Option<bool> {
        let (intended, read) = (self.grammar, &written.grammar);
        let mut by_name = FxHashMap::default();
        let symbols =
            intended.terminals().map(Symbol::from).chain(intended.nonterminals().map(Symbol::from));
        for symbol in symbols {
            if let Appearance::Named(name) = (self.appearance)(symbol) {
                by_name.insert((name, symbol.terminal().is_some()), symbol);
            }
        }
        let named = |it: Symbol| by_name.get(&(read.name(it), it.terminal().is_some())).copied();
        let mut meant: IdVec<NonterminalId, _> =
            read.nonterminals().map(|it| named(it.into())).collect();
        let translate = |body: &[Symbol], meant: &IdVec<NonterminalId, Option<Symbol>>| {
            let one = |&it: &Symbol| it.nonterminal().map_or_else(|| named(it), |it| meant[it]);
            body.iter().map(one).collect::<Option<Vec<_>>>()
        };

        let helpers = self.source.map.helpers.iter();
        let by_construct: FxHashMap<_, _> =
            helpers.map(|(&id, it)| (it, Symbol::from(id))).collect();
        for (&helper, construct) in &written.map.helpers {
            let alternatives = construct.alternatives.iter().map(|body| translate(body, &meant));
            let alternatives = alternatives.collect::<Option<_>>()?;
            let excluded = translate(&construct.excluded, &meant)?;
            meant[helper] =
                by_construct.get(&Construct { alternatives, excluded, ..*construct }).copied();
        }

        let placeholder = self.source.placeholder();
        let expected = intended.productions().filter(|it| {
            (self.appearance)(it.head.into()) != Appearance::Absent
                && !placeholder.stands_in(it.body)
                && !self.source.map.atoms.contains(&it.head)
        });
        let expected: FxHashSet<_> = expected
            .map(|it| (Symbol::from(it.head), it.body, intended.production_precedence(it.id)))
            .collect();
        // An atom's name tells all that it derives, in however many blocks.
        let found = read.productions().filter(|it| !written.map.atoms.contains(&it.head));
        for production in found.clone() {
            let (head, body) = (meant[production.head]?, translate(production.body, &meant)?);
            if !expected.contains(&(head, &body[..], read.production_precedence(production.id))) {
                return Some(false);
            }
            for terminal in production.body.iter().filter_map(|it| it.terminal()) {
                if read.has_precedence()
                    && read.terminal_precedence(terminal)
                        != intended.terminal_precedence(named(terminal.into())?.terminal()?)
                {
                    return Some(false);
                }
            }
        }
        Some(
            found.count() == expected.len() && meant[read.start()] == Some(intended.start().into()),
        )
    }
}
