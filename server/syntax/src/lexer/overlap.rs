//! Whether it matters which lexer cuts a text into terminals.
//!
//! Say a text can be cut into a sentence in some way. If no terminal matches the text of another, or
//! runs on past its end into what can follow that, then the longest match at each place is the one
//! of that way. So any lexer finds it, and so does a grammar of characters with no lexer at all.

use cfg_base::limits::PATTERN_COMPARISON_STEPS;
use cfg_base::present::{Text, shortened, text};
use cfg_theory::analysis::{Lookaheads, Nullable, Usefulness};
use cfg_theory::{Budget, Grammar, Stopped, TerminalId, TerminalSet};
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind};

use super::product::{match_alike, rivalry};
use super::regex::{self, run_of};
use super::{Extent, characters, is_keyword};
use crate::Source;

/// The clause for a comparison of patterns that ran out of steps.
pub(crate) const TOO_MANY: &str = "the terminals are too many to tell whether any overlap";

/// What one rule matches.
struct Lexeme {
    /// `None` for skipped text.
    terminal: Option<TerminalId>,
    hir: Hir,
    /// The characters that a match can start with.
    first: ClassUnicode,
}

/// Tells which terminals can stand next to each other in a sentence.
pub(super) struct Followers<'g> {
    grammar: &'g Grammar,
    usefulness: Usefulness,
    lookaheads: Lookaheads,
}

impl Source {
    /// Lists the patterns of which any number can stand between two terminals. Single characters
    /// are gathered into the last one.
    pub fn skipped(&self) -> Vec<Hir> {
        let mut patterns = Vec::new();
        let mut singles = ClassUnicode::empty();
        for hir in skipped_patterns(self) {
            match characters::positions(run_of(&hir).unwrap_or(&hir)).as_deref() {
                Some([set]) => singles.union(set),
                _ => patterns.push(hir),
            }
        }
        if !singles.ranges().is_empty() {
            patterns.push(Hir::class(Class::Unicode(singles)));
        }
        patterns
    }

    /// Tells why another kind of lexer, or none, might accept other texts, as a clause.
    ///
    /// `has_keywords` tells whether a lexer in question keeps a word from matching the start of another.
    /// It is cancelled with `work`, and spends none of it.
    pub fn lexer_choice(&self, has_keywords: bool, work: &Budget) -> Option<Text> {
        let budget = || work.beside(PATTERN_COMPARISON_STEPS);
        let shortfall = || {
            self.lexer.rules.iter().find_map(|rule| {
                let super::Pattern::Regex(hir) = &rule.pattern else { return None };
                let fault = shortfall(hir, self.lexer.policy.extent, &mut budget())?;
                Some(text!("{pattern} {fault}", pattern = describe(self, None, hir), fault))
            })
        };
        let obstacle = self.lexer.why_irregular();
        obstacle.or_else(shortfall).or_else(|| find(self, has_keywords, &mut budget()))
    }
}

/// Tells what keeps a pattern from matching each of its texts, as in "stops at its first match".
pub(crate) fn shortfall(hir: &Hir, extent: Extent, budget: &mut Budget) -> Option<&'static str> {
    if !hir.properties().look_set().is_empty() {
        Some("tests what stands beside it")
    } else if regex::has_empty_set(hir) {
        Some("has a set without characters")
    } else if match_alike((hir, extent), (&regex::greedy(hir), Extent::Longest), budget) != Ok(true)
    {
        Some("stops at its first match")
    } else {
        None
    }
}

/// Returns a clause about two terminals that only a lexer keeps apart, if there may be any.
///
/// `has_keywords` tells whether a lexer in question keeps a word from matching the start of another.
pub(crate) fn find(source: &Source, has_keywords: bool, budget: &mut Budget) -> Option<Text> {
    if source.lexer.has_state() {
        let modes = || "the lexer has modes, or tokens in pieces".into();
        return Some(source.lexer.why_irregular().unwrap_or_else(modes));
    }
    search(source, has_keywords, budget).unwrap_or_else(|_| Some(TOO_MANY.into()))
}

/// Names a terminal for a message, or else spells the pattern.
pub(super) fn describe(source: &Source, terminal: Option<TerminalId>, hir: &Hir) -> Text {
    match terminal {
        Some(terminal) => source.printer().symbol(terminal).into(),
        None => text!("`/{pattern}/`", pattern = shortened(&regex::spell(hir), 40)),
    }
}

