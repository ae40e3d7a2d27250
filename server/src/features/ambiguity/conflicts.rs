//! The conflicts in the table of the parser that a grammar is meant for, and what lies behind each.

use cfg_theory::ambiguity::{self, Diagnosis, Fix, Proof, Verdict};
use cfg_theory::lr::{Automaton, Conflict, Item, Method};
use cfg_theory::{Budget, Place, ProductionId, Stopped, Symbol};
use indexmap::IndexMap;

use super::{Search, fixes_for, repeats};
use crate::limits::{
    AMBIGUITY_FIX_STEPS, LR_DIAGNOSIS_STEPS, LR_TABLE_STEPS, MAX_EFFORT_FOR_A_TABLE,
    MAX_LR_CONFLICT_STATES, MAX_LR_CONFLICTS,
};

pub(crate) struct Conflicts {
    pub(crate) method: Method,
    /// There is no list where the table is too large to build.
    pub(crate) found: Option<Vec<ExplainedConflict>>,
}

pub(crate) struct ExplainedConflict {
    pub(crate) conflict: Conflict,
    /// The symbols that lead to it.
    pub(crate) prefix: Vec<Symbol>,
    pub(crate) uses: ConstructUses,
    pub(crate) diagnosis: Diagnosis,
    pub(crate) fixes: Vec<Fix>,
}

/// Equal EBNF constructs share their productions. For each such production in a conflict, this
/// has the place in a written rule from which the parser entered the construct.
type ConstructUses = Vec<(ProductionId, Place)>;

impl Conflicts {
    pub(super) fn is_open(&self) -> bool {
        self.found
            .as_ref()
            .is_none_or(|all| all.iter().any(|it| it.diagnosis == Diagnosis::Unknown))
    }
}

/// Fails only when cancelled.
pub(super) fn under_target(
    search: Search<'_>,
    verdict: &Verdict,
) -> Result<Option<Conflicts>, Stopped> {
    let Some(method) = search.target.and_then(|it| it.lr_method()) else { return Ok(None) };
    if matches!(verdict, Verdict::Unambiguous(Proof::Lr(weakest)) if *weakest <= method) {
        return Ok(Some(Conflicts { method, found: Some(Vec::new()) }));
    }
    let found = match explain(search, method, verdict) {
        Err(Stopped::OutOfSteps) => None,
        found => Some(found?),
    };
    Ok(Some(Conflicts { method, found }))
}

fn explain(
    search: Search<'_>,
    method: Method,
    verdict: &Verdict,
) -> Result<Vec<ExplainedConflict>, Stopped> {
    let grammar = &search.source.grammar;
    let table_steps = LR_TABLE_STEPS * u64::from(search.effort.min(MAX_EFFORT_FOR_A_TABLE));
    let budget = &mut search.budget(table_steps);
    let automaton = Automaton::new(grammar, method, budget)?;
    let (mut conflicts, is_whole) = first_conflicts(&automaton, budget)?;
    if is_whole {
        let for_repeats = &mut search.budget(table_steps);
        repeats::keep_unavoidable(search.source, method, &mut conflicts, for_repeats)?;
    }

    // The same items clash in many states, and one mention of them is enough.
    let mut clashes: IndexMap<_, Vec<Conflict>> = IndexMap::new();
    for conflict in conflicts {
        let uses = construct_uses(search, &automaton, &conflict, budget)?;
        let items = (conflict.shifts.clone(), conflict.reductions.clone());
        clashes.entry((items, uses)).or_default().push(conflict);
    }
    clashes.truncate(MAX_LR_CONFLICTS);
    let states: Vec<_> = clashes.values().map(Vec::as_slice).collect();
    let worst = match verdict {
        Verdict::Unambiguous(_) => {
            states.iter().map(|it| (it[0].clone(), Diagnosis::Lookahead)).collect()
        }
        _ => {
            let budget = &mut search.budget(LR_DIAGNOSIS_STEPS * u64::from(search.effort));
            worst_states(&automaton, &states, is_whole, budget)?
        }
    };

    let for_fixes = &mut search.budget(AMBIGUITY_FIX_STEPS);
    let mut explained = Vec::new();
    for ((conflict, diagnosis), (_, uses)) in worst.into_iter().zip(clashes.into_keys()) {
        let fixes = match &diagnosis {
            Diagnosis::Ambiguous(witness) => fixes_for(grammar, witness, for_fixes)?,
            Diagnosis::Lookahead | Diagnosis::Unknown => Vec::new(),
        };
        let prefix = automaton.prefix(conflict.state);
        budget.spend(prefix.len() * 4)?;
        explained.push(ExplainedConflict { conflict, prefix, uses, diagnosis, fixes });
    }
    Ok(explained)
}

