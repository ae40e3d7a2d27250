//! Matches a pattern with lazy repeats as ANTLR's lexer does.
//!
//! All ways through the pattern run side by side, in their order of preference. Once one of them
//! has matched, the less preferred ones stop, but only if they have passed a lazy repeat. So
//! `a.*?b|abc` matches all of `abc`, where a backtracking matcher would stop after `ab`.

use cfg_theory::{Budget, Stopped};
use regex_syntax::hir::{ClassUnicode, Hir, HirKind, Look};

use super::characters::{contains, positions};

pub(crate) struct LazyMatcher {
    states: Vec<State>,
    start: usize,
    /// For each state, this tells in which step a thread was last there, without and with a lazy
    /// repeat behind it.
    visits: Vec<[u64; 2]>,
    step: u64,
}

/// Each number is that of a state that follows.
enum State {
    Match,
    Character(ClassUnicode, usize),
    EndOfInput(usize),
    Fork { targets: Vec<usize>, is_lazy: bool },
}

#[derive(Clone, Copy)]
struct Thread {
    state: usize,
    is_lazy: bool,
}

/// These wait for a character at one place in the text.
#[derive(Default)]
struct Threads {
    waiting: Vec<Thread>,
    has_match: bool,
}

impl LazyMatcher {
    /// Returns nothing for a pattern with something that ANTLR lacks, such as a count.
    pub(crate) fn new(hir: &Hir) -> Option<Self> {
        let mut matcher =
            Self { states: vec![State::Match], start: 0, visits: Vec::new(), step: 0 };
        matcher.start = matcher.compile(hir, 0)?;
        matcher.visits = vec![[0; 2]; matcher.states.len()];
        Some(matcher)
    }

    /// This is false only if no match starts with `byte`.
    pub(crate) fn may_start_at(&mut self, byte: u8) -> bool {
        let (mut threads, first) =
            (Threads::default(), Thread { state: self.start, is_lazy: false });
        self.step += 1;
        let outcome =
            self.follow(&mut vec![first], false, &mut threads, &mut Budget::new(u64::MAX));
        let takes_it = |it: &Thread| matches!(&self.states[it.state], State::Character(set, _) if contains(set, byte.into()));
        outcome.is_err() || !byte.is_ascii() || threads.waiting.iter().any(takes_it)
    }

    /// Returns the length of the match that `text` starts with.
    pub(crate) fn match_start_of(
        &mut self,
        text: &str,
        budget: &mut Budget,
    ) -> Result<Option<usize>, Stopped> {
        let (mut threads, mut length, mut pending) = (Threads::default(), None, Vec::new());
        self.step += 1;
        pending.push(Thread { state: self.start, is_lazy: false });
        self.follow(&mut pending, text.is_empty(), &mut threads, budget)?;
        let mut earlier = Vec::new();
        for (offset, c) in text.char_indices() {
            if threads.has_match {
                length = Some(offset);
            }
            if threads.waiting.is_empty() {
                return Ok(length);
            }
            std::mem::swap(&mut earlier, &mut threads.waiting);
            (threads.has_match, self.step) = (false, self.step + 1);
            for Thread { state, is_lazy } in earlier.drain(..).rev() {
                if let State::Character(set, next) = &self.states[state]
                    && contains(set, c)
                {
                    pending.push(Thread { state: *next, is_lazy });
                }
            }
            self.follow(&mut pending, offset + c.len_utf8() == text.len(), &mut threads, budget)?;
        }
        Ok(if threads.has_match { Some(text.len()) } else { length })
    }

    /// Takes each of `pending`, from the last, as far as it gets without a character.
    fn follow(
        &mut self,
        pending: &mut Vec<Thread>,
        is_at_end: bool,
        threads: &mut Threads,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let mut steps = 1;
        while let Some(thread) = pending.pop() {
            steps += 1;
            let visit = &mut self.visits[thread.state][usize::from(thread.is_lazy)];
            if *visit == self.step || (threads.has_match && thread.is_lazy) {
                continue;
            }
            *visit = self.step;
            match &self.states[thread.state] {
                State::Match => threads.has_match = true,
                State::Character(..) => threads.waiting.push(thread),
                &State::EndOfInput(state) if is_at_end => pending.push(Thread { state, ..thread }),
                State::EndOfInput(_) => {}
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
