//! Finds the nullable, productive, reachable and useless symbols.

use std::collections::VecDeque;
use std::sync::Arc;

use super::deferred::Deferred;
use crate::{Grammar, IdVec, NonterminalId, Production, ProductionId, Symbol};

/// Each nonterminal in a set has the round of the textbook's iteration that adds it, from 1.
type Rounds = IdVec<NonterminalId, Option<u32>>;

/// The set of the nonterminals that derive ε.
#[derive(Clone, Debug)]
pub struct Nullable {
    rounds: Arc<Rounds>,
}

/// Which nonterminals are productive, which are reachable, and which are useful.
#[derive(Clone, Debug)]
pub struct Usefulness {
    /// The start symbol, and any others that count as reachable.
    starts: Arc<[NonterminalId]>,
    productive: Deferred<Rounds>,
    reachable: Deferred<Rounds>,
    useful: Deferred<Rounds>,
}

impl Nullable {
    /// Finds the nullable nonterminals of `grammar`.
    pub fn new(grammar: &Grammar) -> Self {
        let lengths = grammar.productions().map(|it| it.body.len() as u32).collect();
        Self { rounds: rounds_upward(grammar, lengths, |_| false).into() }
    }

    /// Tells whether `symbol` derives ε, which a terminal never does.
    #[inline]
    pub fn contains(&self, symbol: impl Into<Symbol>) -> bool {
        symbol.into().nonterminal().is_some_and(|it| self.rounds[it].is_some())
    }

    /// Tells whether every one of `symbols` derives ε.
    pub fn all(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.contains(symbol))
    }

    /// Returns the symbols that can come first: all up to and including the first that is not
    /// nullable.
    pub fn corners<'b>(&self, body: &'b [Symbol]) -> &'b [Symbol] {
        body.iter().position(|&symbol| !self.contains(symbol)).map_or(body, |last| &body[..=last])
    }

    /// Returns the height of the lowest tree that derives ε.
    pub fn round(&self, nonterminal: NonterminalId) -> Option<u32> {
        self.rounds[nonterminal]
    }

    /// Returns the production at the top of the lowest tree that derives ε.
    pub fn reason<'g>(&self, grammar: &'g Grammar, head: NonterminalId) -> Option<Production<'g>> {
        let round = self.rounds[head]?;
        let is_lower = |symbol: &Symbol| {
            symbol.nonterminal().and_then(|it| self.rounds[it]).is_some_and(|it| it < round)
        };
        grammar.alternatives(head).find(|it| it.body.iter().all(is_lower))
    }
}

impl Usefulness {
    /// Judges `grammar` as it stands, where an undefined nonterminal is unproductive.
    pub fn new(grammar: &Grammar) -> Self {
        let productive = |it: &Grammar| rounds_upward(it, it.nonterminal_counts(), |_| false);
        Self::build(grammar, &[], Deferred::new(grammar, productive))
    }

    /// Tells what would still be useless once the `assumed` nonterminals had working rules.
    pub fn assuming_productive(grammar: &Grammar, assumed: impl Fn(NonterminalId) -> bool) -> Self {
        let productive = rounds_upward(grammar, grammar.nonterminal_counts(), assumed);
        Self::build(grammar, &[], Deferred::ready(productive))
    }

    /// Judges the same grammar again, with `other_starts` beside its start symbol.
    pub fn with_starts(self, grammar: &Grammar, other_starts: &[NonterminalId]) -> Self {
        Self::build(grammar, other_starts, self.productive)
    }

