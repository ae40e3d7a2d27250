//! Builds a grammar from its earlier version, so that a keystroke need not hash every production.

use super::names::Names;
use super::{Grammar, GrammarBuilder, Productions, Symbol, Symbols};
use crate::{Id, IdVec, NonterminalId, ProductionId, TerminalId};

/// What each symbol of a grammar has become in its next version.
pub struct Renaming {
    terminals: IdVec<TerminalId, TerminalId>,
    nonterminals: IdVec<NonterminalId, NonterminalId>,
}

impl Renaming {
    /// Each pair has a symbol of `earlier`, and what it has become. The others keep their ids.
    pub fn new(earlier: &Grammar, pairs: impl IntoIterator<Item = (Symbol, Symbol)>) -> Self {
        let mut terminals: IdVec<_, _> = earlier.terminals().collect();
        let mut nonterminals: IdVec<_, _> = earlier.nonterminals().collect();
        for pair in pairs {
            match pair {
                (Symbol::Terminal(old), Symbol::Terminal(new)) => terminals[old] = new,
                (Symbol::Nonterminal(old), Symbol::Nonterminal(new)) => nonterminals[old] = new,
                _ => {}
            }
        }
        Self { terminals, nonterminals }
    }

    /// Returns what `nonterminal` has become.
    pub fn nonterminal(&self, nonterminal: NonterminalId) -> NonterminalId {
        self.nonterminals[nonterminal]
    }

    fn symbol(&self, symbol: Symbol) -> Symbol {
        match symbol {
            Symbol::Terminal(it) => self.terminals[it].into(),
            Symbol::Nonterminal(it) => self.nonterminals[it].into(),
        }
    }
}

impl GrammarBuilder {
    /// Makes an empty builder, which is quick to take the names of `earlier` in their order.
    pub fn after(earlier: &Grammar) -> Self {
        let mut builder = Self::with_symbols(Symbols {
            terminals: Names::expecting(&earlier.symbols.terminals),
            nonterminals: Names::expecting(&earlier.symbols.nonterminals),
            origins: IdVec::with_capacity(room_after(earlier.symbols.origins.len())),
            ..Symbols::default()
        });
        let Productions { entries, bodies } = &*earlier.productions;
        builder.productions.entries = IdVec::with_capacity(room_after(entries.len()));
        builder.productions.bodies.reserve(room_after(bodies.len()));
        builder
    }

    /// Adds `count` productions of `earlier` from `first` on, without hashing them. So the
    /// caller must see to it that no other production repeats one of these.
    pub fn copy_productions(
        &mut self,
        earlier: &Grammar,
        first: ProductionId,
        count: usize,
        renaming: &Renaming,
    ) {
        let copied = &earlier.productions.entries.values().as_slice()[first.index()..][..count];
        let (Some(&(_, start, _)), Some(&(_, _, end))) = (copied.first(), copied.last()) else {
            return;
        };
        let Productions { entries, bodies } = &mut self.productions;
        let new_start = bodies.len() as u32;
        let moved = |index: u32| index - start + new_start;
        for &(head, start, end) in copied {
            entries.push((renaming.nonterminals[head], moved(start), moved(end)));
        }
        let symbols = &earlier.productions.bodies[start as usize..end as usize];
        bodies.extend(symbols.iter().map(|&it| renaming.symbol(it)));
    }
}

/// A list that outgrows its room is copied, and an edit seldom adds much.
fn room_after(len: usize) -> usize {
    len + 64
}
