//! Real text for a sentence.

use cfg_base::limits::PATTERN_COMPARISON_STEPS;
use cfg_theory::{Budget, Grammar, TerminalId, TerminalSet};
use fastrand::Rng;
use regex_syntax::hir::{ClassUnicode, Hir, HirKind};

use super::backtracking::{Backtracker, outline};
use super::characters::{contains, is_visible, positions};
use super::patterns::can_match;
use super::recursive;
use super::rule::ModeStack;
use super::threads::ThreadMatcher;
use super::{Automaton, Command, Layout, Lexer, Mode, Pattern, Rule};

/// A sample has the first of these that it can, since they are the easiest to read and to paste.
const FAVOURITES: &str = "abcdefghijklmnopqrstuvwxyz1234567890ABCDEFGHIJKLMNOPQRSTUVWXYZ_ .,:;+-*/=!?#%&@<>()[]{}|^~$'`\"\\\n\t\r";
/// So many samples are drawn to find one that is no other terminal's text.
const MOST_DRAWS: u64 = 10;
/// A sample takes at most so many skipped or unfinished matches to reach a terminal's mode.
const MOST_DETOURS: usize = 3;

impl Lexer {
    /// Gives a text with a sample of each terminal: the plainest, or else a random one.
    pub fn text_of(
        &self,
        grammar: &Grammar,
        sentence: &[TerminalId],
        mut rng: Option<&mut Rng>,
    ) -> String {
        let has_state = !self.policy.asks_parser && self.has_state();
        let mut modes = ModeStack::default();
        let mut text = String::new();
        let is_indented = self.rules.iter().any(|rule| rule.command.layout.is_some());
        let mut depth = 0_usize;
        for &terminal in sentence {
            let layout =
                self.indices.get(&terminal).and_then(|&index| self.rules[index].command.layout);
            match layout {
                Some(Layout::LineEnd) => text.push('\n'),
                Some(Layout::Indent) => depth += 1,
                Some(Layout::Dedent) => depth = depth.saturating_sub(1),
                _ => {}
            }
            if let Some(Layout::LineEnd | Layout::Indent | Layout::Dedent) = layout {
                // The line that has begun gets the indentation of its block.
                text.truncate(text.trim_end_matches(' ').len());
                text += &"  ".repeat(depth);
                continue;
            }
            let separator = match modes.current {
                Mode::INITIAL => self.separator.get_or_init(|| self.separator_in(Mode::INITIAL)),
                mode => self.separator_in(mode),
            };
            let token = match has_state.then(|| self.way_to(terminal, &mut modes)).flatten() {
                Some(way) => way
                    .iter()
                    .map(|rule| self.sample_for(grammar, rule, rng.as_deref_mut()))
                    .collect(),
                None => self.sample_of(grammar, terminal, rng.as_deref_mut()),
            };
            let starts_line = is_indented && text.trim_end_matches(' ').ends_with('\n');
            if !text.is_empty() && !token.is_empty() && !starts_line {
                text += separator;
            }
            text += &token;
        }
        text
    }

    pub fn sample_of(
        &self,
        grammar: &Grammar,
        terminal: TerminalId,
        rng: Option<&mut Rng>,
    ) -> String {
        match self.indices.get(&terminal) {
            Some(&index) => self.sample_for(grammar, &self.rules[index], rng),
            None => grammar.name(terminal).to_owned(),
        }
    }

    /// Returns one of these terminals that matches all of `text`.
    pub fn terminal_matching(&self, text: &str, among: &TerminalSet) -> Option<TerminalId> {
        self.rules.iter().find_map(|rule| {
            rule.terminal.filter(|&own| among.contains(own) && matches_all_of(&rule.pattern, text))
        })
    }