fn search(
    source: &Source,
    has_keywords: bool,
    budget: &mut Budget,
) -> Result<Option<Text>, Stopped> {
    let Source { grammar, lexer, .. } = source;
    let lexemes = lexemes_of(source);
    let followers = Followers::new(grammar);
    let name = |lexeme: &Lexeme| describe(source, lexeme.terminal, &lexeme.hir);
    let word = regex::shorthand('w');
    for (index, lexeme) in lexemes.iter().enumerate() {
        budget.spend(lexemes.len())?;
        if lexeme.hir.properties().minimum_len() == Some(0) {
            return Ok(Some(text!("{one} can match the empty text", one = name(lexeme))));
        }
        // Gather the characters that can come right after it.
        let after = lexeme.terminal.map(|terminal| followers.of(terminal, budget)).transpose()?;
        let mut next = ClassUnicode::empty();
        for (other_index, other) in lexemes.iter().enumerate() {
            let can_follow = match (&after, other.terminal) {
                (Some(after), Some(terminal)) => after.contains(terminal),
                // Two runs of spaces in a row are one longer run.
                _ => other_index != index || run_of(&lexeme.hir).is_none(),
            };
            if can_follow {
                next.union(&other.first);
            }
        }
        let literal = lexeme.terminal.and_then(|terminal| lexer.literal_of(grammar, terminal));
        if has_keywords && literal.is_some_and(is_keyword) && characters::meet(&next, &word) {
            return Ok(Some(text!("a word can follow the word {one}", one = name(lexeme))));
        }
        for (other_index, other) in lexemes.iter().enumerate() {
            let is_same = other_index == index;
            if !characters::meet(&lexeme.first, &other.first)
                || !rivalry(&lexeme.hir, &other.hir, &next, !is_same, budget)?
            {
                continue;
            }
            let one = name(lexeme);
            return Ok(Some(if is_same {
                text!("{one} can run on into what follows it", one)
            } else {
                text!("{another} can match where {one} does", one, another = name(other))
            }));
        }
    }
    Ok(None)
}

fn lexemes_of(source: &Source) -> Vec<Lexeme> {
    let Source { grammar, lexer, .. } = source;
    let written =
        lexer.rules.iter().filter_map(|rule| Some((Some(rule.terminal?), rule.pattern.hir()?)));
    let implied = (grammar.terminals())
        .filter(|&terminal| {
            lexer.pattern_of(terminal).is_none() && !lexer.opaque.contains(terminal)
        })
        .map(|terminal| (Some(terminal), Hir::literal(grammar.name(terminal).as_bytes())));
    // Skipping nothing changes nothing.
    let skipped = skipped_patterns(source).filter(|hir| *hir.kind() != HirKind::Empty);
    let lexeme = |(terminal, hir)| Lexeme { terminal, first: characters::first_of(&hir), hir };
    written.chain(implied).chain(skipped.map(|hir| (None, hir))).map(lexeme).collect()
}

/// Lists what is skipped, with `x+` for `x*`.
fn skipped_patterns(source: &Source) -> impl Iterator<Item = Hir> {
    let rules = source.lexer.rules.iter().filter(|rule| rule.terminal.is_none());
    let usual = source.lexer.skips_white_space().then(regex::white_space);
    let patterns = rules.filter_map(|rule| rule.pattern.hir()).chain(usual);
    patterns.map(|hir| regex::without_empty(&hir).unwrap_or(hir))
}

impl<'g> Followers<'g> {
    pub(super) fn new(grammar: &'g Grammar) -> Self {
        let usefulness = Usefulness::new(grammar);
        let lookaheads = Lookaheads::new(grammar, &Nullable::new(grammar), &usefulness);
        Self { grammar, usefulness, lookaheads }
    }

    /// Is false only if the parser never takes both at one place: they neither both start a
    /// sentence, nor follow the same terminal.
    pub(super) fn may_both_come(
        &self,
        (one, other): (TerminalId, TerminalId),
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let has_both = |set: &TerminalSet| set.contains(one) && set.contains(other);
        for before in self.grammar.terminals() {
            if has_both(&self.of(before, budget)?) {
                return Ok(true);
            }
        }
        Ok(has_both(self.lookaheads.first(self.grammar.start())))
    }

    fn of(&self, terminal: TerminalId, budget: &mut Budget) -> Result<TerminalSet, Stopped> {
        budget.spend(self.grammar.size() / 8)?;
        Ok(self.lookaheads.follow_of_terminal(self.grammar, &self.usefulness, terminal))
    }
}
