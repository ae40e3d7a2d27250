//! Patterns that use themselves, as ANTLR's `NOTE : '/*' (NOTE | .)*? '*/'` does. No regular
//! expression matches what they do.

use regex_syntax::hir::Hir;

use crate::count::Count;

/// The body of a lexer rule that is recursive, or uses one that is.
#[derive(Clone, Debug, PartialEq)]
pub enum Term<R = Hir> {
    Regex(R),
    /// A use of the rule with this index in [`super::Pattern::Recursive`].
    Call(usize),
    Sequence(Vec<Self>),
    /// The order tells which way a lazy repeat tries first.
    Choice(Vec<Self>),
    Repeat {
        operand: Box<Self>,
        count: Count,
        is_lazy: bool,
    },
}

/// A sample goes through at most so many rules within each other.
const DEEPEST_SAMPLE: usize = 32;
/// Rules can double a text again and again, so a sample with more bytes is given up.
const LONGEST_SAMPLE: usize = 1000;

// A format limits how deep its brackets nest, and so each recursion over a term.

impl<R> Term<R> {
    /// Replaces each regular expression.
    pub(super) fn try_map<S, E>(
        &self,
        change: &mut impl FnMut(&R) -> Result<S, E>,
    ) -> Result<Term<S>, E> {
        let mut each = |terms: &[Self]| {
            terms.iter().map(|term| term.try_map(change)).collect::<Result<_, E>>()
        };
        Ok(match self {
            Self::Sequence(terms) => Term::Sequence(each(terms)?),
            Self::Choice(terms) => Term::Choice(each(terms)?),
            Self::Regex(regex) => Term::Regex(change(regex)?),
            &Self::Call(rule) => Term::Call(rule),
            &Self::Repeat { ref operand, count, is_lazy } => {
                Term::Repeat { operand: operand.try_map(change)?.into(), count, is_lazy }
            }
        })
    }
}

impl Term {
    /// Gives a short text that it matches, from the texts that are `known` for the rules.
    fn sample(
        &self,
        known: &[Option<String>],
        of_regex: &mut impl FnMut(&Hir) -> String,
    ) -> Option<String> {
        let text = match self {
            Self::Regex(hir) => of_regex(hir),
            Self::Call(rule) => known[*rule].clone()?,
            Self::Sequence(terms) => {
                terms.iter().map(|term| term.sample(known, of_regex)).collect::<Option<_>>()?
            }
            Self::Choice(terms) => terms
                .iter()
                .filter_map(|term| term.sample(known, of_regex))
                .min_by_key(String::len)?,
            Self::Repeat { count, .. } if count.least == 0 => String::new(),
            Self::Repeat { operand, .. } => operand.sample(known, of_regex)?,
        };
        (text.len() <= LONGEST_SAMPLE).then_some(text)
    }
}

/// Gives a short text that the first of `rules` matches.
pub(super) fn sample(rules: &[Term], mut of_regex: impl FnMut(&Hir) -> String) -> Option<String> {
    let mut known = vec![None; rules.len()];
    (0..DEEPEST_SAMPLE).find_map(|_| {
        known = rules.iter().map(|rule| rule.sample(&known, &mut of_regex)).collect();
        known.first()?.clone()
    })
}
