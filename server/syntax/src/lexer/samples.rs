//! Real text for a sentence.

use cfg_theory::{Budget, Grammar, TerminalId};
use fastrand::Rng;
use regex_syntax::hir::{ClassUnicode, Hir, HirKind};

use super::characters::{contains, is_visible, positions};
use super::patterns::can_match;
use super::{Automaton, Lexer, Pattern};

/// A sample has the first of these that it can, since they are the easiest to read and to paste.
const FAVOURITES: &str = "abcdefghijklmnopqrstuvwxyz1234567890ABCDEFGHIJKLMNOPQRSTUVWXYZ_ .,:;+-*/=!?#%&@<>()[]{}|^~$'`\"\\\n\t\r";
/// So many samples are drawn to find one that is no other terminal's text.
const MOST_DRAWS: u64 = 10;

impl Lexer {
    /// Gives a text with a sample of each terminal: the plainest, or else a random one.
    pub fn text_of(
        &self,
        grammar: &Grammar,
        sentence: &[TerminalId],
        mut rng: Option<&mut Rng>,
    ) -> String {
        let samples = sentence.iter().map(|&it| self.sample_of(grammar, it, rng.as_deref_mut()));
        samples.filter(|it| !it.is_empty()).collect::<Vec<_>>().join(self.separator())
    }

    pub fn sample_of(
        &self,
        grammar: &Grammar,
        terminal: TerminalId,
        rng: Option<&mut Rng>,
    ) -> String {
        let hir = match self.pattern_of(terminal) {
            Some(Pattern::Regex(hir)) => hir,
            Some(Pattern::Literal(text)) => return text.clone(),
            Some(Pattern::EndOfInput) => return String::new(),
            Some(Pattern::Opaque | Pattern::Unmatchable(_)) | None => {
                return grammar.name(terminal).to_owned();
            }
        };
        let first = sample(hir, rng);
        let others = (0..MOST_DRAWS).map(|seed| sample(hir, Some(&mut Rng::with_seed(seed))));
        let is_own = |it: &String| {
            !it.is_empty()
                && match !self.policy.asks_parser {
                    true => !self.has_earlier_match(terminal, it),
                    false => grammar.terminal_named(it).is_none_or(|it| it == terminal),
                }
        };
        [first.clone()].into_iter().chain(others).find(is_own).unwrap_or(first)
    }

    /// Whether a definition before the terminal's matches just this text.
    fn has_earlier_match(&self, terminal: TerminalId, text: &str) -> bool {
        let mut earlier = self.rules.iter().take_while(|it| it.terminal != Some(terminal));
        earlier.any(|it| matches_all_of(&it.pattern, text))
    }

    /// Returns some text that is passed over between terminals, and a space where that is.
    fn separator(&self) -> &str {
        self.separator.get_or_init(|| {
            let ignored: Vec<_> = self
                .rules
                .iter()
                .filter(|it| it.terminal.is_none())
                .map(|it| &it.pattern)
                .collect();
            let found = [" ", "\n", "\t"]
                .into_iter()
                .find(|text| ignored.iter().any(|it| matches_all_of(it, text)));
            // Where no text is lexed, a sample is only for reading.
            let is_for_reading = !self.policy.asks_parser && self.obstacle().is_some();
            let usual = if self.skips_white_space() || is_for_reading { " " } else { "" };
            found.unwrap_or(usual).to_owned()
        })
    }
}

pub fn plainest_member(set: &ClassUnicode) -> Option<char> {
    member(set, &mut None)
}

fn matches_all_of(pattern: &Pattern, text: &str) -> bool {
    let length_of =
        |hir| Automaton::new(hir)?.match_at(text, 0, &mut Budget::new(u64::MAX)).ok()?;
    match pattern {
        Pattern::Literal(literal) => literal == text,
        // Most patterns of a large lexer are keywords, which are not worth an automaton.
        Pattern::Regex(hir) if hir.properties().maximum_len().is_some_and(|it| it < text.len()) => {
            false
        }
        Pattern::Regex(hir) if hir.properties().minimum_len().is_none_or(|it| it > text.len()) => {
            false
        }
        Pattern::Regex(hir) => match positions(hir) {
            Some(sets) => {
                sets.len() == text.chars().count()
                    && sets.iter().zip(text.chars()).all(|(set, c)| contains(set, c))
            }
            None => length_of(hir) == Some(text.len()),
        },
        Pattern::EndOfInput | Pattern::Opaque | Pattern::Unmatchable(_) => false,
    }
}

fn sample(hir: &Hir, mut rng: Option<&mut Rng>) -> String {
    let mut text = String::new();
    append_sample(hir, &mut rng, true, &mut text);
    text
}

/// Only an outermost repeat goes round more than it must, so that a sample stays short.
fn append_sample(hir: &Hir, rng: &mut Option<&mut Rng>, may_grow: bool, text: &mut String) {
    match hir.kind() {
        HirKind::Alternation(choices) => {
            let choices: Vec<_> = choices.iter().filter(|it| can_match(it)).collect();
            let chosen = match rng {
                Some(rng) => pick(rng, &choices),
                None => choices.into_iter().min_by_key(|it| it.properties().minimum_len()),
            };
            chosen.into_iter().for_each(|it| append_sample(it, rng, may_grow, text));
        }
        HirKind::Repetition(repeat) if can_match(&repeat.sub) => {
            let more = rng.as_mut().map_or(0, |it| it.u32(..=if may_grow { 3 } else { 1 }));
            let more = if text.len() > 100 { 0 } else { more };
            for _ in 0..repeat.min.saturating_add(more).min(repeat.max.unwrap_or(u32::MAX)) {
                append_sample(&repeat.sub, rng, false, text);
            }
        }
        HirKind::Capture(group) => append_sample(&group.sub, rng, may_grow, text),
        HirKind::Concat(parts) => {
            parts.iter().for_each(|it| append_sample(it, rng, may_grow, text))
        }
        _ => text.extend(positions(hir).iter().flatten().filter_map(|it| member(it, rng))),
    }
}

fn member(set: &ClassUnicode, rng: &mut Option<&mut Rng>) -> Option<char> {
    let mut members: Vec<_> = FAVOURITES.chars().filter(|&c| contains(set, c)).collect();
    if members.is_empty() {
        members = set.iter().flat_map(|it| it.start()..=it.end()).take(256).collect();
    }
    if members.iter().any(|&c| is_visible(c)) {
        members.retain(|&c| is_visible(c));
    }
    match rng {
        Some(rng) => pick(rng, &members),
        None => members.first().copied(),
    }
}

/// `Rng::choice` would give other picks on a 32-bit machine.
fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> Option<T> {
    items.get(rng.u64(..items.len().max(1) as u64) as usize).copied()
}
