//! How text is cut into terminals, for every format.
//!
//! A [`Lexer`] is data: a list of [`Rule`]s, each with a [`Pattern`], its modes and a [`Command`],
//! and a [`Policy`] that tells how the format's tool chooses between them. A [`Scanner`] runs it.
//!
//! | Module | Answers |
//! |---|---|
//! | `patterns` | Is a pattern sound, and small enough to run? |
//! | `automaton`, `threads`, `recursive`, `backtracking` | How much of this text does it match? |
//! | `product` | Do two patterns match alike, or compete? |
//! | `homonyms` | Which terminals match the same text? |
//! | `overlap` | Would another kind of lexer, or none, accept other texts? |
//! | `pairing` | Do the lexers of two files cut text alike? |
//! | `samples` | What is some text for these terminals? |

pub(crate) mod automaton;
pub mod characters;
pub(crate) mod overlap;
pub(crate) mod product;
pub(crate) mod regex;
pub(crate) mod samples;

mod backtracking;
mod homonyms;
mod pairing;
mod patterns;
mod policy;
mod recursive;
mod rule;
mod scanner;
mod threads;

use std::borrow::Cow;
use std::sync::OnceLock;

use cfg_base::present::Text;
use cfg_base::text::{Span, is_word_character};
use cfg_theory::{Grammar, IdVec, TerminalId, TerminalSet};
use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashMap;

pub(crate) use self::automaton::Automaton;
pub(crate) use self::backtracking::Extension;
pub use self::homonyms::{common_text, homonyms};
pub use self::pairing::{Pairing, difference};
pub use self::patterns::PatternFault;
pub(crate) use self::patterns::{Compiled, compile};
pub use self::policy::{Extent, Policy, Selection};
pub(crate) use self::product::{match_alike, share_a_text};
pub use self::recursive::Term;
pub use self::rule::{Command, Context, Layout, Mode, ModeChange, Pattern, Rank, Rule, Stop};
pub use self::samples::plainest_member;
pub use self::scanner::{Cuts, Scan, Scanner, Word};

/// What text each terminal of a grammar matches, and what is skipped between them.
#[derive(Debug, Default)]
pub struct Lexer {
    pub policy: Policy,
    /// In the order of their definitions. A terminal that has none matches its own name.
    pub rules: Vec<Rule>,
    /// The terminals whose text the file does not give, such as a bare `%token NUMBER`.
    pub opaque: TerminalSet,
    /// The terminals that have a rule in the file but never reach the parser, such as fragments.
    pub withheld: TerminalSet,
    /// What is wrong with each faulty pattern, and where it stands.
    pub faults: Vec<(Span, PatternFault)>,
    /// The index of each terminal's first rule.
    indices: FxHashMap<TerminalId, usize>,
    /// What a sample puts between two terminals in the initial mode.
    separator: OnceLock<&'static str>,
}

impl Lexer {
    pub(crate) fn new(policy: Policy) -> Self {
        Self { policy, ..Self::default() }
    }

    pub(crate) fn add(&mut self, rule: Rule) {
        if let Some(terminal) = rule.terminal {
            self.indices.entry(terminal).or_insert(self.rules.len());
        }
        self.rules.push(rule);
    }

    /// Whether the grammar has no lexer at all, and its terminals are sets of characters.
    pub fn is_of_characters(&self) -> bool {
        self.policy.is_scannerless
    }

    /// Whether white space is skipped by default, because no rule says what is.
    pub fn skips_white_space(&self) -> bool {
        self.policy.skips_white_space && self.rules.iter().all(|rule| rule.terminal.is_some())
    }

    /// Whether a text can be more than the terminals' names with spaces between them.
    pub fn has_patterns(&self) -> bool {
        self.is_of_characters() || self.rules.iter().any(|rule| rule.pattern != Pattern::EndOfInput)
    }

