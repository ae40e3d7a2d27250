//! Equal EBNF constructs share their productions. This finds the use that a conflict is in.

use cfg_theory::analysis::Analysis;
use cfg_theory::lr::{Automaton, Conflict, Item};
use cfg_theory::{Budget, Grammar, Origin, Place, ProductionId, Stopped};

use crate::lr_grammar::LrGrammar;

/// For each production of a construct in a conflict, this has the place in a written rule from
/// which the parser entered the construct. Both are the file's own.
pub(super) type ConstructUses = Vec<(ProductionId, Place)>;

/// `analysis` is that of the automaton's grammar.
pub(super) fn find(
    expanded: &LrGrammar<'_>,
    analysis: &Analysis,
    automaton: &Automaton<'_>,
    conflict: &Conflict,
    budget: &mut Budget,
) -> Result<ConstructUses, Stopped> {
    let grammar = &*expanded.grammar;
    let completed = conflict.reductions.iter().map(|&it| (it, grammar.production(it).body.len()));
    let shifting = conflict.shifts.iter().filter_map(|it| Some((it.production?, it.dot)));
    let (mut uses, mut previous) = (Vec::new(), None);
    for (production, position) in completed.chain(shifting) {
        let original = expanded.original(production);
        if previous != Some((original, position))
            && grammar.origin(grammar.production(production).head) == Origin::Helper
        {
            let place = Place { production, position };
            let entry = entry(grammar, analysis, automaton, conflict, place, budget)?;
            uses.extend(entry.map(|it| (original, expanded.original_place(it))));
        }
        previous = Some((original, position));
    }
    Ok(uses)
}

/// Walks back along the way to the conflict, out of one construct after another.
fn entry(
    grammar: &Grammar,
    analysis: &Analysis,
    automaton: &Automaton<'_>,
    conflict: &Conflict,
    mut place: Place,
    budget: &mut Budget,
) -> Result<Option<Place>, Stopped> {
    let head_of = |place: Place| grammar.production(place.production).head;
    let mut states = Vec::from_iter(automaton.states().next());
    for symbol in automaton.prefix(conflict.state) {
        states.extend(states.last().and_then(|&state| automaton.goto(state, symbol)));
    }
    while grammar.origin(head_of(place)) == Origin::Helper {
        states.truncate(states.len().saturating_sub(place.position));
        let Some(&state) = states.last() else { return Ok(None) };
        let items = automaton.items(state);
        budget.spend(items.len())?;
        let callers = items.iter().filter_map(|line| match line.item {
            Item { production: Some(production), dot }
                if line.item.next(grammar) == Some(head_of(place).into()) =>
            {
                Some(Place { production, position: dot })
            }
            _ => None,
        });
        let is_blameless = |it: &Place| {
            let rest = &grammar.production(it.production).body[it.position + 1..];
            !analysis.nullable.all(rest)
                && analysis.lookaheads.first_of(rest).intersection(&conflict.lookaheads).is_empty()
        };
        let outward = callers.filter(|&it| it.position > 0 || head_of(it) != head_of(place));
        let Some(caller) = outward.min_by_key(is_blameless) else { return Ok(None) };
        place = caller;
    }
    Ok(Some(place))
}
