//! Matches a pattern as Python's `re` does: it tries one way after another, and takes the first that
//! fits. So it can look around and refer back, which no automaton can. The budget bounds its time.

use cfg_theory::{Budget, Stopped};
use regex_syntax::hir::{ClassUnicode, Hir, HirKind, Look, Repetition};

use super::characters::{contains, first_of, positions};
use super::regex::python_word;

/// A construct that the `regex` crate lacks. In its syntax, each is a group with a special name:
/// `(?!a)` is written `(?P<ahead_0_0_7>a)`.
#[derive(Clone, Copy)]
pub(crate) enum Extension {
    /// `(?=…)` and `(?!…)`
    Ahead { matches: bool },
    /// `(?<=…)` and `(?<!…)`, whose matches have `width` characters
    Behind { matches: bool, width: usize },
    /// `(?>…)`, which gives back nothing that it has matched
    Atomic,
    /// `(…)`, for a back-reference
    Capture { group: usize },
    /// `\1`, whose group's content is not used
    Again { group: usize, ignores_case: bool },
}

pub(super) struct Backtracker {
    states: Vec<State>,
    start: usize,
    /// The characters that a match can start with, unless it can be empty.
    first: Option<ClassUnicode>,
    /// Offsets into the text: where each group starts and ends, and where each loop's round began.
    slots: Vec<Option<usize>>,
    /// The slot where each group starts. It ends in the next.
    groups: Vec<(usize, usize)>,
}

/// `next` is the state that follows.
enum State {
    Match,
    Character {
        set: ClassUnicode,
        next: usize,
    },
    Look {
        look: Look,
        next: usize,
    },
    /// The first target is tried first.
    Fork(Vec<usize>),
    Save {
        slot: usize,
        next: usize,
    },
    /// A loop goes round again only if its last round took some text.
    Round {
        slot: usize,
        again: usize,
        next: usize,
    },
    /// `inner` starts a pattern of its own.
    Extension {
        extension: Extension,
        inner: usize,
        next: usize,
    },
}

/// What is left to do where the present way fails.
enum Fallback {
    Try { state: usize, offset: usize },
    Restore { slot: usize, offset: Option<usize> },
}

const MATCH: usize = 0;

impl Extension {
    /// Writes what opens its group. `unique` must differ from that of any other in the pattern.
    pub(crate) fn opening(self, unique: usize) -> String {
        let (kind, flag, number) = match self {
            Self::Ahead { matches } => ("ahead", matches, 0),
            Self::Behind { matches, width } => ("behind", matches, width),
            Self::Atomic => ("atomic", false, 0),
            Self::Capture { group } => ("capture", false, group),
            Self::Again { group, ignores_case } => ("again", ignores_case, group),
        };
        format!("(?P<{kind}_{}_{number}_{unique}>", u8::from(flag))
    }

    fn of(hir: &Hir) -> Option<Self> {
        let HirKind::Capture(group) = hir.kind() else { return None };
        let mut parts = group.name.as_deref()?.split('_');
        let kind = parts.next()?;
        let flag = parts.next()? == "1";
        let number = parts.next()?.parse().ok()?;
        Some(match kind {
            "ahead" => Self::Ahead { matches: flag },
            "behind" => Self::Behind { matches: flag, width: number },
            "atomic" => Self::Atomic,
            "capture" => Self::Capture { group: number },
            _ => Self::Again { group: number, ignores_case: flag },
        })
    }
}

/// Returns a regular pattern that matches all that this one can, whatever stands round it.
pub(super) fn outline(hir: &Hir) -> Hir {
    let outlines = |parts: &[Hir]| parts.iter().map(outline).collect();
    match (Extension::of(hir), hir.kind()) {
        (Some(Extension::Ahead { .. } | Extension::Behind { .. }), _) | (_, HirKind::Look(_)) => {
            Hir::empty()
        }
        (Some(Extension::Again { .. }), _) => {
            let sub = Hir::dot(regex_syntax::hir::Dot::AnyChar).into();
            Hir::repetition(Repetition { min: 0, max: None, greedy: true, sub })
        }
        (_, HirKind::Capture(group)) => outline(&group.sub),
        (_, HirKind::Concat(parts)) => Hir::concat(outlines(parts)),
        (_, HirKind::Alternation(choices)) => Hir::alternation(outlines(choices)),
        (_, HirKind::Repetition(repeat)) => {
            Hir::repetition(Repetition { greedy: true, ..repeat.with(outline(&repeat.sub)) })
        }
        _ => hir.clone(),
    }
}

