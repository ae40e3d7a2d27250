//! The search for ambiguity and LR conflicts.

mod conflicts;
mod readings;
pub(crate) mod wording;

use cfg_theory::ambiguity::{self, Associativity, Fix, Proof, Suspicion, Verdict, Witness};
use cfg_theory::{Budget, Cancellation, Grammar, Stopped};

pub(crate) use self::conflicts::{Conflicts, Explained};
use super::Snapshot;
use super::actions::{Action, Effect, QUICK_FIX};
use crate::syntax::{Source, Target};

pub(crate) const MAX_EFFORT: u32 = 1000;
const STEPS_OF_THE_FIXES: u64 = 20_000_000;

/// In the grammar's ids. It holds no offsets into the file, since it outlives edits.
#[derive(Default)]
pub(crate) struct Findings {
    /// `None` under `target any`.
    pub(crate) verdict: Option<Verdict>,
    pub(crate) suspicions: Vec<Suspicion>,
    /// For each witness of the verdict. Worked out here, so that listing actions stays instant.
    fixes: Vec<Vec<Fix>>,
    /// Only under an LR target.
    pub(crate) conflicts: Option<Conflicts>,
    /// Whether it is LL(1) as written, and not just once it is reduced.
    is_ll1: bool,
}

/// Fails only when cancelled.
pub(super) fn search(
    snapshot: &Snapshot,
    cancellation: &Cancellation,
    progress: &mut dyn FnMut(f64),
) -> Result<Findings, Stopped> {
    if snapshot.target() == Some(Target::Any) {
        return Ok(Findings::default());
    }
    let (grammar, effort) = (snapshot.grammar(), snapshot.settings.effort);
    let ambiguity::Findings { verdict, suspicions } =
        decide(grammar, effort, cancellation, progress)?;
    let budget = &mut Budget::cancellable(STEPS_OF_THE_FIXES, cancellation);
    let fixes = witnesses(&verdict).iter().map(|witness| fixes_for(grammar, witness, budget));
    let fixes = fixes.collect::<Result<_, _>>()?;
    let conflicts = conflicts::under_target(snapshot, &verdict, cancellation)?;
    let is_ll1 =
        !grammar.nonterminals().any(|it| snapshot.analysis.lookaheads.has_conflict(grammar, it));
    Ok(Findings { verdict: Some(verdict), suspicions, fixes, conflicts, is_ll1 })
}

/// The verdict alone, whatever the target. Fails only when cancelled.
pub(crate) fn decide(
    grammar: &Grammar,
    effort: u32,
    cancellation: &Cancellation,
    progress: &mut dyn FnMut(f64),
) -> Result<ambiguity::Findings, Stopped> {
    let mut budget =
        Budget::cancellable(ambiguity::DEFAULT_STEPS * u64::from(effort), cancellation);
    ambiguity::search(grammar, &mut budget, &mut |percent| progress(f64::from(percent) / 100.0))
}

/// Offered while more effort might settle something.
pub(crate) fn search_deeper<'s>(snapshot: &Snapshot) -> Option<Action<'s>> {
    let findings = snapshot.ambiguity.as_deref()?;
    let is_open = matches!(findings.verdict, Some(Verdict::Unknown(_)))
        || !findings.suspicions.is_empty()
        || findings.conflicts.as_ref().is_some_and(Conflicts::is_open);
    (is_open && snapshot.settings.effort < MAX_EFFORT)
        .then(|| Action::new(QUICK_FIX, "Search deeper for ambiguity", Effect::SearchDeeper))
}

/// The first is the preferred one.
pub(crate) fn fix_actions<'s>(
    source: &'s Source,
    witness: &'s Witness,
    fixes: &[Fix],
) -> Vec<Action<'s>> {
    let action = |(index, &fix): (usize, &Fix)| {
        let change = move |base: &Grammar| {
            let found = ambiguity::fixes(base, witness, &mut Budget::new(STEPS_OF_THE_FIXES));
            let fixed = found.into_iter().flatten().find(|(it, _)| *it == fix);
            fixed.map(|(_, grammar)| grammar).ok_or("it no longer removes the ambiguity".to_owned())
        };
        let action = Action::rewrite(source, QUICK_FIX, title(source, witness, fix), change);
        Action { is_preferred: index == 0, ..action }
    };
    fixes.iter().enumerate().map(action).collect()
}

impl Findings {
    /// Each with the fixes that cure it.
    pub(crate) fn witnesses(&self) -> impl Iterator<Item = (&Witness, &[Fix])> {
        self.verdict.iter().flat_map(witnesses).zip(self.fixes.iter().map(Vec::as_slice))
    }

    /// For the code lens, such as `["LALR(1)", "unambiguous"]`.
    pub(crate) fn labels(&self) -> Vec<String> {
        let labels: &[&str] = match &self.verdict {
            None | Some(Verdict::Unambiguous(Proof::EmptyLanguage)) => &[],
            Some(Verdict::Ambiguous(_)) => &["ambiguous"],
            Some(Verdict::Unknown(_)) => &["ambiguity unknown"],
            Some(Verdict::Unambiguous(Proof::Ll1)) if self.is_ll1 => &["LL(1)", "unambiguous"],
            Some(Verdict::Unambiguous(proof @ Proof::Lr(_))) => {
                &[wording::proof_name(*proof), "unambiguous"]
            }
            Some(Verdict::Unambiguous(_)) => &["unambiguous"],
        };
        labels.iter().map(|&label| label.to_owned()).collect()
    }
}

fn witnesses(verdict: &Verdict) -> &[Witness] {
    match verdict {
        Verdict::Ambiguous(witnesses) => witnesses,
        Verdict::Unambiguous(_) | Verdict::Unknown(_) => &[],
    }
}

fn fixes_for(
    grammar: &Grammar,
    witness: &Witness,
    budget: &mut Budget,
) -> Result<Vec<Fix>, Stopped> {
    Ok(ambiguity::fixes(grammar, witness, budget)?.into_iter().map(|(fix, _)| fix).collect())
}

fn title(source: &Source, witness: &Witness, fix: Fix) -> String {
    let name = source.spell(witness.nonterminal);
    let layer = |side| {
        format!("Layer the operators of `{name}` by precedence, loosest first, {side}-associative")
    };
    match fix {
        Fix::Precedence(Associativity::Left) => layer("left"),
        Fix::Precedence(Associativity::Right) => layer("right"),
        Fix::SeparateRecursion => format!("Separate the left recursion of `{name}` from the right"),
        Fix::NearestElse => {
            let [opener, continuation] = wording::dangling_words(source, witness);
            format!("Bind `{continuation}` to the nearest `{opener}`")
        }
    }
}
