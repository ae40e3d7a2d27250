//! The subset construction of Rabin and Scott's "Finite automata and their decision
//! problems" (1959), with sets of bodies for its states.
//!
//! A *tail* is a nonterminal that derives what a set of bodies derives. Leading nonterminals of the
//! set are substituted until one lookahead tells its first symbols apart. Bodies that start alike
//! then share their prefix, and what is left of them is the next set. A set that was met before
//! gets the tail that it got then, which closes the loop of a list such as `(a ,)* a ,?`.
//!
//! The grammar must have no left recursion, so a body can be rewritten at its left end only so
//! often before a terminal leads it. Whatever can start a tail's rule allows fewer such rewrites
//! than the tail's own set, so reusing tails brings no left recursion in. Each new rule is an
//! equation that the old languages satisfy, and without left recursion the equations have no other
//! solution, so the language is kept.

use std::collections::VecDeque;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Body;
use super::pipeline::{concatenated, substituted, without_repeats};
use crate::analysis::Analysis;
use crate::graph::{Graph, close_sets};
use crate::{Budget, Draft, Grammar, IdVec, NonterminalId, Role, Stopped, Symbol, TerminalSet};

/// Rewrites each rule that causes an LL(1) conflict. Where the sets of bodies never repeat, as with
/// the dangling else, this goes on until the budget runs out.
pub(super) fn determinize(
    grammar: &Grammar,
    analysis: &Analysis,
    draft: &mut Draft,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let construction = Construction {
        analysis,
        original: Draft::of(grammar),
        continuations: continuations(grammar, analysis),
    };
    for head in grammar.nonterminals() {
        construction.rewrite(head, draft, budget)?;
    }
    Ok(())
}

struct Construction<'a> {
    analysis: &'a Analysis,
    original: Draft,
    continuations: IdVec<NonterminalId, TerminalSet>,
}

