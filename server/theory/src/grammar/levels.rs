//! A grammar keeps its precedence beside its symbols, so that whatever is rebuilt from it has both.

use rustc_hash::FxHashMap;

use super::{Production, Symbol};
use crate::{NonterminalId, Precedence, TerminalId};

/// These are all the levels that a builder was given.
#[derive(Clone, Debug, Default)]
pub(super) struct Levels {
    pub(super) terminals: FxHashMap<TerminalId, Precedence>,
    pub(super) operators: FxHashMap<(NonterminalId, TerminalId), Precedence>,
    /// A production is known by its head and body, since a rebuilt grammar numbers it anew.
    pub(super) productions: FxHashMap<NonterminalId, FxHashMap<Box<[Symbol]>, Option<Precedence>>>,
}

impl Levels {
    pub(super) fn is_empty(&self) -> bool {
        self.terminals.is_empty() && self.operators.is_empty()
    }

    pub(super) fn of_terminal(
        &self,
        head: NonterminalId,
        terminal: TerminalId,
    ) -> Option<Precedence> {
        self.operators.get(&(head, terminal)).or_else(|| self.terminals.get(&terminal)).copied()
    }

    pub(super) fn of_production(&self, production: Production<'_>) -> Option<Precedence> {
        let Production { head, body, .. } = production;
        match self.productions.get(&head).and_then(|stated| stated.get(body)) {
            Some(&stated) => stated,
            // The last terminal counts even if it has no level and an earlier one has.
            None => self.of_terminal(head, body.iter().rev().find_map(|it| it.terminal())?),
        }
    }
}
