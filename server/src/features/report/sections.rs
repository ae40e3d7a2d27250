//! The sections of a report, in their order. Each has one file.

mod automata;
mod diagrams;
mod ll1;
mod lr;
mod reasons;
mod rounds;
mod sentences;
mod sets;
mod summary;
mod verdicts;

pub(super) use self::lr::Parser as LrParser;
pub(super) use self::summary::labels;
use super::context::Context;
use super::model::Block;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Topic {
    Summary,
    Productions,
    Classes,
    Ambiguity,
    Diagrams,
    Sets,
    Predict,
    Ll1,
    Rounds,
    Reasons,
    Pushdown,
    Finite,
    LrItems,
    LrTable,
    Sentences,
}

type Writer = fn(&Context<'_>) -> Vec<Block>;

impl Topic {
    pub(crate) const ALL: [Self; 15] = [
        Self::Summary,
        Self::Productions,
        Self::Classes,
        Self::Ambiguity,
        Self::Diagrams,
        Self::Sets,
        Self::Predict,
        Self::Ll1,
        Self::Rounds,
        Self::Reasons,
        Self::Pushdown,
        Self::Finite,
        Self::LrItems,
        Self::LrTable,
        Self::Sentences,
    ];

    /// As `--section` takes it, and the anchor in a page.
    pub(crate) fn name(self) -> &'static str {
        self.parts().0
    }

    pub(crate) fn title(self) -> &'static str {
        self.parts().1
    }

    /// Empty where the section does not apply.
    pub(super) fn write(self, context: &Context<'_>) -> Vec<Block> {
        self.parts().2(context)
    }

    fn parts(self) -> (&'static str, &'static str, Writer) {
        match self {
            Self::Summary => ("summary", "Summary", summary::definition),
            Self::Productions => ("productions", "Productions", summary::productions),
            Self::Classes => ("classes", "Classes", verdicts::classes),
            Self::Ambiguity => ("ambiguity", "Ambiguity", verdicts::ambiguity),
            Self::Diagrams => ("diagrams", "Railroad diagrams", diagrams::write),
            Self::Sets => ("sets", "Nullable, FIRST and FOLLOW", sets::first_and_follow),
            Self::Predict => ("predict", "Predict sets", sets::predict),
            Self::Ll1 => ("ll1", "LL(1) table", ll1::write),
            Self::Rounds => ("rounds", "Sets, round by round", rounds::write),
            Self::Reasons => ("reasons", "Why in FIRST and FOLLOW", reasons::write),
            Self::Pushdown => ("pushdown", "Pushdown automata", automata::pushdown),
            Self::Finite => ("finite", "Finite automaton", automata::finite),
            Self::LrItems => ("lr-items", "LR item sets", lr::items),
            Self::LrTable => ("lr-table", "LR table", lr::table),
            Self::Sentences => ("sentences", "Sentences", sentences::write),
        }
    }
}
