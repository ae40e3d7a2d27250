//! What one version of a file hands to the next, so that only the edited rules are read again.
//!
//! The conventions are still inferred from the whole file each time. A step takes a rule over only
//! if its text is untouched, and all else that the step looks at has the [`Fingerprint`] it had.

#[cfg(test)]
mod tests;

use std::hash::{BuildHasher, Hash};
use std::ops::Range;
use std::sync::LazyLock;

use foldhash::quality::RandomState;

use super::bodies::CutBodies;
use super::build::BuiltRules;
use super::skeleton::RuleText;
use super::tokens::Change;
use super::words::Word;
use crate::syntax::ast::Ast;
use crate::text::Span;

/// Only a file of plain rules has one. Those with EBNF or patterns are too small to need it.
pub(super) struct Memory {
    pub(super) rules: Vec<RuleText>,
    pub(super) cut: CutBodies,
    pub(super) built: BuiltRules,
}

/// The rules before and after an edit, and what was made of them.
pub(super) struct Kept<'a> {
    pub(super) memory: &'a Memory,
    pub(super) ast: &'a Ast,
    pub(super) before: Run,
    /// These are indices into the new rules.
    pub(super) changed: Range<usize>,
    pub(super) after: Run,
}

/// Some rules in a row.
pub(super) struct Run {
    /// These are indices into the earlier rules.
    pub(super) rules: Range<usize>,
    /// Their text has moved by so many bytes.
    pub(super) shift: isize,
}

/// This stands in for values that borrow from a text, and so cannot be kept.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Fingerprint(u64);

impl<'a> Kept<'a> {
    pub(super) fn find(
        memory: &'a Memory,
        ast: &'a Ast,
        rules: &[RuleText],
        Change { text, old_tokens, new_tokens }: &Change,
    ) -> Self {
        let (old, shift) = (&memory.rules, text.shift());
        let token_shift = new_tokens.end as isize - old_tokens.end as isize;
        let is_before = |(old, new): &(&RuleText, &RuleText)| {
            old.tokens.end <= old_tokens.start && old.body.end() <= text.old.start() && old == new
        };
        let is_after = |(old, new): &(&RuleText, &RuleText)| {
            old.tokens.start >= old_tokens.end
                && old.label.unwrap_or(old.head.span).start() >= text.old.end()
                && moved(old, shift, token_shift) == **new
        };
        // A faulty rule leaves more behind than its part of the `Ast`, so it is read again.
        let faulty = memory.built.faulty.as_ref();
        let leading = &old[..faulty.map_or(old.len(), |it| it.start)];
        let before = leading.iter().zip(rules).take_while(is_before).count();
        let trailing = old[faulty.map_or(before, |it| it.end)..].iter().rev();
        let after = trailing.zip(rules[before..].iter().rev()).take_while(is_after).count();
        Self {
            memory,
            ast,
            before: Run { rules: 0..before, shift: 0 },
            changed: before..rules.len() - after,
            after: Run { rules: old.len() - after..old.len(), shift },
        }
    }
}

impl Fingerprint {
    pub(super) fn of(value: impl Hash) -> Self {
        // With a random seed, no file can be made to collide.
        static STATE: LazyLock<RandomState> = LazyLock::new(RandomState::default);
        Self(STATE.hash_one(value))
    }
}

fn moved(rule: &RuleText, bytes: isize, tokens: isize) -> RuleText {
    let (span, index) = (|it: Span| it.moved(bytes), |it: usize| it.wrapping_add_signed(tokens));
    RuleText {
        label: rule.label.map(span),
        head: Word { span: span(rule.head.span), ..rule.head },
        arrow: span(rule.arrow),
        body: span(rule.body),
        tokens: index(rule.tokens.start)..index(rule.tokens.end),
        separator: rule.separator,
    }
}
