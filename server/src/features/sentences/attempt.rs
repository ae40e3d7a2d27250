//! Trying a sentence, and putting the result into words.

use std::borrow::Cow;

use cfg_theory::sentences::{Parser, TreeCount};
use cfg_theory::{Budget, Stopped, Symbol, TerminalId, TerminalSet, Tree};

use super::lexicon::{Lexicon, Word};
use crate::limits::{SENTENCE_STEPS, TREE_STEPS};
use crate::present::{Text, counted, millions, shortened, text};
use crate::syntax::Source;
use crate::text::{Span, nearest};

const MOST_CHARACTERS_SHOWN: usize = 40;

/// It is prepared once for a grammar, for any number of sentences.
pub(crate) struct Tester<'s> {
    pub(crate) lexicon: Lexicon<'s>,
    pub(crate) parser: Parser<'s>,
}

#[derive(Clone, Debug)]
pub(crate) struct Attempt {
    pub(crate) text: String,
    pub(crate) words: Vec<Word>,
    pub(crate) acceptance: Acceptance,
}

#[derive(Clone, Debug)]
pub(crate) enum Acceptance {
    /// The count is `None`, and there are no trees, where they would take too many steps.
    Accepted { count: Option<TreeCount>, trees: Vec<Tree> },
    /// `position` words were read.
    Rejected { position: usize, expected: TerminalSet },
}

/// Tells why a sentence got no verdict, as a clause.
pub(crate) fn refusal() -> String {
    format!("parsing this sentence takes more than the limit of {} steps", millions(SENTENCE_STEPS))
}

impl<'s> Tester<'s> {
    pub(crate) fn new(source: &'s Source) -> Self {
        Self { lexicon: Lexicon::new(source), parser: Parser::new(&source.grammar) }
    }

    pub(crate) fn attempt(
        &self,
        text: &str,
        most_trees: usize,
        budget: &mut Budget,
    ) -> Result<Attempt, Stopped> {
        let words = self.lexicon.split(text);
        let known: Vec<Symbol> = words.iter().map_while(|word| word.symbol).collect();
        let parse = self.parser.parse(&known, budget)?;
        let acceptance = if parse.is_accepted() && known.len() == words.len() {
            let trees = budget.lend(TREE_STEPS, |budget| parse.trees(most_trees, budget));
            let trees = if_affordable(trees)?.unwrap_or_default();
            Acceptance::Accepted { count: if_affordable(parse.count(budget))?, trees }
        } else {
            Acceptance::Rejected { position: parse.position(), expected: parse.expected() }
        };
        Ok(Attempt { text: text.to_owned(), words, acceptance })
    }
}

impl Attempt {
    pub(crate) fn is_accepted(&self) -> bool {
        matches!(self.acceptance, Acceptance::Accepted { .. })
    }

    pub(crate) fn trees(&self) -> &[Tree] {
        match &self.acceptance {
            Acceptance::Accepted { trees, .. } => trees,
            Acceptance::Rejected { .. } => &[],
        }
    }

    pub(crate) fn has_nonterminals(&self) -> bool {
        self.words.iter().any(|word| matches!(word.symbol, Some(Symbol::Nonterminal(_))))
    }

    /// Returns the sentence, if every word is a terminal.
    pub(super) fn terminals(&self) -> Option<Vec<TerminalId>> {
        self.words.iter().map(|word| word.symbol?.terminal()).collect()
    }

    /// Returns the word where parsing stopped, unless it got to the end.
    pub(crate) fn stop(&self) -> Option<Word> {
        match self.acceptance {
            Acceptance::Accepted { .. } => None,
            Acceptance::Rejected { position, .. } => self.words.get(position).copied(),
        }
    }

    /// Returns the first word that the grammar does not have, and the terminal nearest to it.
    pub(crate) fn unknown_word<'s>(&self, source: &'s Source) -> Option<(Span, Option<&'s str>)> {
        let Acceptance::Rejected { expected, .. } = &self.acceptance else { return None };
        let span = self.words.iter().find(|word| word.symbol.is_none())?.span;
        // Of terminals that are equally near, one that fits here is the likelier.
        let candidates = expected.terminals().chain(source.grammar.terminals());
        Some((span, nearest(&self.cut(span), candidates.map(|it| source.grammar.name(it)))))
    }

    /// Gives a few words in lower case, such as `rejected at word 3`.
    pub(crate) fn summary(&self) -> String {
        match (&self.acceptance, self.stop()) {
            (Acceptance::Accepted { count, .. }, _) => {
                format!("accepted{}", self.manner(count.as_ref()))
            }
            (Acceptance::Rejected { position, .. }, Some(_)) => {
                format!("rejected at word {}", position + 1)
            }
            (Acceptance::Rejected { .. }, None) => "rejected at the end".to_owned(),
        }
    }

    /// Gives whole sentences.
    pub(crate) fn explanation(&self, source: &Source) -> Text {
        let (position, expected) = match &self.acceptance {
            Acceptance::Accepted { count, .. } => {
                return format!("Accepted{}.", self.manner(count.as_ref())).into();
            }
            Acceptance::Rejected { position, expected } => (*position, expected),
        };
        let stop = match self.stop() {
            Some(word) => {
                text!(
                    "Rejected at word {at}, `{word}`",
                    at = position + 1,
                    word = self.cut(word.span)
                )
            }
            None if self.words.is_empty() => "The empty sentence is rejected".into(),
            None => text!("Rejected at the end, after {read}", read = counted(position, "word")),
        };
        let reason = match expected.len() {
            0 if position == 0 => "the grammar has no sentences at all".into(),
            0 => "no sentence goes on from there".into(),
            _ => Text::from("expected ") + source.printer().one_of(expected),
        };
        let unknown = self.unknown_word(source).map(|(span, nearest)| {
            let hint = nearest.map(|it| text!("; the nearest is `{it}`", it));
            text!(" `{word}` is not a terminal{hint}.", word = self.cut(span), hint)
        });
        text!("{stop}: {reason}.{unknown}", stop, reason, unknown)
    }

    fn manner(&self, count: Option<&TreeCount>) -> String {
        let form = if self.has_nonterminals() { " as a sentential form" } else { "" };
        format!("{form} with {}", counted_trees(count))
    }

    fn cut(&self, span: Span) -> Cow<'_, str> {
        shortened(span.of(&self.text), MOST_CHARACTERS_SHOWN)
    }
}

fn counted_trees(count: Option<&TreeCount>) -> String {
    match count {
        None => "trees not counted within the step limit".to_owned(),
        Some(TreeCount::Infinite) => "infinitely many trees".to_owned(),
        Some(count) if count.is_ambiguous() => match count.to_string() {
            digits if digits.len() <= MOST_CHARACTERS_SHOWN => format!("{digits} trees"),
            digits => {
                format!("about {}.{}e{} trees", &digits[..1], &digits[1..3], digits.len() - 1)
            }
        },
        Some(_) => "1 tree".to_owned(),
    }
}

fn if_affordable<T>(result: Result<T, Stopped>) -> Result<Option<T>, Stopped> {
    match result {
        Err(Stopped::OutOfSteps) => Ok(None),
        other => other.map(Some),
    }
}
