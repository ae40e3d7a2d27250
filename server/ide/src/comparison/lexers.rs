//! Where the lexers of two token grammars differ, and which texts might show it.

use cfg_base::present::{Text, pasteable, text};
use cfg_syntax::Source;
use cfg_syntax::lexer::Pairing;
use cfg_theory::{Budget, TerminalId};
use fastrand::Rng;
use indexmap::IndexSet;
use regex_syntax::hir::Hir;
use rustc_hash::FxHashSet;

use super::characters::surplus_texts;
use super::texts::Variations;

/// A pattern in doubt gets this many random samples.
const SAMPLES_OF_A_PATTERN: u64 = 4;

#[derive(Default)]
pub(super) struct Changes {
    pub(super) variations: Variations,
    /// A clause that names a piece of text which only one lexer matches. With it, the files must
    /// not be called the same, even if no whole text is found that only one accepts.
    pub(super) evidence: Option<Text>,
}

impl Changes {
    /// If the lexers are `in_doubt` as a whole, every terminal gives words to try.
    pub(super) fn new(
        sources: [&Source; 2],
        pairing: &Pairing<'_>,
        in_doubt: bool,
        budget: &Budget,
    ) -> Self {
        let mut changes = Self::default();
        changes.add_patterns(sources, pairing, budget);
        changes.add_skipped_text(sources, budget);
        // A terminal that only one file has can take text away from the others, as a keyword does.
        let numbers = [0, 1].map(|side| {
            let terminals = sources[side].grammar.terminals();
            FxHashSet::from_iter(terminals.map(|terminal| pairing.number(side, terminal)))
        });
        for (side, source) in sources.into_iter().enumerate() {
            for terminal in source.grammar.terminals() {
                if in_doubt || !numbers[1 - side].contains(&pairing.number(side, terminal)) {
                    add_samples(source, terminal, &mut changes.variations.words);
                }
            }
        }
        changes
    }

    fn add_patterns(&mut self, sources: [&Source; 2], pairing: &Pairing<'_>, budget: &Budget) {
        let patterns = sources.map(|source| source.lexer.patterns_by_terminal(&source.grammar));
        for terminals in pairing.unlike() {
            // A terminal without a rule is only a name, which stands for whatever the other file says.
            let pattern = |side: usize| {
                let own = &patterns[side][terminals[side]];
                let is_defined =
                    !own.is_empty() || sources[side].lexer.withheld.contains(terminals[side]);
                let choices: Option<Vec<_>> = own.iter().map(|pattern| pattern.hir()).collect();
                choices.filter(|_| is_defined).map(Hir::alternation)
            };
            let both = pattern(0).zip(pattern(1));
            let Variations { changed, excluded, words, .. } = &mut self.variations;
            let sets = if both.is_some() { changed } else { excluded };
            sets.iter_mut().zip(terminals).for_each(|(set, terminal)| set.insert(terminal));
            for word in both.into_iter().flat_map(|both| surplus_texts(both.into(), budget)) {
                self.evidence.get_or_insert_with(|| {
                    let name = sources[0].printer().symbol(terminals[0]);
                    text!("{name} matches `{word}` in only one file", name, word = pasteable(&word))
                });
                words.insert(word);
            }
        }
    }

    /// Each format has its own default for what is skipped, and a grammar that was copied from a
    /// textbook means none of them. So spacing counts only between files of one format.
    fn add_skipped_text(&mut self, sources @ [first, second]: [&Source; 2], budget: &Budget) {
        let skipped = sources.map(Source::skipped);
        if skipped[0] == skipped[1] {
            return;
        }
        if first.file_format.name != second.file_format.name {
            self.variations.ignores_spacing = true;
            return;
        }
        for gap in surplus_texts(skipped.map(Hir::alternation), budget) {
            self.evidence
                .get_or_insert_with(|| text!("only one file skips `{gap}`", gap = pasteable(&gap)));
            self.variations.gaps.push(gap);
        }
    }
}

fn add_samples(source: &Source, terminal: TerminalId, words: &mut IndexSet<String>) {
    let Source { grammar, lexer, .. } = source;
    if let Some(literal) = lexer.literal_of(grammar, terminal) {
        words.insert(literal.to_owned());
    } else if lexer.pattern_of(terminal).is_some() && !lexer.is_end(terminal) {
        words.insert(lexer.sample_of(grammar, terminal, None));
        let random = |seed| lexer.sample_of(grammar, terminal, Some(&mut Rng::with_seed(seed)));
        words.extend((0..SAMPLES_OF_A_PATTERN).map(random));
    }
}
