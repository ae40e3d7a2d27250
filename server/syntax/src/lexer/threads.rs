//! Matches a pattern with lazy repeats or the end of input as ANTLR's lexer does.
//!
//! All ways through the pattern run side by side, in their order of preference. Once one of them
//! has matched, the less preferred ones stop, but only if they have passed a lazy repeat. So
//! `a.*?b|abc` matches all of `abc`, where a backtracking matcher would stop after `ab`.

use cfg_theory::{Budget, Stopped};
use regex_syntax::hir::{ClassUnicode, Hir, HirKind, Look};

use super::characters::{contains, positions};
use super::regex::is_lazy;

pub(super) struct ThreadMatcher {
    states: Vec<State>,
    start: usize,
    /// For each state, the step in which a thread was last there, without and with a lazy
    /// repeat behind it.
    visits: Vec<[u64; 2]>,
    step: u64,
}

/// A state of the nondeterministic automaton. Each number is that of a state that follows.
enum State {
    Match,
    Character(ClassUnicode, usize),
    EndOfInput(usize),
    Fork { targets: Vec<usize>, is_lazy: bool },
}

/// One way through the pattern. It is lazy once it has passed a lazy repeat.
#[derive(Clone, Copy)]
struct Thread {
    state: usize,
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
        let mut matcher =
            Self { states: vec![State::Match], start: 0, visits: Vec::new(), step: 0 };
        matcher.start = matcher.compile(hir, 0)?;
        matcher.visits = vec![[0; 2]; matcher.states.len()];
        Some(matcher)
    }

    /// Is false only if no match starts with `byte`.
    pub(super) fn may_start_at(&mut self, byte: u8) -> bool {
        let mut threads = Threads::default();
        let first = Thread { state: self.start, is_lazy: false };
        let outcome =
            self.follow(&mut vec![first], false, &mut threads, &mut Budget::new(u64::MAX));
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
        let mut pending = vec![Thread { state: self.start, is_lazy: false }];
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
        while let Some(thread) = pending.pop() {
            steps += 1;
            let visit = &mut self.visits[thread.state][usize::from(thread.is_lazy)];
            if *visit == self.step || (threads.has_match && thread.is_lazy) {
                continue;
            }
            *visit = self.step;
            match &self.states[thread.state] {
                State::Match => threads.has_match = true,
                &State::EndOfInput(state) if is_past_end => {
                    pending.push(Thread { state, ..thread })
                }
                State::Character(..) | State::EndOfInput(_) => threads.waiting.push(thread),
                State::Fork { targets, is_lazy } => {
                    let is_lazy = thread.is_lazy || *is_lazy;
                    pending.extend(targets.iter().rev().map(|&state| Thread { state, is_lazy }));
                }
            }
        }
        budget.spend(steps)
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
            HirKind::Repetition(repeat)
                if repeat.min <= 1 && repeat.max.is_none_or(|it| it == 1) =>
            {
                let fork = self.add(State::Match);
                let round =
                    self.compile(&repeat.sub, if repeat.max.is_none() { fork } else { next })?;
                let targets = if repeat.greedy { vec![round, next] } else { vec![next, round] };
                self.states[fork] = State::Fork { targets, is_lazy: !repeat.greedy };
                if repeat.min == 0 { fork } else { round }
            }
            _ => positions(hir)?
                .into_iter()
                .rfold(next, |next, set| self.add(State::Character(set, next))),
        })
    }

    fn add(&mut self, state: State) -> usize {
        self.states.push(state);
        self.states.len() - 1
    }
}
