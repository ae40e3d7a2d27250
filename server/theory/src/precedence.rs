//! Precedence settles shift/reduce conflicts, as it does in yacc and Bison.
//!
//! A grammar with precedence has just the trees that its LALR(1) table builds once those conflicts
//! are settled. So precedence can take sentences away too, as with `n < n < n`.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::{NonterminalId, Production, Symbol, TerminalId};

/// A precedence tells how tightly a terminal or a production binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Precedence {
    /// A higher level binds tighter.
    pub level: u32,
    /// That of the terminal decides between a terminal and a production of one level.
    pub grouping: Grouping,
}

/// A grouping tells how the operators of one level associate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Grouping {
    /// `a + b + c` is `(a + b) + c`, as under `%left`.
    Left,
    /// `a + b + c` is `a + (b + c)`, as under `%right`.
    Right,
    /// `a + b + c` is an error, as under `%nonassoc`.
    NonAssociative,
    /// `a + b + c` stays a conflict, as under `%precedence`.
    Unspecified,
}

/// A resolution is what precedence makes of a shift/reduce conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Resolution {
    /// The parser shifts.
    Shift,
    /// The parser reduces.
    Reduce,
    /// The parser rejects its input.
    Error,
}

/// These are all the levels that a builder was given.
#[derive(Clone, Debug, Default)]
pub(crate) struct Levels {
    pub(crate) terminals: FxHashMap<TerminalId, Precedence>,
    pub(crate) operators: FxHashMap<(NonterminalId, TerminalId), Precedence>,
    /// A production is known by its head and body, since a rebuilt grammar numbers it anew.
    pub(crate) productions: FxHashMap<NonterminalId, FxHashMap<Box<[Symbol]>, Option<Precedence>>>,
}

impl Precedence {
    /// Decides between reducing by a production of this precedence and shifting `terminal`.
    pub fn against(self, terminal: Self) -> Option<Resolution> {
        match (self.level.cmp(&terminal.level), terminal.grouping) {
            (Ordering::Less, _) | (Ordering::Equal, Grouping::Right) => Some(Resolution::Shift),
            (Ordering::Greater, _) | (Ordering::Equal, Grouping::Left) => Some(Resolution::Reduce),
            (Ordering::Equal, Grouping::NonAssociative) => Some(Resolution::Error),
            (Ordering::Equal, Grouping::Unspecified) => None,
        }
    }
}

impl Levels {
    pub(crate) fn is_empty(&self) -> bool {
        self.terminals.is_empty() && self.operators.is_empty()
    }

    pub(crate) fn of_terminal(
        &self,
        head: NonterminalId,
        terminal: TerminalId,
    ) -> Option<Precedence> {
        self.operators.get(&(head, terminal)).or_else(|| self.terminals.get(&terminal)).copied()
    }

    pub(crate) fn of_production(&self, production: Production<'_>) -> Option<Precedence> {
        let Production { head, body, .. } = production;
        match self.productions.get(&head).and_then(|stated| stated.get(body)) {
            Some(&stated) => stated,
            // The last terminal counts even if it has no level and an earlier one has.
            None => self.of_terminal(head, body.iter().rev().find_map(|it| it.terminal())?),
        }
    }
}