    /// Returns the pattern of the terminal's first rule.
    pub fn pattern_of(&self, terminal: TerminalId) -> Option<&Pattern> {
        Some(&self.rules[*self.indices.get(&terminal)?].pattern)
    }

    /// Lists the patterns of each terminal. Only an independent lexer has several for one.
    pub fn patterns_by_terminal(&self, grammar: &Grammar) -> IdVec<TerminalId, Vec<&Pattern>> {
        let mut patterns = IdVec::filled(grammar.terminals().len(), Vec::new());
        for rule in &self.rules {
            if let Some(terminal) = rule.terminal {
                patterns[terminal].push(&rule.pattern);
            }
        }
        patterns
    }

    /// Whether the terminal stands for the end of the input, as `EOF` does.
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
        let holds = |&block: &TerminalId| {
            self.characters_of(block).is_some_and(|set| characters::contains(&set, c))
        };
        self.is_of_characters().then(|| grammar.terminals().find(holds))?
    }

    /// Tells why no text can be cut into terminals as the grammar's own tool would, as a clause.
    pub fn obstacle(&self) -> Option<&Text> {
        self.rules.iter().find_map(|rule| match &rule.pattern {
            Pattern::Unmatchable(reason) => Some(reason),
            _ => None,
        })
    }

    /// Tells why regular expressions alone do not describe the tokens, as a clause. Text may still
    /// be cut up, but nothing is proved about all texts, and no other lexer is made from this one.
    pub fn why_irregular(&self) -> Option<Text> {
        let of_rule = |rule: &Rule| match rule.pattern {
            Pattern::Extended(_) => Some("a pattern has look-around, or the like".into()),
            Pattern::Recursive(_) => Some("a lexer rule is recursive".into()),
            _ if rule.command.layout.is_some() => Some("the lexer follows indentation".into()),
            _ => rule.command.has_code.then(|| "the lexer has code".into()),
        };
        self.obstacle().cloned().or_else(|| self.rules.iter().find_map(of_rule))
    }

    /// Whether a match can depend on the matches before it, through modes or tokens in pieces. The
    /// patterns alone then do not tell what a terminal's text is, or what is skipped.
    pub fn has_state(&self) -> bool {
        !self.rules.iter().all(Rule::is_plain)
    }

    /// Whether the two are the same data. [`difference`] tells whether two files cut text alike.
    pub fn matches_like(&self, other: &Self) -> bool {
        self.policy == other.policy && self.rules == other.rules && self.withheld == other.withheld
    }

    /// Lists the rules so that the winner of a tie comes first, with those that the policy implies.
    fn ranked_rules(&self, grammar: &Grammar) -> Vec<Cow<'_, Rule>> {
        let mut ranked = Vec::new();
        let mut written = Vec::from_iter(&self.rules);
        if self.policy.literals_win_ties {
            for terminal in grammar.terminals() {
                let text = match self.pattern_of(terminal) {
                    Some(Pattern::Regex(_) | Pattern::Extended(_) | Pattern::Recursive(_)) => {
                        continue;
                    }
                    Some(Pattern::Literal(text)) => text,
                    // So `EOF` and an opaque terminal can be written by their names.
                    _ => grammar.name(terminal),
                };
                ranked.push(Cow::Owned(Rule::plain(Some(terminal), Pattern::Literal(text.into()))));
            }
            written.retain(|rule| {
                rule.terminal.is_none() || !matches!(rule.pattern, Pattern::Literal(_))
            });
        }
        // What the parser asks for wins over skipping the same text.
        if self.policy.asks_parser && self.policy.selection != Selection::First {
            written.sort_by_key(|rule| rule.terminal.is_none());
        }
        ranked.extend(written.into_iter().map(Cow::Borrowed));
        ranked
    }
}

/// Whether a literal is a word. A single letter is none, since grammars spell names letter by letter.
fn is_keyword(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text.chars().all(is_word_character)
        && text.chars().nth(1).is_some()
}
