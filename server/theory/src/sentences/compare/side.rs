//! One side of a comparison: which sentences it has, and how it relates to the other side.

use rustc_hash::FxHashSet;

use crate::lr::Table;
use crate::sentences::random::is_allowed;
use crate::sentences::{Cover, Parser};
use crate::{Budget, Grammar, IdVec, Precedence, Production, ProductionId, Stopped, TerminalId};

/// A parse keeps its forest in memory, so no single one may take more steps than this.
const MOST_STEPS_OF_A_PARSE: u64 = 20_000_000;

/// A grammar with all that is needed to make sentences of it, and to test them.
pub(super) struct Side<'l> {
    pub(super) grammar: &'l Grammar,
    /// The resolved table, if precedence settles anything.
    pub(super) table: Option<&'l Table>,
    pub(super) parser: Parser<'l>,
    pub(super) cover: Cover<'l>,
    /// Tells for each production whether the other grammar lacks it, going by names. A difference
    /// between two revisions of a grammar lies in these.
    pub(super) differs: IdVec<ProductionId, bool>,
    /// The other grammar's terminal of the same name.
    namesakes: IdVec<TerminalId, Option<TerminalId>>,
}

/// A production as it reads: whether its head is the start symbol, the head, the body with a flag
/// on each terminal, and the precedence.
type Spelling<'g> = (bool, &'g str, Vec<(bool, &'g str)>, Option<Precedence>);

impl<'l> Side<'l> {
    pub(super) fn new(grammar: &'l Grammar, table: Option<&'l Table>, other: &Grammar) -> Self {
        let theirs: FxHashSet<_> =
            other.productions().map(|production| spelling(other, production)).collect();
        let differs = |production| !theirs.contains(&spelling(grammar, production));
        let namesake = |terminal| other.terminal_named(grammar.name(terminal));
        Self {
            grammar,
            table,
            parser: Parser::new(grammar),
            cover: Cover::new(grammar),
            differs: grammar.productions().map(differs).collect(),
            namesakes: grammar.terminals().map(namesake).collect(),
        }
    }

    /// Tells whether the language has `sentence`, under precedence.
    pub(super) fn has(
        &self,
        sentence: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        budget.lend(MOST_STEPS_OF_A_PARSE, |budget| match self.table {
            Some(table) => is_allowed(table, sentence, budget),
            None => {
                Ok(self.parser.parse_from(self.grammar.start(), sentence, budget)?.is_accepted())
            }
        })
    }

    /// Spells `sentence` in the other grammar's terminals, unless that lacks one of them.
    pub(super) fn translate(&self, sentence: &[TerminalId]) -> Option<Vec<TerminalId>> {
        sentence.iter().map(|&terminal| self.namesakes[terminal]).collect()
    }
}

fn spelling<'g>(grammar: &'g Grammar, production: Production<'_>) -> Spelling<'g> {
    let Production { id, head, body } = production;
    let body = body.iter().map(|&symbol| (symbol.terminal().is_some(), grammar.name(symbol)));
    (head == grammar.start(), grammar.name(head), body.collect(), grammar.production_precedence(id))
}
