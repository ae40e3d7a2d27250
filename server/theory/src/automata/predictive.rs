//! The LL(1) parser is the top-down automaton, steered by one terminal of lookahead.

use super::{Configuration, Move, Pushdown, StackSymbol};
use crate::analysis::Lookaheads;
use crate::{Budget, Grammar, Lookahead, ProductionId, Stopped, Symbol, TerminalId, TerminalSet};

/// A trace shows what the LL(1) parser does with one input.
#[derive(Clone, Debug)]
pub struct Ll1Trace {
    /// The run lists every configuration, from the initial one on.
    pub run: Vec<Configuration>,
    /// The ending tells why the run stops.
    pub ending: Ll1Ending,
}

/// Why the LL(1) parser stopped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ll1Ending {
    /// The stack and the input ran out together.
    Accepted,
    /// The table has no entry for the lookahead.
    Rejected {
        /// The parser could have gone on with these lookaheads.
        expected: TerminalSet,
    },
    /// The table has several entries for the lookahead.
    Conflict {
        /// These productions share the cell.
        productions: Vec<ProductionId>,
    },
}

impl Ll1Trace {
    /// Takes any grammar, and goes as far as its table decides.
    pub fn new(
        grammar: &Grammar,
        lookaheads: &Lookaheads,
        sentence: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<Self, Stopped> {
        let mut run = vec![Pushdown::TopDown.initial(grammar)];
        loop {
            let last = &run[run.len() - 1];
            let lookahead = sentence.get(last.position).map_or(Lookahead::End, |&it| it.into());
            let top = last.stack.first().copied();
            if let Some(StackSymbol::Symbol(Symbol::Nonterminal(head))) = top {
                budget.spend(grammar.alternatives(head).len())?;
            }
            match decide(grammar, lookaheads, top, lookahead) {
                Ok(action) => run.push(Pushdown::TopDown.after(grammar, last, action, budget)?),
                Err(ending) => return Ok(Self { run, ending }),
            }
        }
    }
}

fn decide(
    grammar: &Grammar,
    lookaheads: &Lookaheads,
    top: Option<StackSymbol>,
    lookahead: Lookahead,
) -> Result<Move, Ll1Ending> {
    let only = |wanted: Lookahead| Ll1Ending::Rejected { expected: [wanted].into_iter().collect() };
    let head = match top {
        Some(StackSymbol::Symbol(Symbol::Nonterminal(head))) => head,
        Some(StackSymbol::Symbol(Symbol::Terminal(terminal))) => {
            let matches = lookahead == terminal.into();
            return if matches { Ok(Move::Match(terminal)) } else { Err(only(terminal.into())) };
        }
        _ if lookahead == Lookahead::End => return Err(Ll1Ending::Accepted),
        _ => return Err(only(Lookahead::End)),
    };
    let row = || grammar.alternatives(head).map(|it| (it.id, lookaheads.predict(it)));
    let productions: Vec<_> = row().filter(|it| it.1.contains(lookahead)).map(|it| it.0).collect();
    match productions[..] {
        [production] => Ok(Move::Expand(production)),
        [] => {
            let mut expected = TerminalSet::default();
            row().for_each(|(_, predict)| expected.union_with(&predict));
            Err(Ll1Ending::Rejected { expected })
        }
        _ => Err(Ll1Ending::Conflict { productions }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::Analysis;
    use crate::sentences::Parser;
    use crate::testing::{random_grammars, show};

    #[test]
    fn agrees_with_the_general_parser_until_it_meets_a_conflict() {
        let mut rng = fastrand::Rng::with_seed(1);
        for grammar in random_grammars(1).take(1000) {
            let (parser, lookaheads) = (Parser::new(&grammar), Analysis::new(&grammar).lookaheads);
            let terminals: Vec<_> = grammar.terminals().collect();
            for length in [0, 1, 1, 2, 2, 3, 3, 4] {
                let sentence: Vec<_> =
                    (0..length).filter_map(|_| rng.choice(&terminals).copied()).collect();
                let (budget, case) = (&mut Budget::new(100_000), show(&grammar));
                let trace = Ll1Trace::new(&grammar, &lookaheads, &sentence, budget).expect(&case);
                let trees = parser.parse(&sentence, budget).unwrap().trees(2, budget).unwrap();
                match (trace.ending, &trees[..]) {
                    (Ll1Ending::Accepted, [tree]) => {
                        assert_eq!(Pushdown::TopDown.run(&grammar, tree, budget), Ok(trace.run));
                    }
                    (Ll1Ending::Rejected { .. }, []) => {}
                    (Ll1Ending::Conflict { productions }, _) => {
                        let head = grammar.production(productions[0]).head;
                        assert!(lookaheads.has_conflict(&grammar, head), "{case}");
                    }
                    (ending, _) => panic!("{ending:?} for {sentence:?} in\n{case}"),
                }
            }
        }
    }
}
