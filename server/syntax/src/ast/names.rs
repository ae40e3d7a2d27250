//! The names that a file mentions.

use cfg_theory::{Grammar, StringList, Symbol};

/// The names of a file. Equal ones stand for one symbol, even if they are listed twice. A name may
/// be out of use.
#[derive(Clone, Debug, Default)]
pub struct NameList {
    texts: StringList,
    kinds: Vec<NameKind>,
}

/// An index into a [`NameList`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NameId(pub(crate) u32);

#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    /// It has no quotes, brackets or escapes.
    pub text: &'a str,
    pub kind: NameKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NameKind {
    Nonterminal,
    /// This terminal matches its name, unless it has a [`Definition`](super::Definition).
    Terminal,
    /// This one stands for text that is defined elsewhere, as `NUMBER` does, unless it has one.
    Opaque,
    /// This one's name describes its text, as `[a-z]` and `? any digit ?` do.
    Pattern,
}

impl Name<'_> {
    pub(crate) fn symbol_in(self, grammar: &Grammar) -> Option<Symbol> {
        match self.kind {
            NameKind::Nonterminal => grammar.nonterminal_named(self.text).map(Symbol::from),
            _ => grammar.terminal_named(self.text).map(Symbol::from),
        }
    }
}

impl NameList {
    pub(crate) fn len(&self) -> usize {
        self.kinds.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = Name<'_>> {
        (0..self.len() as u32).map(|index| self.get(NameId(index)))
    }

    pub(super) fn get(&self, id: NameId) -> Name<'_> {
        Name { text: self.texts.get(id.0 as usize), kind: self.kinds[id.0 as usize] }
    }

    pub(super) fn push(&mut self, Name { text, kind }: Name<'_>) -> NameId {
        self.texts.push(text);
        self.kinds.push(kind);
        NameId(self.len() as u32 - 1)
    }
}

impl<'a> FromIterator<Name<'a>> for NameList {
    fn from_iter<Names: IntoIterator<Item = Name<'a>>>(names: Names) -> Self {
        let mut list = Self::default();
        names.into_iter().for_each(|name| _ = list.push(name));
        list
    }
}
