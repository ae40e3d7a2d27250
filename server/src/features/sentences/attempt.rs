//! Trying a sentence, and putting the result into words.

use std::cell::OnceCell;

use cfg_theory::sentences::{Parser, TreeCount};
use cfg_theory::{Budget, Stopped, Symbol, TerminalId, TerminalSet, Tree};

use super::lexicon::{Lexicon, Word};
use crate::features::Snapshot;
use crate::features::wording::{counted, lookahead};
use crate::syntax::Source;
use crate::text::{Span, nearest};

/// For parsing one sentence and counting its trees.
pub(crate) const SENTENCE_STEPS: u64 = 30_000_000;
/// The part of that for writing trees out, which bounds their size.
const TREE_STEPS: u64 = 4_000_000;
const MOST_EXPECTED_SHOWN: usize = 8;
const MOST_CHARACTERS_SHOWN: usize = 40;

/// Prepared once for a grammar, for any number of sentences.
pub(crate) struct Tester<'s> {
    pub(super) snapshot: &'s Snapshot,
    pub(crate) lexicon: Lexicon<'s>,
    pub(crate) parser: Parser<'s>,
    /// For CYK: the file in Chomsky normal form, if it is not in that form as it stands.
    pub(super) converted: OnceCell<Result<Option<Source>, String>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Attempt {
    pub(crate) text: String,
    pub(crate) words: Vec<Word>,
    pub(crate) verdict: Verdict,
}

#[derive(Clone, Debug)]
pub(crate) enum Verdict {
    /// The count is `None`, and there are no trees, where they would take too many steps.
    Accepted { count: Option<TreeCount>, trees: Vec<Tree> },
    /// `position` words were read.
    Rejected { position: usize, expected: TerminalSet },
}

/// Why a sentence got no verdict, as a clause.
pub(crate) fn refusal() -> String {
    format!(
        "parsing this sentence takes more than the limit of {} million steps",
        SENTENCE_STEPS / 1_000_000
    )
}

impl<'s> Tester<'s> {
    pub(crate) fn new(snapshot: &'s Snapshot) -> Self {
        let (lexicon, parser) = (Lexicon::new(&snapshot.source), Parser::new(snapshot.grammar()));
        Self { snapshot, lexicon, parser, converted: OnceCell::new() }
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
        let verdict = if parse.is_accepted() && known.len() == words.len() {
            let trees = budget.lend(TREE_STEPS, |budget| parse.trees(most_trees, budget));
            let trees = if_affordable(trees)?.unwrap_or_default();
            Verdict::Accepted { count: if_affordable(parse.count(budget))?, trees }
        } else {
            Verdict::Rejected { position: parse.position(), expected: parse.expected() }
        };
        Ok(Attempt { text: text.to_owned(), words, verdict })
    }
}

impl Attempt {
    pub(crate) fn is_accepted(&self) -> bool {
        matches!(self.verdict, Verdict::Accepted { .. })
    }

    pub(crate) fn trees(&self) -> &[Tree] {
        match &self.verdict {
            Verdict::Accepted { trees, .. } => trees,
            Verdict::Rejected { .. } => &[],
        }
    }

    pub(crate) fn has_nonterminals(&self) -> bool {
        self.words.iter().any(|word| matches!(word.symbol, Some(Symbol::Nonterminal(_))))
    }

    /// `None` unless every word is a terminal.
    pub(super) fn terminals(&self) -> Option<Vec<TerminalId>> {
        self.words.iter().map(|word| word.symbol?.terminal()).collect()
    }

    /// The word where parsing stopped. `None` if it got to the end.
    pub(crate) fn stop(&self) -> Option<Word> {
        match self.verdict {
            Verdict::Accepted { .. } => None,
            Verdict::Rejected { position, .. } => self.words.get(position).copied(),
        }
    }

    /// The first word that the grammar does not have, and the terminal nearest to it.
    pub(crate) fn unknown_word<'s>(&self, source: &'s Source) -> Option<(Span, Option<&'s str>)> {
        let Verdict::Rejected { expected, .. } = &self.verdict else { return None };
        let span = self.words.iter().find(|word| word.symbol.is_none())?.span;
        // Of terminals that are equally near, one that fits here is the likelier.
        let candidates = expected.terminals().chain(source.grammar.terminals());
        Some((span, nearest(&self.cut(span), candidates.map(|it| source.grammar.name(it)))))
    }

    /// A few words in lower case: `accepted, 2 trees`, `rejected at word 3`.
    pub(crate) fn summary(&self) -> String {
        match (&self.verdict, self.stop()) {
            (Verdict::Accepted { count, .. }, _) => {
                let form = if self.has_nonterminals() { " as a sentential form" } else { "" };
                format!("accepted{form} with {}", counted_trees(count.as_ref()))
            }
            (Verdict::Rejected { position, .. }, Some(_)) => {
                format!("rejected at word {}", position + 1)
            }
            (Verdict::Rejected { .. }, None) => "rejected at the end".to_owned(),
        }
    }

    /// Whole sentences, on one line.
    pub(crate) fn explanation(&self, source: &Source) -> String {
        let Verdict::Rejected { position, expected } = &self.verdict else {
            return format!("A{}.", &self.summary()[1..]);
        };
        let read = counted(*position, "word");
        let stop = match self.stop() {
            Some(word) => format!("Rejected at word {}, `{}`", position + 1, self.cut(word.span)),
            None if self.words.is_empty() => "The empty sentence is rejected".to_owned(),
            None => format!("Rejected at the end, after {read}"),
        };
        let reason = match expected.len() {
            0 if *position == 0 => "the grammar has no sentences at all".to_owned(),
            0 => "no sentence goes on from there".to_owned(),
            _ => format!("expected {}", one_of(source, expected)),
        };
        let unknown = self.unknown_word(source).map(|(span, nearest)| {
            let hint = nearest.map(|it| format!("; the nearest is `{it}`")).unwrap_or_default();
            format!(" `{}` is not a terminal{hint}.", self.cut(span))
        });
        format!("{stop}: {reason}.{}", unknown.unwrap_or_default())
    }

    fn cut(&self, span: Span) -> String {
        let mut characters = span.of(&self.text).chars();
        let mut word: String = characters.by_ref().take(MOST_CHARACTERS_SHOWN).collect();
        word.extend(characters.next().map(|_| '…'));
        word
    }
}

/// `a`, `a or b`, `a, b or one of 7 more`.
pub(super) fn one_of(source: &Source, set: &TerminalSet) -> String {
    let shown = if set.len() > MOST_EXPECTED_SHOWN + 1 { MOST_EXPECTED_SHOWN } else { set.len() };
    let mut words: Vec<_> = set.iter().take(shown).map(|it| lookahead(source, it)).collect();
    if set.len() > shown {
        words.push(format!("one of {} more", set.len() - shown));
    }
    match words.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} or {last}", rest.join(", ")),
        _ => words.concat(),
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