    /// Prefers a text that no other rule would take.
    fn sample_for(&self, grammar: &Grammar, rule: &Rule, mut rng: Option<&mut Rng>) -> String {
        let hir = match &rule.pattern {
            Pattern::Regex(hir) => hir,
            Pattern::Extended(hir) => &outline(hir),
            Pattern::Literal(text) => return text.clone(),
            Pattern::EndOfInput => return String::new(),
            Pattern::Recursive(rules) => {
                let of_regex = |hir: &Hir| sample(hir, rng.as_deref_mut());
                return recursive::sample(rules, of_regex).unwrap_or_default();
            }
            Pattern::Opaque | Pattern::Unmatchable(_) => {
                return rule.terminal.map_or("", |terminal| grammar.name(terminal)).to_owned();
            }
        };
        let is_taken = |text: &str| {
            if self.policy.asks_parser {
                return grammar
                    .terminal_named(text)
                    .is_some_and(|named| Some(named) != rule.terminal);
            }
            let mut earlier = self.rules.iter().take_while(|&other| !std::ptr::eq(other, rule));
            let competes = |other: &Rule| {
                other.pattern != rule.pattern
                    && rule.modes.iter().all(|mode| other.modes.contains(mode))
            };
            earlier.any(|other| competes(other) && matches_all_of(&other.pattern, text))
        };
        let first = sample(hir, rng);
        let others = (0..MOST_DRAWS).map(|seed| sample(hir, Some(&mut Rng::with_seed(seed))));
        let mut samples = [first.clone()].into_iter().chain(others);
        samples.find(|text| !text.is_empty() && !is_taken(text)).unwrap_or(first)
    }

    /// Finds the fewest rules whose matches in a row give the parser just `terminal`, and follows
    /// their commands. A string may take `OPEN -> more, mode(IN)` and then `STRING` of mode `IN`.
    fn way_to(&self, terminal: TerminalId, modes: &mut ModeStack) -> Option<Vec<&Rule>> {
        let mut ways = vec![(Vec::new(), modes.clone())];
        let mut seen = vec![modes.current];
        for _ in 0..=MOST_DETOURS {
            for (way, before) in std::mem::take(&mut ways) {
                for rule in self.rules.iter().filter(|rule| rule.modes.contains(&before.current)) {
                    if rule.terminal.is_some_and(|other| other != terminal)
                        || rule.command.stop.is_some()
                    {
                        continue;
                    }
                    let mut after = before.clone();
                    if !after.follow(&rule.command) {
                        continue;
                    }
                    let longer = [&way[..], &[rule]].concat();
                    if rule.terminal.is_some() {
                        *modes = after;
                        return Some(longer);
                    }
                    if !seen.contains(&after.current) {
                        seen.push(after.current);
                        ways.push((longer, after));
                    }
                }
            }
        }
        None
    }

    /// Returns some white space that is skipped in the mode, if any is.
    fn separator_in(&self, mode: Mode) -> &'static str {
        let skips = |text: &&str| {
            let mut rules = self
                .rules
                .iter()
                .filter(|rule| rule.modes.contains(&mode) && matches_all_of(&rule.pattern, text));
            let is_skip = |rule: &Rule| {
                rule.terminal.is_none()
                    && rule.command
                        == Command { has_code: rule.command.has_code, ..Command::default() }
            };
            // An independent lexer takes the first rule, whatever the parser wants.
            if self.policy.asks_parser {
                rules.any(is_skip)
            } else {
                rules.next().is_some_and(is_skip)
            }
        };
        // Where no text is lexed, a sample is only for reading.
        let is_for_reading = !self.policy.asks_parser && self.obstacle().is_some();
        let usual = if self.skips_white_space() || is_for_reading { " " } else { "" };
        [" ", "\n", "\t"].into_iter().find(skips).unwrap_or(usual)
    }
}

pub fn plainest_member(set: &ClassUnicode) -> Option<char> {
    member(set, &mut None)
}

pub(crate) fn matches_all_of(pattern: &Pattern, text: &str) -> bool {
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
            Some(sets) => fills(&sets, text),
            None => length_of(hir) == Some(text.len()),
        },
        Pattern::Extended(hir) => Backtracker::new(hir).is_some_and(|matcher| {
            matcher.match_at(text, 0, &mut Budget::new(PATTERN_COMPARISON_STEPS))
                == Ok(Some(text.len()))
        }),
        Pattern::Recursive(rules) => ThreadMatcher::recursive(rules).is_some_and(|mut matcher| {
            matcher.match_start_of(text, &mut Budget::new(PATTERN_COMPARISON_STEPS))
                == Ok(Some(text.len()))
        }),
        Pattern::EndOfInput | Pattern::Opaque | Pattern::Unmatchable(_) => false,
    }
}

/// Whether the text has just one character of each set, in order.
pub(crate) fn fills(sets: &[ClassUnicode], text: &str) -> bool {
    sets.len() == text.chars().count()
        && sets.iter().zip(text.chars()).all(|(set, c)| contains(set, c))
}

pub(crate) fn sample(hir: &Hir, mut rng: Option<&mut Rng>) -> String {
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
