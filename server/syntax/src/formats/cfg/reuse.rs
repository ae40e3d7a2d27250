//! Finds the rules that an edit left alone, so that only the others are read again.
//!
//! The conventions are still inferred from the whole file each time. A step takes a rule over only
//! if its text is untouched, and all else that the step looks at has the [`Fingerprint`] it had.

use std::hash::{BuildHasher, Hash};
use std::ops::Range;
use std::sync::LazyLock;

use cfg_base::text::Span;
use foldhash::quality::RandomState;

use super::skeleton::RuleText;
use super::tokens::{Change, moved_indices};

/// The rules before and after an edit, and what a step `made` of them.
pub(super) struct Kept<T = ()> {
    pub(super) made: T,
    pub(super) before: Run,
    /// These are indices into the new rules.
    pub(super) changed: Range<usize>,
    pub(super) after: Run,
}

/// Some rules in a row.
#[derive(Clone)]
pub(super) struct Run {
    /// These are indices into the earlier rules.
    pub(super) rules: Range<usize>,
    /// Their text has moved by so many bytes.
    pub(super) shift: isize,
}

/// This stands in for values that borrow from a text, and so cannot be kept.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Fingerprint(u64);

impl Kept {
    /// A `faulty` rule leaves more behind than its part of the `Ast`, so it is read again.
    pub(super) fn find(
        old: &[RuleText],
        faulty: Option<&Range<usize>>,
        rules: &[RuleText],
        change @ Change { text, old_tokens, .. }: &Change,
    ) -> Self {
        let (shift, token_shift) = (text.shift(), change.token_shift());
        let is_before = |(old, new): &(&RuleText, &RuleText)| {
            old.tokens.end <= old_tokens.start && old.body.end() <= text.old.start() && old == new
        };
        let is_after = |(old, new): &(&RuleText, &RuleText)| {
            old.tokens.start >= old_tokens.end
                && old.label.unwrap_or(old.head.span).start() >= text.old.end()
                && moved(old, shift, token_shift) == **new
        };
        let leading = &old[..faulty.map_or(old.len(), |it| it.start)];
        let before = leading.iter().zip(rules).take_while(is_before).count();
        let trailing = old[faulty.map_or(before, |it| it.end)..].iter().rev();
        let after = trailing.zip(rules[before..].iter().rev()).take_while(is_after).count();
        Self {
            made: (),
            before: Run { rules: 0..before, shift: 0 },
            changed: before..rules.len() - after,
            after: Run { rules: old.len() - after..old.len(), shift },
        }
    }

    pub(super) fn with<T>(&self, made: T) -> Kept<T> {
        let Self { before, changed, after, .. } = self;
        Kept { made, before: before.clone(), changed: changed.clone(), after: after.clone() }
    }
}

impl Fingerprint {
    pub(super) fn of(value: impl Hash) -> Self {
        // With a random seed, a collision is improbable whatever the file.
        static STATE: LazyLock<RandomState> = LazyLock::new(RandomState::default);
        Self(STATE.hash_one(value))
    }
}

fn moved(rule: &RuleText, bytes: isize, tokens: isize) -> RuleText {
    let span = |it: Span| it.moved(bytes);
    RuleText {
        label: rule.label.map(span),
        head: rule.head.moved(bytes),
        arrow: span(rule.arrow),
        body: span(rule.body),
        tokens: moved_indices(&rule.tokens, tokens),
        separator: rule.separator,
    }
}
