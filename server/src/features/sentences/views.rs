//! The ways in which a course shows a parse, as plain strings for a terminal or a page to lay out.

mod cyk;
mod derivations;
mod runs;
#[cfg(test)]
mod tests;

use std::fmt;

use cfg_theory::automata::Pushdown;
use cfg_theory::sentences::{Direction, TreeCount};
use cfg_theory::{Budget, Id, ProductionId, Stopped, Symbol, TerminalId, Tree};

use super::{Attempt, Drawing, Tester, Verdict};
use crate::syntax::{Notation, Source};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum View {
    Tree,
    Leftmost,
    Rightmost,
    Phrases,
    Cyk,
    Ll1,
    TopDown,
    BottomUp,
}

#[derive(Clone, Debug)]
pub(crate) enum Block {
    /// Whole sentences, with the user's symbols between backticks.
    Text(String),
    /// The first row is the heading.
    Table(Vec<Vec<String>>),
    Tree(Drawing),
    /// The CYK table. Row `i` has a cell for each stretch of `i + 1` words, from left to right.
    Triangle {
        words: Vec<String>,
        rows: Vec<Vec<String>>,
    },
}

/// Why a view cannot be shown. It displays as a whole sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Missing {
    Rejected,
    NotASentence,
    TooLarge,
    Because(String),
}

type Shown = Result<Vec<Block>, Missing>;

impl View {
    pub(crate) const ALL: [Self; 8] = [
        Self::Tree,
        Self::Leftmost,
        Self::Rightmost,
        Self::Phrases,
        Self::Cyk,
        Self::Ll1,
        Self::TopDown,
        Self::BottomUp,
    ];

    /// As `parse --show` takes it.
    pub(crate) fn name(self) -> &'static str {
        self.labels().0
    }

    pub(crate) fn title(self) -> &'static str {
        self.labels().1
    }

    fn labels(self) -> (&'static str, &'static str) {
        match self {
            Self::Tree => ("tree", "Parse tree"),
            Self::Leftmost => ("leftmost", "Leftmost derivation"),
            Self::Rightmost => ("rightmost", "Rightmost derivation"),
            Self::Phrases => ("phrases", "Phrases and handle"),
            Self::Cyk => ("cyk", "CYK table"),
            Self::Ll1 => ("ll1", "LL(1) trace"),
            Self::TopDown => ("top-down", "Run of the top-down pushdown automaton"),
            Self::BottomUp => ("bottom-up", "Run of the bottom-up pushdown automaton"),
        }
    }
}

impl Tester<'_> {
    /// A view of at most about `most_symbols` symbols.
    pub(crate) fn show(
        &self,
        attempt: &Attempt,
        view: View,
        most_symbols: u64,
    ) -> Result<Vec<Block>, Missing> {
        let (source, room) = (&*self.snapshot.source, &mut Budget::new(most_symbols));
        match view {
            View::Tree => trees(source, attempt, room),
            View::Leftmost => derivations::derivation(source, attempt, Direction::Leftmost, room),
            View::Rightmost => derivations::derivation(source, attempt, Direction::Rightmost, room),
            View::Phrases => derivations::phrases(source, attempt, room),
            View::Cyk => cyk::table(self, attempt, room),
            View::Ll1 => runs::ll1(self.snapshot, attempt, room),
            View::TopDown => runs::pushdown(source, attempt, Pushdown::TopDown, room),
            View::BottomUp => runs::pushdown(source, attempt, Pushdown::BottomUp, room),
        }
    }
}

impl fmt::Display for Missing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Rejected => "A rejected sentence has none.",
            Self::NotASentence => "This needs a sentence of terminals only.",
            Self::TooLarge => "It is too large to show.",
            Self::Because(reason) => reason,
        })
    }
}

impl From<Stopped> for Missing {
    fn from(_: Stopped) -> Self {
        Self::TooLarge
    }
}

fn trees(source: &Source, attempt: &Attempt, room: &mut Budget) -> Shown {
    first_tree(attempt)?;
    let mut blocks = Vec::new();
    for (index, tree) in attempt.trees().iter().enumerate() {
        room.spend(tree.nodes.len())?;
        if is_ambiguous(attempt) {
            blocks.push(Block::Text(format!("Tree {}:", index + 1)));
        }
        blocks.push(Block::Tree(Drawing::new(source, tree)));
    }
    Ok(blocks)
}

fn first_tree(attempt: &Attempt) -> Result<&Tree, Missing> {
    let missing = if attempt.is_accepted() { Missing::TooLarge } else { Missing::Rejected };
    attempt.trees().first().ok_or(missing)
}

/// Heads the blocks of a view that follows the first tree.
fn of_first_tree(attempt: &Attempt, blocks: impl IntoIterator<Item = Block>) -> Shown {
    let note = "There are several trees, and this follows the first.";
    let note = is_ambiguous(attempt).then(|| Block::Text(note.to_owned()));
    Ok(note.into_iter().chain(blocks).collect())
}

fn is_ambiguous(attempt: &Attempt) -> bool {
    matches!(&attempt.verdict, Verdict::Accepted { count, .. } if count.as_ref().is_some_and(TreeCount::is_ambiguous))
}

fn sentence_of(attempt: &Attempt) -> Result<Vec<TerminalId>, Missing> {
    attempt.terminals().ok_or(Missing::NotASentence)
}

fn heading<const N: usize>(titles: [&str; N]) -> Vec<Vec<String>> {
    vec![titles.map(String::from).to_vec()]
}

/// Spells strings of symbols whole, and without spaces where the file does.
struct Speller<'s> {
    source: &'s Source,
    separator: &'static str,
}

impl<'s> Speller<'s> {
    fn new(source: &'s Source) -> Self {
        let is_tight = source.habits.notation == Notation::Compact
            && source.grammar.terminals().all(|it| source.spell(it).chars().count() == 1);
        Self { source, separator: if is_tight { "" } else { " " } }
    }

    fn symbols(&self, symbols: &[impl Into<Symbol> + Copy]) -> String {
        self.words(symbols.iter().map(|&symbol| self.source.spell(symbol)))
    }

    fn words<'w>(&self, words: impl Iterator<Item = &'w str>) -> String {
        let words: Vec<_> = words.collect();
        if words.is_empty() { "ε".to_owned() } else { words.join(self.separator) }
    }

    /// `(2) E -> T`
    fn rule(&self, id: ProductionId) -> String {
        let production = self.source.grammar.production(id);
        format!("({}) {}", id.index() + 1, self.source.spell_production(production))
    }
}

fn numbers(productions: impl Iterator<Item = ProductionId>) -> String {
    productions.map(|id| (id.index() + 1).to_string()).collect::<Vec<_>>().join(" ")
}
