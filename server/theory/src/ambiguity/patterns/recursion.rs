//! These patterns lie in how a nonterminal recurses.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::ambiguity::causes::Causes;
use crate::ambiguity::trees::{along, branch, leaf};
use crate::ambiguity::{Cause, Suspicion};
use crate::analysis::{Nullable, Recursion};
use crate::lr::Reduced;
use crate::{Budget, Grammar, NonterminalId, Place, Production, ProductionId, Stopped, Symbol};

/// A ⇒⁺ A can be taken or left.
pub(super) fn cycles(
    Reduced { grammar, nullable, .. }: &Reduced<'_>,
    causes: &mut Causes<'_>,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let cycles = Spines::new(grammar, nullable, Side::Both);
    let mut is_done = grammar.per_nonterminal(false);
    for head in grammar.nonterminals().filter(|&it| cycles.recursion.contains(it)) {
        if is_done[head] {
            continue;
        }
        cycles.recursion.group(head).iter().for_each(|&it| is_done[it] = true);
        let Some(path) = cycles.path(head, head, |_| true, budget)? else { continue };
        let related: Vec<_> = cycles.productions_of_group(head).map(|it| it.id).collect();
        if causes.would_be_new(&related) {
            let pattern = Suspicion { cause: Cause::Cycle, productions: [path[0].production; 2] };
            let trees = [along(grammar, &path, &leaf(head)), leaf(head)];
            causes.offer_pattern(pattern, &trees, &related, budget)?;
        }
    }
    Ok(())
}

/// With A → αA | αAβ, either α of ααAβ can own the β. The same holds in the mirror.
pub(super) fn affixes(
    Reduced { grammar, nullable, .. }: &Reduced<'_>,
    causes: &mut Causes<'_>,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let anywhere = Recursion::new(grammar, |it| 0..it.body.len());
    for (side, cause) in [(Side::Right, Cause::Prefix), (Side::Left, Cause::Suffix)] {
        let spines = Spines::new(grammar, nullable, side);
        for head in grammar.nonterminals().filter(|&it| anywhere.contains(it)) {
            let recurses = |short: Production<'_>| {
                short.nonterminals().any(|(child, _)| anywhere.are_grouped(head, child))
            };
            for (short, longer) in extensions(grammar, head, side, budget)? {
                let pattern = Suspicion { cause, productions: [short.id, longer[0]] };
                if short.body.len() < 2
                    || !recurses(short)
                    || !causes.would_be_new(&pattern.productions)
                {
                    continue;
                }
                let end = |it| Place { production: it, position: side.end(grammar, it, short) };
                let inner = grammar.symbol_at(end(short.id)).nonterminal();
                let path = match inner.filter(|&it| spines.recursion.are_grouped(head, it)) {
                    Some(inner) if inner == head => Some(Vec::new()),
                    Some(inner) => spines.path(inner, head, |_| true, budget)?,
                    None => None,
                };
                let Some(path) = path else {
                    causes.suspect(cause, pattern.productions);
                    continue;
                };
                let trees =
                    [(short.id, longer[0]), (longer[0], short.id)].map(|(outer, nested)| {
                        let path = [&[end(outer)], &path[..]].concat();
                        along(grammar, &path, &branch(grammar, nested, &[]))
                    });
                causes.offer_pattern(pattern, &trees, &longer, budget)?;
            }
        }
    }
    Ok(())
}

/// With A ⇒⁺ Aα and A ⇒⁺ βA, either can be the outer one in βAα.
pub(super) fn on_both_sides(
    Reduced { grammar, nullable, .. }: &Reduced<'_>,
    causes: &mut Causes<'_>,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let [left, right] = [Side::Left, Side::Right].map(|it| Spines::new(grammar, nullable, it));
    let is_on_both = |&it: &_| left.recursion.contains(it) && right.recursion.contains(it);
    for head in grammar.nonterminals().filter(is_on_both) {
        let is_free = |production| causes.would_be_new(&[production]);
        let Some(rightward) = right.path(head, head, is_free, budget)? else { continue };
        // Two different operators make the more telling example.
        let is_another = |it| is_free(it) && it != rightward[0].production;
        let leftward = match left.path(head, head, is_another, budget)? {
            None => left.path(head, head, is_free, budget)?,
            found => found,
        };
        let Some(leftward) = leftward else { continue };
        let operators = left.productions_of_group(head).chain(right.productions_of_group(head));
        let related: Vec<_> = operators.map(|it| it.id).collect();
        budget.spend(related.len() * 4)?;
        let productions = [leftward[0].production, rightward[0].production];
        let trees = [[&leftward[..], &rightward], [&rightward, &leftward]]
            .map(|paths| along(grammar, &paths.concat(), &leaf(head)));
        let pattern = Suspicion { cause: Cause::BothRecursive, productions };
        causes.offer_pattern(pattern, &trees, &related, budget)?;
    }
    Ok(())
}

