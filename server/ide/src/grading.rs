//! Grading one submission against an answer.

use std::cell::LazyCell;

use cfg_base::limits::{GRADING_AMBIGUITY_STEPS, GRADING_STEPS, MAX_GRADED_LENGTH};
use cfg_base::present::{Text, text};
use cfg_syntax::Source;
use cfg_theory::ambiguity::Verdict;
use cfg_theory::classes::Class;

use super::comparison::{Compared, compare};
use super::lookahead::Least;
use super::{Snapshot, ambiguity, classes, diagnostics};

/// A form that a submission must have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Requirement {
    Class(Class),
    Ll2,
    Ll3,
    Unambiguous,
}

pub struct Grade {
    /// The answer is the first grammar. The error tells why there is no verdict.
    pub compared: Result<Compared, Text>,
    pub unmet: Vec<Requirement>,
    /// The budget did not suffice to tell whether these are met.
    pub undecided: Vec<Requirement>,
    /// A teacher should look at these before trusting the verdict.
    pub notes: Vec<Text>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Pass,
    Fail,
    /// Nothing was found to be wrong, but some requirement may not be met.
    Undecided,
    Unreadable,
}

impl Requirement {
    pub fn all() -> impl Iterator<Item = Self> {
        Class::ALL.into_iter().map(Self::Class).chain([Self::Ll2, Self::Ll3, Self::Unambiguous])
    }

    /// This is the name that the command line takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Class(class) => classes::names(class).0,
            Self::Ll2 => "ll2",
            Self::Ll3 => "ll3",
            Self::Unambiguous => "unambiguous",
        }
    }
}

impl Grade {
    /// `effort` multiplies the budgets.
    pub fn new(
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
        let verdict = compare([answer, source], MAX_GRADED_LENGTH, &mut budget(GRADING_STEPS));
        let mut notes = Vec::from_iter(verdict.as_ref().ok().and_then(|it| it.note()));
        notes.extend(diagnostics::caveats(submission));
        let classes = LazyCell::new(|| classes::classify(submission));
        let lookahead = LazyCell::new(|| Least::of(submission));
        let mut is_met = |requirement| match requirement {
            Requirement::Class(class) => classes.get(class).holds(),
            Requirement::Ll2 => lookahead.is_at_most(2),
            Requirement::Ll3 => lookahead.is_at_most(3),
            Requirement::Unambiguous => {
                let budget = &mut budget(GRADING_AMBIGUITY_STEPS);
                let decision = ambiguity::decide(source, budget, &mut |_| {}).ok()?;
                match decision.findings.verdict {
                    Verdict::Unambiguous(_) => {
                        if decision.rests_on_precedence {
                            notes.push("it is unambiguous only by precedence".into());
                        }
                        Some(true)
                    }
                    Verdict::Ambiguous(_) => Some(false),
                    Verdict::Unknown(_) => None,
                }
            }
        };
        let (mut unmet, mut undecided) = (Vec::new(), Vec::new());
        for &requirement in required {
            match is_met(requirement) {
                Some(true) => {}
                Some(false) => unmet.push(requirement),
                None => undecided.push(requirement),
            }
        }
        Self { compared: verdict.map(|it| it.compared), unmet, undecided, notes }
    }

    pub fn unreadable(reason: Text) -> Self {
        Self { compared: Err(reason), unmet: Vec::new(), undecided: Vec::new(), notes: Vec::new() }
    }

    pub fn verdict(&self) -> &'static str {
        match self.compared {
            Ok(Compared::Equal(_)) => "equal",
            Ok(Compared::SameUpTo { .. }) => "same-up-to-length",
            Ok(Compared::Different { .. }) => "different",
            Err(_) => "unreadable",
        }
    }

    pub fn mark(&self) -> Mark {
        match self.compared {
            Err(_) => Mark::Unreadable,
            Ok(Compared::Different { .. }) => Mark::Fail,
            _ if !self.unmet.is_empty() => Mark::Fail,
            _ if !self.undecided.is_empty() => Mark::Undecided,
            _ => Mark::Pass,
        }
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
            (grade.verdict(), grade.unmet.len(), grade.mark() == Mark::Pass)
        };
        assert_eq!(graded("X -> aXbX | ε"), ("equal", 0, true));
        assert_eq!(graded("S -> SS | aSb | ε").1, 1);
        assert_eq!(graded("S -> aSb | ε"), ("different", 0, false));
        assert_eq!(graded("S -> aSbS | ε\nS -> 'a"), ("unreadable", 0, false));
    }

    fn against_itself(text: &str, requirement: Requirement) -> Grade {
        Grade::new(&read(text), &snapshot(text), &[requirement], 1)
    }

    #[test]
    fn a_requirement_passes_only_if_it_is_known_to_be_met() {
        let marks = [Requirement::Ll2, Requirement::Ll3]
            .map(|it| against_itself("S -> a a b | a a c", it).mark());
        assert_eq!(marks, [Mark::Fail, Mark::Pass]);
        let settled = against_itself("%left +\nE -> E + E | n", Requirement::Unambiguous);
        assert_eq!(settled.mark(), Mark::Pass);
        assert!(settled.notes[0].plain().contains("only by precedence"));
        let open =
            against_itself("S -> A | B\nA -> aAb | ab\nB -> aBbb | abb", Requirement::Unambiguous);
        assert_eq!(open.mark(), Mark::Undecided);
    }
}
