//! A reason tells why a lookahead is in a FIRST or FOLLOW set: it is the chain of rules that puts
//! it there.

use std::cmp::Reverse;
use std::collections::hash_map::Entry;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::FxHashMap;

use super::Analysis;
use crate::{Budget, Grammar, Lookahead, NonterminalId, Place, Symbol, TerminalId};

/// This chain of rules puts a lookahead into a nonterminal's FOLLOW set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FollowReason {
    /// The steps lead from the nonterminal outward. Each place can end its production, whose head
    /// stands at the next place. At the last, the lookahead can come next; for the end of input,
    /// the last production is one of the start symbol, and the start symbol itself needs no step.
    pub steps: Vec<Place>,
    /// This symbol of the last step's production brings the lookahead. The end of input has none.
    pub follower: Option<Place>,
}

/// Finds a shortest chain of left corners from `nonterminal` down to `terminal`. Returns `None` if
/// there is none, or if the budget stops the search.
pub fn first_reason(
    grammar: &Grammar,
    analysis: &Analysis,
    nonterminal: NonterminalId,
    terminal: TerminalId,
    budget: &mut Budget,
) -> Option<Vec<Place>> {
    let mut arrivals = FxHashMap::from_iter([(nonterminal, None)]);
    let mut queue = VecDeque::from([nonterminal]);
    while let Some(head) = queue.pop_front() {
        for production in grammar.alternatives(head) {
            let corners = analysis.nullable.corners(production.body);
            budget.spend(1 + corners.len()).ok()?;
            for (position, &corner) in corners.iter().enumerate() {
                let place = Place { production: production.id, position };
                match corner {
                    _ if !analysis.lookaheads.can_start(corner, terminal.into()) => {}
                    Symbol::Nonterminal(next) => {
                        if let Entry::Vacant(arrival) = arrivals.entry(next) {
                            arrival.insert(Some(place));
                            queue.push_back(next);
                        }
                    }
                    Symbol::Terminal(_) => {
                        let up = |it: &Place| arrivals[&grammar.production(it.production).head];
                        return Some(reversed(std::iter::successors(Some(place), up)));
                    }
                }
            }
        }
    }
    None
}

/// Finds the chain that needs the shortest input before `nonterminal`. Returns `None` if there is
/// none, or if the budget stops the search before it has met one.
pub fn follow_reason(
    grammar: &Grammar,
    analysis: &Analysis,
    nonterminal: NonterminalId,
    lookahead: Lookahead,
    budget: &mut Budget,
) -> Option<FollowReason> {
    let Analysis { lookaheads, nullable, prefixes, shortest, usefulness, .. } = analysis;
    let mut arrivals: FxHashMap<NonterminalId, Option<Place>> = FxHashMap::default();
    // This is an A* search: a head's shortest prefix is a lower bound on the input that is still
    // missing.
    let estimate = |read: u64, head| read.saturating_add(prefixes.length(head).unwrap_or(u64::MAX));
    let mut queue = BinaryHeap::from([Reverse(Candidate {
        estimate: 0,
        depth: 0,
        read: 0,
        head: nonterminal,
        arrival: None,
        follower: None,
    })]);
    while let Some(Reverse(candidate)) = queue.pop() {
        let Candidate { depth, read, head, arrival, follower, .. } = candidate;
        if follower.is_some()
            || (lookahead == Lookahead::End && usefulness.starts().contains(&head))
        {
            let down = |&place: &Place| arrivals[&grammar.symbol_at(place).nonterminal()?];
            return Some(FollowReason {
                steps: reversed(std::iter::successors(arrival, down)),
                follower,
            });
        }
        let Entry::Vacant(slot) = arrivals.entry(head) else { continue };
        slot.insert(arrival);
        for &place in grammar.uses(head) {
            let production = grammar.production(place.production);
            if budget.spend(production.body.len()).is_err() {
                break;
            }
            let (before, rest) =
                (&production.body[..place.position], &production.body[place.position + 1..]);
            let follower = (nullable.corners(rest).iter())
                .position(|&symbol| lookaheads.can_start(symbol, lookahead))
                .map(|offset| Place { position: place.position + 1 + offset, ..place });
            let inherits =
                || nullable.all(rest) && lookaheads.follow(production.head).contains(lookahead);
            if usefulness.is_reachable(production.head) && (follower.is_some() || inherits()) {
                let read = read.saturating_add(shortest.length_of(before).unwrap_or(u64::MAX));
                queue.push(Reverse(Candidate {
                    estimate: estimate(read, production.head),
                    depth: depth + 1,
                    read,
                    head: production.head,
                    arrival: Some(place),
                    follower,
                }));
            }
        }
    }
    None
}

impl FollowReason {
    /// Returns symbols whose shortest sentence leads up to the nonterminal along this chain.
    pub fn prefix(
        &self,
        grammar: &Grammar,
        analysis: &Analysis,
        max_length: usize,
    ) -> Option<Vec<Symbol>> {
        let mut symbols = match self.follower {
            None => Vec::new(),
            Some(place) => {
                let head = grammar.production(place.production).head;
                analysis.prefixes.symbols(grammar, head, max_length)?
            }
        };
        for place in self.steps.iter().rev() {
            symbols.extend(&grammar.production(place.production).body[..place.position]);
        }
        Some(symbols)
    }
}

/// Candidates are ordered by their fields: the shortest input comes first, then the shortest chain.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    estimate: u64,
    depth: usize,
    arrival: Option<Place>,
    read: u64,
    head: NonterminalId,
    follower: Option<Place>,
}

fn reversed(places: impl Iterator<Item = Place>) -> Vec<Place> {
    let mut places: Vec<_> = places.collect();
    places.reverse();
    places
}
