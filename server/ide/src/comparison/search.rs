//! Looking for a proof or a difference, in two grammars whose terminals are matched by name.

use cfg_base::limits::SENTENCE_STEPS;
use cfg_base::present::Text;
use cfg_syntax::Source;
use cfg_theory::sentences::{self, Comparison, Proof, Which};
use cfg_theory::{Budget, Grammar, Stopped, TerminalId};

use crate::sentences::{Attempt, Tester};

pub enum Compared {
    Equal(Proof),
    SameUpTo {
        length: usize,
    },
    /// `shortest` has a sentence that the other lacks, and no difference is shorter.
    Different {
        shortest: Which,
        only_in: [Surplus; 2],
    },
}

/// What one grammar has that the other lacks.
pub enum Surplus {
    /// `typed` is `text` in a form that can be read and pasted.
    Sentence {
        names: Vec<String>,
        text: String,
        typed: String,
    },
    NoneUpTo {
        length: usize,
    },
}

impl Surplus {
    pub fn names(&self) -> Option<&[String]> {
        match self {
            Self::Sentence { names, .. } => Some(names),
            Self::NoneUpTo { .. } => None,
        }
    }

    pub fn typed(&self) -> Option<&str> {
        match self {
            Self::Sentence { typed, .. } => Some(typed),
            Self::NoneUpTo { .. } => None,
        }
    }
}

impl Compared {
    /// Keeps the sentences that pass the test, which is given the side that has one. If none does,
    /// the error is the shortest, as it is typed.
    pub(super) fn confirmed(self, is_real: impl Fn(usize, &str) -> bool) -> Result<Self, String> {
        let Self::Different { shortest, mut only_in } = self else { return Ok(self) };
        let typed = only_in[shortest as usize].typed().unwrap_or_default().to_owned();
        for (side, surplus) in only_in.iter_mut().enumerate() {
            if matches!(surplus, Surplus::Sentence { text, .. } if !is_real(side, text)) {
                *surplus = Surplus::NoneUpTo { length: 0 };
            }
        }
        let mut owners = [shortest, Which::First, Which::Second].into_iter();
        let shortest = owners.find(|&it| only_in[it as usize].typed().is_some()).ok_or(typed)?;
        Ok(Self::Different { shortest, only_in })
    }

    /// Takes back the claim that one grammar has nothing more up to some length.
    pub(super) fn unbounded(mut self) -> Self {
        if let Self::Different { only_in, .. } = &mut self {
            for surplus in only_in.iter_mut().filter(|it| it.typed().is_none()) {
                *surplus = Surplus::NoneUpTo { length: 0 };
            }
        }
        self
    }
}

/// Spells a sentence of one of the grammars.
type Speller<'s> = &'s dyn Fn(Which, &[TerminalId]) -> Surplus;

/// Most differences are short, so a short search comes before the proof and a long one after it.
pub(super) fn decide(
    grammars @ [first, second]: [&Grammar; 2],
    spell: Speller<'_>,
    max_length: usize,
    budget: &mut Budget,
) -> Result<Compared, Text> {
    let failure = |stopped: Stopped| Text::from(stopped.to_string());
    let (share, search) =
        (budget.remaining() / 100, |it: &mut _| sentences::compare(first, second, max_length, it));
    let mut found = budget.lend(share, search).map_err(failure)?;
    if matches!(found, Comparison::SameUpTo { .. }) {
        let proof = budget.lend(40 * share, |it| sentences::prove_equal(first, second, it));
        if let Some(proof) = proof.map_err(failure)? {
            return Ok(Compared::Equal(proof));
        }
        found = search(budget).map_err(failure)?;
    }
    let (shortest, sentence) = match found {
        Comparison::SameUpTo { length } => return Ok(Compared::SameUpTo { length }),
        Comparison::Different { only_in, sentence } => (only_in, sentence),
    };
    let other = if shortest == Which::First { Which::Second } else { Which::First };
    let reverse = |it: &mut _| sentences::compare_one_way(grammars, other, max_length, it);
    // Nothing shorter than the first difference can be missing, however soon the search stops.
    let at_least = sentence.len().saturating_sub(1);
    let mut only_in = [
        spell(shortest, &sentence),
        match budget.lend(20 * share, reverse).map_err(failure)? {
            Comparison::SameUpTo { length } => Surplus::NoneUpTo { length: length.max(at_least) },
            Comparison::Different { sentence, .. } => spell(other, &sentence),
        },
    ];
    only_in.rotate_left(shortest as usize);
    Ok(Compared::Different { shortest, only_in })
}

pub(super) fn accepts(source: &Source, text: &str) -> bool {
    attempt(source, text).is_some_and(|it| it.is_accepted() && !it.has_nonterminals())
}

/// Tries `text` in both ways that `parse` has: as it is typed, and as the contents of a file.
pub(super) fn attempt(source: &Source, text: &str) -> Option<Attempt> {
    let (tester, budget) = (Tester::new(source), &mut Budget::new(SENTENCE_STEPS));
    let lexed = tester.attempt_text(text, 0, &|_| {}, budget).ok()?;
    if lexed.is_accepted() || source.lexer.is_of_characters() {
        return Some(lexed);
    }
    tester.attempt(text, 0, budget).ok()
}
