//! What many sentences tell about a grammar.

use cfg_base::present::{Text, counted, listed, pasteable, shortened, text};
use cfg_syntax::Source;
use cfg_theory::{IdVec, ProductionId};
use indexmap::IndexMap;

use super::attempt::Attempt;

pub struct Corpus<'s> {
    source: &'s Source,
    /// Each comes with how often it occurs.
    unknown_words: IndexMap<String, usize>,
    is_used: IdVec<ProductionId, bool>,
}

const MOST_WORDS_LISTED: usize = 20;
const MOST_UNUSED_LISTED: usize = 5;

impl<'s> Corpus<'s> {
    pub fn new(source: &'s Source) -> Self {
        let is_used = IdVec::filled(source.grammar.productions().len(), false);
        Self { source, unknown_words: IndexMap::new(), is_used }
    }

    /// The attempt must list its productions.
    pub fn add(&mut self, attempt: &Attempt) {
        for word in attempt.words.iter().filter(|it| it.symbol.is_none()) {
            *self.unknown_words.entry(word.span.of(&attempt.text).to_owned()).or_default() += 1;
        }
        attempt.productions.iter().for_each(|&it| self.is_used[it] = true);
    }

    /// Gives a line for the unknown words, the commonest first, and one for the rules.
    pub fn summary(mut self) -> Vec<Text> {
        self.unknown_words.sort_by(|_, one, _, other| other.cmp(one));
        let words = self.unknown_words.iter().map(|(word, &count)| {
            let times = (count > 1).then(|| format!(" ({count} times)"));
            text!("`{word}`{times}", word = pasteable(&shortened(word, 40)), times)
        });
        let count = words.len();
        let unknown = (count > 0).then(|| {
            text!(
                "{count}: {words}.",
                count = counted(count, "unknown word"),
                words = listed(words, count, MOST_WORDS_LISTED)
            )
        });
        unknown.into_iter().chain([self.coverage()]).collect()
    }

    fn coverage(&self) -> Text {
        let written =
            self.source.grammar.productions().filter(|it| !self.source.is_helper(it.head));
        let unused: Vec<_> =
            written.clone().map(|it| it.id).filter(|&it| !self.is_used[it]).collect();
        let total = written.count();
        let used = total - unused.len();
        let rules = unused.iter().map(|&it| self.source.printer().production(it));
        let others = (1..=MOST_UNUSED_LISTED).contains(&unused.len()).then(|| {
            text!(", all but {rules}", rules = listed(rules, unused.len(), MOST_UNUSED_LISTED))
        });
        let share = used * 100 / total.max(1);
        text!(
            "The accepted sentences use {used} of {total} ({share}%){others}.",
            used,
            total = counted(total, "rule"),
            share,
            others
        )
    }
}
