//! Seeks a difference by trying chosen sentences of each grammar on the other.
//!
//! A search by length ends after a few words in a grammar of any size, and a missing `for` statement
//! takes a dozen. So the sentences are chosen by the rules that they use, whatever their length:
//!
//! 1. the examples that the caller has;
//! 2. a shortest sentence through each production;
//! 3. one through each pair of a use and an alternative;
//! 4. random ones: long ones, and short ones round the productions that differ. The latter matter
//!    where the other grammar happens to derive the shortest sentence in some other way.

use fastrand::Rng;

use super::Which;
use super::shrink::shrink;
use super::side::Side;
use crate::sentences::{Goal, RandomSentences};
use crate::{Budget, ProductionId, Stopped, Symbol, TerminalId};

/// A larger tree is not built, and leaves its goal untried.
const MOST_NODES: u64 = 200_000;
/// A long random sentence has up to this many terminals more than the shortest.
const LONG_GROWTH: u64 = 60;
/// A random sentence through a production has up to this many more than it must.
const SHORT_GROWTH: u64 = 12;
/// It reaches that production through up to this many uses that are picked at random.
const MOST_RANDOM_USES: u64 = 8;
/// Where precedence rules out the sentence for a goal, up to this many others are drawn for it.
const MOST_RETRIES: usize = 8;
/// One random sentence is drawn for this many steps, so that quick parses end the search sooner.
const STEPS_PER_DRAW: u64 = 5000;
const SHRINKING_STEPS: u64 = 10_000_000;

/// What a probe is to look for.
pub struct Probe<'a> {
    /// The grammars whose surplus sentences are wanted.
    pub owners: &'a [Which],
    /// Longer sentences do not count.
    pub max_length: usize,
    /// Strings to try first, each in the terminals of one grammar.
    pub examples: &'a [(Which, Vec<TerminalId>)],
    /// The steps for the random sentences. They come on top of the budget.
    pub random_steps: u64,
    /// Has the last word on whether a sentence that only this grammar has is a difference.
    pub is_real: &'a dyn Fn(Which, &[TerminalId]) -> bool,
}

/// The outcome of a probe.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Probed {
    /// This grammar alone has this sentence, which has been shrunk.
    Different(Which, Vec<TerminalId>),
    /// These sentences showed no difference.
    Same(Tried),
}

/// How many sentences of each kind were tried, in both grammars together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tried {
    /// Sentences through a production.
    pub productions: usize,
    /// Sentences through a pair of a use and an alternative.
    pub pairs: usize,
    /// Random sentences.
    pub random: usize,
    /// Some example, production or pair was left out for want of steps.
    pub is_unfinished: bool,
}

pub(super) struct Prober<'a> {
    sides: &'a [Side<'a>; 2],
    probe: &'a Probe<'a>,
    generators: [RandomSentences<'a>; 2],
    rng: Rng,
    tried: Tried,
}

/// Why the probing ends early.
enum Exit {
    Found(Which, Vec<TerminalId>),
    Stopped(Stopped),
}

impl From<Stopped> for Exit {
    fn from(stopped: Stopped) -> Self {
        Self::Stopped(stopped)
    }
}

