//! The reduced grammar is the useful part of a grammar, with the way back to the original's
//! productions.

use std::borrow::Cow;

use crate::analysis::{Lookaheads, Nullable, Usefulness};
use crate::{Grammar, IdVec, ProductionId};

/// Symbols keep their ids. Productions are numbered anew.
pub(crate) struct Reduced<'g> {
    pub(crate) grammar: Cow<'g, Grammar>,
    pub(crate) original: IdVec<ProductionId, ProductionId>,
    pub(crate) nullable: Nullable,
    pub(crate) lookaheads: Lookaheads,
}

impl<'g> Reduced<'g> {
    pub(crate) fn new(whole: &'g Grammar) -> Self {
        let usefulness = Usefulness::new(whole);
        let useful = whole.productions().filter(|&it| usefulness.is_useful_production(it));
        let original: IdVec<_, _> = useful.map(|it| it.id).collect();
        let mut grammar = Cow::Borrowed(whole);
        if original.len() < whole.productions().len() {
            let mut builder = whole.rebuild();
            for production in original.values().map(|&id| whole.production(id)) {
                builder.production(production.head, production.body);
            }
            grammar = Cow::Owned(builder.finish(whole.start()));
        }
        let nullable = Nullable::new(&grammar);
        let lookaheads = Lookaheads::new(&grammar, &nullable, &usefulness);
        Self { grammar, original, nullable, lookaheads }
    }
}
