//! Which names a file defines, and what its heads look like.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::listings::{ListingKind, Listings};
use super::skeleton::{RuleText, Skeleton};
use super::tokens::{TokenKind, is_plain_name};
use super::words::{
    INNER_MARKS, Word, canonical, has_lowercase, is_one_capital, is_short_head, is_word_for_empty,
};

pub(super) struct Names<'t> {
    /// They are in file order.
    pub(super) heads: IndexMap<Cow<'t, str>, Head, FxBuildHasher>,
    /// The index of each head by its name without spaces. It is empty if no head has a space.
    squeezed_heads: FxHashMap<String, usize>,
    declared: IndexSet<Cow<'t, str>, FxBuildHasher>,
    /// The file has `%token`, which is to list every terminal.
    pub(super) declares_all: bool,
    /// Most heads are written `<like this>`.
    pub(super) has_angle_heads: bool,
    /// Every head is one capital, with optional digits or primes.
    pub(super) has_letter_heads: bool,
    /// Every head is that, or is like `S_1` or `q0`.
    pub(super) has_short_heads: bool,
    pub(super) head_cases: Vec<Case>,
    /// These are the inner marks that some head holds.
    pub(super) head_marks: Vec<char>,
    /// This is the length in bytes of the longest head or declared name.
    pub(super) longest: usize,
}

#[derive(Clone, Copy, Default, Hash)]
pub(super) struct Head {
    is_bare: bool,
    /// A head may come from a half-typed line or a list alone, and is then no evidence of anything.
    has_rule: bool,
}

/// How a name that starts with a capital goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Case {
    OneCapital,
    Mixed,
    Capitals,
}

impl<'t> Names<'t> {
    pub(super) fn new(text: &'t str, skeleton: &Skeleton) -> Self {
        let written = |rule: &RuleText| rule.head.span.bytes_of(text);
        let groups = skeleton.rules.chunk_by(|one, next| written(one) == written(next));
        let words: Vec<_> = groups.map(|rules| rules[0].head).collect();
        let mut heads = IndexMap::with_capacity_and_hasher(words.len(), FxBuildHasher);
        for word in words {
            add_head(&mut heads, text, word, true);
        }
        for stray in skeleton.strays.iter().filter(|it| it.starts_rule) {
            add_head(&mut heads, text, stray.first, false);
        }
        for head in skeleton.strays.iter().flat_map(|it| it.joined_heads(text)) {
            add_head(&mut heads, text, head, false);
        }
        let ruled = heads.iter().filter(|(_, head)| head.has_rule);
        let bare = ruled.clone().filter(|(_, head)| head.is_bare).map(|(name, _)| name);
        let (count, bare_count) = (ruled.count(), bare.clone().count());
        let mut head_cases = Vec::new();
        for case in bare.clone().filter_map(|head| Case::of(head)) {
            if !head_cases.contains(&case) {
                head_cases.push(case);
            }
        }
        let marked: Vec<_> = bare.clone().filter(|it| !is_plain_name(it)).collect();
        let is_held = |&mark: &char| marked.iter().any(|it| it.contains(mark));
        let has_spaces = marked.iter().any(|name| name.contains(' '));
        let squeezed = heads.keys().filter(|_| has_spaces).map(|name| name.replace(' ', ""));
        Self {
            squeezed_heads: squeezed.zip(0..).collect(),
            declared: IndexSet::default(),
            declares_all: skeleton.token_lines.iter().any(|(_, words)| !words.is_empty()),
            has_angle_heads: (count - bare_count) * 2 > count,
            has_letter_heads: bare_count == count && bare.clone().all(|it| is_one_capital(it)),
            has_short_heads: bare_count == count && bare.clone().all(|it| is_short_head(it)),
            head_cases,
            head_marks: INNER_MARKS.into_iter().filter(is_held).collect(),
            longest: heads.keys().map(|name| name.len()).max().unwrap_or(0),
            heads,
        }
    }