    fn build(
        grammar: &Grammar,
        other_starts: &[NonterminalId],
        productive: Deferred<Rounds>,
    ) -> Self {
        let starts: Arc<[_]> = [&[grammar.start()], other_starts].concat().into();
        let reachable = Deferred::new(grammar, {
            let starts = starts.clone();
            move |grammar| rounds_downward(grammar, starts.iter().copied(), |_| true)
        });
        let useful = Deferred::new(grammar, {
            let starts = starts.clone();
            let productive = productive.clone();
            let reachable = reachable.clone();
            move |grammar| {
                if productive.values().all(Option::is_some) {
                    return Rounds::clone(&reachable);
                }
                let starts = starts.iter().copied().filter(|&start| productive[start].is_some());
                rounds_downward(grammar, starts, |production| {
                    production.nonterminals().all(|(used, _)| productive[used].is_some())
                })
            }
        });
        Self { starts, productive, reachable, useful }
    }

    /// Returns the start symbol, and then any other starts.
    pub fn starts(&self) -> &[NonterminalId] {
        &self.starts
    }

    /// Tells whether `symbol` derives some string of terminals.
    pub fn is_productive(&self, symbol: impl Into<Symbol>) -> bool {
        symbol.into().nonterminal().is_none_or(|it| self.productive[it].is_some())
    }

    /// Tells whether the start symbol leads to `nonterminal`, also through unproductive
    /// alternatives.
    pub fn is_reachable(&self, nonterminal: NonterminalId) -> bool {
        self.reachable[nonterminal].is_some()
    }

    /// Tells whether `nonterminal` is part of the derivation of some sentence.
    pub fn is_useful(&self, nonterminal: NonterminalId) -> bool {
        self.useful[nonterminal].is_some()
    }

    pub(crate) fn is_useful_production(&self, production: Production<'_>) -> bool {
        self.is_useful(production.head) && production.body.iter().all(|&it| self.is_productive(it))
    }

    /// Returns the height of the lowest tree that derives a sentence.
    pub(crate) fn productive_round(&self, nonterminal: NonterminalId) -> Option<u32> {
        self.productive[nonterminal]
    }

    /// Returns the round in which `nonterminal` is reached. The start symbol is in round 1.
    pub(crate) fn reachable_round(&self, nonterminal: NonterminalId) -> Option<u32> {
        self.reachable[nonterminal]
    }
}

/// A head joins once one of its bodies has as many nonterminals that have joined as are `missing`.
fn rounds_upward(
    grammar: &Grammar,
    mut missing: IdVec<ProductionId, u32>,
    assumed: impl Fn(NonterminalId) -> bool,
) -> Rounds {
    let mut search = BreadthFirst::new(grammar);
    for head in grammar.nonterminals() {
        if grammar.alternative_ids(head).iter().any(|&it| missing[it] == 0) || assumed(head) {
            search.offer(head);
        }
    }
    while let Some(joined) = search.next() {
        for place in grammar.uses(joined) {
            missing[place.production] -= 1;
            if missing[place.production] == 0 {
                search.offer(grammar.head(place.production));
            }
        }
    }
    search.rounds
}

fn rounds_downward(
    grammar: &Grammar,
    starts: impl Iterator<Item = NonterminalId>,
    passable: impl Fn(Production<'_>) -> bool,
) -> Rounds {
    let mut search = BreadthFirst::new(grammar);
    starts.for_each(|start| search.offer(start));
    while let Some(joined) = search.next() {
        for production in grammar.alternatives(joined).filter(|&it| passable(it)) {
            production.nonterminals().for_each(|(it, _)| search.offer(it));
        }
    }
    search.rounds
}

struct BreadthFirst {
    rounds: Rounds,
    queue: VecDeque<NonterminalId>,
    /// The round of the nonterminal that was last taken from the queue.
    round: u32,
}

impl BreadthFirst {
    fn new(grammar: &Grammar) -> Self {
        Self { rounds: grammar.per_nonterminal(None), queue: VecDeque::new(), round: 0 }
    }

    #[inline]
    fn offer(&mut self, candidate: NonterminalId) {
        if self.rounds[candidate].is_none() {
            self.rounds[candidate] = Some(self.round + 1);
            self.queue.push_back(candidate);
        }
    }

    fn next(&mut self) -> Option<NonterminalId> {
        let next = self.queue.pop_front()?;
        self.round = self.rounds[next]?;
        Some(next)
    }
}
