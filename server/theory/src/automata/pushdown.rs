//! Builds the two pushdown automata of a grammar, and their accepting runs.

use crate::sentences::phrases;
use crate::{Budget, Grammar, Node, ProductionId, Stopped, Symbol, TerminalId, Tree};

/// This picks one of the two nondeterministic pushdown automata that every grammar has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pushdown {
    /// It has one state, starts with the start symbol on its stack, and accepts by empty stack.
    TopDown,
    /// It starts with the bottom marker on its stack, and accepts by the final state that only
    /// [`Move::Accept`] leads to.
    BottomUp,
}

/// A move names one transition of a pushdown automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// The top-down automaton replaces the production's head by its body.
    Expand(ProductionId),
    /// The top-down automaton reads the terminal and pops it.
    Match(TerminalId),
    /// The bottom-up automaton reads the terminal and pushes it.
    Shift(TerminalId),
    /// The bottom-up automaton replaces the production's body by its head.
    Reduce(ProductionId),
    /// The bottom-up automaton pops the start symbol and the bottom marker.
    Accept,
}

/// A pushdown automaton keeps these on its stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StackSymbol {
    /// This marks the bottom of the bottom-up automaton's stack.
    Bottom,
    /// A symbol of the grammar.
    Symbol(Symbol),
}

/// A transition tells what a move does to the input and the stack.
///
/// Strings of stack symbols read as in the grammar: the top of the stack is on the left for the
/// top-down automaton, and on the right for the bottom-up one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transition {
    /// The move reads this terminal, or nothing.
    pub read: Option<TerminalId>,
    /// The move takes these symbols off the stack.
    pub pop: Vec<StackSymbol>,
    /// The move then puts these symbols on the stack.
    pub push: Vec<StackSymbol>,
}

/// A configuration is one moment of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Configuration {
    /// This move led here. It is `None` at the start of a run.
    pub reached_by: Option<Move>,
    /// So many terminals have been read.
    pub position: usize,
    /// The stack is in the same order as in a [`Transition`].
    pub stack: Vec<StackSymbol>,
}

impl Pushdown {
    /// Lists the whole transition function.
    pub fn moves(self, grammar: &Grammar) -> Vec<Move> {
        let (productions, terminals) = (grammar.productions().map(|it| it.id), grammar.terminals());
        match self {
            Self::TopDown => {
                productions.map(Move::Expand).chain(terminals.map(Move::Match)).collect()
            }
            Self::BottomUp => (terminals.map(Move::Shift))
                .chain(productions.map(Move::Reduce))
                .chain([Move::Accept])
                .collect(),
        }
    }

    /// Returns the accepting run that builds `tree`, whose leaves must all be terminals.
    pub fn run(
        self,
        grammar: &Grammar,
        tree: &Tree,
        budget: &mut Budget,
    ) -> Result<Vec<Configuration>, Stopped> {
        let moves = match self {
            Self::TopDown => top_down_moves(tree),
            Self::BottomUp => bottom_up_moves(grammar, tree),
        };
        let mut run = vec![self.initial(grammar)];
        for action in moves {
            run.push(self.after(grammar, &run[run.len() - 1], action, budget)?);
        }
        Ok(run)
    }

    pub(super) fn initial(self, grammar: &Grammar) -> Configuration {
        let only = match self {
            Self::TopDown => StackSymbol::Symbol(grammar.start().into()),
            Self::BottomUp => StackSymbol::Bottom,
        };
        Configuration { reached_by: None, position: 0, stack: vec![only] }
    }

    pub(super) fn after(
        self,
        grammar: &Grammar,
        from: &Configuration,
        action: Move,
        budget: &mut Budget,
    ) -> Result<Configuration, Stopped> {
        let Transition { read, pop, push } = action.transition(grammar);
        let stack = match self {
            Self::TopDown => [&push, &from.stack[pop.len()..]].concat(),
            Self::BottomUp => [&from.stack[..from.stack.len() - pop.len()], &push].concat(),
        };
        budget.spend(1 + stack.len())?;
        let position = from.position + usize::from(read.is_some());
        Ok(Configuration { reached_by: Some(action), position, stack })
    }
}

impl Move {
    /// Spells out what the move reads, pops and pushes.
    pub fn transition(self, grammar: &Grammar) -> Transition {
        let one = |symbol: Symbol| vec![StackSymbol::Symbol(symbol)];
        let head = |id| one(grammar.production(id).head.into());
        let body = |id| grammar.production(id).body.iter().map(|&it| StackSymbol::Symbol(it));
        let (read, pop, push) = match self {
            Self::Expand(id) => (None, head(id), body(id).collect()),
            Self::Match(terminal) => (Some(terminal), one(terminal.into()), Vec::new()),
            Self::Shift(terminal) => (Some(terminal), Vec::new(), one(terminal.into())),
            Self::Reduce(id) => (None, body(id).collect(), head(id)),
            Self::Accept => {
                let start = StackSymbol::Symbol(grammar.start().into());
                (None, vec![StackSymbol::Bottom, start], Vec::new())
            }
        };
        Transition { read, pop, push }
    }
}

fn top_down_moves(tree: &Tree) -> Vec<Move> {
    let move_of = |node: &Node| match *node {
        Node::Leaf(symbol) => symbol.terminal().map(Move::Match),
        Node::Branch(production) => Some(Move::Expand(production)),
    };
    tree.nodes.iter().map_while(move_of).collect()
}

fn bottom_up_moves(grammar: &Grammar, tree: &Tree) -> Vec<Move> {
    let Some(sentence) = tree.leaves().map(Symbol::terminal).collect::<Option<Vec<_>>>() else {
        return Vec::new();
    };
    let (mut moves, mut position) = (Vec::new(), 0);
    for phrase in phrases(grammar, tree) {
        moves.extend(sentence[position..phrase.leaves.end].iter().copied().map(Move::Shift));
        moves.push(Move::Reduce(phrase.production));
        position = phrase.leaves.end;
    }
    moves.push(Move::Accept);
    moves
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sentences::sample_trees;

    #[test]
    fn a_run_keeps_to_the_transition_function_and_accepts() {
        for (grammar, tree) in sample_trees(3) {
            let sentence: Vec<_> = tree.leaves().map(Symbol::terminal).collect();
            for automaton in [Pushdown::TopDown, Pushdown::BottomUp] {
                let run = automaton.run(&grammar, &tree, &mut Budget::new(1 << 20)).unwrap();
                for (from, to) in run.iter().zip(&run[1..]) {
                    let action = to.reached_by.unwrap();
                    assert!(automaton.moves(&grammar).contains(&action));
                    let Transition { read, pop, .. } = action.transition(&grammar);
                    assert!(read.is_none() || read == sentence[from.position]);
                    assert!(match automaton {
                        Pushdown::TopDown => from.stack.starts_with(&pop),
                        Pushdown::BottomUp => from.stack.ends_with(&pop),
                    });
                }
                let last = run.last().unwrap();
                assert_eq!((last.position, last.stack.len()), (sentence.len(), 0));
            }
        }
    }
}
