//! A grammar keeps its precedence beside its symbols, so that whatever is rebuilt from it has both.

use rustc_hash::FxHashMap;

use super::{Production, Symbol};
use crate::{NonterminalId, Precedence, TerminalId};

/// These are all the levels that a builder was given.
#[derive(Clone, Debug, Default)]
pub(super) struct Levels {
    pub(super) terminals: FxHashMap<TerminalId, Precedence>,
    /// A production is known by its head and body, since a rebuilt grammar numbers it anew.
    pub(super) productions: FxHashMap<NonterminalId, FxHashMap<Box<[Symbol]>, Option<Precedence>>>,
}

impl Levels {
    pub(super) fn of_production(&self, production: Production<'_>) -> Option<Precedence> {
        let Production { head, body, .. } = production;
        match self.productions.get(&head).and_then(|stated| stated.get(body)) {
            Some(&stated) => stated,
            // The last terminal counts even if it has no level and an earlier one has.
            None => self.terminals.get(&body.iter().rev().find_map(|it| it.terminal())?).copied(),
        }
    }
}
