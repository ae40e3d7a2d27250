//! The grammars that share files with a document, and so names.
//!
//! A grammar knows the files that it imports, but not those that import it. A lexer's token is used
//! by each parser that names the lexer, so the caller finds those grammars, and a name is followed
//! through them all.

#[cfg(test)]
mod tests;

use std::path::Path;

use cfg_base::present::{Text, text};
use cfg_base::text::Span;
use rustc_hash::FxHashSet;

use crate::Snapshot;

/// A document's grammar first, and then those that share a file with it, directly or not. They must
/// have the same text for each path.
pub struct Family<'a> {
    pub members: Vec<Member<'a>>,
}

#[derive(Clone, Copy)]
pub struct Member<'a> {
    /// The path of its main file.
    pub path: &'a Path,
    pub snapshot: &'a Snapshot,
}

/// Something whose spans are those of one member.
pub struct InMember<T> {
    /// The index in [`Family::members`].
    pub member: usize,
    pub item: T,
}

/// A span within the text of one file, which is the same for every member that has the file.
pub(super) type Place<'a> = (&'a Path, Span);

impl<'a> Family<'a> {
    /// Makes the family of a grammar that shares no file.
    pub fn alone(snapshot: &'a Snapshot) -> Self {
        Self { members: vec![Member { path: Path::new(""), snapshot }] }
    }

    /// Lists the members that have an offset of the document, each with its own offset for it.
    pub(super) fn at(&self, offset: usize) -> impl Iterator<Item = InMember<usize>> {
        self.sharing(self.members[0].place(Span::empty(offset)))
    }

    /// Follows the name at an offset of the document. `find` lists its places within one member, and
    /// each of those leads on to the other members that have that place. So a place that several
    /// members have comes once for each.
    pub(super) fn follow<T>(
        &self,
        offset: usize,
        find: impl Fn(&'a Snapshot, usize) -> Vec<T>,
        span_of: impl Fn(&T) -> Span,
    ) -> Vec<InMember<T>> {
        let mut found = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending: Vec<_> = self.at(offset).collect();
        while let Some(InMember { member, item: offset }) = pending.pop() {
            if seen.contains(&(member, offset)) {
                continue;
            }
            for item in find(self.members[member].snapshot, offset) {
                let span = span_of(&item);
                if seen.insert((member, span.start())) {
                    pending.extend(self.sharing(self.members[member].place(span)));
                    found.push(InMember { member, item });
                }
            }
        }
        found.sort_by_key(|one| (one.member, span_of(&one.item)));
        found
    }

    /// Keeps the first of those that stand in one place.
    pub(super) fn distinct<T>(
        &self,
        mut found: Vec<InMember<T>>,
        span_of: impl Fn(&T) -> Span,
    ) -> Vec<InMember<T>> {
        let mut seen = FxHashSet::default();
        found.retain(|one| seen.insert(self.members[one.member].place(span_of(&one.item))));
        found
    }

    /// Names the grammar that a refusal comes from, unless that is the document.
    pub(super) fn blame(&self, member: usize, refusal: Text) -> Text {
        match self.members[member].path.file_name().filter(|_| member > 0) {
            Some(name) => text!("{name}: {refusal}", name = name.display().to_string(), refusal),
            None => refusal,
        }
    }

    fn sharing(&self, place: Place<'_>) -> impl Iterator<Item = InMember<usize>> {
        let members = self.members.iter().enumerate();
        members.filter_map(move |(member, sharer)| {
            Some(InMember { member, item: sharer.span_of(place)?.start() })
        })
    }
}

impl<'a> Member<'a> {
    pub(super) fn place(self, span: Span) -> Place<'a> {
        let file = self.snapshot.source.file_at(span.start());
        (file.path.unwrap_or(self.path), file.local(span))
    }

    /// Returns its own span for a place, if it has that file.
    pub(super) fn span_of(self, (path, span): Place<'_>) -> Option<Span> {
        let mut files = self.snapshot.source.files();
        let file = files.find(|file| file.path.unwrap_or(self.path) == path)?;
        Some(span.after(file.extent.start()))
    }
}
