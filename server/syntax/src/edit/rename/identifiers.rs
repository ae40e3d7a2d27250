//! Renaming in the formats whose names are [identifiers](crate::identifiers).
//!
//! Several grammars may share a file. So the caller gathers the edits of them all, and then has each
//! grammar read the whole result back.

use cfg_base::present::{Text, text};
use cfg_base::text::Edit;
use cfg_theory::Symbol;
use rustc_hash::FxHashMap;

use crate::{Identifier, Source};

impl Source {
    /// Gives a new name to `places`, which are all those of one name. It is refused if the tool
    /// would refuse it, or if it is in use.
    pub fn rename_identifiers(&self, places: &[&Identifier], new: &str) -> Result<Vec<Edit>, Text> {
        let (Some(namespace), Some(&old)) = (self.namespace(), places.first()) else {
            return Ok(Vec::new());
        };
        if new.is_empty() {
            return Err("a name needs at least one character".into());
        }
        let wanted = namespace.canonical(new);
        if wanted != old.name {
            let file_of = |identifier: &Identifier| self.file_at(identifier.span.start()).id;
            let is_in_scope = |other: &Identifier| {
                other.home == old.home || places.iter().any(|own| file_of(own) == file_of(other))
            };
            let rivals = self.identifiers().iter().filter(|other| other.name == wanted);
            let rival =
                rivals.filter(|other| is_in_scope(other)).min_by_key(|other| !other.defines);
            if let Some(rival) = rival {
                return Err(self.name_is_taken(new, "a rule or a token", rival.span));
            }
            namespace.check(self, old, new)?;
        }
        let changed = places.iter().filter(|place| self[place.span] != *new);
        Ok(changed.flat_map(|place| namespace.respell(self, place, new)).collect())
    }

    /// Reads back `edits`, which give `places` the name `new`. Nothing else may have changed.
    pub fn read_back_rename(
        &self,
        places: &[&Identifier],
        new: &str,
        edits: &[Edit],
    ) -> Result<Self, Text> {
        let renamed = self.edited(edits);
        if let Some(namespace) = self.namespace() {
            // With the name `text`, ANTLR would take `$text` for its own attribute.
            let name = namespace.canonical(new);
            let is_renamed =
                |one: &Identifier| places.first().is_some_and(|old| old.names_the_same_as(one));
            let before =
                self.identifiers().iter().filter(|one| is_renamed(one) || one.name == name);
            let after = renamed.identifiers().iter().filter(|one| one.name == name);
            let expected: Vec<_> = before.map(|one| self.line_name(one.span)).collect();
            let found: Vec<_> = after.map(|one| renamed.line_name(one.span)).collect();
            if expected.len() != found.len() {
                let agreeing = expected.iter().zip(&found).take_while(|(one, other)| one == other);
                let longer = if expected.len() > found.len() { &expected } else { &found };
                let line = &longer[agreeing.count()];
                return Err(text!("in {line}, `{new}` would have two meanings", line, new));
            }
        }
        let is_sound =
            renamed.failure == self.failure && renamed.problems.len() <= self.problems.len();
        if !is_sound || !self.has_same_shape(&renamed) {
            return Err(text!(
                "with `{new}` the file would not read back as the same grammar",
                new
            ));
        }
        if !self.has_same_lexer(&renamed) {
            return Err(text!("with `{new}` the lexer would cut some text into other tokens", new));
        }
        Ok(renamed)
    }

    /// Whether the two have the same productions in the same order, but for the names.
    fn has_same_shape(&self, other: &Self) -> bool {
        let mut forward = FxHashMap::default();
        let mut backward = FxHashMap::default();
        let mut pair = |own: Symbol, new: Symbol| {
            own.terminal().is_some() == new.terminal().is_some()
                && *forward.entry(own).or_insert(new) == new
                && *backward.entry(new).or_insert(own) == own
        };
        let mut productions = self.grammar.productions().zip(other.grammar.productions());
        self.grammar.productions().len() == other.grammar.productions().len()
            && productions.all(|(own, new)| {
                pair(own.head.into(), new.head.into())
                    && own.body.len() == new.body.len()
                    && own.body.iter().zip(new.body).all(|(&own, &new)| pair(own, new))
                    && self.grammar.production_precedence(own.id)
                        == other.grammar.production_precedence(new.id)
            })
            // A start symbol that is only guessed from the names means nothing to the tool.
            && (!self.map.states_start
                || pair(self.grammar.start().into(), other.grammar.start().into()))
    }

    /// Tells the user what a rename has left to them, if the tool's users write code against names.
    pub fn rename_reminder(&self, old: &Identifier) -> Option<Text> {
        let old = old.name();
        let code = self.namespace()?.outside_code()?;
        Some(text!(
            "Code in other files that uses `{old}`, such as {code}, is yours to change.",
            old,
            code
        ))
    }
}
