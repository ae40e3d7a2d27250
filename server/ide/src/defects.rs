//! The one account of which nonterminals are undefined, unproductive or unreachable.
//!
//! One cause gets one defect. So a nonterminal is judged as if every undefined name and every
//! broken rule already worked, and an unproductive start symbol does not make all else useless.

use std::borrow::Cow;

use cfg_syntax::Source;
use cfg_theory::analysis::{Analysis, Usefulness};
use cfg_theory::{IdVec, NonterminalId};

pub struct Defects {
    each: IdVec<NonterminalId, Option<Defect>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Defect {
    Undefined,
    Unproductive,
    /// It derives sentences, but is part of no sentence of the start symbol.
    Unreachable,
}

impl Defects {
    pub(crate) fn new(source: &Source, analysis: &Analysis) -> Self {
        let (grammar, completed) = (&source.grammar, source.with_placeholders());
        let is_unfinished = |it| !grammar.is_defined(it) || source.map.broken.contains_key(&it);
        // Where a name lacks its rule or a rule is broken, the grammar's own analysis is of no help.
        if matches!(completed, Cow::Owned(_)) || grammar.nonterminals().any(is_unfinished) {
            let usefulness = Usefulness::assuming_productive(&completed, is_unfinished)
                .with_starts(&completed, &source.map.starts);
            return Self::judged_by(source, &usefulness);
        }
        Self::judged_by(source, &analysis.usefulness)
    }

    /// `usefulness` is that of the grammar as if all its rules were finished.
    fn judged_by(source: &Source, usefulness: &Usefulness) -> Self {
        let grammar = &source.grammar;
        let is_start_amiss =
            source.map.start_guess.is_some_and(|guess| guess.likely != grammar.start())
                || source.map.is_undefined(grammar, grammar.start());
        let has_empty_language = source.starts().any(|start| !usefulness.is_productive(start));
        let is_unreachable = |head| {
            let is_used =
                usefulness.is_useful(head) || (has_empty_language && usefulness.is_reachable(head));
            !is_used && !is_start_amiss
        };
        let defect = |it| {
            if source.map.is_undefined(grammar, it) {
                Some(Defect::Undefined)
            } else if !usefulness.is_productive(it) {
                Some(Defect::Unproductive)
            } else if is_unreachable(it) {
                Some(Defect::Unreachable)
            } else {
                None
            }
        };
        Self { each: grammar.nonterminals().map(defect).collect() }
    }

    pub fn of(&self, nonterminal: NonterminalId) -> Option<Defect> {
        self.each[nonterminal]
    }

    pub fn is_unproductive(&self, nonterminal: NonterminalId) -> bool {
        self.of(nonterminal) == Some(Defect::Unproductive)
    }

    /// Returns the nonterminals with `defect`, in file order.
    pub fn having(&self, defect: Defect) -> impl Iterator<Item = NonterminalId> + Clone {
        self.each.ids().filter(move |&it| self.of(it) == Some(defect))
    }
}

impl Defect {
    /// This is also the code of its diagnostic.
    pub fn name(self) -> &'static str {
        match self {
            Self::Undefined => "undefined",
            Self::Unproductive => "unproductive",
            Self::Unreachable => "unreachable",
        }
    }
}