impl<'a> Prober<'a> {
    pub(super) fn new(sides: &'a [Side<'a>; 2], probe: &'a Probe<'a>) -> Self {
        let generators = sides.each_ref().map(|side| RandomSentences::new(side.grammar, 0, 0));
        Self { sides, probe, generators, rng: Rng::with_seed(0), tried: Tried::default() }
    }

    /// Fails only if it is cancelled.
    pub(super) fn run(mut self, budget: &mut Budget) -> Result<Probed, Stopped> {
        let (owner, mut sentence) = match self.try_all(budget) {
            Ok(()) => return Ok(Probed::Same(self.tried)),
            Err(Exit::Stopped(stopped)) => return Err(stopped),
            Err(Exit::Found(owner, sentence)) => (owner, sentence),
        };
        let [own, other] = self.sides_from(owner);
        let differs = |candidate: &[TerminalId], budget: &mut Budget| {
            Ok(own.has(candidate, budget)?
                && !has_translation(own, other, candidate, budget)?
                && (self.probe.is_real)(owner, candidate))
        };
        match shrink(own, &mut sentence, differs, &mut budget.beside(SHRINKING_STEPS)) {
            Ok(()) | Err(Stopped::OutOfSteps) => Ok(Probed::Different(owner, sentence)),
            Err(Stopped::Cancelled) => Err(Stopped::Cancelled),
        }
    }

    fn try_all(&mut self, budget: &mut Budget) -> Result<(), Exit> {
        for (owner, example) in self.probe.examples {
            let outcome = self.sides[*owner as usize].has(example, budget).map_err(Exit::from);
            let outcome = outcome.and_then(|has| self.judge(*owner, example, has, budget));
            self.note_if_unfinished(outcome)?;
        }
        for are_pairs in [false, true] {
            for differs in [true, false] {
                for owner in self.sources() {
                    self.try_goals(owner, are_pairs, differs, budget)?;
                }
            }
        }
        match self.try_random(&mut budget.beside(self.probe.random_steps)) {
            Err(Exit::Stopped(Stopped::OutOfSteps)) => Ok(()),
            outcome => outcome,
        }
    }

    /// Lists the grammars whose productions can derive a wanted sentence. Under precedence, one
    /// grammar's productions can derive a sentence that only the other allows.
    fn sources(&self) -> Vec<Which> {
        let is_source = |&which: &Which| {
            self.probe.owners.contains(&which) || self.sides[which as usize].table.is_some()
        };
        Which::BOTH.into_iter().filter(is_source).collect()
    }

    /// Tries the productions or the pairs of one grammar: those that differ, or else the others.
    fn try_goals(
        &mut self,
        owner: Which,
        are_pairs: bool,
        differs: bool,
        budget: &mut Budget,
    ) -> Result<(), Exit> {
        let side = &self.sides[owner as usize];
        let goals: &mut dyn Iterator<Item = Goal> =
            if are_pairs { &mut side.cover.pairs() } else { &mut side.cover.productions() };
        for goal in goals {
            // There can be quadratically many pairs, so even skipping one takes a step.
            if let Err(stopped) = budget.spend(1) {
                return self.note_if_unfinished(Err(stopped.into()));
            }
            let is_changed = side.differs[goal.production]
                || goal.place.is_some_and(|place| side.differs[place.production]);
            let fits = |length: u64| length <= self.probe.max_length as u64;
            if is_changed == differs && side.cover.length(goal).is_some_and(fits) {
                let outcome = self.try_goal(owner, goal, budget);
                self.note_if_unfinished(outcome)?;
                *(if are_pairs { &mut self.tried.pairs } else { &mut self.tried.productions }) += 1;
            }
        }
        Ok(())
    }

    fn try_goal(&mut self, owner: Which, goal: Goal, budget: &mut Budget) -> Result<(), Exit> {
        let [own, other] = self.sides_from(owner);
        let Some(tree) = budget.lend(MOST_NODES, |budget| own.cover.tree(goal, budget))? else {
            return Ok(());
        };
        // A tree of shared productions is a tree of the other grammar too, which saves a parse.
        let is_shared = tree.left_parse().all(|production| !own.differs[production]);
        if is_shared && own.table.is_none() && other.table.is_none() {
            return Ok(());
        }
        let mut sentence = Vec::from_iter(tree.leaves().filter_map(Symbol::terminal));
        for _ in 0..MOST_RETRIES {
            if self.try_derived(owner, &sentence, budget)? {
                break;
            }
            sentence = self.draw_through(owner, goal.production, budget)?;
        }
        Ok(())
    }

    fn try_random(&mut self, budget: &mut Budget) -> Result<(), Exit> {
        let sources = self.sources();
        let changed = self.sides.each_ref().map(|side| {
            let useful = side.cover.productions().map(|goal| goal.production);
            Vec::from_iter(useful.filter(|&production| side.differs[production]))
        });
        for round in 0..budget.remaining() / STEPS_PER_DRAW / 2 {
            for &owner in &sources {
                let changed = &changed[owner as usize];
                // One round in four is for long sentences, which cost far more to parse.
                let sentence = if round % 4 == 0 {
                    let start = self.sides[owner as usize].grammar.start();
                    self.draw(owner, &[start.into()], LONG_GROWTH, budget)?
                } else if let Some(production) = self.pick(changed) {
                    Some(self.draw_through(owner, production, budget)?)
                } else {
                    None
                };
                if let Some(sentence) = sentence {
                    self.try_derived(owner, &sentence, budget)?;
                    self.tried.random += 1;
                }
            }
        }
        Ok(())
    }

    /// Draws a sentence whose tree uses `production`, which must be useful.
    fn draw_through(
        &mut self,
        owner: Which,
        production: ProductionId,
        budget: &mut Budget,
    ) -> Result<Vec<TerminalId>, Stopped> {
        let Side { grammar, cover, .. } = &self.sides[owner as usize];
        let mut head = grammar.head(production);
        let mut form = grammar.production(production).body.to_vec();
        for _ in 0..self.rng.u64(..=MOST_RANDOM_USES) {
            budget.spend(grammar.uses(head).len())?;
            let Some(place) = self.pick(&Vec::from_iter(cover.uses(head))) else { break };
            let user = grammar.production(place.production);
            head = user.head;
            form = [&user.body[..place.position], &form, &user.body[place.position + 1..]].concat();
        }
        let drawn = self.draw(owner, &cover.in_context(head, &form), SHORT_GROWTH, budget)?;
        drawn.ok_or(Stopped::OutOfSteps)
    }

    /// Draws a sentence that `form` derives, unless there is none that is short enough to build.
    fn draw(
        &mut self,
        owner: Which,
        form: &[Symbol],
        most_growth: u64,
        budget: &mut Budget,
    ) -> Result<Option<Vec<TerminalId>>, Stopped> {
        let least = self.sides[owner as usize].cover.shortest().length_of(form);
        let Some(least) = least.filter(|&length| length <= MOST_NODES) else { return Ok(None) };
        let room = (self.probe.max_length as u64).saturating_sub(least);
        let length = least + self.rng.u64(..=most_growth.min(room));
        self.generators[owner as usize].derive_from(form, length, budget)
    }

    /// Tries a sentence of the owner's productions, and tells whether its precedence allows it.
    fn try_derived(
        &self,
        owner: Which,
        sentence: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<bool, Exit> {
        let own = &self.sides[owner as usize];
        let is_allowed = own.table.is_none() || own.has(sentence, budget)?;
        self.judge(owner, sentence, is_allowed, budget)?;
        Ok(is_allowed)
    }

    /// Ends the probing if the other grammar disagrees about `sentence`, in a way that is wanted.
    fn judge(
        &self,
        which: Which,
        sentence: &[TerminalId],
        has_it: bool,
        budget: &mut Budget,
    ) -> Result<(), Exit> {
        let [own, other] = self.sides_from(which);
        let owner = if has_it { which } else { which.other() };
        if sentence.len() > self.probe.max_length
            || !self.probe.owners.contains(&owner)
            || has_translation(own, other, sentence, budget)? == has_it
        {
            return Ok(());
        }
        let sentence = if has_it { Some(sentence.to_vec()) } else { own.translate(sentence) };
        match sentence.filter(|sentence| (self.probe.is_real)(owner, sentence)) {
            Some(sentence) => Err(Exit::Found(owner, sentence)),
            None => Ok(()),
        }
    }

    /// Lets the probing go on after one sentence has taken too many steps.
    fn note_if_unfinished(&mut self, outcome: Result<(), Exit>) -> Result<(), Exit> {
        if let Err(Exit::Stopped(Stopped::OutOfSteps)) = outcome {
            self.tried.is_unfinished = true;
            return Ok(());
        }
        outcome
    }

    fn sides_from(&self, owner: Which) -> [&'a Side<'a>; 2] {
        [owner, owner.other()].map(|which| &self.sides[which as usize])
    }

    /// `Rng::choice` would give other picks on a 32-bit machine.
    fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.rng.u64(..items.len().max(1) as u64) as usize).copied()
    }
}

/// Tells whether `other` has the sentence, which is in the terminals of `own`.
fn has_translation(
    own: &Side<'_>,
    other: &Side<'_>,
    sentence: &[TerminalId],
    budget: &mut Budget,
) -> Result<bool, Stopped> {
    own.translate(sentence).map_or(Ok(false), |sentence| other.has(&sentence, budget))
}
