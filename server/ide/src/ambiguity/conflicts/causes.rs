//! Which conflicts have the same cause, and what that is.
//!
//! A *clash* is a set of conflicts that plainly belong together: the same items in many states, or
//! the operators of one rule. A witness that is known already explains what it can, and only the
//! clashes that are left cost a search. Clashes with the same explanation then make one cause.

use std::borrow::Cow;

use cfg_base::limits::if_affordable;
use cfg_base::limits::{LR_DIAGNOSIS_STEPS, MAX_LR_CONFLICTS, QUICK_STEPS};
use cfg_theory::ambiguity::{self, Diagnosis, Parting, Verdict, Witness};
use cfg_theory::analysis::Analysis;
use cfg_theory::lr::{Automaton, Conflict, Item};
use cfg_theory::{Budget, Grammar, Lookahead, NonterminalId, ProductionId, Stopped};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::uses::{self, ConstructUses};
use crate::ambiguity::{Search, rests_on_an_exception, witnesses};
use crate::lr_grammar::LrGrammar;

/// Its conflicts are those of the automaton, and its witness is in the file's own productions.
pub(super) struct Cause {
    pub(super) example: Conflict,
    pub(super) conflicts: Vec<Conflict>,
    pub(super) uses: ConstructUses,
    pub(super) diagnosis: Diagnosis,
}

#[derive(PartialEq, Eq, Hash)]
enum Clash {
    Operators(NonterminalId),
    Items(Vec<Item>, Vec<ProductionId>, ConstructUses),
}

/// Two clashes with one of these in common have the same cause.
#[derive(PartialEq, Eq, Hash)]
enum Likeness {
    /// Their witnesses part at these productions.
    Parting([ProductionId; 2]),
    /// It is ambiguous whether this lookahead continues a phrase of this nonterminal.
    Continuation(NonterminalId, Lookahead),
    /// It is ambiguous where an operand of this nonterminal's operators starts.
    Operators(NonterminalId),
    /// They are not shown to be ambiguous, and reduce by these. The flag tells if they are harmless.
    Reductions(Vec<ProductionId>, bool),
}

struct Finder<'a> {
    search: Search<'a>,
    expanded: &'a LrGrammar<'a>,
    automaton: &'a Automaton<'a>,
    clashes: Vec<Cause>,
    /// No state is missing from a clash.
    is_whole: bool,
}

pub(super) fn find(
    search: Search<'_>,
    expanded: &LrGrammar<'_>,
    automaton: &Automaton<'_>,
    conflicts: Vec<Conflict>,
    is_whole: bool,
    verdict: &Verdict,
    budget: &mut Budget,
) -> Result<Vec<Cause>, Stopped> {
    let mut finder = Finder { search, expanded, automaton, clashes: Vec::new(), is_whole };
    finder.add_clashes(conflicts, budget)?;
    if let Verdict::Unambiguous(_) = verdict {
        for clash in &mut finder.clashes {
            clash.diagnosis = Diagnosis::Lookahead;
        }
        return Ok(finder.merged());
    }
    let budget = &mut search.budget(LR_DIAGNOSIS_STEPS * u64::from(search.effort));
    for witness in witnesses(verdict) {
        finder.reuse(witness, budget)?;
    }
    // One clash of each reduction goes first, since its witness may well explain the others.
    let (mut first, mut seen) = (Vec::new(), FxHashSet::default());
    for index in finder.open_clashes() {
        if seen.insert(finder.clashes[index].example.reductions.clone()) {
            first.push(index);
        }
    }
    budget.lend(budget.remaining() / 3 * 2, |budget| finder.diagnose(&first, budget))?;
    let mut rest = finder.open_clashes();
    rest.retain(|it| first.binary_search(it).is_err());
    finder.diagnose(&rest, budget)?;
    Ok(finder.merged())
}

