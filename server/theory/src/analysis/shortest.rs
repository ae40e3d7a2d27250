//! Finds the shortest sentence of each nonterminal, and the shortest input that leads
//! up to it.
//!
//! Lengths saturate, since 200 rules can have a shortest sentence of 2²⁰⁰ terminals.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::marker::PhantomData;

use super::Usefulness;
use super::deferred::Deferred;
use crate::{Grammar, Id, IdVec, NonterminalId, Place, ProductionId, Symbol, TerminalId};

/// A shortest sentence of each productive nonterminal.
#[derive(Clone, Debug)]
pub struct Shortest {
    best: Deferred<Bests>,
}

type Bests = IdVec<NonterminalId, Option<Best>>;

#[derive(Clone, Copy, Debug)]
struct Best {
    length: u64,
    production: ProductionId,
    /// The first production on the way down that does more than pass one nonterminal on.
    /// Spelling jumps there, so that it takes time by the sentence's length and not by the tree's
    /// height.
    shortcut: ProductionId,
}

/// This holds, for each nonterminal A, a shortest terminal string u with S ⇒* uAγ.
#[derive(Clone, Debug)]
pub struct Prefixes {
    best: Deferred<IdVec<NonterminalId, Option<Prefix>>>,
}

#[derive(Clone, Copy, Debug)]
struct Prefix {
    length: u64,
    /// The last place on the way from the start symbol that has terminals to its left.
    last_growth: Option<Place>,
}

/// It yields the least length first, and then the least id. As one number, the two compare without a
/// branch.
struct Queue<I>(BinaryHeap<Reverse<u128>>, PhantomData<I>);

impl Shortest {
    /// Finds the sentences of `grammar`.
    pub fn new(grammar: &Grammar) -> Self {
        Self { best: Deferred::new(grammar, shortest_sentences) }
    }

    /// Returns the length of the symbol's shortest sentence, or `None` if it is unproductive.
    #[inline]
    pub fn length(&self, symbol: impl Into<Symbol>) -> Option<u64> {
        length_in(&self.best, symbol.into())
    }

    /// Returns the length of the shortest sentence of `symbols`, or `None` if one is unproductive.
    pub fn length_of(&self, symbols: &[Symbol]) -> Option<u64> {
        total_length_in(&self.best, symbols)
    }

    /// Returns the top of a shortest sentence's tree. Following these productions always ends.
    pub fn production(&self, nonterminal: NonterminalId) -> Option<ProductionId> {
        Some(self.best[nonterminal]?.production)
    }

    /// Spells a shortest sentence of `symbols`, unless there is none of at most `max_length`
    /// terminals.
    pub fn sentence(
        &self,
        grammar: &Grammar,
        symbols: &[Symbol],
        max_length: usize,
    ) -> Option<Vec<TerminalId>> {
        self.length_of(symbols).filter(|&length| length <= max_length as u64)?;
        let mut sentence = Vec::new();
        let mut pending: Vec<Symbol> = symbols.iter().rev().copied().collect();
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(terminal) => sentence.push(terminal),
                Symbol::Nonterminal(nonterminal) => {
                    let best = self.best[nonterminal]?;
                    if best.length > 0 {
                        pending.extend(grammar.production(best.shortcut).body.iter().rev());
                    }
                }
            }
        }
        Some(sentence)
    }
}

impl Prefixes {
    /// Finds the prefixes of `grammar`.
    pub fn new(grammar: &Grammar, shortest: &Shortest, usefulness: &Usefulness) -> Self {
        let shortest = shortest.clone();
        let starts = usefulness.starts().to_vec();
        let find = move |grammar: &Grammar| shortest_prefixes(grammar, &shortest, &starts);
        Self { best: Deferred::new(grammar, find) }
    }

    /// Returns the length of the prefix, or `None` where no input leads to the nonterminal.
    pub fn length(&self, nonterminal: NonterminalId) -> Option<u64> {
        Some(self.best[nonterminal]?.length)
    }

