//! Matches a pattern with lazy repeats, recursion or the end of input as ANTLR's lexer does.
//!
//! All ways through the pattern run side by side, in their order of preference. Once one of them
//! has matched, the less preferred ones stop, but only if they have passed a lazy repeat. So
//! `a.*?b|abc` matches all of `abc`, where a backtracking matcher would stop after `ab`.

use cfg_base::limits::PATTERN_COMPARISON_STEPS;
use cfg_theory::{Budget, Stopped};
use indexmap::IndexSet;
use regex_syntax::hir::{ClassUnicode, Hir, HirKind, Look};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::characters::{contains, positions};
use super::recursive::Term;
use super::regex::is_lazy;
use crate::count::Count;

#[derive(Default)]
pub(super) struct ThreadMatcher {
    states: Vec<State>,
    /// The first state of each rule. The pattern is the first of them.
    starts: Vec<usize>,
    /// For each state, the step in which a thread that is within no call was last there, without and
    /// with a lazy repeat behind it.
    visits: Vec<[u64; 2]>,
    /// The threads within a call that this step has met.
    nested_visits: FxHashSet<Thread>,
    /// The calls of the present match. Equal stacks share their frames.
    frames: IndexSet<Frame, FxBuildHasher>,
    step: u64,
}

/// A call of a rule that has not ended yet.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    /// The state after the call.
    next: usize,
    /// The index of the frame that made the call.
    caller: Option<usize>,
}

/// A thread within a call is hashed, which takes about as long as this many steps.
const NESTED_STEPS: usize = 4;

/// A state of the nondeterministic automaton. Each number is that of a state that follows.
enum State {
    /// The end of the pattern, or of a rule that was called.
    End,
    Call {
        rule: usize,
        next: usize,
    },
    Character(ClassUnicode, usize),
    EndOfInput(usize),
    Fork {
        targets: Vec<usize>,
        is_lazy: bool,
    },
}

/// One way through the pattern. It is lazy once it has passed a lazy repeat.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Thread {
    state: usize,
    /// The index of its innermost frame.
    frame: Option<usize>,
    is_lazy: bool,
}

/// The threads that wait for a character at one place in the text.
#[derive(Default)]
struct Threads {
    waiting: Vec<Thread>,
    has_match: bool,
}

impl ThreadMatcher {
    /// Whether it has a lazy repeat or `EOF`. Any other pattern takes its longest match, which an
    /// automaton finds faster.
    pub(super) fn is_needed_for(hir: &Hir) -> bool {
        is_lazy(hir) || hir.properties().look_set().contains(Look::End)
    }

    /// Returns nothing for a pattern with something that ANTLR lacks, such as a count.
    pub(super) fn new(hir: &Hir) -> Option<Self> {
        Self::recursive(&[Term::Regex(hir.clone())])
    }

    /// Makes one for the first of `rules`, none of which may be left-recursive.
    pub(super) fn recursive(rules: &[Term]) -> Option<Self> {
        let mut matcher = Self::default();
        let end = matcher.add(State::End);
        matcher.starts =
            rules.iter().map(|rule| matcher.compile_term(rule, end)).collect::<Option<_>>()?;
        matcher.visits = vec![[0; 2]; matcher.states.len()];
        Some(matcher)
    }

    /// Starts a match, and returns its one thread.
    fn start(&mut self) -> Vec<Thread> {
        self.frames.clear();
        vec![Thread { state: self.starts[0], frame: None, is_lazy: false }]
    }

    /// Is false only if no match starts with `byte`.
    pub(super) fn may_start_at(&mut self, byte: u8) -> bool {
        let mut threads = Threads::default();
        let mut pending = self.start();
        let budget = &mut Budget::new(PATTERN_COMPARISON_STEPS);
        let outcome = self.follow(&mut pending, false, &mut threads, budget);
        let takes_it = |it: &Thread| matches!(&self.states[it.state], State::Character(set, _) if contains(set, byte.into()));
        outcome.is_err()
            || threads.has_match
            || !byte.is_ascii()
            || threads.waiting.iter().any(takes_it)
    }

    /// Returns the length of the match that `text` starts with. The end of input counts as one more
    /// byte, so that a rule that matches it wins over one that does not.
    pub(super) fn match_start_of(
        &mut self,
        text: &str,
        budget: &mut Budget,
    ) -> Result<Option<usize>, Stopped> {
        let mut threads = Threads::default();
        let mut earlier = Vec::new();
        let mut pending = self.start();
        self.follow(&mut pending, false, &mut threads, budget)?;
        let mut length = threads.has_match.then_some(0);
        let characters = text.char_indices().map(|(offset, c)| (offset + c.len_utf8(), Some(c)));
        for (end, c) in characters.chain([(text.len() + 1, None)]) {
            std::mem::swap(&mut earlier, &mut threads.waiting);
            for thread in earlier.drain(..).rev() {
                match (&self.states[thread.state], c) {
                    (&State::Character(ref set, state), Some(c)) if contains(set, c) => {
                        pending.push(Thread { state, ..thread })
                    }
                    (&State::EndOfInput(state), None) => pending.push(Thread { state, ..thread }),
                    _ => {}
                }
            }
            self.follow(&mut pending, c.is_none(), &mut threads, budget)?;
            if threads.has_match {
                length = Some(end);
            }
            if threads.waiting.is_empty() {
                break;
            }
        }
        Ok(length)
    }

