//! Conflicts that come from how an EBNF repeat is expanded, and not from the user's grammar.
//!
//! A repeat is lowered to right recursion. An LR parser often does better with left recursion, as
//! in `v (',' v)* ','?`, but not always, as in `x* | x y`. Either expansion has the same sentences
//! and as many trees, so each repeat may take the one that suits the parser.

use cfg_syntax::Source;
use cfg_syntax::ast::Count;
use cfg_theory::lr::Conflict;
use cfg_theory::{Budget, Lookahead, NonterminalId, Production, ProductionId, Stopped};
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::{Body, LrGrammar, TableKind};

/// What could be reduced, and on which lookahead.
type Choices = FxHashSet<(Vec<ProductionId>, Lookahead)>;

/// Makes a repeat left-recursive where that removes a conflict and brings no new one.
pub(super) fn best<'s>(
    source: &'s Source,
    start: NonterminalId,
    kind: TableKind,
    budget: &mut Budget,
) -> Result<LrGrammar<'s>, Stopped> {
    let mut best = LrGrammar::new(source).starting_at(start);
    if source.map.helpers.values().all(|it| it.count.most.is_some()) {
        return Ok(best);
    }
    let conflicts = conflicts_of(&best, kind, budget)?;
    let suspects: IndexSet<_> = conflicts.iter().flat_map(|it| involved(source, it)).collect();
    let all_at_once = (suspects.len() > 1).then(|| Vec::from_iter(suspects.clone()));
    let (mut left, mut turned) = (choices(&conflicts), Vec::new());
    for trial in all_at_once.into_iter().chain(suspects.iter().map(|&it| vec![it])) {
        if left.is_empty() {
            break;
        }
        if trial.iter().all(|it| turned.contains(it)) {
            continue;
        }
        let tried = [&turned[..], &trial].concat();
        let variant = LrGrammar::turning(source, &tried).starting_at(start);
        let found = match conflicts_of(&variant, kind, budget) {
            Err(Stopped::OutOfSteps) => break,
            found => choices(&found?),
        };
        if found.len() < left.len() && found.is_subset(&left) {
            (best, left, turned) = (variant, found, tried);
        }
    }
    Ok(best)
}

/// Lists the loops that take part in a conflict of the file's productions.
pub(super) fn involved(
    source: &Source,
    conflict: &Conflict,
) -> impl Iterator<Item = NonterminalId> {
    conflict.productions().filter_map(|it| loop_of(source, source.grammar.production(it).head))
}

/// Returns the left-recursive bodies for a round of one of the `loops`.
pub(super) fn turned(
    source: &Source,
    production: Production<'_>,
    loops: &[NonterminalId],
) -> Option<Vec<Body>> {
    let Production { head, body, .. } = production;
    loop_of(source, head).filter(|it| loops.contains(it))?;
    let (&last, round) = body.split_last()?;
    let round: Body = round.iter().copied().zip(0..).collect();
    let again = [&[(head.into(), round.len())], &round[..]].concat();
    // `x+` has no empty production to start from, so it starts from one round.
    Some(if last == head.into() { vec![again] } else { vec![round, again] })
}

/// For `x*` and `x+`, returns the helper `x*`, which goes round.
fn loop_of(source: &Source, helper: NonterminalId) -> Option<NonterminalId> {
    match source.map.helpers.get(&helper)?.count {
        Count::ANY => Some(helper),
        Count::SOME => source.grammar.alternatives(helper).next()?.body.last()?.nonterminal(),
        _ => None,
    }
}

fn conflicts_of(
    grammar: &LrGrammar<'_>,
    kind: TableKind,
    budget: &mut Budget,
) -> Result<Vec<Conflict>, Stopped> {
    let conflicts = grammar.table(kind, budget)?.conflicts(budget)?;
    Ok(conflicts.iter().map(|it| grammar.original_conflict(it)).collect())
}

fn choices(conflicts: &[Conflict]) -> Choices {
    let mut choices = Choices::default();
    for conflict in conflicts {
        choices.extend(conflict.lookaheads.iter().map(|it| (conflict.reductions.clone(), it)));
    }
    choices
}