impl Finder<'_> {
    fn add_clashes(
        &mut self,
        conflicts: Vec<Conflict>,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let Self { search, expanded, automaton, .. } = *self;
        let analysis = match expanded.is_the_files_own() {
            true => Cow::Borrowed(search.analysis),
            false => Cow::Owned(Analysis::new(&expanded.grammar)),
        };
        let mut clashes = IndexMap::new();
        for conflict in conflicts {
            let uses = uses::find(expanded, &analysis, automaton, &conflict, budget)?;
            let original = expanded.original_conflict(&conflict);
            let key = match rule_of_operators(&search.source.grammar, &original)
                .filter(|_| uses.is_empty())
            {
                Some(head) => Clash::Operators(head),
                None => Clash::Items(original.shifts, original.reductions, uses.clone()),
            };
            let new = || Cause {
                example: conflict.clone(),
                conflicts: Vec::new(),
                uses,
                diagnosis: Diagnosis::Unknown,
            };
            clashes.entry(key).or_insert_with(new).conflicts.push(conflict);
        }
        self.clashes = clashes.into_values().take(MAX_LR_CONFLICTS).collect();
        Ok(())
    }

    fn open_clashes(&self) -> Vec<usize> {
        (0..self.clashes.len())
            .filter(|&it| self.clashes[it].diagnosis == Diagnosis::Unknown)
            .collect()
    }

    /// Gives `witness` to every clash without one that it explains. Fails only when cancelled.
    fn reuse(&mut self, witness: &Witness, budget: &mut Budget) -> Result<(), Stopped> {
        let Some(parting) = Parting::of(&self.search.source.grammar, witness) else {
            return Ok(());
        };
        let state = parting.state_in(self.automaton);
        let is_recursion = witness.cause == ambiguity::Cause::BothRecursive;
        let blamed: FxHashSet<_> =
            witness.productions.iter().chain(&witness.related).copied().collect();
        for clash in &mut self.clashes {
            if matches!(clash.diagnosis, Diagnosis::Ambiguous(_)) {
                continue;
            }
            match budget.spend(clash.conflicts.len()) {
                Err(Stopped::OutOfSteps) => break,
                spent => spent?,
            }
            let original = |conflict: &Conflict| self.expanded.original_conflict(conflict);
            let is_choice = |it: &&Conflict| parting.is_choice_of(&original(it));
            let own = clash.conflicts.iter().filter(|it| Some(it.state) == state).find(is_choice);
            // The uses of a construct share its productions, so only the state tells them apart.
            let alike = || clash.conflicts.iter().filter(|_| clash.uses.is_empty()).find(is_choice);
            let is_blamed = |it: &&Conflict| {
                let is_operator =
                    !it.shifts.is_empty() && it.shifts.iter().all(|item| item.dot == 1);
                is_recursion
                    && is_operator
                    && original(it).productions().all(|it| blamed.contains(&it))
            };
            if let Some(example) =
                own.or_else(alike).or_else(|| Some(&clash.example).filter(is_blamed))
            {
                clash.example = example.clone();
                clash.diagnosis = Diagnosis::Ambiguous(Box::new(witness.clone()));
            }
        }
        Ok(())
    }

    /// Fails only when cancelled.
    fn diagnose(&mut self, indices: &[usize], budget: &mut Budget) -> Result<(), Stopped> {
        if indices.is_empty() {
            return Ok(());
        }
        let states: Vec<_> = indices.iter().map(|&it| &self.clashes[it].conflicts[..]).collect();
        let worst = budget.lend(budget.remaining() / 8 * 7, |budget| {
            worst_states(self.automaton, &states, self.is_whole, budget)
        })?;
        let mut found = Vec::new();
        for (&index, (example, diagnosis)) in indices.iter().zip(worst) {
            let diagnosis = match diagnosis {
                Diagnosis::Ambiguous(witness) => match self.original_witness(*witness)? {
                    Some(witness) => {
                        found.push(witness.clone());
                        Diagnosis::Ambiguous(Box::new(witness))
                    }
                    None => Diagnosis::Unknown,
                },
                other => other,
            };
            (self.clashes[index].example, self.clashes[index].diagnosis) = (example, diagnosis);
        }
        found.iter().try_for_each(|it| self.reuse(it, budget))
    }

    fn original_witness(&self, witness: Witness) -> Result<Option<Witness>, Stopped> {
        let source = self.search.source;
        let budget = &mut self.search.budget(QUICK_STEPS);
        let original = match witness.sentence_terminals() {
            _ if self.expanded.is_the_files_own() => Some(witness),
            Some(sentence) => {
                if_affordable(ambiguity::witness_in(&source.grammar, &sentence, budget))?.flatten()
            }
            None => None,
        };
        Ok(original.filter(|it| !rests_on_an_exception(source, it)))
    }

    /// The best message comes from a large clash whose witness parts at its very example.
    fn fitness(&self, cause: &Cause) -> Option<usize> {
        let Diagnosis::Ambiguous(witness) = &cause.diagnosis else { return None };
        let parting = Parting::of(&self.search.source.grammar, witness)?;
        let is_shown = parting.is_choice_of(&self.expanded.original_conflict(&cause.example));
        is_shown.then_some(cause.conflicts.len())
    }

    fn merged(mut self) -> Vec<Cause> {
        let (mut causes, mut owners) = (Vec::<Cause>::new(), FxHashMap::default());
        for clash in std::mem::take(&mut self.clashes) {
            let original = self.expanded.original_conflict(&clash.example);
            let likenesses = likenesses(&self.search.source.grammar, original, &clash.diagnosis);
            let place = clash.uses.first().map(|it| it.1);
            let keys: Vec<_> = likenesses.into_iter().map(|it| (it, place)).collect();
            let owner = keys.iter().find_map(|it| owners.get(it).copied()).unwrap_or(causes.len());
            for key in keys {
                owners.entry(key).or_insert(owner);
            }
            match causes.get_mut(owner) {
                Some(cause) if self.fitness(&clash) > self.fitness(cause) => {
                    let earlier = std::mem::replace(cause, clash);
                    cause.conflicts.extend(earlier.conflicts);
                }
                Some(cause) => cause.conflicts.extend(clash.conflicts),
                None => causes.push(clash),
            }
        }
        causes
    }
}

