//! The names of one kind of symbol.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::string_list::StringList;
use crate::Id;

/// Names in the order of their ids, with a table to look them up.
#[derive(Clone, Debug)]
pub(super) struct Names<I> {
    texts: StringList,
    ids: HashTable<I>,
    /// So many of the texts have been added. The others are only expected, in their order.
    len: usize,
}

impl<I: Id> Names<I> {
    pub(super) fn with_capacity(capacity: usize) -> Self {
        Self { texts: StringList::default(), ids: HashTable::with_capacity(capacity), len: 0 }
    }

    /// It holds no name yet. While it is given those of `earlier` in their order, it hashes none.
    pub(super) fn expecting(earlier: &Self) -> Self {
        Self { len: 0, ..earlier.clone() }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// A new name gets the next id.
    pub(super) fn add(&mut self, name: &str) -> I {
        let next = I::new(self.len);
        if self.len == self.texts.len() || self.texts.get(self.len) != name {
            let hash = FxBuildHasher.hash_one(name);
            if let Some(known) = self.find(name, hash) {
                return known;
            }
            self.forget_expected();
            self.texts.push(name);
            self.ids.insert_unique(hash, next, |&it| {
                FxBuildHasher.hash_one(self.texts.get(it.index()))
            });
        }
        self.len += 1;
        next
    }

    pub(super) fn forget_expected(&mut self) {
        if self.len < self.texts.len() {
            self.ids.retain(|it| it.index() < self.len);
            self.texts.truncate(self.len);
        }
    }

    pub(super) fn id_of(&self, name: &str) -> Option<I> {
        self.find(name, FxBuildHasher.hash_one(name))
    }

    pub(super) fn name(&self, id: I) -> &str {
        self.texts.get(id.index())
    }

    fn find(&self, name: &str, hash: u64) -> Option<I> {
        self.ids
            .find(hash, |&it| it.index() < self.len && self.texts.get(it.index()) == name)
            .copied()
    }
}

impl<I: Id> Default for Names<I> {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

/// A finished grammar expects no names.
impl<I> PartialEq for Names<I> {
    fn eq(&self, other: &Self) -> bool {
        self.texts == other.texts
    }
}

#[cfg(test)]
mod tests {
    use indexmap::IndexSet;

    use super::*;
    use crate::TerminalId;

    #[test]
    fn what_is_expected_changes_no_answer() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut names, mut given) = (Names::<TerminalId>::default(), vec![String::new(); 12]);
        for _ in 0..500 {
            *rng.choice(&mut given).unwrap() = "é".repeat(rng.usize(..16));
            names = Names::expecting(&names);
            let mut model = IndexSet::new();
            for name in &given[..rng.usize(8..=12)] {
                assert_eq!(names.id_of(name).map(Id::index), model.get_index_of(name));
                assert_eq!(names.add(name).index(), model.insert_full(name).0);
            }
            names.forget_expected();
            let mut fresh = Names::default();
            model.iter().for_each(|name| _ = fresh.add(name));
            assert_eq!(names, fresh);
        }
    }
}
