//! The two parses of a witness part at some LR conflict, which is the one that it explains.

use super::Witness;
use crate::lr::{Automaton, Conflict, StateId};
use crate::{Grammar, Lookahead, Node, ProductionId, Symbol, Tree};

/// A parting is the first moment at which LR parsers for two trees of a sentence move differently.
#[derive(Clone, Debug)]
pub struct Parting {
    stack: Vec<Symbol>,
    read: Vec<Symbol>,
    lookahead: Lookahead,
    moves: [Move; 2],
}

#[derive(Clone, Copy, Debug)]
enum Move {
    /// The symbol is a part of this production.
    Shift(Symbol, ProductionId),
    Reduce(ProductionId),
    Accept,
}

impl Parting {
    /// There is none if the witness has no sentence.
    pub fn of(grammar: &Grammar, witness: &Witness) -> Option<Self> {
        let [one, other] = witness.sentence.as_ref()?.each_ref().map(|it| moves(grammar, it));
        let mut stack = Vec::new();
        let mut read = Vec::new();
        for (index, moves) in one.iter().zip(&other).enumerate() {
            match moves {
                (&Move::Shift(symbol, _), Move::Shift(..)) => {
                    stack.push(symbol);
                    read.push(symbol);
                }
                (&Move::Reduce(production), &Move::Reduce(same)) if production == same => {
                    let production = grammar.production(production);
                    stack.truncate(stack.len() - production.body.len());
                    stack.push(production.head.into());
                }
                (&first, &second) => {
                    let next = one[index..].iter().find_map(|it| match it {
                        Move::Shift(symbol, _) => symbol.terminal(),
                        Move::Reduce(_) | Move::Accept => None,
                    });
                    let lookahead = next.map_or(Lookahead::End, Lookahead::from);
                    return Some(Self { stack, read, lookahead, moves: [first, second] });
                }
            }
        }
        None
    }

    /// Returns the symbols that both parsers have on their stacks.
    pub fn stack(&self) -> &[Symbol] {
        &self.stack
    }

    /// Returns the terminals that both parsers have read.
    pub fn read(&self) -> &[Symbol] {
        &self.read
    }

    /// Returns the state that the stack leads to.
    pub fn state_in(&self, automaton: &Automaton<'_>) -> Option<StateId> {
        let start = automaton.states().next()?;
        self.stack.iter().try_fold(start, |state, &symbol| automaton.goto(state, symbol))
    }

    /// Tells whether `conflict` has both moves among its actions, in whichever state.
    pub fn is_choice_of(&self, conflict: &Conflict) -> bool {
        let shifts = |production| conflict.shifts.iter().any(|it| it.production == production);
        conflict.lookaheads.contains(self.lookahead)
            && self.moves.iter().all(|&it| match it {
                Move::Shift(_, production) => shifts(Some(production)),
                Move::Reduce(production) => conflict.reductions.contains(&production),
                Move::Accept => shifts(None),
            })
    }
}

/// Lists what an LR parser does to build `tree`.
fn moves(grammar: &Grammar, tree: &Tree) -> Vec<Move> {
    let (ends, mut moves) = (tree.subtree_ends(grammar), Vec::new());
    let mut open: Vec<(ProductionId, usize)> = Vec::new();
    for (index, &node) in tree.nodes.iter().enumerate() {
        match node {
            Node::Branch(production) => open.push((production, ends[index])),
            Node::Leaf(symbol) => moves.extend(open.last().map(|it| Move::Shift(symbol, it.0))),
        }
        while let Some((production, _)) = open.pop_if(|it| it.1 == index + 1) {
            moves.push(Move::Reduce(production));
        }
    }
    moves.push(Move::Accept);
    moves
}
