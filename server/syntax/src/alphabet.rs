//! What text each terminal matches.

mod automaton;
pub mod characters;
mod comparison;
mod patterns;
mod samples;
mod threads;

use std::sync::OnceLock;

use cfg_base::present::Text;
use cfg_base::text::{Span, is_word_character};
use cfg_theory::{Grammar, IdVec, TerminalId, TerminalSet};
use regex_syntax::hir::{ClassUnicode, Hir};
use rustc_hash::FxHashMap;

pub use self::automaton::Automaton;
pub(crate) use self::comparison::{match_alike, rivalry};
pub use self::patterns::PatternFault;
pub(crate) use self::patterns::{Compiled, compile_all};
pub use self::samples::plainest_member;
pub use self::threads::ThreadMatcher;
use super::ast::Lexing;

#[derive(Debug, Default)]
pub struct Alphabet {
    pub lexing: Lexing,
    /// These are in the order of their definitions. Any other terminal matches its name.
    pub entries: Vec<Entry>,
    /// These are typed by their names, which are not their real text.
    pub opaque: TerminalSet,
    /// The lexer has a rule for each of these, but never hands one to the parser.
    pub withheld: TerminalSet,
    pub faults: Vec<(Span, PatternFault)>,
    indices: FxHashMap<TerminalId, usize>,
    separator: OnceLock<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// Text that is passed over has none.
    pub terminal: Option<TerminalId>,
    pub pattern: Pattern,
}

/// A [`super::ast::Matcher`] that has been checked.
#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    Literal(String),
    Regex(Hir),
    EndOfInput,
    /// It cannot be matched faithfully, and this clause tells why.
    Unmatchable(Text),
}

impl Alphabet {
    pub(crate) fn new(lexing: Lexing) -> Self {
        Self { lexing, ..Self::default() }
    }

    pub(crate) fn add(&mut self, terminal: Option<TerminalId>, pattern: Pattern) {
        if let Some(terminal) = terminal {
            self.indices.entry(terminal).or_insert(self.entries.len());
        }
        self.entries.push(Entry { terminal, pattern });
    }

    pub fn is_of_characters(&self) -> bool {
        self.lexing == Lexing::Characters
    }

    /// Whether white space is passed over for want of any definition of what is.
    pub fn skips_white_space(&self) -> bool {
        self.lexing == Lexing::Contextual && self.entries.iter().all(|it| it.terminal.is_some())
    }

    pub fn has_independent_lexer(&self) -> bool {
        self.lexing == Lexing::Independent
    }

    /// Whether text can differ from a list of the terminals' names, with spaces between.
    pub fn has_patterns(&self) -> bool {
        self.is_of_characters() || self.entries.iter().any(|it| it.pattern != Pattern::EndOfInput)
    }

    pub fn pattern_of(&self, terminal: TerminalId) -> Option<&Pattern> {
        Some(&self.entries[*self.indices.get(&terminal)?].pattern)
    }

    /// Under an independent lexer, a terminal can have several.
    pub fn patterns_by_terminal(&self, grammar: &Grammar) -> IdVec<TerminalId, Vec<&Pattern>> {
        let mut patterns = IdVec::filled(grammar.terminals().len(), Vec::new());
        for Entry { terminal, pattern } in &self.entries {
            if let Some(terminal) = *terminal {
                patterns[terminal].push(pattern);
            }
        }
        patterns
    }

    pub fn is_end(&self, terminal: TerminalId) -> bool {
        self.pattern_of(terminal) == Some(&Pattern::EndOfInput)
    }

    /// Returns the one text that the terminal stands for, if there is just one.
    pub fn literal_of<'a>(&'a self, grammar: &'a Grammar, terminal: TerminalId) -> Option<&'a str> {
        match self.pattern_of(terminal) {
            Some(Pattern::Literal(text)) => Some(text),
            None if !self.opaque.contains(terminal) => Some(grammar.name(terminal)),
            _ => None,
        }
    }

    /// Returns the characters of a terminal that always matches just one.
    pub fn characters_of(&self, terminal: TerminalId) -> Option<ClassUnicode> {
        self.pattern_of(terminal)?.as_class()
    }

    /// Returns the terminal of a character grammar that `c` falls in.
    pub fn block_of(&self, grammar: &Grammar, c: char) -> Option<TerminalId> {
        let holds =
            |&it: &_| self.characters_of(it).is_some_and(|set| characters::contains(&set, c));
        self.is_of_characters().then(|| grammar.terminals().find(holds))?
    }

    /// Tells why no text can be cut into terminals as the grammar's own tool would, as a clause.
    pub fn obstacle(&self) -> Option<&Text> {
        self.entries.iter().find_map(|entry| match &entry.pattern {
            Pattern::Unmatchable(reason) => Some(reason),
            _ => None,
        })
    }

    /// Whether every text is cut up alike.
    pub fn matches_like(&self, other: &Self) -> bool {
        (self.lexing, &self.entries, &self.withheld)
            == (other.lexing, &other.entries, &other.withheld)
    }
}

impl Pattern {
    /// Returns it as a regular expression, if it is one of text.
    pub fn hir(&self) -> Option<Hir> {
        match self {
            Self::Literal(text) => Some(Hir::literal(text.as_bytes())),
            Self::Regex(hir) => Some(hir.clone()),
            Self::EndOfInput | Self::Unmatchable(_) => None,
        }
    }

    /// Returns its characters, if it always matches just one.
    pub(crate) fn as_class(&self) -> Option<ClassUnicode> {
        let positions = match self {
            Self::Literal(text) => characters::of_literal(text),
            Self::Regex(hir) => characters::positions(hir)?,
            Self::EndOfInput | Self::Unmatchable(_) => return None,
        };
        <[_; 1]>::try_from(positions).ok().map(|[only]| only)
    }
}

/// A single letter is no keyword, since grammars spell their names letter by letter.
pub fn is_keyword(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text.chars().all(is_word_character)
        && text.chars().nth(1).is_some()
}
