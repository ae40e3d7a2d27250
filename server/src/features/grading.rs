//! Grading one submission against an answer.

use cfg_theory::ambiguity::Verdict;
use cfg_theory::classes::Class;

use super::comparison::{Compared, compare};
use super::{Snapshot, ambiguity, classes, diagnostics};
use crate::limits::{GRADING_AMBIGUITY_STEPS, GRADING_STEPS, MAX_GRADED_LENGTH};
use crate::present::{Text, text};
use crate::syntax::Source;

/// A form that a submission must have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Requirement {
    Class(Class),
    Unambiguous,
}

pub(crate) struct Grade {
    /// The answer is the first grammar. The error tells why there is no verdict.
    pub(crate) compared: Result<Compared, Text>,
    pub(crate) unmet: Vec<Requirement>,
    /// A teacher should look at these before trusting the verdict.
    pub(crate) notes: Vec<Text>,
}

impl Requirement {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        Class::ALL.into_iter().map(Self::Class).chain([Self::Unambiguous])
    }

    /// This is the name that the command line takes.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Class(class) => classes::names(class).0,
            Self::Unambiguous => "unambiguous",
        }
    }
}

impl Grade {
    /// `effort` multiplies the budgets.
    pub(crate) fn new(
        answer: &Source,
        submission: &Snapshot,
        required: &[Requirement],
        effort: u32,
    ) -> Self {
        let source = &*submission.source;
        // What is left of such a file is not what its author meant.
        if let Some(problem) = source.problems.iter().find(|it| !it.is_harmless) {
            let (line, message) = (source.line_number(problem.span), &problem.message);
            return Self::unreadable(text!("line {line}: {message}", line, message));
        }
        if !source.has_rules() {
            return Self::unreadable(source.why_no_rules());
        }
        let budget = |steps: u64| submission.budget(steps * u64::from(effort));
        let compared = compare([answer, source], MAX_GRADED_LENGTH, &mut budget(GRADING_STEPS));
        let classes = std::cell::LazyCell::new(|| classes::classify(submission));
        let is_met = |requirement| match requirement {
            Requirement::Class(class) => classes.get(class).holds(),
            Requirement::Unambiguous => {
                let found =
                    ambiguity::decide(source, &mut budget(GRADING_AMBIGUITY_STEPS), &mut |_| {});
                match found.ok()?.findings.verdict {
                    Verdict::Unambiguous(_) => Some(true),
                    Verdict::Ambiguous(_) => Some(false),
                    Verdict::Unknown(_) => None,
                }
            }
        };
        let (mut unmet, mut notes) = (Vec::new(), Vec::from_iter(diagnostics::caveats(submission)));
        for &requirement in required {
            match is_met(requirement) {
                Some(true) => {}
                Some(false) => unmet.push(requirement),
                None => notes.push(text!("`{it}` could not be decided", it = requirement.name())),
            }
        }
        Self { compared, unmet, notes }
    }

    pub(crate) fn unreadable(reason: Text) -> Self {
        Self { compared: Err(reason), unmet: Vec::new(), notes: Vec::new() }
    }

    pub(crate) fn verdict(&self) -> &'static str {
        match self.compared {
            Ok(Compared::Equal(_)) => "equal",
            Ok(Compared::SameUpTo { .. }) => "same-up-to-length",
            Ok(Compared::Different { .. }) => "different",
            Err(_) => "unreadable",
        }
    }

    /// Nothing was found to be wrong with it.
    pub(crate) fn passes(&self) -> bool {
        self.unmet.is_empty()
            && matches!(self.compared, Ok(Compared::Equal(_) | Compared::SameUpTo { .. }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{read, snapshot};

    #[test]
    fn a_submission_is_judged_by_its_language_and_its_form() {
        let (answer, required) = (read("S -> aSbS | ε"), [Requirement::Unambiguous]);
        let graded = |text| {
            let grade = Grade::new(&answer, &snapshot(text), &required, 1);
            (grade.verdict(), grade.unmet.len(), grade.passes())
        };
        assert_eq!(graded("X -> aXbX | ε"), ("equal", 0, true));
        assert_eq!(graded("S -> SS | aSb | ε").1, 1);
        assert_eq!(graded("S -> aSb | ε"), ("different", 0, false));
        assert_eq!(graded("S -> aSbS | ε\nS -> 'a"), ("unreadable", 0, false));
    }
}
