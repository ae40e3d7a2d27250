//! The schedule sets the order of the methods, and the share of the budget that each gets.

use rustc_hash::FxHashSet;

use super::causes::Causes;
use super::phrases::Phrases;
use super::trees::{STEPS_OF_A_NODE, WitnessBuilder};
use super::unify::{self, Fork, Outcome, Tables};
use super::{
    Cause, Decision, Findings, MOST_STEPS_OF_A_METHOD, Proof, Searched, Suspicion, Verdict,
    Witness, approximation, attempt, patterns, rewriting,
};
use crate::lr::{Automaton, Conflict, Method, Reduced};
use crate::sentences::{Parser, ShortestSentences};
use crate::{Budget, Grammar, Node, ProductionId, Stopped};

const STEPS_OF_A_PARSE: usize = 200;

pub(super) fn decide(
    whole: &Grammar,
    budget: &mut Budget,
    progress: &mut dyn FnMut(u32),
) -> Result<Decision, Stopped> {
    let reduced = Reduced::new(whole);
    let grammar = &*reduced.grammar;
    let without_table = |verdict| Decision {
        open_conflicts: matches!(verdict, Verdict::Unambiguous(_)).then_some(0),
        findings: Findings { verdict, suspicions: Vec::new() },
        rests_on_precedence: false,
    };
    if !grammar.is_defined(grammar.start()) {
        return Ok(without_table(Verdict::Unambiguous(Proof::EmptyLanguage)));
    }
    if !grammar.nonterminals().any(|head| reduced.lookaheads.has_conflict(grammar, head)) {
        return Ok(without_table(Verdict::Unambiguous(Proof::Ll1)));
    }
    budget.poll()?;
    let searched = Searched { shorter_than: 0, open_conflicts: None };
    let total = budget.remaining();
    // Under precedence nothing counts as a witness without the table, so that comes first.
    let mut table = None;
    if grammar.has_precedence() {
        table = attempt(budget, total, |budget| weakest_table(grammar, budget))?;
        if table.is_none() {
            return Ok(without_table(Verdict::Unknown(searched)));
        }
    }
    let automaton = table.as_ref().map(|it| &it.0);
    let witness_builder = WitnessBuilder::new(grammar).within(automaton);
    let causes = Causes::new(&witness_builder);
    let mut schedule = Schedule { reduced: &reduced, causes, total, budget, progress, searched };
    let proof = schedule.try_methods(table.as_ref())?;
    // Once the list of causes is full, the conflicts are no longer followed.
    let counted = schedule.searched.open_conflicts.filter(|_| !schedule.causes.is_full());
    let open_conflicts = if proof.is_some() { Some(0) } else { counted };
    let findings = match proof {
        Some(proof) => Findings { verdict: Verdict::Unambiguous(proof), suspicions: Vec::new() },
        None => schedule.findings(),
    };
    Ok(Decision {
        findings,
        open_conflicts,
        rests_on_precedence: witness_builder.resolved.is_some(),
    })
}

/// Builds the SLR(1) table if that has no conflict, and else the resolved LALR(1) table.
fn weakest_table<'g>(grammar: &'g Grammar, budget: &mut Budget) -> Result<Table<'g>, Stopped> {
    let mut automaton = Automaton::new(grammar, Method::Slr1, budget)?;
    if automaton.has_conflict_polling(budget)? {
        automaton.refine(budget)?;
        automaton = automaton.resolve(budget)?;
    }
    let conflicts = automaton.conflicts(budget)?;
    Ok((automaton, conflicts))
}

type Table<'g> = (Automaton<'g>, Vec<Conflict>);

/// Each method returns a proof if it finds one, and fails only when cancelled.
type MaybeProof = Result<Option<Proof>, Stopped>;

struct Schedule<'s> {
    reduced: &'s Reduced<'s>,
    causes: Causes<'s>,
    budget: &'s mut Budget,
    total: u64,
    progress: &'s mut dyn FnMut(u32),
    searched: Searched,
}

/// These forks have been neither unified nor found harmless.
struct OpenForks<'a> {
    tables: Tables<'a>,
    forks: Vec<Fork<'a>>,
    /// This is false once a fork has been left out or has led to trees that cannot be shown.
    can_prove: bool,
    share: u64,
}