    /// Returns symbols whose shortest sentence is the prefix, unless that is longer than
    /// `max_length`.
    pub fn symbols(
        &self,
        grammar: &Grammar,
        nonterminal: NonterminalId,
        max_length: usize,
    ) -> Option<Vec<Symbol>> {
        let mut prefix = self.best[nonterminal].filter(|it| it.length <= max_length as u64)?;
        let mut reversed = Vec::new();
        while let Some(place) = prefix.last_growth {
            let production = grammar.production(place.production);
            reversed.extend(production.body[..place.position].iter().rev());
            prefix = self.best[production.head]?;
        }
        reversed.reverse();
        Some(reversed)
    }
}

/// Follows Knuth's "A generalization of Dijkstra's algorithm" (1977).
///
/// A body is never shorter than any of its symbols, so the least length in the queue is final.
fn shortest_sentences(grammar: &Grammar) -> Bests {
    let mut best: Bests = grammar.per_nonterminal(None);
    let mut missing = grammar.nonterminal_counts();
    let mut ready: Vec<_> = missing.ids().filter(|&id| missing[id] == 0).collect();
    let mut offered = grammar.per_nonterminal(None);
    let mut queue = Queue::new();
    loop {
        for production in ready.drain(..).map(|id| grammar.production(id)) {
            let length = total_length_in(&best, production.body).unwrap_or(u64::MAX);
            if offered[production.head].is_none_or(|earlier| length < earlier) {
                offered[production.head] = Some(length);
                queue.push(length, production.id);
            }
        }
        let Some((length, id)) = queue.pop() else { return best };
        let production = grammar.production(id);
        if best[production.head].is_some() {
            continue;
        }
        let shortcut = (production.nonterminals())
            .filter_map(|(child, _)| best[child])
            .find(|child| child.length == length)
            .map_or(id, |child| child.shortcut);
        best[production.head] = Some(Best { length, production: id, shortcut });
        for place in grammar.uses(production.head) {
            missing[place.production] -= 1;
            if missing[place.production] == 0 {
                ready.push(place.production);
            }
        }
    }
}

/// Follows Dijkstra's algorithm, from the start symbols down.
fn shortest_prefixes(
    grammar: &Grammar,
    shortest: &Shortest,
    starts: &[NonterminalId],
) -> IdVec<NonterminalId, Option<Prefix>> {
    let mut best: IdVec<_, Option<Prefix>> = grammar.per_nonterminal(None);
    let mut queue = Queue::new();
    for &start in starts {
        best[start] = Some(Prefix { length: 0, last_growth: None });
        queue.push(0, start);
    }
    while let Some((length, head)) = queue.pop() {
        let Some(of_head) = best[head].filter(|it| it.length == length) else { continue };
        for production in grammar.alternatives(head) {
            let mut prefix = of_head;
            for (position, &symbol) in production.body.iter().enumerate() {
                if prefix.length > length {
                    prefix.last_growth = Some(Place { production: production.id, position });
                }
                if let Symbol::Nonterminal(next) = symbol
                    && best[next].is_none_or(|earlier| prefix.length < earlier.length)
                {
                    best[next] = Some(prefix);
                    queue.push(prefix.length, next);
                }
                let Some(more) = shortest.length(symbol) else { break };
                prefix.length = prefix.length.saturating_add(more);
            }
        }
    }
    best
}

#[inline]
fn length_in(best: &Bests, symbol: Symbol) -> Option<u64> {
    match symbol {
        Symbol::Terminal(_) => Some(1),
        Symbol::Nonterminal(nonterminal) => Some(best[nonterminal]?.length),
    }
}

fn total_length_in(best: &Bests, symbols: &[Symbol]) -> Option<u64> {
    symbols.iter().try_fold(0u64, |sum, &symbol| Some(sum.saturating_add(length_in(best, symbol)?)))
}

impl<I: Id> Queue<I> {
    fn new() -> Self {
        Self(BinaryHeap::new(), PhantomData)
    }

    fn push(&mut self, length: u64, id: I) {
        self.0.push(Reverse(u128::from(length) << 64 | id.index() as u128));
    }

    fn pop(&mut self) -> Option<(u64, I)> {
        let Reverse(entry) = self.0.pop()?;
        Some(((entry >> 64) as u64, I::new(entry as u64 as usize)))
    }
}