    /// Takes each of `pending`, from the last, as far as it gets without a character.
    fn follow(
        &mut self,
        pending: &mut Vec<Thread>,
        is_past_end: bool,
        threads: &mut Threads,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let mut steps = 1;
        threads.has_match = false;
        self.step += 1;
        self.nested_visits.clear();
        while let Some(thread) = pending.pop() {
            steps += 1;
            let is_new = if thread.frame.is_some() {
                budget.spend(NESTED_STEPS)?;
                self.nested_visits.insert(thread)
            } else {
                let visit = &mut self.visits[thread.state][usize::from(thread.is_lazy)];
                std::mem::replace(visit, self.step) != self.step
            };
            if !is_new || (threads.has_match && thread.is_lazy) {
                continue;
            }
            match &self.states[thread.state] {
                State::End => match thread.frame.map(|index| self.frames[index]) {
                    Some(Frame { next, caller }) => {
                        pending.push(Thread { state: next, frame: caller, ..thread })
                    }
                    None => threads.has_match = true,
                },
                &State::Call { rule, next } => {
                    let (frame, _) = self.frames.insert_full(Frame { next, caller: thread.frame });
                    pending.push(Thread { state: self.starts[rule], frame: Some(frame), ..thread });
                }
                &State::EndOfInput(state) if is_past_end => {
                    pending.push(Thread { state, ..thread })
                }
                State::Character(..) | State::EndOfInput(_) => threads.waiting.push(thread),
                State::Fork { targets, is_lazy } => {
                    let is_lazy = thread.is_lazy || *is_lazy;
                    pending.extend(targets.iter().rev().map(|&state| Thread {
                        state,
                        is_lazy,
                        ..thread
                    }));
                }
            }
        }
        budget.spend(steps)
    }

    /// Returns the state that matches `term` and then goes on to `next`.
    fn compile_term(&mut self, term: &Term, next: usize) -> Option<usize> {
        Some(match term {
            Term::Regex(hir) => self.compile(hir, next)?,
            &Term::Call(rule) => self.add(State::Call { rule, next }),
            Term::Sequence(terms) => {
                terms.iter().try_rfold(next, |next, term| self.compile_term(term, next))?
            }
            Term::Choice(terms) => {
                let targets = terms
                    .iter()
                    .map(|term| self.compile_term(term, next))
                    .collect::<Option<_>>()?;
                self.add(State::Fork { targets, is_lazy: false })
            }
            Term::Repeat { operand, count, is_lazy } => {
                self.compile_repeat(*count, *is_lazy, next, |matcher, next| {
                    matcher.compile_term(operand, next)
                })?
            }
        })
    }

    /// Returns the state that matches `hir` and then goes on to `next`.
    fn compile(&mut self, hir: &Hir, next: usize) -> Option<usize> {
        Some(match hir.kind() {
            HirKind::Capture(group) => self.compile(&group.sub, next)?,
            HirKind::Look(Look::End) => self.add(State::EndOfInput(next)),
            HirKind::Concat(parts) => {
                parts.iter().try_rfold(next, |next, it| self.compile(it, next))?
            }
            HirKind::Alternation(choices) => {
                let targets =
                    choices.iter().map(|it| self.compile(it, next)).collect::<Option<_>>()?;
                self.add(State::Fork { targets, is_lazy: false })
            }
            HirKind::Repetition(repeat) => {
                self.compile_repeat(Count::of(repeat), !repeat.greedy, next, |matcher, next| {
                    matcher.compile(&repeat.sub, next)
                })?
            }
            _ => positions(hir)?
                .into_iter()
                .rfold(next, |next, set| self.add(State::Character(set, next))),
        })
    }

    /// `compile_round` takes the state that follows one round, and returns the first of that round.
    fn compile_repeat(
        &mut self,
        count: Count,
        is_lazy: bool,
        next: usize,
        compile_round: impl FnOnce(&mut Self, usize) -> Option<usize>,
    ) -> Option<usize> {
        if !count.is_plain() {
            return None;
        }
        let fork = self.add(State::End);
        let round = compile_round(self, if count.most.is_none() { fork } else { next })?;
        let targets = if is_lazy { vec![next, round] } else { vec![round, next] };
        self.states[fork] = State::Fork { targets, is_lazy };
        Some(if count.least == 0 { fork } else { round })
    }

    fn add(&mut self, state: State) -> usize {
        self.states.push(state);
        self.states.len() - 1
    }
}
