//! The LR parser is the bottom-up automaton, steered by a stack of states.

use crate::lr::{Action, Automaton, StateId};
use crate::{Budget, Id, Lookahead, Stopped, Symbol, TerminalId};

/// One moment of an LR parser's run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LrConfiguration {
    /// The stack of states has its top last.
    pub states: Vec<StateId>,
    /// Each of these symbols leads from one of the states to the next.
    pub symbols: Vec<Symbol>,
    /// So many terminals have been read.
    pub position: usize,
    /// The table has these here. None is an error, and several are a conflict.
    pub actions: Vec<Action>,
}

impl Automaton<'_> {
    /// Runs the parser until it accepts, or meets an error or a conflict.
    pub fn trace(
        &self,
        sentence: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<Vec<LrConfiguration>, Stopped> {
        let (mut states, mut symbols, mut position) = (vec![StateId::new(0)], Vec::new(), 0);
        let mut run = Vec::new();
        loop {
            budget.spend(2 * states.len())?;
            let next = sentence.get(position).copied();
            let actions =
                self.actions(states[states.len() - 1], next.map_or(Lookahead::End, Into::into));
            run.push(LrConfiguration {
                states: states.clone(),
                symbols: symbols.clone(),
                position,
                actions: actions.clone(),
            });
            let symbol = match (&actions[..], next) {
                ([Action::Shift(_)], Some(terminal)) => {
                    position += 1;
                    Symbol::from(terminal)
                }
                (&[Action::Reduce(production)], _) => {
                    let production = self.grammar().production(production);
                    symbols.truncate(symbols.len() - production.body.len());
                    states.truncate(symbols.len() + 1);
                    production.head.into()
                }
                _ => return Ok(run),
            };
            let Some(target) = self.goto(states[states.len() - 1], symbol) else { return Ok(run) };
            states.push(target);
            symbols.push(symbol);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lr::Method;
    use crate::sentences::Parser;
    use crate::testing::{random_grammars, show};

    #[test]
    fn agrees_with_the_general_parser_until_it_meets_a_conflict() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (grammar, method) in random_grammars(1).zip(Method::ALL.into_iter().cycle()).take(600) {
            let (budget, case) = (&mut Budget::new(1_000_000), show(&grammar));
            let automaton = Automaton::new(&grammar, method, budget).unwrap();
            let terminals: Vec<_> = grammar.terminals().collect();
            for length in [0, 1, 1, 2, 2, 3, 3, 4] {
                let sentence: Vec<_> =
                    (0..length).filter_map(|_| rng.choice(&terminals).copied()).collect();
                let is_sentence =
                    Parser::new(&grammar).parse(&sentence, budget).unwrap().is_accepted();
                // A weak table can reduce empty rules for ever before a terminal that is wrong.
                let Ok(run) = automaton.trace(&sentence, &mut Budget::new(10_000)) else {
                    assert!(!is_sentence, "{case}");
                    continue;
                };
                match run[run.len() - 1].actions[..] {
                    [] => assert!(!is_sentence, "{case}"),
                    [only] => assert!(is_sentence && only == Action::Accept, "{case}"),
                    _ => assert!(!automaton.conflicts(budget).unwrap().is_empty(), "{case}"),
                }
            }
        }
    }
}