/// On this side of a body, everything beyond a symbol must be able to vanish.
#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
    Both,
}

/// A spine is a way down one edge of a tree.
struct Spines<'r> {
    grammar: &'r Grammar,
    nullable: &'r Nullable,
    side: Side,
    recursion: Recursion,
}

impl Side {
    fn positions(self, nullable: &Nullable, body: &[Symbol]) -> Range<usize> {
        let start = || body.iter().rposition(|&it| !nullable.contains(it)).unwrap_or(0);
        match self {
            Self::Left => 0..nullable.corners(body).len(),
            Self::Right => start()..body.len(),
            Self::Both => start()..nullable.corners(body).len(),
        }
    }

    /// Tells where the symbol at this side of `short` stands in a production that extends `short`.
    fn end(self, grammar: &Grammar, production: ProductionId, short: Production<'_>) -> usize {
        match self {
            Self::Left => grammar.production(production).body.len() - short.body.len(),
            Self::Right | Self::Both => short.body.len() - 1,
        }
    }
}

impl<'r> Spines<'r> {
    fn new(grammar: &'r Grammar, nullable: &'r Nullable, side: Side) -> Self {
        let recursion = Recursion::new(grammar, |it| side.positions(nullable, it.body));
        Self { grammar, nullable, side, recursion }
    }

    /// Lists the places of `production` that lead back to its head.
    fn recursive_places(
        &self,
        production: Production<'r>,
    ) -> impl Iterator<Item = (NonterminalId, Place)> {
        let positions = self.side.positions(self.nullable, production.body);
        production.nonterminals().filter(move |(child, place)| {
            positions.contains(&place.position)
                && self.recursion.are_grouped(production.head, *child)
        })
    }

    fn productions_of_group(&self, member: NonterminalId) -> impl Iterator<Item = Production<'r>> {
        let all = self.recursion.group(member).iter().flat_map(|&it| self.grammar.alternatives(it));
        all.filter(|&it| self.recursive_places(it).next().is_some())
    }

    /// Finds a shortest way of at least one step, whose first production `may_start` it.
    fn path(
        &self,
        from: NonterminalId,
        to: NonterminalId,
        may_start: impl Fn(ProductionId) -> bool,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Place>>, Stopped> {
        let mut arrivals = FxHashMap::from_iter([(from, None)]);
        let mut queue = VecDeque::from([from]);
        while let Some(head) = queue.pop_front() {
            for production in self.grammar.alternatives(head) {
                budget.spend(4 + production.body.len())?;
                if head == from && !may_start(production.id) {
                    continue;
                }
                for (child, place) in self.recursive_places(production) {
                    if child == to {
                        let above =
                            |it: &Place| arrivals[&self.grammar.production(it.production).head];
                        let mut path: Vec<_> = std::iter::successors(Some(place), above).collect();
                        path.reverse();
                        return Ok(Some(path));
                    }
                    arrivals.entry(child).or_insert_with(|| {
                        queue.push_back(child);
                        Some(place)
                    });
                }
            }
        }
        Ok(None)
    }
}

/// Lists each alternative that others extend on `side`, with those others.
fn extensions<'g>(
    grammar: &'g Grammar,
    head: NonterminalId,
    side: Side,
    budget: &mut Budget,
) -> Result<Vec<(Production<'g>, Vec<ProductionId>)>, Stopped> {
    let inward = |production: Production<'g>| {
        let mut body = production.body.to_vec();
        if matches!(side, Side::Left) {
            body.reverse();
        }
        (body, production.id)
    };
    // Once they are sorted, the extensions of a body come right after it.
    let mut sorted: Vec<_> = grammar.alternatives(head).map(inward).collect();
    sorted.sort_unstable();
    let mut found = Vec::new();
    for (index, (short, id)) in sorted.iter().enumerate() {
        let longer = sorted[index + 1..].iter().take_while(|(body, _)| body.starts_with(short));
        let mut longer: Vec<_> = longer.map(|&(_, id)| id).collect();
        budget.spend(10 + longer.len() * (1 + short.len()))?;
        longer.sort_unstable();
        if !longer.is_empty() {
            found.push((grammar.production(*id), longer));
        }
    }
    Ok(found)
}