impl Schedule<'_> {
    fn try_methods(&mut self, table: Option<&Table<'_>>) -> MaybeProof {
        if table.is_none_or(|it| !it.1.is_empty()) {
            self.budget.lend(self.total / 8, |budget| {
                patterns::apply(self.reduced, &mut self.causes, budget)
            })?;
        }
        // A pattern without a witness is most likely one that precedence settles.
        if self.causes.is_full() || self.is_under_precedence() {
            self.causes.suspicions.clear();
        }
        if self.causes.is_full() {
            return Ok(None);
        }
        let (grammar, share) = (&*self.reduced.grammar, self.share(3));
        let built = match table {
            Some(_) => None,
            None => attempt(self.budget, share, |budget| weakest_table(grammar, budget))?,
        };
        let Some((automaton, conflicts)) = table.or(built.as_ref()) else {
            return self.without_conflicts();
        };
        if conflicts.is_empty() {
            return Ok(Some(Proof::Lr(automaton.method())));
        }
        let proof = self.with_conflicts(automaton, conflicts)?;
        if self.is_under_precedence() {
            let involved = involved_in(conflicts);
            for witness in &mut self.causes.witnesses {
                witness.related.retain(|it| involved.contains(it));
            }
        }
        Ok(proof)
    }

    fn is_under_precedence(&self) -> bool {
        self.causes.witness_builder.resolved.is_some()
    }

    fn with_conflicts(&mut self, automaton: &Automaton<'_>, conflicts: &[Conflict]) -> MaybeProof {
        // Merging states adds no shift/reduce conflict, so with one of those LR(1) fails too.
        if self.causes.witnesses.is_empty()
            && !self.is_under_precedence()
            && conflicts.iter().all(|it| it.shifts.is_empty())
        {
            let share = self.share(4);
            let has_lr1_conflict = |budget: &mut Budget| {
                Automaton::up_to_a_conflict(automaton.grammar(), Method::Lr1, budget)?
                    .has_conflict_polling(budget)
            };
            if attempt(self.budget, share, has_lr1_conflict)? == Some(false) {
                return Ok(Some(Proof::Lr(Method::Lr1)));
            }
        }
        let (forks, are_all) = unify::forks(conflicts);
        let tables = Tables::new(automaton, &self.causes.witness_builder.shortest, self.budget)?;
        let mut open = OpenForks { tables, forks, can_prove: are_all, share: 0 };
        self.follow_forks(&mut open, 12)?;
        if !open.forks.is_empty() || !open.can_prove {
            if let Some(proof) = self.without_conflicts()? {
                return Ok(Some(proof));
            }
            self.follow_forks(&mut open, 2)?;
        }
        if open.forks.is_empty() && open.can_prove && self.causes.witnesses.is_empty() {
            return Ok(Some(Proof::Lookahead));
        }
        let (mut unsettled, mut seen) = (Vec::new(), FxHashSet::default());
        let left_out = conflicts.iter().filter(|_| !are_all);
        for conflict in open.forks.iter().flat_map(|fork| fork.conflicts.clone()).chain(left_out) {
            if seen.insert(std::ptr::from_ref(conflict)) {
                unsettled.push(conflict);
            }
        }
        self.searched.open_conflicts = Some(unsettled.len());
        if open.can_prove {
            self.keep_suspicions_near(&unsettled);
        }
        Ok(None)
    }

    /// Tries the methods that need no automaton.
    fn without_conflicts(&mut self) -> MaybeProof {
        if self.is_under_precedence() {
            return self.try_every_sentence();
        }
        if self.causes.witnesses.is_empty() {
            let share = self.share(12);
            if attempt(self.budget, share, |budget| approximation::proves(self.reduced, budget))?
                == Some(true)
            {
                return Ok(Some(Proof::Approximation));
            }
        }
        let proof = self.try_every_phrase()?;
        if proof.is_none() && self.causes.witnesses.is_empty() {
            self.rewrite()?;
        }
        Ok(proof)
    }

    fn rewrite(&mut self) -> Result<(), Stopped> {
        let share = self.share(12);
        let found =
            attempt(self.budget, share, |budget| rewriting::common_form(self.reduced, budget))?;
        let Some((root, form)) = found.flatten() else { return Ok(()) };
        attempt(self.budget, share, |budget| {
            match self.causes.witness_builder.parse_twice(root, &form, budget)? {
                Some(trees) => self.causes.offer(&trees, budget),
                None => Ok(false),
            }
        })
        .map(drop)
    }

    fn try_every_phrase(&mut self) -> MaybeProof {
        let mut phrases = Phrases::new(self.reduced);
        let (before, mut share) = (self.budget.remaining(), MOST_STEPS_OF_A_METHOD);
        while !phrases.is_exhausted() && !self.causes.is_full() {
            share = share.min(self.share(3));
            let left = share.saturating_sub(before - self.budget.remaining());
            if attempt(self.budget, left, |budget| phrases.lengthen(&mut self.causes, budget))?
                .is_none()
            {
                self.searched.shorter_than = phrases.clear_below();
                return Ok(None);
            }
        }
        self.searched.shorter_than = phrases.clear_below();
        Ok((phrases.is_exhausted() && !phrases.has_repeat()).then_some(Proof::Exhaustion))
    }

    /// Which trees a phrase has under precedence depends on what stands round it, so whole sentences
    /// are tried, up to the first that is ambiguous.
    fn try_every_sentence(&mut self) -> MaybeProof {
        if !self.causes.witnesses.is_empty() {
            return Ok(None);
        }
        let (grammar, share) = (&*self.reduced.grammar, self.share(3));
        let (parser, mut sentences) =
            (Parser::new(grammar), ShortestSentences::new(grammar, usize::MAX));
        let proof = attempt(self.budget, share, |budget| {
            while let Some(sentence) = sentences.next(budget)? {
                self.searched.shorter_than = sentence.len();
                budget.spend(STEPS_OF_A_PARSE + sentence.len() * STEPS_OF_A_NODE)?;
                if let Ok(trees) = parser.parse(&sentence, budget)?.trees(2, budget)?.try_into() {
                    self.causes.offer(&trees, budget)?;
                    return Ok(None);
                }
            }
            Ok(Some(Proof::Exhaustion))
        })?;
        Ok(proof.flatten())
    }

    /// Goes round the forks with ever larger shares, on the whole budget over `divisor`.
    fn follow_forks(&mut self, open: &mut OpenForks<'_>, divisor: u64) -> Result<(), Stopped> {
        let (before, reached) = (self.budget.remaining(), open.share);
        for share in unify::shares().skip_while(|&share| share < reached) {
            open.share = share;
            let mut is_spent = false;
            for fork in std::mem::take(&mut open.forks) {
                let left = self.share(divisor).saturating_sub(before - self.budget.remaining());
                let left = left.min(self.budget.remaining());
                is_spent |= left < share;
                if !self.settle(&fork, open, share.min(left))? {
                    open.forks.push(fork);
                }
            }
            if is_spent || open.forks.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// Returns whether there is no more to learn from `fork`.
    fn settle(
        &mut self,
        fork: &Fork<'_>,
        open: &mut OpenForks<'_>,
        steps: u64,
    ) -> Result<bool, Stopped> {
        if fork.reductions().any(|it| !self.causes.would_be_new(&[it])) {
            return Ok(true);
        }
        let trees =
            match attempt(self.budget, steps, |budget| fork.follow(&mut open.tables, budget))? {
                None => return Ok(false),
                Some(Outcome::Harmless) => return Ok(true),
                Some(Outcome::Unified(trees)) => trees,
            };
        let is_evidence =
            attempt(self.budget, u64::MAX, |budget| self.causes.offer(&trees, budget))?;
        open.can_prove &= is_evidence == Some(true);
        Ok(true)
    }

    /// A pattern is harmless unless it causes a conflict, so it must have to do with an open one.
    fn keep_suspicions_near(&mut self, conflicts: &[&Conflict]) {
        let grammar = &self.reduced.grammar;
        let involved = involved_in(conflicts.iter().copied());
        let heads: FxHashSet<_> = involved.iter().map(|&it| grammar.production(it).head).collect();
        self.causes.suspicions.retain(|&Suspicion { cause, productions }| {
            let mut traders = grammar.production(productions[0]).nonterminals();
            match cause {
                Cause::Trade => traders.any(|(it, _)| heads.contains(&it)),
                _ => productions.iter().any(|it| involved.contains(it)),
            }
        });
    }

    /// Returns the whole budget over `divisor`, and much less once the verdict is settled and only
    /// further causes are sought. Every method asks, so this is also where progress is reported.
    fn share(&mut self, divisor: u64) -> u64 {
        let spent = u128::from(self.total - self.budget.remaining());
        (self.progress)((spent * 100 / u128::from(self.total.max(1))) as u32);
        self.total / if self.causes.witnesses.is_empty() { divisor } else { divisor.max(8) }
    }

    fn findings(mut self) -> Findings {
        self.causes.drop_settled_suspicions();
        let Causes { mut witnesses, mut suspicions, .. } = self.causes;
        let restore =
            |production: &mut ProductionId| *production = self.reduced.original[*production];
        for Suspicion { productions, .. } in &mut suspicions {
            productions.iter_mut().for_each(restore);
        }
        for Witness { productions, related, phrase, sentence, .. } in &mut witnesses {
            productions.iter_mut().chain(related).for_each(restore);
            for tree in phrase.iter_mut().chain(sentence.iter_mut().flatten()) {
                for node in &mut tree.nodes {
                    if let Node::Branch(production) = node {
                        restore(production);
                    }
                }
            }
        }
        witnesses
            .sort_by_cached_key(|it| it.sentence_terminals().map_or(usize::MAX, |it| it.len()));
        let verdict = match witnesses.is_empty() {
            true => Verdict::Unknown(self.searched),
            false => Verdict::Ambiguous(witnesses),
        };
        Findings { verdict, suspicions }
    }
}

fn involved_in<'c>(conflicts: impl IntoIterator<Item = &'c Conflict>) -> FxHashSet<ProductionId> {
    conflicts.into_iter().flat_map(Conflict::productions).collect()
}
