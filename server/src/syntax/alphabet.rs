//! What text each terminal matches.

mod automaton;
pub(crate) mod characters;
mod comparison;
mod patterns;
mod samples;
mod threads;

use std::sync::OnceLock;

use cfg_theory::{Grammar, IdVec, TerminalId, TerminalSet};
use regex_syntax::hir::{ClassUnicode, Hir};
use rustc_hash::FxHashMap;

pub(crate) use self::automaton::Automaton;
pub(super) use self::comparison::{match_alike, rivalry};
pub(crate) use self::patterns::PatternFault;
pub(super) use self::patterns::{Compiled, compile_all};
pub(crate) use self::samples::plainest_member;
pub(crate) use self::threads::ThreadMatcher;
use super::ast::Lexing;
use crate::present::Text;
use crate::text::{Span, is_word_character};

#[derive(Debug, Default)]
pub(crate) struct Alphabet {
    pub(crate) lexing: Lexing,
    /// These are in the order of their definitions. Any other terminal matches its name.
    pub(crate) entries: Vec<Entry>,
    /// These are typed by their names, which are not their real text.
    pub(crate) opaque: TerminalSet,
    /// The lexer has a rule for each of these, but never hands one to the parser.
    pub(crate) withheld: TerminalSet,
    pub(crate) faults: Vec<(Span, PatternFault)>,
    indices: FxHashMap<TerminalId, usize>,
    separator: OnceLock<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Entry {
    /// Text that is passed over has none.
    pub(crate) terminal: Option<TerminalId>,
    pub(crate) pattern: Pattern,
}

/// A [`super::ast::Matcher`] that has been checked.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Pattern {
    Literal(String),
    Regex(Hir),
    EndOfInput,
    /// It cannot be matched faithfully, and this clause tells why.
    Unmatchable(Text),
}

impl Alphabet {
    pub(super) fn new(lexing: Lexing) -> Self {
        Self { lexing, ..Self::default() }
    }

    pub(super) fn add(&mut self, terminal: Option<TerminalId>, pattern: Pattern) {
        if let Some(terminal) = terminal {
            self.indices.entry(terminal).or_insert(self.entries.len());
        }
        self.entries.push(Entry { terminal, pattern });
    }

    pub(crate) fn is_of_characters(&self) -> bool {
        self.lexing == Lexing::Characters
    }

    /// Whether white space is passed over for want of any definition of what is.
    pub(crate) fn skips_white_space(&self) -> bool {
        self.lexing == Lexing::Contextual && self.entries.iter().all(|it| it.terminal.is_some())
    }

    pub(crate) fn has_independent_lexer(&self) -> bool {
        self.lexing == Lexing::Independent
    }

    /// Whether text can differ from a list of the terminals' names, with spaces between.
    pub(crate) fn has_patterns(&self) -> bool {
        self.is_of_characters() || self.entries.iter().any(|it| it.pattern != Pattern::EndOfInput)
    }

    pub(crate) fn pattern_of(&self, terminal: TerminalId) -> Option<&Pattern> {
        Some(&self.entries[*self.indices.get(&terminal)?].pattern)
    }

    /// Under an independent lexer, a terminal can have several.
    pub(crate) fn patterns_by_terminal(
        &self,
        grammar: &Grammar,
    ) -> IdVec<TerminalId, Vec<&Pattern>> {
        let mut patterns = IdVec::filled(grammar.terminals().len(), Vec::new());
        for Entry { terminal, pattern } in &self.entries {
            if let Some(terminal) = *terminal {
                patterns[terminal].push(pattern);
            }
        }
        patterns
    }

    pub(crate) fn is_end(&self, terminal: TerminalId) -> bool {
        self.pattern_of(terminal) == Some(&Pattern::EndOfInput)
    }

    /// Returns the one text that the terminal stands for, if there is just one.
    pub(crate) fn literal_of<'a>(
        &'a self,
        grammar: &'a Grammar,
        terminal: TerminalId,
    ) -> Option<&'a str> {
        match self.pattern_of(terminal) {
            Some(Pattern::Literal(text)) => Some(text),
            None if !self.opaque.contains(terminal) => Some(grammar.name(terminal)),
            _ => None,
        }
    }

    /// Returns the characters of a terminal that always matches just one.
    pub(crate) fn characters_of(&self, terminal: TerminalId) -> Option<ClassUnicode> {
        self.pattern_of(terminal)?.as_class()
    }

    /// Returns the terminal of a character grammar that `c` falls in.
    pub(crate) fn block_of(&self, grammar: &Grammar, c: char) -> Option<TerminalId> {
        let holds =
            |&it: &_| self.characters_of(it).is_some_and(|set| characters::contains(&set, c));
        self.is_of_characters().then(|| grammar.terminals().find(holds))?
    }

    /// Tells why no text can be cut into terminals as the grammar's own tool would, as a clause.
    pub(crate) fn obstacle(&self) -> Option<&Text> {
        self.entries.iter().find_map(|entry| match &entry.pattern {
            Pattern::Unmatchable(reason) => Some(reason),
            _ => None,
        })
    }

    /// Whether every text is cut up alike.
    pub(crate) fn matches_like(&self, other: &Self) -> bool {
        (self.lexing, &self.entries, &self.withheld)
            == (other.lexing, &other.entries, &other.withheld)
    }
}

impl Pattern {
    /// Returns it as a regular expression, if it is one of text.
    pub(crate) fn hir(&self) -> Option<Hir> {
        match self {
            Self::Literal(text) => Some(Hir::literal(text.as_bytes())),
            Self::Regex(hir) => Some(hir.clone()),
            Self::EndOfInput | Self::Unmatchable(_) => None,
        }
    }

    /// Returns its characters, if it always matches just one.
    pub(super) fn as_class(&self) -> Option<ClassUnicode> {
        let positions = match self {
            Self::Literal(text) => characters::of_literal(text),
            Self::Regex(hir) => characters::positions(hir)?,
            Self::EndOfInput | Self::Unmatchable(_) => return None,
        };
        <[_; 1]>::try_from(positions).ok().map(|[only]| only)
    }
}

/// A single letter is no keyword, since grammars spell their names letter by letter.
pub(crate) fn is_keyword(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text.chars().all(is_word_character)
        && text.chars().nth(1).is_some()
}