impl Construction<'_> {
    /// Writes the rule of `head` and those of its tails. A rule that causes no conflict stays as it
    /// is.
    fn rewrite(
        &self,
        head: NonterminalId,
        draft: &mut Draft,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let bodies = self.exposed(self.original[head].clone(), budget)?;
        let mut tails = FxHashMap::from_iter([(sorted(&bodies), head)]);
        let mut pending = VecDeque::from([(head, bodies)]);
        while let Some((owner, bodies)) = pending.pop_front() {
            draft[owner].clear();
            for alike in by_first_symbol(&bodies) {
                let Some(cut) = self.prefix_length(&alike) else {
                    draft[owner].push(alike[0].to_vec());
                    continue;
                };
                let rests = alike.iter().map(|body| concatenated(&[&body[cut..]], budget));
                let mut rests = self.exposed(rests.collect::<Result<_, _>>()?, budget)?;
                rests.sort_by_key(Vec::is_empty);
                let tail = *tails.entry(sorted(&rests)).or_insert_with(|| {
                    let tail = draft.fresh(head, Role::Rest);
                    pending.push_back((tail, rests));
                    tail
                });
                draft[owner].push(concatenated(&[&alike[0][..cut], &[tail.into()]], budget)?);
            }
        }
        Ok(())
    }

    /// Substitutes leading nonterminals until every choice at the start of `bodies` is in plain
    /// view.
    fn exposed(&self, mut bodies: Vec<Body>, budget: &mut Budget) -> Result<Vec<Body>, Stopped> {
        loop {
            budget.spend(bodies.iter().map(|body| 1 + body.len()).sum())?;
            let Some(hider) = self.hider(&bodies) else { return Ok(bodies) };
            let mut replaced = Vec::new();
            for body in bodies {
                if body.first() == Some(&hider.into()) {
                    replaced.extend(substituted(&body, 0, &self.original[hider], budget)?);
                } else {
                    replaced.push(body);
                }
            }
            bodies = without_repeats(replaced);
        }
    }

    /// Picks a leading nonterminal that is contested, or that competes with another first symbol.
    fn hider(&self, bodies: &[Body]) -> Option<NonterminalId> {
        let Analysis { lookaheads, nullable, left_recursion, .. } = self.analysis;
        let (mut seen, mut shared) = (TerminalSet::default(), TerminalSet::default());
        let mut ways_to_empty = 0;
        for alike in by_first_symbol(bodies) {
            let mut first = TerminalSet::default();
            for body in &alike {
                first.union_with(&lookaheads.first_of(body));
            }
            shared.union_with(&seen.intersection(&first));
            seen.union_with(&first);
            ways_to_empty += usize::from(alike.iter().any(|body| nullable.all(body)));
        }
        let hides_a_choice = |body: &&Body| {
            !lookaheads.first_of(body).is_disjoint(&shared)
                || (ways_to_empty > 1 && nullable.all(body))
                || self.first_contested(body) == Some(0)
        };
        let hiders =
            bodies.iter().filter(hides_a_choice).filter_map(|it| it.first()?.nonterminal());
        // The nullable and the outermost go first, since they may uncover one of the others, which
        // can then be shared whole.
        hiders.max_by_key(|&it| (nullable.contains(it), left_recursion.rank(it)))
    }

    /// Counts the symbols that bodies which start alike can share before a tail must take over.
    /// Returns `None` for a lone body that needs no tail.
    fn prefix_length(&self, alike: &[&[Symbol]]) -> Option<usize> {
        let contested = alike.iter().filter_map(|body| self.first_contested(body));
        let shared = alike[1..]
            .iter()
            .map(|body| body.iter().zip(alike[0]).take_while(|(one, other)| one == other).count());
        contested.chain(shared).min()
    }

    /// Finds the first *contested* nonterminal: one that can go on with a terminal which can also
    /// start the rest of the body. Every conflict between FIRST and FOLLOW stems from one.
    fn first_contested(&self, body: &[Symbol]) -> Option<usize> {
        let (mut contested, mut first_of_rest) = (None, TerminalSet::default());
        for (position, &symbol) in body.iter().enumerate().rev() {
            if let Symbol::Nonterminal(nonterminal) = symbol
                && !self.continuations[nonterminal].is_disjoint(&first_of_rest)
            {
                contested = Some(position);
            }
            if !self.analysis.nullable.contains(symbol) {
                first_of_rest = TerminalSet::default();
            }
            first_of_rest.union_with(&self.analysis.lookaheads.first_of(&[symbol]));
        }
        contested
    }
}

/// Finds the terminals with which each nonterminal can go on where it could also end. They are
/// those that start a nullable nonterminal on its right edge.
fn continuations(grammar: &Grammar, analysis: &Analysis) -> IdVec<NonterminalId, TerminalSet> {
    let Analysis { lookaheads, nullable, .. } = analysis;
    let mut sets = grammar.per_nonterminal(TerminalSet::default());
    for head in grammar.nonterminals().filter(|&it| nullable.contains(it)) {
        sets[head] = lookaheads.first(head).clone();
    }
    let mut ends_with = Vec::new();
    for production in grammar.productions() {
        let from = production.body.iter().rposition(|&it| !nullable.contains(it)).unwrap_or(0);
        for last in production.body[from..].iter().filter_map(|it| it.nonterminal()) {
            ends_with.push((production.head, last));
        }
    }
    close_sets(&Graph::new(sets.len(), &ends_with), &mut sets);
    sets
}

fn by_first_symbol(bodies: &[Body]) -> impl Iterator<Item = Vec<&[Symbol]>> {
    let mut groups = IndexMap::<_, Vec<&[Symbol]>, FxBuildHasher>::default();
    for body in bodies {
        groups.entry(body.first()).or_default().push(body);
    }
    groups.into_values()
}

fn sorted(bodies: &[Body]) -> Vec<Body> {
    let mut bodies = bodies.to_vec();
    bodies.sort_unstable();
    bodies
}