    pub(super) fn add_listed(&mut self, text: &'t str, listings: &Listings) {
        for word in listings.definitions.iter().filter_map(|it| it.name) {
            self.longest = self.longest.max(word.span.len());
            self.declared.insert(word.name(text));
        }
        for listing in &listings.all {
            for &word in &listing.members {
                self.longest = self.longest.max(word.span.len());
                match listing.kind {
                    ListingKind::Nonterminals => add_head(&mut self.heads, text, word, false),
                    ListingKind::Terminals => self.declared.extend([word.name(text)]),
                }
            }
        }
    }

    /// A bare word with a precedence is a terminal. `'*'` with one leaves a bare `*` to EBNF.
    pub(super) fn add_operators(&mut self, text: &'t str, skeleton: &Skeleton) {
        for word in skeleton.levels.iter().flat_map(|it| &it.terminals) {
            if word.kind != TokenKind::Quoted && !self.has_rule(word.span.of(text)) {
                self.longest = self.longest.max(word.span.len());
                self.declared.insert(word.name(text));
            }
        }
    }

    /// `name` has no brackets.
    pub(super) fn has_rule(&self, name: &str) -> bool {
        self.heads.get(name).is_some_and(|head| head.has_rule)
    }

    /// Whether `word`, written without brackets, is a nonterminal that the file defines.
    pub(super) fn is_head(&self, word: &str) -> bool {
        self.heads.get(&*canonical(word)).is_some_and(|head| head.is_bare || !self.has_angle_heads)
    }

    /// Returns the head that differs from `word` only in its spaces, which ISO's names ignore.
    pub(super) fn head_apart_from_spaces(&self, word: &str) -> Option<&str> {
        let index = self.squeezed_heads.get(&canonical(word).replace(' ', ""))?;
        self.heads.get_index(*index).map(|(name, _)| &**name)
    }

    /// Whether some rule has `name` for its head without brackets.
    pub(super) fn is_bare_head(&self, name: &str) -> bool {
        self.heads.get(name).is_some_and(|head| head.is_bare)
    }

    pub(super) fn is_declared(&self, word: &str) -> bool {
        !self.declared.is_empty() && self.declared.contains(&*canonical(word))
    }

    pub(super) fn is_known(&self, word: &str) -> bool {
        self.is_head(word) || self.is_declared(word)
    }

    /// Whether an alternative that is just `text` is empty, whatever the conventions.
    pub(super) fn spells_empty(&self, text: &str) -> bool {
        let is_defined = || match text.strip_prefix('<').and_then(|it| it.strip_suffix('>')) {
            Some(name) => self.heads.contains_key(name),
            None => self.is_known(text),
        };
        is_word_for_empty(text) && !is_defined()
    }
}

impl Hash for Names<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self {
            heads,
            squeezed_heads: _,
            declared,
            declares_all,
            has_angle_heads,
            has_letter_heads,
            has_short_heads,
            head_cases,
            head_marks,
            longest,
        } = self;
        (heads.as_slice(), declared.as_slice(), head_cases, head_marks, longest).hash(state);
        (declares_all, has_angle_heads, has_letter_heads, has_short_heads).hash(state);
    }
}

impl Case {
    pub(super) fn of(name: &str) -> Option<Self> {
        let rest = name.strip_prefix(char::is_uppercase)?;
        Some(if has_lowercase(rest) {
            Self::Mixed
        } else if rest.contains(char::is_alphabetic) {
            Self::Capitals
        } else {
            Self::OneCapital
        })
    }
}

fn add_head<'t>(
    heads: &mut IndexMap<Cow<'t, str>, Head, FxBuildHasher>,
    text: &'t str,
    word: Word,
    has_rule: bool,
) {
    let head = heads.entry(word.name(text)).or_default();
    head.is_bare |= word.kind != TokenKind::AngleName;
    head.has_rule |= has_rule;
}
