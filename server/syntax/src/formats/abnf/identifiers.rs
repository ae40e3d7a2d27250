//! Where ABNF's names stand. They ignore case, so `Digits` and `digits` are one name.

use cfg_base::present::{Text, text};
use rustc_hash::FxHashSet;

use super::{Kind, inside_of, terminals};
use crate::Source;
use crate::formats::cursor::tokenize;
use crate::identifiers::{Identifier, Namespace};

#[derive(Debug)]
pub(super) struct Names;

impl Namespace for Names {
    fn identifiers(&self, source: &Source) -> Vec<Identifier> {
        let heads: FxHashSet<_> = source.ast.rules.iter().map(|rule| rule.head.span).collect();
        let own: FxHashSet<_> = heads.iter().map(|&head| self.canonical(&source[head])).collect();
        let names =
            tokenize::<Kind>(&source.text).into_iter().filter_map(|token| match token.kind? {
                Kind::Name => Some(token.span),
                Kind::Prose => Some(inside_of(token.span))
                    .filter(|&name| own.contains(&self.canonical(&source[name]))),
                _ => None,
            });
        let identifiers = names.map(|name| Identifier {
            defines: heads.contains(&name),
            ..Identifier::used(name, &self.canonical(&source[name]))
        });
        let is_core = |name: &str| terminals::core_rule(name).is_some() && !own.contains(name);
        identifiers.filter(|identifier| !is_core(&identifier.name)).collect()
    }

    fn check(&self, _: &Source, _: &Identifier, new: &str) -> Result<(), Text> {
        let is_legal = new.starts_with(|c: char| c.is_ascii_alphabetic())
            && new.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
        if !is_legal {
            return Err(text!(
                "a name in ABNF is an ASCII letter, and then letters, digits and `-`"
            ));
        }
        match terminals::core_rule(new) {
            Some((name, _)) => Err(text!("`{name}` is one of ABNF's core rules", name)),
            None => Ok(()),
        }
    }

    fn canonical(&self, name: &str) -> Box<str> {
        name.to_ascii_lowercase().into()
    }
}