impl Backtracker {
    /// Whether it has `\b` or `\B`, which an automaton sees only between characters of ASCII.
    pub(super) fn is_needed_for(hir: &Hir) -> bool {
        hir.properties().look_set().contains_word()
    }

    pub(super) fn new(hir: &Hir) -> Option<Self> {
        let outline = outline(hir);
        let first = (outline.properties().minimum_len() != Some(0)).then(|| first_of(&outline));
        let states = vec![State::Match];
        let mut matcher =
            Self { states, start: MATCH, first, slots: Vec::new(), groups: Vec::new() };
        matcher.start = matcher.compile(hir, MATCH)?;
        Some(matcher)
    }

    /// Is false only if no match starts with `byte`.
    pub(super) fn may_start_at(&self, byte: u8) -> bool {
        !byte.is_ascii() || self.first.as_ref().is_none_or(|first| contains(first, byte.into()))
    }

    /// Returns the length of the match that starts at `offset`.
    pub(super) fn match_at(
        &self,
        text: &str,
        offset: usize,
        budget: &mut Budget,
    ) -> Result<Option<usize>, Stopped> {
        budget.spend(self.slots.len())?;
        let end = self.run(self.start, text, offset, &mut self.slots.clone(), budget)?;
        Ok(end.map(|end| end - offset))
    }

    /// Returns where the first match from `state` ends. It recurses only as deep as extensions nest.
    fn run(
        &self,
        state: usize,
        text: &str,
        offset: usize,
        slots: &mut [Option<usize>],
        budget: &mut Budget,
    ) -> Result<Option<usize>, Stopped> {
        let mut fallbacks = vec![Fallback::Try { state, offset }];
        while let Some(fallback) = fallbacks.pop() {
            let (state, offset) = match fallback {
                Fallback::Try { state, offset } => (state, offset),
                Fallback::Restore { slot, offset } => {
                    slots[slot] = offset;
                    continue;
                }
            };
            budget.spend(1)?;
            let step = match self.states[state] {
                State::Match => return Ok(Some(offset)),
                State::Character { ref set, next } => {
                    let c = text[offset..].chars().next().filter(|&c| contains(set, c));
                    c.map(|c| (next, offset + c.len_utf8()))
                }
                State::Look { look, next } => holds(look, text, offset).then_some((next, offset)),
                State::Fork(ref targets) => {
                    budget.spend(targets.len())?;
                    let ways = targets.iter().rev().map(|&state| Fallback::Try { state, offset });
                    fallbacks.extend(ways);
                    None
                }
                State::Save { slot, next } => {
                    fallbacks.push(Fallback::Restore { slot, offset: slots[slot].replace(offset) });
                    Some((next, offset))
                }
                State::Round { slot, again, next } => {
                    Some((if slots[slot] == Some(offset) { next } else { again }, offset))
                }
                State::Extension { extension, inner, next } => {
                    let end = self.extension(extension, inner, text, offset, slots, budget)?;
                    end.map(|end| (next, end))
                }
            };
            fallbacks.extend(step.map(|(state, offset)| Fallback::Try { state, offset }));
        }
        Ok(None)
    }

    /// Returns where matching goes on, if the extension holds at `offset`.
    fn extension(
        &self,
        extension: Extension,
        inner: usize,
        text: &str,
        offset: usize,
        slots: &mut [Option<usize>],
        budget: &mut Budget,
    ) -> Result<Option<usize>, Stopped> {
        let (start, matches) = match extension {
            Extension::Ahead { matches } => (Some(offset), matches),
            Extension::Behind { matches, width } => {
                budget.spend(width)?;
                let starts = text[..offset].char_indices().rev().map(|(start, _)| start);
                ([offset].into_iter().chain(starts).nth(width), matches)
            }
            Extension::Atomic | Extension::Capture { .. } => {
                return self.run(inner, text, offset, slots, budget);
            }
            Extension::Again { group, ignores_case } => {
                let slot = self.groups.iter().find(|known| known.0 == group).map(|known| known.1);
                let earlier = slot.and_then(|slot| text.get(slots[slot]?..slots[slot + 1]?));
                let Some(earlier) = earlier else { return Ok(None) };
                budget.spend(earlier.len())?;
                let end = offset + earlier.len();
                let is_same = text.get(offset..end).is_some_and(|here| {
                    here == earlier
                        || (ignores_case && here.to_lowercase() == earlier.to_lowercase())
                });
                return Ok(is_same.then_some(end));
            }
        };
        let end = start.map(|start| self.run(inner, text, start, slots, budget)).transpose()?;
        Ok((end.flatten().is_some() == matches).then_some(offset))
    }

