//! A draft is a grammar under change.

use std::ops::{Index, IndexMut};

use crate::budget::never_stops;
use crate::grammar::Symbols;
use crate::{Grammar, GrammarBuilder, IdVec, NonterminalId, Origin, Role, Symbol};

/// A grammar that can be edited: `draft[head]` is the list of that nonterminal's bodies.
///
/// Every symbol keeps its id, and new nonterminals come after the old ones, so the finished grammar
/// can be compared with the original id by id.
#[derive(Clone, Debug)]
pub struct Draft {
    /// The start symbol of the finished grammar.
    pub start: NonterminalId,
    symbols: Symbols,
    bodies: IdVec<NonterminalId, Vec<Vec<Symbol>>>,
    /// The search for a free numbered name goes on from here, so that no name is tried twice.
    next_number: usize,
}

impl Draft {
    /// Copies the symbols and the bodies of `grammar`.
    pub fn of(grammar: &Grammar) -> Self {
        let bodies_of = |head| grammar.alternatives(head).map(|it| it.body.to_vec()).collect();
        let bodies = grammar.nonterminals().map(bodies_of).collect();
        Self {
            start: grammar.start(),
            symbols: Symbols::clone(&grammar.symbols),
            bodies,
            next_number: 0,
        }
    }

    /// Lists the nonterminals so far, fresh ones included.
    pub fn nonterminals(
        &self,
    ) -> impl DoubleEndedIterator<Item = NonterminalId> + ExactSizeIterator + Clone + use<> {
        self.bodies.ids()
    }

    /// Adds a nonterminal without bodies, whose rule belongs after that of `from`.
    pub fn fresh(&mut self, from: NonterminalId, role: Role) -> NonterminalId {
        let stem = self.symbols.name(from.into()).trim_end_matches('\'');
        let mut name = format!("{stem}'");
        if self.symbols.is_taken(&name) {
            name.push('\'');
        }
        self.next_number = self.next_number.max(self.bodies.len());
        while self.symbols.is_taken(&name) {
            name = format!("N{}", self.next_number);
            self.next_number += 1;
        }
        self.symbols.nonterminal(&name, Origin::Derived { from, role });
        self.bodies.push(Vec::new())
    }

    /// Builds the grammar. Repeated bodies count once.
    pub fn finish(self) -> Grammar {
        let Ok(grammar) = self.finish_polling(never_stops);
        grammar
    }

    /// Does what [`Self::finish`] does, and stops as soon as `poll` fails.
    pub(crate) fn finish_polling<E>(self, poll: impl Fn() -> Result<(), E>) -> Result<Grammar, E> {
        let mut builder = GrammarBuilder::with_symbols(self.symbols);
        for (head, bodies) in self.bodies.iter() {
            for body in bodies {
                poll()?;
                builder.production(head, body);
            }
        }
        Ok(builder.finish(self.start))
    }
}

impl Index<NonterminalId> for Draft {
    type Output = Vec<Vec<Symbol>>;

    fn index(&self, head: NonterminalId) -> &Self::Output {
        &self.bodies[head]
    }
}

impl IndexMut<NonterminalId> for Draft {
    fn index_mut(&mut self, head: NonterminalId) -> &mut Self::Output {
        &mut self.bodies[head]
    }
}
