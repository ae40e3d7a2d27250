//! The tables hold what the parser needs to know of a grammar, whatever the input.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::analysis::{Nullable, Usefulness};
use crate::ids::{Groups, define_id};
use crate::sentences::forest::{ChoiceId, Forest, Segment};
use crate::{Grammar, Id, IdVec, Node, NonterminalId, ProductionId, Symbol, TerminalId};

#[derive(Debug)]
pub(super) struct Tables {
    pub(super) nullable: Nullable,
    pub(super) usefulness: Usefulness,
    pub(super) productive: IdVec<ProductionId, bool>,
    /// The symbol after each dot.
    pub(super) next: IdVec<Dot, Option<Symbol>>,
    /// The trees of what follows a dot, where that derives ε and no other sentence.
    pub(super) empty_rest: IdVec<Dot, Option<Segment>>,
    /// This forest holds the trees of ε, which are the same at every position. Each parse starts
    /// from a copy.
    pub(super) forest: Forest,
    pub(super) empty_trees: IdVec<NonterminalId, Option<ChoiceId>>,
    terminal_corners: Groups<TerminalId, Corner>,
    nonterminal_corners: Groups<NonterminalId, Corner>,
}

define_id!(
    /// A dot is a position in a production. Those of one production are consecutive.
    pub(super) Dot
);

/// A corner is a place in a body with only nullable symbols before it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Corner {
    production: ProductionId,
    head: NonterminalId,
    pub(super) dot: Dot,
    /// The production's own node, and the empty trees of those symbols.
    pub(super) before: Segment,
}

/// The nonterminals that can start with some symbol, each with the places where it can.
pub(super) type Predictions = FxHashMap<NonterminalId, Vec<Corner>>;

impl Tables {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let nullable = Nullable::new(grammar);
        let usefulness = Usefulness::new(grammar);
        let productive = (grammar.productions())
            .map(|it| it.body.iter().all(|&symbol| usefulness.is_productive(symbol)))
            .collect();
        let (mut forest, empty_trees) = empty_forest(grammar, &nullable);
        let mut next = IdVec::default();
        let (mut of_terminals, mut of_nonterminals) = (Vec::new(), Vec::new());
        for production in grammar.productions() {
            let mut trees_before = Some(Segment::Node(Node::Branch(production.id)));
            for &symbol in production.body {
                let dot = next.push(Some(symbol));
                let Some(before) = trees_before else { continue };
                let corner =
                    Corner { production: production.id, head: production.head, dot, before };
                match symbol {
                    Symbol::Terminal(id) => of_terminals.push((id, corner)),
                    Symbol::Nonterminal(id) => of_nonterminals.push((id, corner)),
                }
                let empty = symbol.nonterminal().and_then(|it| empty_trees[it]);
                trees_before = empty.map(|empty| forest.join(before, Segment::Choice(empty)));
            }
            next.push(None);
        }
        let mut tables = Self {
            empty_rest: IdVec::filled(next.len(), None),
            terminal_corners: Groups::new(grammar.terminals().len(), &of_terminals),
            nonterminal_corners: Groups::new(grammar.nonterminals().len(), &of_nonterminals),
            nullable,
            usefulness,
            productive,
            next,
            forest,
            empty_trees,
        };
        tables.find_empty_rests(grammar);
        tables
    }

    /// Predicts what can start with any of `firsts`, of which no two are equal.
    pub(super) fn predictions(&self, firsts: &[Symbol], with_unproductive: bool) -> Predictions {
        let mut predictions: Predictions =
            firsts.iter().filter_map(|first| Some((first.nonterminal()?, Vec::new()))).collect();
        let mut pending = VecDeque::from_iter(firsts.iter().copied());
        while let Some(symbol) = pending.pop_front() {
            for &corner in self.corners(symbol) {
                if with_unproductive || self.productive[corner.production] {
                    let corners = predictions.entry(corner.head).or_insert_with(|| {
                        pending.push_back(corner.head.into());
                        Vec::new()
                    });
                    corners.push(corner);
                }
            }
        }
        predictions
    }

    /// Returns the places where `symbol` can come first in a body.
    fn corners(&self, symbol: Symbol) -> &[Corner] {
        match symbol {
            Symbol::Terminal(id) => &self.terminal_corners[id],
            Symbol::Nonterminal(id) => &self.nonterminal_corners[id],
        }
    }

    fn find_empty_rests(&mut self, grammar: &Grammar) {
        let mut has_terminals = grammar.per_nonterminal(false);
        let mut pending: Vec<Symbol> = grammar.terminals().map(Symbol::from).collect();
        while let Some(symbol) = pending.pop() {
            for corner in self.corners(symbol).iter().filter(|it| self.productive[it.production]) {
                if !has_terminals[corner.head] {
                    has_terminals[corner.head] = true;
                    pending.push(corner.head.into());
                }
            }
        }
        for dot in self.next.ids().rev() {
            self.empty_rest[dot] = match self.next[dot] {
                None => Some(Segment::Nothing),
                Some(Symbol::Nonterminal(next)) if !has_terminals[next] => (self.empty_trees[next])
                    .zip(self.empty_rest[dot.advanced()])
                    .map(|(empty, rest)| self.forest.join(Segment::Choice(empty), rest)),
                Some(_) => None,
            };
        }
    }
}

impl Dot {
    #[inline]
    pub(super) fn advanced(self) -> Self {
        Self::new(self.index() + 1)
    }
}

fn empty_forest(
    grammar: &Grammar,
    nullable: &Nullable,
) -> (Forest, IdVec<NonterminalId, Option<ChoiceId>>) {
    let mut forest = Forest::default();
    let mut choices = grammar.per_nonterminal(None);
    for head in grammar.nonterminals().filter(|&it| nullable.contains(it)) {
        choices[head] = Some(forest.new_choice());
    }
    for (head, choice) in choices.iter().filter_map(|(head, &choice)| Some((head, choice?))) {
        let lowest = nullable.reason(grammar, head);
        let others = (grammar.alternatives(head))
            .filter(|it| lowest.is_some_and(|lowest| lowest.id != it.id) && nullable.all(it.body));
        for production in lowest.into_iter().chain(others) {
            let children = (production.nonterminals())
                .filter_map(|(child, _)| choices[child])
                .fold(Segment::Nothing, |before, child| {
                    forest.join(before, Segment::Choice(child))
                });
            forest.add(choice, [Segment::Node(Node::Branch(production.id)), children]);
        }
    }
    (forest, choices)
}
