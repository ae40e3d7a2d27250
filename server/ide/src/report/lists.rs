//! Lists and sets within one entry of a report, cut to what a page has room for.

use cfg_base::present::{Formula, Text};
use cfg_base::text::Span;
use cfg_theory::{NonterminalId, ProductionId, Symbol};

use super::context::Context;

/// A page cuts a longer list short.
const MOST_MEMBERS: usize = 150;
/// So many members stay of a list that is cut.
const SAMPLE_MEMBERS: usize = 12;

impl Context<'_> {
    /// Gives `total` members with `separator` between them, or ∅.
    pub(super) fn members<T: Into<Text>>(
        &self,
        members: impl IntoIterator<Item = T>,
        total: usize,
        separator: impl Into<Text>,
    ) -> Text {
        if total == 0 {
            return "∅".into();
        }
        Text::joined(self.first_of(members, total), separator)
    }

    /// Gives the first of `total` members, and a last one that counts those which are cut.
    pub(super) fn first_of<T: Into<Text>>(
        &self,
        members: impl IntoIterator<Item = T>,
        total: usize,
    ) -> Vec<Text> {
        let most_uncut = if self.is_large() { 2 * SAMPLE_MEMBERS } else { MOST_MEMBERS };
        let most = if total > most_uncut { SAMPLE_MEMBERS } else { total };
        let shown = self.shown(total, most);
        let rest = (shown < total).then(|| format!("… {} more", total - shown).into());
        members.into_iter().take(shown).map(Into::into).chain(rest).collect()
    }

    /// Gives `A, B, C`.
    pub(super) fn names(&self, nonterminals: &[NonterminalId]) -> Text {
        self.members(
            nonterminals.iter().map(|&it| self.printer().symbol(it)),
            nonterminals.len(),
            ", ",
        )
    }

    /// Gives `{a, b, c}`.
    pub(super) fn set(&self, symbols: &[impl Into<Symbol> + Copy]) -> Text {
        let members =
            self.members(symbols.iter().map(|&it| self.printer().symbol(it)), symbols.len(), ", ");
        if symbols.is_empty() { members } else { Text::from("{") + members + "}" }
    }

    /// Gives `line 7`.
    pub(super) fn line(&self, line: usize) -> Formula {
        Formula::from(format!("line {line}")).at(line)
    }

    /// Names the line of `span`, with its file if that is an imported one.
    pub(super) fn line_of(&self, span: Span) -> Formula {
        Formula::from(self.source.line_name(span)).at(self.source.line_number(span))
    }

    pub(super) fn line_of_production(&self, production: ProductionId) -> usize {
        self.source.line_number(self.source.map.production_span(production))
    }
}
