//! The forms that a teacher can require of a submission.

use std::cell::OnceCell;

use cfg_base::limits::{GRADING_AMBIGUITY_STEPS, LOOKAHEAD_STEPS};
use cfg_base::present::{Text, text};
use cfg_theory::ambiguity::Verdict;
use cfg_theory::classes::{Class, Membership};
use serde::{Serialize, Serializer};

use crate::classes::{self, Memberships};
use crate::lookahead::{Conflicts, Least};
use crate::{Snapshot, ambiguity};

/// A form that a submission must have. In JSON it is its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Requirement {
    Class(Class),
    Ll2,
    Ll3,
    Unambiguous,
}

/// Whether a requirement is met.
pub(super) enum Standing {
    /// It is met, perhaps with a remark for the teacher.
    Met(Option<Text>),
    /// It is not, and the clause names the rule that breaks it.
    Unmet(Text),
    /// The budget did not suffice to tell.
    Undecided,
}

/// Judges one submission, and does each analysis at most once.
pub(super) struct Examiner<'s> {
    submission: &'s Snapshot,
    effort: u32,
    classes: OnceCell<Memberships>,
    lookahead: OnceCell<Least>,
}

impl Requirement {
    pub fn all() -> impl Iterator<Item = Self> {
        Class::ALL.into_iter().map(Self::Class).chain([Self::Ll2, Self::Ll3, Self::Unambiguous])
    }

    /// The name that the command line takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Class(class) => classes::names(class).0,
            Self::Ll2 => "ll2",
            Self::Ll3 => "ll3",
            Self::Unambiguous => "unambiguous",
        }
    }
}

impl Serialize for Requirement {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'s> Examiner<'s> {
    pub(super) fn new(submission: &'s Snapshot, effort: u32) -> Self {
        Self { submission, effort, classes: OnceCell::new(), lookahead: OnceCell::new() }
    }

    pub(super) fn judge(&self, requirement: Requirement) -> Standing {
        match requirement {
            Requirement::Class(class) => self.in_class(class),
            Requirement::Ll2 => self.within_lookahead(2),
            Requirement::Ll3 => self.within_lookahead(3),
            Requirement::Unambiguous => self.unambiguous(),
        }
    }

    fn in_class(&self, class: Class) -> Standing {
        match self.classes.get_or_init(|| classes::classify(self.submission)).get(class) {
            Membership::Yes => Standing::Met(None),
            Membership::No(breach) => {
                Standing::Unmet(classes::breach(self.submission, class, breach))
            }
            Membership::Unknown => Standing::Undecided,
        }
    }

    fn within_lookahead(&self, k: usize) -> Standing {
        match self.lookahead.get_or_init(|| Least::of(self.submission)).is_at_most(k) {
            Some(true) => Standing::Met(None),
            Some(false) => Standing::Unmet(self.lookahead_breach(k)),
            None => Standing::Undecided,
        }
    }

    fn lookahead_breach(&self, k: usize) -> Text {
        let Snapshot { analysis, .. } = self.submission;
        let grammar = self.submission.grammar();
        let printer = self.submission.printer();
        let mut useful = grammar.nonterminals().filter(|&head| analysis.usefulness.is_useful(head));
        if let Some(head) = useful.clone().find(|&head| analysis.left_recursion.contains(head)) {
            return text!("{head} is left-recursive", head = printer.symbol(head));
        }
        let conflicts =
            Conflicts::up_to(k, self.submission, &mut self.submission.budget(LOOKAHEAD_STEPS));
        match useful.find_map(|head| conflicts.at(k, head)) {
            Some(conflict) => {
                let [one, other] = conflict.alternatives.map(|id| printer.alternative(id));
                text!("{k} terminals do not tell {one} from {other}", k, one, other)
            }
            None => text!("{k} terminals of lookahead are too few", k),
        }
    }

    fn unambiguous(&self) -> Standing {
        let source = &*self.submission.source;
        let budget = &mut self.submission.budget(GRADING_AMBIGUITY_STEPS * u64::from(self.effort));
        let Ok(decision) = ambiguity::decide(source, budget, &mut |_| {}) else {
            return Standing::Undecided;
        };
        match &decision.findings.verdict {
            Verdict::Unambiguous(_) => Standing::Met(
                decision.rests_on_precedence.then(|| "it is unambiguous only by precedence".into()),
            ),
            Verdict::Ambiguous(witnesses) => {
                let printer = source.printer();
                let witness = &witnesses[0];
                let head = printer.symbol(witness.nonterminal);
                let phrase = witness.phrase[0].leaves().filter_map(|leaf| leaf.terminal());
                let phrase = printer.sentence(&Vec::from_iter(phrase));
                Standing::Unmet(text!("{head} derives {phrase} in two ways", head, phrase))
            }
            Verdict::Unknown(_) => Standing::Undecided,
        }
    }
}
