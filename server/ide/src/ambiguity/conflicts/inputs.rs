//! The input that is shown for a conflict. Precedence may keep the plainest one from reaching it.

use cfg_base::limits::{REACHABILITY_STEPS, if_affordable};
use cfg_theory::ambiguity::{Diagnosis, Parting};
use cfg_theory::lr::{Arrival, Automaton, Conflict, Reachability};
use cfg_theory::{Stopped, Symbol};

use super::causes::Cause;
use crate::ambiguity::Search;
use crate::lr_grammar::LrGrammar;

/// Nobody reads a longer input, so the symbols that derive it are shown instead.
const LONGEST_INPUT: usize = 200;

pub(super) struct Inputs<'a> {
    search: Search<'a>,
    grammar: &'a LrGrammar<'a>,
    automaton: &'a Automaton<'a>,
    /// There is none where every path of the automaton is open, or it would take too many steps.
    reachability: Option<Reachability>,
}

/// One conflict of a cause, and the way to it.
pub(super) struct Example {
    pub(super) conflict: Conflict,
    pub(super) prefix: Vec<Symbol>,
    pub(super) is_reached: bool,
}

impl<'a> Inputs<'a> {
    /// Fails only when cancelled.
    pub(super) fn new(
        search: Search<'a>,
        grammar: &'a LrGrammar<'a>,
        automaton: &'a Automaton<'a>,
    ) -> Result<Self, Stopped> {
        let mut reachability = None;
        if automaton.has_lost_actions() && automaton.has_conflict() {
            let recovery = search.source.trees().recovery();
            let budget = &mut search.budget(REACHABILITY_STEPS);
            reachability = if_affordable(Reachability::new(automaton, recovery, budget))?;
        }
        Ok(Self { search, grammar, automaton, reachability })
    }

    pub(super) fn example_of(&self, cause: &Cause) -> Example {
        let Cause { example, conflicts, diagnosis, .. } = cause;
        let by = |conflict: &Conflict, prefix| Example {
            conflict: conflict.clone(),
            prefix,
            is_reached: true,
        };
        let by_path = |conflict: &Conflict| {
            by(conflict, self.grammar.original_symbols(&self.automaton.prefix(conflict.state)))
        };
        // The way that the witness takes makes the two halves of the message fit.
        if let Diagnosis::Ambiguous(witness) = diagnosis
            && let Some(parting) = Parting::of(&self.search.source.grammar, witness)
            && parting.state_in(self.automaton) == Some(example.state)
        {
            // Other phrases for the symbols on its stack may be ruled out.
            let is_restricted = self.automaton.has_lost_actions();
            return by(
                example,
                if is_restricted { parting.read() } else { parting.stack() }.to_vec(),
            );
        }
        let Some(reachability) = &self.reachability else { return by_path(example) };
        let is_reached =
            |conflict: &&Conflict| reachability.reaches(conflict.state, &conflict.lookaheads);
        let Some(conflict) = [example].into_iter().chain(conflicts).find(is_reached) else {
            return Example { is_reached: false, ..by_path(example) };
        };
        match reachability.arrival(conflict.state, &conflict.lookaheads, LONGEST_INPUT) {
            Some(Arrival { input, lookaheads }) => {
                let prefix = input.into_iter().map(Symbol::from).collect();
                by(&Conflict { lookaheads, ..conflict.clone() }, prefix)
            }
            None => by_path(conflict),
        }
    }
}
