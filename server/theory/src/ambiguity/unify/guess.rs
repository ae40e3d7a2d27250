//! Most shift/reduce conflicts are explained by the two items laid over each other: with
//! `T → try E •` and `E → E • + E`, by `try E + E`. Parsing such a guess costs far less than a search.

use crate::ambiguity::trees::WitnessBuilder;
use crate::ambiguity::{Parting, Witness};
use crate::lr::{Automaton, Conflict};
use crate::{Budget, NonterminalId, Stopped, Symbol};

/// The reduced phrase is also tried at the end of so many productions, the shortest first.
const MOST_CONTEXTS: usize = 6;
const MOST_TREES: usize = 3;

pub(super) fn witness(
    automaton: &Automaton<'_>,
    conflict: &Conflict,
    witness_builder: &WitnessBuilder<'_>,
    budget: &mut Budget,
) -> Result<Option<Witness>, Stopped> {
    let grammar = automaton.grammar();
    for (root, form) in forms(automaton, conflict, budget)? {
        let trees = witness_builder.parse(root, &form, MOST_TREES, budget)?;
        for (index, one) in trees.iter().enumerate() {
            for other in &trees[index + 1..] {
                let witness =
                    witness_builder.witness(None, &[one.clone(), other.clone()], budget)?;
                let parting = witness.as_ref().and_then(|it| Parting::of(grammar, it));
                if parting.is_some_and(|it| {
                    it.is_choice_of(conflict) && it.state_in(automaton) == Some(conflict.state)
                }) {
                    return Ok(witness);
                }
            }
        }
    }
    Ok(None)
}

/// Lists sentential forms, each with a nonterminal that may derive it in two ways.
fn forms(
    automaton: &Automaton<'_>,
    conflict: &Conflict,
    budget: &mut Budget,
) -> Result<Vec<(NonterminalId, Vec<Symbol>)>, Stopped> {
    let grammar = automaton.grammar();
    let shifts =
        conflict.shifts.iter().filter_map(|it| Some((grammar.production(it.production?), it.dot)));
    let shortest = shifts.min_by_key(|it| it.0.body.len());
    let Some(((shifting, dot), &reduced)) = shortest.zip(conflict.reductions.first()) else {
        return Ok(Vec::new());
    };
    let reduced = grammar.production(reduced);
    // Both items have read the top of the same stack, so the longer holds the shorter.
    let read = if dot > reduced.body.len() { &shifting.body[..dot] } else { reduced.body };
    let overlaid = [read, &shifting.body[dot..]].concat();

    budget.spend(grammar.uses(reduced.head).len() + overlaid.len() * MOST_CONTEXTS)?;
    let mut contexts = Vec::new();
    for place in grammar.uses(reduced.head) {
        let outer = grammar.production(place.production);
        if place.position > 0 && place.position + 1 == outer.body.len() {
            contexts.push(outer);
        }
    }
    contexts.sort_by_key(|it| it.body.len());
    let mut forms = vec![(shifting.head, overlaid.clone())];
    for outer in contexts.into_iter().take(MOST_CONTEXTS) {
        forms.push((outer.head, [&outer.body[..outer.body.len() - 1], &overlaid].concat()));
    }
    Ok(forms)
}
