//! A grammar under change.

use std::ops::{Index, IndexMut};

use crate::grammar::Symbols;
use crate::{Grammar, GrammarBuilder, IdVec, NonterminalId, Origin, Role, Symbol};

/// The bodies of each nonterminal, open to editing by index.
///
/// Every symbol keeps its id, and new nonterminals come after the old ones, so the finished grammar
/// can be compared with the original id by id.
#[derive(Clone, Debug)]
pub struct Draft {
    pub start: NonterminalId,
    symbols: Symbols,
    bodies: IdVec<NonterminalId, Vec<Vec<Symbol>>>,
}

impl Draft {
    pub fn of(grammar: &Grammar) -> Self {
        let bodies_of = |head| grammar.alternatives(head).map(|it| it.body.to_vec()).collect();
        let bodies = grammar.nonterminals().map(bodies_of).collect();
        Self { start: grammar.start(), symbols: grammar.symbols.clone(), bodies }
    }

    pub fn nonterminals(
        &self,
    ) -> impl DoubleEndedIterator<Item = NonterminalId> + ExactSizeIterator + Clone + use<> {
        self.bodies.ids()
    }

    /// A new nonterminal without bodies, whose rule belongs after that of `from`.
    pub fn fresh(&mut self, from: NonterminalId, role: Role) -> NonterminalId {
        let stem = self.symbols.name(from.into()).trim_end_matches('\'');
        let mut name = format!("{stem}'");
        if self.symbols.is_taken(&name) {
            name.push('\'');
        }
        let mut number = self.bodies.len();
        while self.symbols.is_taken(&name) {
            name = format!("N{number}");
            number += 1;
        }
        self.symbols.nonterminal(&name, Origin::Derived { from, role });
        self.bodies.push(Vec::new())
    }

    /// Repeated bodies count once.
    pub fn finish(self) -> Grammar {
        let mut builder = GrammarBuilder::with_symbols(self.symbols);
        for (head, bodies) in self.bodies.iter() {
            for body in bodies {
                builder.production(head, body);
            }
        }
        builder.finish(self.start)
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
