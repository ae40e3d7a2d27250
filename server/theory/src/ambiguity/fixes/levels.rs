//! Proposes the precedence that would settle some conflicts.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::usual::{self, Fixity};
use crate::lr::Conflict;
use crate::{Grammar, Grouping, ProductionId, Symbol, TerminalId, TerminalSet};

/// Lists levels, the loosest first, for the terminals in shift/reduce `conflicts` that have none.
///
/// Well-known operators get their usual levels, and others the order written. A terminal that continues a phrase, as `else` does, comes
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
    let continuing = wanted.iter().filter(|((continues, _), _)| *continues);
    let continuing: TerminalSet = continuing.flat_map(|(_, terminals)| terminals.clone()).collect();

    let ranks = ranks(grammar, wanted.keys().map(|&(_, production)| production));
    let mut ranked = BTreeMap::<_, (Grouping, Vec<TerminalId>)>::new();
    for ((continues, production), terminals) in wanted {
        let operator = ranks.get(&production).filter(|_| !continues);
        let (rank, usual) = operator.copied().unwrap_or((production, None));
        let grouping = usual.unwrap_or(match grammar.production(production).body {
            _ if continues => Grouping::Right,
            [Symbol::Nonterminal(_), _, Symbol::Nonterminal(_)] => Grouping::Left,
            [Symbol::Nonterminal(_), .., Symbol::Nonterminal(_)] => Grouping::Right,
            _ => Grouping::Unspecified,
        });
        ranked.entry((continues, rank)).or_insert((grouping, Vec::new())).1.extend(terminals);
    }

    // A terminal has one level, so one with several uses gets that of the loosest.
    let mut placed = TerminalSet::default();
    let mut levels = Vec::new();
    for ((continues, _), (grouping, mut terminals)) in ranked {
        terminals.retain(|&terminal| {
            let belongs = !placed.contains(terminal) && continues == continuing.contains(terminal);
            if belongs {
                placed.insert(terminal);
            }
            belongs
        });
        if !terminals.is_empty() {
            levels.push((grouping, terminals));
        }
    }
    levels
}

/// Ranks the operators in the rules of `productions`, and tells how the well-known infixes group.
///
/// The n-th level of a rule is ranked by the id of its n-th operator, so that it sorts among the
/// productions that are no operators.
fn ranks(
    grammar: &Grammar,
    productions: impl Iterator<Item = ProductionId>,
) -> FxHashMap<ProductionId, (ProductionId, Option<Grouping>)> {
    let heads: BTreeSet<_> = productions.map(|production| grammar.head(production)).collect();
    let mut ranks = FxHashMap::default();
    for head in heads {
        let operators = usual::operators(grammar, head);
        for (level, place) in usual::levels(&operators).into_iter().zip(&operators) {
            for operator in level {
                let grouping = operator.grouping().filter(|_| operator.fixity == Fixity::Infix);
                ranks.insert(operator.production.id, (place.production.id, grouping));
            }
        }
    }
    ranks
}