/// Also tells whether those are all.
fn first_conflicts(
    automaton: &Automaton<'_>,
    budget: &mut Budget,
) -> Result<(Vec<Conflict>, bool), Stopped> {
    let mut conflicts = Vec::new();
    for state in automaton.states() {
        conflicts.extend(automaton.conflicts_in(state, budget)?);
        if conflicts.len() >= MAX_LR_CONFLICT_STATES {
            conflicts.truncate(MAX_LR_CONFLICT_STATES);
            return Ok((conflicts, false));
        }
    }
    Ok((conflicts, true))
}

/// A clash is harmless only if it is so in all its states, so the worst of them speaks for it.
fn worst_states(
    automaton: &Automaton<'_>,
    clashes: &[&[Conflict]],
    are_all_states: bool,
    budget: &mut Budget,
) -> Result<Vec<(Conflict, Diagnosis)>, Stopped> {
    let firsts: Vec<_> = clashes.iter().map(|it| it[0].clone()).collect();
    let diagnoses = ambiguity::diagnose(automaton, &firsts, budget)?;
    let mut worst: Vec<_> = firsts.into_iter().zip(diagnoses).collect();

    let (mut owners, mut others) = (Vec::new(), Vec::new());
    for (index, states) in clashes.iter().enumerate() {
        if !matches!(worst[index].1, Diagnosis::Ambiguous(_)) {
            owners.extend(std::iter::repeat_n(index, states.len() - 1));
            others.extend_from_slice(&states[1..]);
        }
    }
    let diagnoses = ambiguity::diagnose(automaton, &others, budget)?;
    let badness = |diagnosis: &Diagnosis| match diagnosis {
        Diagnosis::Lookahead => 0,
        Diagnosis::Unknown => 1,
        Diagnosis::Ambiguous(_) => 2,
    };
    for (owner, (conflict, diagnosis)) in owners.into_iter().zip(others.into_iter().zip(diagnoses))
    {
        if badness(&diagnosis) > badness(&worst[owner].1) {
            worst[owner] = (conflict, diagnosis);
        }
    }
    for (_, diagnosis) in &mut worst {
        if !are_all_states && *diagnosis == Diagnosis::Lookahead {
            *diagnosis = Diagnosis::Unknown;
        }
    }
    Ok(worst)
}

fn construct_uses(
    search: Search<'_>,
    automaton: &Automaton<'_>,
    conflict: &Conflict,
    budget: &mut Budget,
) -> Result<ConstructUses, Stopped> {
    let (source, grammar) = (search.source, &search.source.grammar);
    let completed = conflict.reductions.iter().map(|&it| (it, grammar.production(it).body.len()));
    let shifting = conflict.shifts.iter().filter_map(|it| Some((it.production?, it.dot)));
    let mut uses = Vec::new();
    for (production, position) in completed.chain(shifting) {
        if source.is_helper(grammar.production(production).head) {
            let place = Place { production, position };
            let entry = entry(search, automaton, conflict, place, budget)?;
            uses.extend(entry.map(|it| (production, it)));
        }
    }
    Ok(uses)
}

/// Walks back along the way to the conflict, out of one construct after another.
fn entry(
    Search { source, analysis, .. }: Search<'_>,
    automaton: &Automaton<'_>,
    conflict: &Conflict,
    mut place: Place,
    budget: &mut Budget,
) -> Result<Option<Place>, Stopped> {
    let grammar = &source.grammar;
    let head_of = |place: Place| grammar.production(place.production).head;
    let mut states = Vec::from_iter(automaton.states().next());
    for symbol in automaton.prefix(conflict.state) {
        states.extend(states.last().and_then(|&state| automaton.goto(state, symbol)));
    }
    while source.is_helper(head_of(place)) {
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
