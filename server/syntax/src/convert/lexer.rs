//! What a token grammar's lexer adds to its rules.

use cfg_base::limits::PATTERN_COMPARISON_STEPS;
use cfg_base::present::{Text, shortened, text};
use cfg_theory::Budget;
use regex_syntax::hir::{Class, ClassUnicode, Hir};

use super::{characters, overlap, regex};
use crate::Source;
use crate::alphabet::Pattern;
use crate::alphabet::characters::positions;

impl Source {
    /// Lists the patterns of which any number can stand between two terminals. Single characters
    /// are gathered into the last one.
    pub fn skipped(&self) -> Vec<Hir> {
        let ignored = self.alphabet.entries.iter().filter(|it| it.terminal.is_none());
        let usual = self.alphabet.skips_white_space().then(regex::white_space);
        let (mut patterns, mut singles) = (Vec::new(), ClassUnicode::empty());
        for hir in ignored.filter_map(|it| it.pattern.hir()).chain(usual) {
            let hir = regex::without_empty(&hir).unwrap_or(hir);
            match positions(overlap::run_of(&hir).unwrap_or(&hir)).as_deref() {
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
            self.alphabet.entries.iter().find_map(|entry| {
                let Pattern::Regex(hir) = &entry.pattern else { return None };
                let fault = characters::shortfall(hir, self.alphabet.lexing, &mut budget())?;
                Some(text!("`/{it}/` {fault}", it = shortened(&regex::spell(hir), 40), fault))
            })
        };
        let obstacle = self.alphabet.obstacle().cloned();
        obstacle.or_else(shortfall).or_else(|| overlap::find(self, has_keywords, &mut budget()))
    }
}
