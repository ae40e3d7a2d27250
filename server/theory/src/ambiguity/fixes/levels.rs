//! This module proposes the precedence that would settle some conflicts.

use std::collections::BTreeMap;

use super::layers::are_peers;
use crate::lr::Conflict;
use crate::{Grammar, Grouping, ProductionId, Symbol, TerminalId, TerminalSet};

/// Lists levels, the loosest first, for the terminals in shift/reduce `conflicts` that have none.
///
/// Operators come in the order written. A terminal that continues a phrase, as `else` does, comes
/// after them all, so that it is shifted.
pub fn missing_levels(
    grammar: &Grammar,
    conflicts: &[Conflict],
) -> Vec<(Grouping, Vec<TerminalId>)> {
    let mut wanted = BTreeMap::<(bool, ProductionId), Vec<TerminalId>>::new();
    for conflict in conflicts {
        let shift = conflict.shifts.first().and_then(|it| Some((it.production?, it.dot)));
        let Some(((shifting, dot), lookahead)) = shift.zip(conflict.lookaheads.terminals().next())
        else {
            continue;
        };
        for production in conflict.reductions.iter().map(|&it| grammar.production(it)) {
            let last = production.body.iter().rev().find_map(|it| it.terminal());
            if grammar.production_precedence(production.id).is_none() {
                let Some(last) = last else { continue };
                wanted.entry((false, production.id)).or_default().push(last);
            }
            if grammar.terminal_precedence(lookahead).is_none() {
                let is_operator =
                    dot == 1 && grammar.production(shifting).body[0].nonterminal().is_some();
                wanted.entry((!is_operator, shifting)).or_default().push(lookahead);
            }
        }
    }
    let continuing = wanted.iter().filter(|it| it.0.0).flat_map(|it| it.1);
    let continuing: TerminalSet = continuing.copied().collect();
    let (mut levels, mut placed) = (Vec::<(Grouping, Vec<_>)>::new(), TerminalSet::default());
    let mut previous: &[Symbol] = &[];
    for ((continues, production), candidates) in wanted {
        let mut terminals = Vec::new();
        for terminal in candidates {
            if !placed.contains(terminal) && continues == continuing.contains(terminal) {
                placed.insert(terminal);
                terminals.push(terminal);
            }
        }
        if terminals.is_empty() {
            continue;
        }
        let body = grammar.production(production).body;
        let grouping = match body {
            _ if continues => Grouping::Right,
            [Symbol::Nonterminal(_), _, Symbol::Nonterminal(_)] => Grouping::Left,
            [Symbol::Nonterminal(_), .., Symbol::Nonterminal(_)] => Grouping::Right,
            _ => Grouping::Unspecified,
        };
        match levels.last_mut() {
            Some(last) if last.0 == grouping && are_peers(grammar, previous, body) => {
                last.1.extend(terminals)
            }
            _ => levels.push((grouping, terminals)),
        }
        previous = body;
    }
    levels
}
