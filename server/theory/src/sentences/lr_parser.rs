//! This parser follows an LR table without conflicts, which is many times quicker than a chart.
//!
//! The table may be a resolved one, and the parser then follows the grammar's precedence. Once
//! [`Automaton::decide`] has settled the rest, it is the parser that Bison generates. Bison's default
//! reductions only put off an error, so they change neither a verdict nor a tree.

use super::Lexer;
use crate::lr::{Action, Automaton, StateId};
use crate::{
    Budget, Grammar, Id, Lookahead, Node, ProductionId, Stopped, Symbol, TerminalSet, Tree,
};

/// A parser holds its table in full, so that each move is one look-up.
#[derive(Debug)]
pub struct LrParser<'g> {
    grammar: &'g Grammar,
    /// A row has the terminals, the end of input and then the nonterminals, whose gotos are shifts.
    table: Vec<Option<Action>>,
    row_length: usize,
}

/// What became of one input.
#[derive(Debug)]
pub enum LrParse {
    /// The input has one tree, which is here unless it has more nodes than were asked for.
    Accepted(Option<Tree>),
    /// The input is no sentence.
    Rejected {
        /// So many terminals were read.
        position: usize,
        /// Exactly these could have followed them.
        expected: TerminalSet,
    },
}

/// The moves on one lookahead, which leave the stack as it is until they are known to succeed.
///
/// An LALR(1) table may reduce on a lookahead that it then cannot shift, so only trying tells
/// whether one can come.
#[derive(Default)]
struct Trial {
    /// The lookahead, if the moves end by shifting or accepting it.
    succeeded_on: Option<Lookahead>,
    /// So much of the stack stays.
    kept: usize,
    pushed: Vec<StateId>,
    reduced: Vec<ProductionId>,
    /// The budget has not yet been charged with these.
    steps: usize,
    /// The moves are given up once they take more steps than the budget has.
    most_steps: usize,
    /// These were `kept` and `pushed` when the number of reductions was last a power of two.
    earlier: (usize, Vec<StateId>),
}

/// Nearly all trials end before so many reductions, and need no check for a loop.
const UNCHECKED_REDUCTIONS: usize = 64;

impl<'g> LrParser<'g> {
    /// Returns `None` if the table has a conflict.
    pub fn new(automaton: &Automaton<'g>, budget: &mut Budget) -> Result<Option<Self>, Stopped> {
        let grammar = automaton.grammar();
        let row_length = grammar.terminals().len() + 1 + grammar.nonterminals().len();
        budget.spend(automaton.states().len().saturating_mul(row_length) * 4)?;
        let terminals = grammar.terminals().len();
        let mut table = vec![None; automaton.states().len() * row_length];
        for (state, row) in automaton.states().zip(table.chunks_mut(row_length)) {
            for &(symbol, target) in automaton.transitions(state) {
                let column = match symbol {
                    Symbol::Terminal(terminal) => terminal.index(),
                    Symbol::Nonterminal(nonterminal) => terminals + 1 + nonterminal.index(),
                };
                row[column] = Some(Action::Shift(target));
            }
            if automaton.shifted(state).last() == Some(Lookahead::End) {
                row[terminals] = Some(Action::Accept);
            }
            for (lookahead, production) in automaton.reducing_cells(state) {
                let cell = &mut row[lookahead.terminal().map_or(terminals, Id::index)];
                if cell.replace(Action::Reduce(production)).is_some() {
                    return Ok(None);
                }
            }
        }
        Ok(Some(Self { grammar, table, row_length }))
    }

    /// Parses all that `lexer` gives, and keeps a tree of up to `most_nodes`.
    pub fn parse(
        &self,
        lexer: &mut impl Lexer,
        most_nodes: usize,
        budget: &mut Budget,
    ) -> Result<LrParse, Stopped> {
        let (mut stack, mut trial) = (vec![StateId::new(0)], Trial::default());
        let (mut postorder, mut position) = (Vec::new(), 0);
        loop {
            trial.most_steps = usize::try_from(budget.remaining()).unwrap_or(usize::MAX);
            let next = if lexer.asks_table() {
                let state = stack[stack.len() - 1];
                lexer.next(&mut |next| self.entry(state, self.column(next)).is_some(), budget)?
            } else {
                lexer.next(&mut |next| self.attempt(&stack, next, &mut trial), budget)?
            };
            let Some(next) = next.filter(|&it| self.attempt(&stack, it, &mut trial)) else {
                let expected =
                    lookaheads(self.grammar).filter(|&it| self.attempt(&stack, it, &mut trial));
                let expected = expected.collect();
                budget.spend(trial.steps)?;
                return Ok(LrParse::Rejected { position, expected });
            };
            budget.spend(std::mem::take(&mut trial.steps))?;
            if postorder.len() <= most_nodes {
                postorder.extend(trial.reduced.iter().map(|&it| Node::Branch(it)));
                postorder.extend(next.terminal().map(|it| Node::Leaf(it.into())));
            }
            if next == Lookahead::End {
                let is_whole = postorder.len() <= most_nodes;
                return Ok(LrParse::Accepted(
                    is_whole.then(|| in_preorder(self.grammar, &postorder)),
                ));
            }
            stack.truncate(trial.kept);
            stack.extend_from_slice(&trial.pushed);
            (trial.succeeded_on, position) = (None, position + 1);
        }
    }

