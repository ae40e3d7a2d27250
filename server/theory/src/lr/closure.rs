//! Closes a kernel, and lets lookaheads flow through the closure.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Item, Reduced};
use crate::analysis::{Lookaheads, Nullable};
use crate::graph::{Graph, close_sets};
use crate::ids::{Groups, define_id};
use crate::{Grammar, Id, IdVec, NonterminalId, ProductionId, Symbol, TerminalSet};

define_id!(
    /// A slot holds a set of lookaheads. Each kernel item has its own, and the items that the
    /// closure adds for one nonterminal share one.
    pub(super) Slot
);

pub(super) type Sets = IdVec<Slot, TerminalSet>;

/// The useful productions of a grammar, under their own ids.
#[derive(Debug)]
pub(super) struct Rules<'g> {
    pub(super) grammar: &'g Grammar,
    pub(super) lookaheads: Lookaheads,
    alternatives: Groups<NonterminalId, ProductionId>,
    pub(super) nullable: Nullable,
}

pub(super) struct Closure {
    pub(super) items: Vec<(Item, Slot)>,
    kernel_size: usize,
    expanded: IndexSet<NonterminalId, FxBuildHasher>,
}

impl<'g> Rules<'g> {
    pub(super) fn new(grammar: &'g Grammar) -> Self {
        let Reduced { original, nullable, lookaheads, .. } = Reduced::new(grammar);
        let heads: Vec<_> =
            original.values().map(|&id| (grammar.production(id).head, id)).collect();
        let alternatives = Groups::new(grammar.nonterminals().len(), &heads);
        Self { grammar, lookaheads, alternatives, nullable }
    }

    pub(super) fn productions(&self) -> impl Iterator<Item = ProductionId> {
        self.grammar.nonterminals().flat_map(|head| self.alternatives[head].iter().copied())
    }

    pub(super) fn close(&self, kernel: &[Item]) -> Closure {
        let mut items: Vec<_> = kernel.iter().copied().zip((0..).map(Slot::new)).collect();
        let mut expanded = IndexSet::default();
        let mut done = 0;
        while let Some(&(item, _)) = items.get(done) {
            done += 1;
            if let Some(Symbol::Nonterminal(next)) = item.next(self.grammar)
                && let (index, true) = expanded.insert_full(next)
            {
                let slot = Slot::new(kernel.len() + index);
                let begin = |&id| (Item { production: Some(id), dot: 0 }, slot);
                items.extend(self.alternatives[next].iter().map(begin));
            }
        }
        Closure { items, kernel_size: kernel.len(), expanded }
    }

    /// Finds the lookaheads of every slot, given those of the kernel.
    pub(super) fn spread<'s>(
        &self,
        closure: &Closure,
        of_kernel: impl Iterator<Item = &'s TerminalSet>,
    ) -> Sets {
        let blank = std::iter::repeat_with(TerminalSet::default);
        let mut sets: Sets = of_kernel.cloned().chain(blank).take(closure.slots()).collect();
        let mut inherits = Vec::new();
        self.add_flow(closure, |slot| slot, &mut sets, &mut inherits);
        close_sets(&Graph::new(sets.len(), &inherits), &mut sets);
        sets
    }

    /// Adds the lookaheads that arise within `closure`, and notes which slot inherits from which.
    /// `shared` tells where each of its slots is among `sets`.
    pub(super) fn add_flow(
        &self,
        closure: &Closure,
        shared: impl Fn(Slot) -> Slot,
        sets: &mut Sets,
        inherits: &mut Vec<(Slot, Slot)>,
    ) {
        for &(item, slot) in &closure.items {
            let next = item.next(self.grammar).and_then(Symbol::nonterminal);
            let Some(index) = next.and_then(|it| closure.expanded.get_index_of(&it)) else {
                continue;
            };
            let heir = shared(Slot::new(closure.kernel_size + index));
            let rest = item.beyond_next(self.grammar);
            match rest.first() {
                Some(&Symbol::Terminal(terminal)) => sets[heir].insert(terminal),
                Some(_) => sets[heir].union_with(&self.lookaheads.first_of(rest)),
                None => {}
            }
            if self.nullable.all(rest) {
                inherits.push((heir, shared(slot)));
            }
        }
    }

    /// Counts the steps that it takes to work out, and to keep, the lookaheads of `closure`.
    pub(super) fn cost_of_flow(&self, closure: &Closure) -> usize {
        let corners = |&(item, _): &(Item, Slot)| match item.next(self.grammar) {
            Some(Symbol::Nonterminal(_)) => {
                1 + self.nullable.corners(item.beyond_next(self.grammar)).len()
            }
            _ => 1,
        };
        let unions: usize = closure.items.iter().map(corners).sum();
        unions * (3 + self.cost_of_a_set() / 16) + closure.slots() * self.cost_of_a_set()
    }

    pub(super) fn cost_of_a_set(&self) -> usize {
        16 + self.grammar.terminals().len() / 16
    }
}

impl Closure {
    pub(super) fn slots(&self) -> usize {
        self.kernel_size + self.expanded.len()
    }
}