/// Finds the nonterminal whose right-recursive alternative clashes here with left-recursive ones.
fn rule_of_operators(grammar: &Grammar, conflict: &Conflict) -> Option<NonterminalId> {
    let &[reduced] = &conflict.reductions[..] else { return None };
    let reduced = grammar.production(reduced);
    shifted_operator(grammar, conflict)
        .filter(|&it| it == reduced.head && reduced.body.last() == Some(&it.into()))
}

/// Finds a nonterminal of which the shift would go on with a left-recursive alternative.
fn shifted_operator(grammar: &Grammar, conflict: &Conflict) -> Option<NonterminalId> {
    let started = conflict.shifts.iter().filter(|it| it.dot == 1).filter_map(|it| it.production);
    let mut productions = started.map(|it| grammar.production(it));
    productions.find(|it| it.body.first() == Some(&it.head.into())).map(|it| it.head)
}

fn likenesses(grammar: &Grammar, conflict: Conflict, diagnosis: &Diagnosis) -> Vec<Likeness> {
    let Diagnosis::Ambiguous(witness) = diagnosis else {
        return vec![Likeness::Reductions(conflict.reductions, *diagnosis == Diagnosis::Lookahead)];
    };
    let mut parting = witness.productions;
    parting.sort();
    let mut likenesses = vec![Likeness::Parting(parting)];
    if let Some(head) = shifted_operator(grammar, &conflict) {
        likenesses.push(Likeness::Operators(head));
    } else if !conflict.shifts.is_empty() {
        let head = grammar.production(conflict.reductions[0]).head;
        likenesses.extend(conflict.lookaheads.iter().map(|it| Likeness::Continuation(head, it)));
    }
    likenesses
}

/// A clash is harmless only if it is so in all its states, so the worst of them speaks for it.
fn worst_states(
    automaton: &Automaton<'_>,
    clashes: &[&[Conflict]],
    are_all_states: bool,
    budget: &mut Budget,
) -> Result<Vec<(Conflict, Diagnosis)>, Stopped> {
    let firsts: Vec<_> = clashes.iter().map(|it| it[0].clone()).collect();
    let diagnoses = ambiguity::diagnose(automaton, &firsts, budget)?;
    let mut worst: Vec<_> = firsts.into_iter().zip(diagnoses).collect();

    let (mut owners, mut others) = (Vec::new(), Vec::new());
    for (index, states) in clashes.iter().enumerate() {
        if !matches!(worst[index].1, Diagnosis::Ambiguous(_)) {
            owners.extend(std::iter::repeat_n(index, states.len() - 1));
            others.extend_from_slice(&states[1..]);
        }
    }
    let diagnoses = ambiguity::diagnose(automaton, &others, budget)?;
    let badness = |diagnosis: &Diagnosis| match diagnosis {
        Diagnosis::Lookahead => 0,
        Diagnosis::Unknown => 1,
        Diagnosis::Ambiguous(_) => 2,
    };
    for (owner, (conflict, diagnosis)) in owners.into_iter().zip(others.into_iter().zip(diagnoses))
    {
        if badness(&diagnosis) > badness(&worst[owner].1) {
            worst[owner] = (conflict, diagnosis);
        }
    }
    for (_, diagnosis) in &mut worst {
        if !are_all_states && *diagnosis == Diagnosis::Lookahead {
            *diagnosis = Diagnosis::Unknown;
        }
    }
    Ok(worst)
}
