//! The one account of which nonterminals are undefined, unproductive or unreachable.
//!
//! One cause gets one defect. So a nonterminal is judged as if every undefined name and every
//! broken rule already worked, and an unproductive start symbol does not make all else useless.

mod start;

use std::borrow::Cow;

use cfg_syntax::Source;
use cfg_theory::analysis::{Analysis, Usefulness};
use cfg_theory::{Grammar, IdVec, NonterminalId};

pub struct Defects {
    each: IdVec<NonterminalId, Option<Defect>>,
    /// This head is likelier to be the start symbol than the first. Then none counts as unreachable.
    pub likely_start: Option<NonterminalId>,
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
            let usefulness = Usefulness::assuming_productive(&completed, is_unfinished);
            return Self::judged_by(source, &completed, &usefulness);
        }
        Self::judged_by(source, grammar, &analysis.usefulness)
    }

    /// `usefulness` is that of `completed`, which is the grammar as if all its rules were finished.
    fn judged_by(source: &Source, completed: &Grammar, usefulness: &Usefulness) -> Self {
        let (grammar, start) = (&source.grammar, source.grammar.start());
        let likely_start = start::propose(source, completed, |it| usefulness.is_reachable(it));
        let from_other_starts = start::reached_from_others(source, completed);
        let is_unreachable = |it| match usefulness.is_productive(start) {
            _ if likely_start.is_some() || from_other_starts[it] => false,
            true => !source.map.is_undefined(grammar, start) && !usefulness.is_useful(it),
            false => !usefulness.is_reachable(it),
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
        Self { each: grammar.nonterminals().map(defect).collect(), likely_start }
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
