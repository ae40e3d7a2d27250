//! The names of one kind of symbol.

use std::marker::PhantomData;

use rustc_hash::FxBuildHasher;
use string_interner::backend::StringBackend;
use string_interner::{DefaultSymbol, StringInterner, Symbol};

use crate::Id;

/// The names share one allocation, since a large grammar is built anew at each keystroke.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Names<I> {
    interner: StringInterner<StringBackend, FxBuildHasher>,
    id: PhantomData<fn(I)>,
}

impl<I: Id> Names<I> {
    pub(super) fn with_capacity(capacity: usize) -> Self {
        Self { interner: StringInterner::with_capacity(capacity), id: PhantomData }
    }

    pub(super) fn len(&self) -> usize {
        self.interner.len()
    }

    /// A new name gets the next id.
    pub(super) fn add(&mut self, name: &str) -> I {
        I::new(self.interner.get_or_intern(name).to_usize())
    }

    pub(super) fn id_of(&self, name: &str) -> Option<I> {
        Some(I::new(self.interner.get(name)?.to_usize()))
    }

    pub(super) fn name(&self, id: I) -> &str {
        let name =
            DefaultSymbol::try_from_usize(id.index()).and_then(|it| self.interner.resolve(it));
        name.expect("the id is of this grammar")
    }
}

impl<I: Id> Default for Names<I> {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}