    /// Returns the state that matches `hir` and then goes on to `next`.
    fn compile(&mut self, hir: &Hir, next: usize) -> Option<usize> {
        Some(match hir.kind() {
            HirKind::Capture(group) => match Extension::of(hir) {
                None => self.compile(&group.sub, next)?,
                Some(Extension::Capture { group: number }) => {
                    let slot = self.slots_of(number);
                    let end = self.add(State::Save { slot: slot + 1, next });
                    let next = self.compile(&group.sub, end)?;
                    self.add(State::Save { slot, next })
                }
                Some(extension) => {
                    let inner = self.compile(&group.sub, MATCH)?;
                    self.add(State::Extension { extension, inner, next })
                }
            },
            &HirKind::Look(look) => self.add(State::Look { look, next }),
            HirKind::Concat(parts) => {
                parts.iter().try_rfold(next, |next, part| self.compile(part, next))?
            }
            HirKind::Alternation(choices) => {
                let targets = choices.iter().map(|choice| self.compile(choice, next));
                let targets = targets.collect::<Option<_>>()?;
                self.add(State::Fork(targets))
            }
            HirKind::Repetition(repeat) => self.compile_repeat(repeat, next)?,
            HirKind::Empty => next,
            HirKind::Class(class) if class.is_empty() => self.add(State::Fork(Vec::new())),
            HirKind::Literal(_) | HirKind::Class(_) => positions(hir)?
                .into_iter()
                .rfold(next, |next, set| self.add(State::Character { set, next })),
        })
    }

    /// The states are made from the last to the first: the optional rounds, then the others.
    fn compile_repeat(&mut self, repeat: &Repetition, next: usize) -> Option<usize> {
        let fork =
            |round| State::Fork(if repeat.greedy { vec![round, next] } else { vec![next, round] });
        let mut rest = next;
        if let Some(most) = repeat.max {
            for _ in repeat.min..most {
                let round = self.compile(&repeat.sub, rest)?;
                rest = self.add(fork(round));
            }
        } else {
            rest = self.add(State::Match);
            let slot = self.slots.len();
            self.slots.push(None);
            let end = self.add(State::Round { slot, again: rest, next });
            let body = self.compile(&repeat.sub, end)?;
            let round = self.add(State::Save { slot, next: body });
            self.states[rest] = fork(round);
            // The loop's own states serve for a round that must come, or nested loops would double.
            if repeat.min > 0 {
                return (1..repeat.min).try_fold(round, |rest, _| self.compile(&repeat.sub, rest));
            }
        }
        (0..repeat.min).try_fold(rest, |rest, _| self.compile(&repeat.sub, rest))
    }

    /// Returns the first of the group's two slots.
    fn slots_of(&mut self, group: usize) -> usize {
        if let Some(&(_, slot)) = self.groups.iter().find(|known| known.0 == group) {
            return slot;
        }
        self.groups.push((group, self.slots.len()));
        self.slots.extend([None, None]);
        self.slots.len() - 2
    }

    fn add(&mut self, state: State) -> usize {
        self.states.push(state);
        self.states.len() - 1
    }
}

fn holds(look: Look, text: &str, offset: usize) -> bool {
    let before = text[..offset].chars().next_back();
    let after = text[offset..].chars().next();
    let is_word = |c: Option<char>| c.is_some_and(|c| contains(python_word(), c));
    match look {
        Look::Start => before.is_none(),
        Look::End => after.is_none(),
        Look::StartLF => before.is_none_or(|c| c == '\n'),
        Look::EndLF => after.is_none_or(|c| c == '\n'),
        Look::WordAsciiNegate | Look::WordUnicodeNegate => is_word(before) == is_word(after),
        // Python has no other test than `\b`.
        _ => is_word(before) != is_word(after),
    }
}
