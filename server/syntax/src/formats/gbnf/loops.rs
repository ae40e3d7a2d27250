//! The left recursion that llama.cpp takes.
//!
//! Its search for left recursion looks past a symbol only if that has an empty alternative of its
//! own, and not if it is empty by way of other rules. So it refuses `("a" | "")*`, but loads
//! `("a"?)*`: there the group's one alternative is the rule that it makes for `"a"?`.
//!
//! A loop that it overlooks does no harm if each step ends its alternative. Any other makes its
//! stack grow for ever, and so is not tolerated.

use cfg_theory::analysis::{Nullable, Recursion};
use cfg_theory::{Grammar, NonterminalId, Production, Symbol};
use rustc_hash::FxHashSet;

use crate::map::{Construct, SourceMap};

struct Search<'a> {
    map: &'a SourceMap,
    /// The nonterminals that have an alternative without any symbol.
    plainly_empty: FxHashSet<NonterminalId>,
}

pub(super) fn tolerated(grammar: &Grammar, map: &SourceMap) -> FxHashSet<NonterminalId> {
    let empty = grammar.productions().filter(|production| production.body.is_empty());
    let search = Search { map, plainly_empty: empty.map(|production| production.head).collect() };
    let found = Recursion::new(grammar, |production| 0..search.reach(production));
    let nullable = Nullable::new(grammar);
    let recursion = Recursion::left(grammar, &nullable);

    // Nonterminals that recurse through each other share a fate, which the first of them stands for.
    let first_of = |nonterminal| recursion.group(nonterminal)[0];
    let recursive = grammar.nonterminals().filter(|&nonterminal| recursion.contains(nonterminal));
    let mut fatal: FxHashSet<_> =
        recursive.clone().filter(|&member| found.contains(member)).map(first_of).collect();
    for Production { head, body, .. } in grammar.productions() {
        let corners = nullable.corners(body).iter().take(body.len().saturating_sub(1));
        let mut corners = corners.filter_map(|symbol| symbol.nonterminal());
        if recursion.contains(head) && corners.any(|corner| first_of(corner) == first_of(head)) {
            fatal.insert(first_of(head));
        }
    }
    recursive.filter(|&member| !fatal.contains(&first_of(member))).collect()
}

impl Search<'_> {
    /// Returns how many symbols at the start of the body llama.cpp follows.
    fn reach(&self, Production { head, body, .. }: Production<'_>) -> usize {
        let passed = body.iter().take_while(|&&symbol| self.passes(symbol)).count();
        // A repeat's body is one round, and then the repeat of the further rounds.
        let repeat = self.map.helpers.get(&head).filter(|repeat| repeat.count.most != Some(1));
        match repeat {
            Some(repeat) if passed > 0 && !self.passes_round(repeat) => {
                let rounds = repeat.alternatives.iter().filter(|round| body.starts_with(round));
                rounds.map(Vec::len).max().unwrap_or(0).min(passed + 1)
            }
            _ => body.len().min(passed + 1),
        }
    }

    /// Whether llama.cpp looks past the symbol.
    fn passes(&self, symbol: Symbol) -> bool {
        let Some(nonterminal) = symbol.nonterminal() else { return false };
        match self.map.helpers.get(&nonterminal) {
            Some(construct) => construct.count.least == 0 || self.passes_round(construct),
            None => self.plainly_empty.contains(&nonterminal),
        }
    }

    fn passes_round(&self, construct: &Construct) -> bool {
        if construct.is_parenthesised {
            construct.alternatives.iter().any(Vec::is_empty)
        } else {
            construct.alternatives.iter().flatten().all(|&operand| self.passes(operand))
        }
    }
}
