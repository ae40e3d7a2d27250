//! Parses a text as Lark's LALR(1) parser does, with its table of the multiplied grammar.

use cfg_base::limits::LR_TABLE_STEPS;
use cfg_theory::lr::{Automaton, Method};
use cfg_theory::sentences::{self, LrParse, LrParser};
use cfg_theory::{Budget, Stopped};

use super::Tester;

impl Tester<'_> {
    /// Returns `None` where Lark builds no such parser, because the target is another, or because
    /// two reductions are in conflict.
    pub(super) fn parse_multiplied(
        &self,
        lexer: &mut impl sentences::Lexer,
        most_nodes: usize,
        budget: &mut Budget,
    ) -> Result<Option<LrParse>, Stopped> {
        let Some(multiplied) = self.source.multiplied() else { return Ok(None) };
        if self.multiplied_parser.get().is_none() {
            // The table is built once, so it is not charged to this text.
            let budget = &mut budget.beside(LR_TABLE_STEPS);
            let table = Automaton::new(&multiplied.grammar, Method::Lalr1, budget)?
                .prioritize(|production| multiplied.origins[production].priority, budget)?;
            let parser = if table.conflict_totals().reduce_reduce == 0 {
                LrParser::new(&table.decide(|production| production, budget)?, budget)?
            } else {
                None
            };
            self.multiplied_parser.get_or_init(|| parser);
        }
        let Some(Some(parser)) = self.multiplied_parser.get() else { return Ok(None) };
        Ok(Some(match parser.parse(lexer, most_nodes, budget)? {
            LrParse::Accepted(Some(tree)) => {
                LrParse::Accepted(Some(multiplied.restore(&self.source.grammar, &tree)))
            }
            other => other,
        }))
    }
}
