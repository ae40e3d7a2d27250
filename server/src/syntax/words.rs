//! What names are made of, and which ones a file defines.

use std::borrow::Cow;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use super::outline::Outline;
use super::{Token, TokenKind};
use crate::text::{is_combining, is_space, is_word_character, normalized};

/// What NLTK allows inside a name.
pub(super) const INNER_MARKS: [char; 5] = ['-', '/', '^', '<', '>'];
pub(crate) const PRIMES: [char; 3] = ['\'', '′', '’'];
/// Empty wherever they stand. The last three are what some keyboards and formula editors give.
pub(super) const EPSILONS: [&str; 5] = ["ε", "ϵ", "ɛ", "𝜀", "𝜖"];
/// Empty where they are all of an alternative.
const WORDS_FOR_EMPTY: [&str; 11] = [
    "λ",
    "epsilon",
    "eps",
    "lambda",
    "%empty",
    "\\e",
    "<empty>",
    "<epsilon>",
    "\\epsilon",
    "\\varepsilon",
    "\\lambda",
];

/// The names that have a rule, and those that `%token` declares.
pub(super) struct Names<'t> {
    /// In file order.
    pub(super) heads: IndexMap<Cow<'t, str>, Head, FxBuildHasher>,
    pub(super) declared: FxHashSet<Cow<'t, str>>,
    /// Most heads are written `<like this>`.
    pub(super) has_angle_heads: bool,
    /// Every head is one capital, with optional digits or primes.
    pub(super) has_letter_heads: bool,
    /// In bytes, of the heads and the declared names.
    pub(super) longest: usize,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Head {
    pub(super) is_bare: bool,
    /// False where only a half-typed line defines it. Such a head is no evidence of a habit.
    pub(super) has_rule: bool,
}

impl<'t> Names<'t> {
    pub(super) fn new(text: &'t str, outline: &Outline) -> Self {
        let mut heads: IndexMap<_, Head, _> = IndexMap::default();
        let mut previous = "";
        let of_rules = outline.rules.iter().map(|rule| (rule.head, true));
        let half_typed =
            outline.broken.iter().filter(|it| it.claims_head).map(|it| (it.first, false));
        for (token, has_rule) in of_rules.chain(half_typed) {
            if std::mem::replace(&mut previous, token.span.of(text)) != previous {
                let head = heads.entry(name_of(token, text)).or_default();
                head.is_bare |= token.kind != TokenKind::AngleName;
                head.has_rule |= has_rule;
            }
        }
        let declared: FxHashSet<_> = outline.declared.iter().map(|&it| name_of(it, text)).collect();
        let mut ruled = heads.iter().filter(|(_, head)| head.has_rule);
        Self {
            has_angle_heads: ruled.clone().filter(|(_, it)| !it.is_bare).count() * 2
                > ruled.clone().count(),
            has_letter_heads: ruled.all(|(name, head)| head.is_bare && is_one_capital(name)),
            longest: heads.keys().chain(&declared).map(|name| name.len()).max().unwrap_or(0),
            heads,
            declared,
        }
    }

    /// Whether `word`, written without brackets, is a nonterminal with a rule.
    pub(super) fn is_head(&self, word: &str) -> bool {
        self.heads.get(&*normalized(word)).is_some_and(|head| head.is_bare || !self.has_angle_heads)
    }

    pub(super) fn is_declared(&self, word: &str) -> bool {
        !self.declared.is_empty() && self.declared.contains(&*normalized(word))
    }

    pub(super) fn is_known(&self, word: &str) -> bool {
        self.is_head(word) || self.is_declared(word)
    }

    /// Whether an alternative that is just `text` is empty, a lone `e` aside.
    pub(super) fn spells_empty(&self, text: &str) -> bool {
        let is_word_for_empty = || {
            let lower = text.to_lowercase();
            EPSILONS.contains(&text) || WORDS_FOR_EMPTY.contains(&lower.as_str())
        };
        let has_rule = || match text.strip_prefix('<').and_then(|it| it.strip_suffix('>')) {
            Some(name) => self.heads.contains_key(name),
            None => self.is_known(text),
        };
        may_spell_empty(text) && is_word_for_empty() && !has_rule()
    }
}

/// A quick test, since it runs on every alternative.
fn may_spell_empty(text: &str) -> bool {
    text.len() <= 11 && text.starts_with(|c: char| !c.is_ascii() || "eElL%\\<".contains(c))
}

/// The name that a token stands for: without its brackets or quotes.
pub(super) fn name_of(token: Token, text: &str) -> Cow<'_, str> {
    bare_name(token.kind, token.span.of(text))
}

pub(super) fn bare_name(kind: TokenKind, written: &str) -> Cow<'_, str> {
    let mut inside = written.chars();
    let (opening, closing) = (inside.next(), inside.next_back());
    match kind {
        TokenKind::Name => Cow::Borrowed(written),
        TokenKind::Quoted if written.contains('\\') => {
            let mut name = String::new();
            let mut chars = inside.peekable();
            while let Some(c) = chars.next() {
                let is_escaped = |&next: &char| {
                    c == '\\' && [Some('\\'), opening, closing].contains(&Some(next))
                };
                name.push(chars.next_if(is_escaped).unwrap_or(c));
            }
            Cow::Owned(name.nfc().collect())
        }
        TokenKind::AngleName if inside.as_str().contains(|c| c != ' ' && is_space(c)) => {
            Cow::Owned(inside.as_str().replace(is_space, " ").nfc().collect())
        }
        TokenKind::Quoted | TokenKind::AngleName => normalized(inside.as_str()),
        _ => normalized(written),
    }
}

pub(super) fn is_name(text: &str) -> bool {
    let is_inner = |c| is_word_character(c) || INNER_MARKS.contains(&c) || PRIMES.contains(&c);
    text.starts_with(is_word_character) && text.chars().all(is_inner)
}

pub(super) fn is_one_capital(name: &str) -> bool {
    let stem = name.trim_end_matches(PRIMES).trim_end_matches(char::is_numeric);
    stem.starts_with(char::is_uppercase) && stem.chars().skip(1).all(is_combining)
}

pub(super) fn is_fraction(text: &str) -> bool {
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    text.split_once('.')
        .is_some_and(|(whole, part)| is_digits(whole) && is_digits(part) && !part.is_empty())
}