    /// Tells whether `lookahead` can come, and leaves its moves in `trial`.
    fn attempt(&self, stack: &[StateId], lookahead: Lookahead, trial: &mut Trial) -> bool {
        if trial.succeeded_on == Some(lookahead) {
            return true;
        }
        let terminals = self.grammar.terminals().len();
        let column = self.column(lookahead);
        (trial.succeeded_on, trial.kept) = (None, stack.len());
        trial.pushed.clear();
        trial.reduced.clear();
        let top =
            |trial: &Trial| trial.pushed.last().copied().unwrap_or_else(|| stack[trial.kept - 1]);
        loop {
            trial.steps += 1;
            let production = match self.entry(top(trial), column) {
                None => return false,
                Some(Action::Reduce(production)) => self.grammar.production(production),
                Some(Action::Shift(state)) => break trial.pushed.push(state),
                Some(Action::Accept) => break,
            };
            let own = production.body.len().min(trial.pushed.len());
            trial.pushed.truncate(trial.pushed.len() - own);
            trial.kept -= production.body.len() - own;
            trial.reduced.push(production.id);
            let goto = self.entry(top(trial), terminals + 1 + production.head.index());
            let Some(Action::Shift(state)) = goto else { return false };
            trial.pushed.push(state);
            if trial.reduced.len() >= UNCHECKED_REDUCTIONS && self.is_endless(trial) {
                return false;
            }
        }
        trial.succeeded_on = Some(lookahead);
        true
    }

    /// Precedence can make a table reduce for ever. Then either it pushes a state on top of itself,
    /// and must do so again, or the whole stack recurs, which Brent's method of finding cycles sees.
    #[cold]
    fn is_endless(&self, trial: &mut Trial) -> bool {
        if trial.reduced.len().is_power_of_two() {
            trial.earlier = (trial.kept, trial.pushed.clone());
        } else if trial.earlier.0 == trial.kept && trial.earlier.1 == trial.pushed {
            return true;
        }
        trial.pushed.len() > self.table.len() / self.row_length || trial.steps > trial.most_steps
    }

    #[inline]
    fn column(&self, lookahead: Lookahead) -> usize {
        lookahead.terminal().map_or(self.grammar.terminals().len(), Id::index)
    }

    #[inline]
    fn entry(&self, state: StateId, column: usize) -> Option<Action> {
        self.table[state.index() * self.row_length + column]
    }
}

fn lookaheads(grammar: &Grammar) -> impl Iterator<Item = Lookahead> + use<> {
    grammar.terminals().map(Lookahead::from).chain([Lookahead::End])
}

/// In preorder, a node comes after the subtrees to its left and after its ancestors.
fn in_preorder(grammar: &Grammar, postorder: &[Node]) -> Tree {
    let (mut starts, mut roots) = (Vec::with_capacity(postorder.len()), Vec::new());
    for (index, node) in postorder.iter().enumerate() {
        let start = roots.drain(roots.len() - node.arity(grammar)..).next().unwrap_or(index);
        starts.push(start);
        roots.push(start);
    }
    let mut nodes = vec![Node::Leaf(Symbol::from(grammar.start())); postorder.len()];
    let mut ancestors: Vec<usize> = Vec::new();
    for (index, &node) in postorder.iter().enumerate().rev() {
        while ancestors.pop_if(|start| *start > index).is_some() {}
        nodes[starts[index] + ancestors.len()] = node;
        ancestors.push(starts[index]);
    }
    Tree { nodes }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lr::Method;
    use crate::sentences::Parser;
    use crate::sentences::lexer::Replay;
    use crate::testing::random_grammars;

    #[test]
    fn with_a_lexer_both_parsers_agree_with_the_chart_on_a_whole_sentence() {
        let (mut rng, budget) = (fastrand::Rng::with_seed(1), &mut Budget::new(u64::MAX));
        let mut accepted = 0;
        for grammar in random_grammars(31).take(400).filter(|it| it.terminals().len() > 0) {
            let automaton = Automaton::new(&grammar, Method::Lalr1, budget).unwrap();
            let (parser, lr) = (Parser::new(&grammar), LrParser::new(&automaton, budget).unwrap());
            for _ in 0..20 {
                let terminals: Vec<_> = grammar.terminals().collect();
                let sentence: Vec<_> =
                    (0..rng.usize(..5)).map(|_| terminals[rng.usize(..terminals.len())]).collect();
                let lexer = || Replay { parser: &parser, sentence: &sentence, position: 0 };
                let whole = parser.parse(&sentence, budget).unwrap();
                for most_nodes in [usize::MAX, 0] {
                    let lexed = parser
                        .parse_lexed(grammar.start(), &mut lexer(), most_nodes, budget)
                        .unwrap();
                    assert_eq!(
                        (lexed.is_accepted(), lexed.position()),
                        (whole.is_accepted(), whole.position())
                    );
                    assert_eq!(lexed.expected(), whole.expected());
                    assert!(most_nodes == 0 || lexed.count(budget) == whole.count(budget));
                }
                match lr.as_ref().map(|it| it.parse(&mut lexer(), usize::MAX, budget).unwrap()) {
                    Some(LrParse::Accepted(tree)) => {
                        assert_eq!(Vec::from_iter(tree), whole.trees(2, budget).unwrap());
                        accepted += 1;
                    }
                    Some(LrParse::Rejected { position, expected }) => {
                        assert!(!whole.is_accepted());
                        assert_eq!((position, expected), (whole.position(), whole.expected()));
                    }
                    None => {}
                }
            }
        }
        assert!(accepted > 50);
    }
}
