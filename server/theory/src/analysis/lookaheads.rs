//! Finds FIRST, FOLLOW, predict sets and LL(1) conflicts, over the sentential forms of
//! the grammar.

use std::borrow::Cow;

use super::deferred::Deferred;
use super::{Nullable, Usefulness};
use crate::graph::{Graph, close_sets};
use crate::{
    Grammar, IdVec, Lookahead, NonterminalId, Production, Symbol, TerminalId, TerminalSet,
};

type Sets = IdVec<NonterminalId, TerminalSet>;

/// The FIRST and FOLLOW set of each nonterminal.
#[derive(Clone, Debug)]
pub struct Lookaheads {
    nullable: Nullable,
    first: Deferred<Sets>,
    follow: Deferred<Sets>,
}

impl Lookaheads {
    /// Computes each kind of set as the closure of one graph, so nothing is iterated to a fixed
    /// point.
    pub fn new(grammar: &Grammar, nullable: &Nullable, usefulness: &Usefulness) -> Self {
        let first = Deferred::new(grammar, {
            let nullable = nullable.clone();
            move |grammar| first_sets(grammar, &nullable)
        });
        let follow = Deferred::new(grammar, {
            let (nullable, usefulness, first) =
                (nullable.clone(), usefulness.clone(), first.clone());
            move |grammar| follow_sets(grammar, &nullable, &usefulness, &first)
        });
        Self { nullable: nullable.clone(), first, follow }
    }

    /// Returns the FIRST set. It holds terminals only; [`Nullable`] tells whether ε belongs with
    /// them.
    pub fn first(&self, nonterminal: NonterminalId) -> &TerminalSet {
        &self.first[nonterminal]
    }

    /// Returns the FOLLOW set, which is empty for an unreachable nonterminal.
    pub fn follow(&self, nonterminal: NonterminalId) -> &TerminalSet {
        &self.follow[nonterminal]
    }

    /// Returns the terminals that can start what `symbols` derive.
    pub fn first_of(&self, symbols: &[Symbol]) -> Cow<'_, TerminalSet> {
        match self.nullable.corners(symbols) {
            [Symbol::Nonterminal(only)] => Cow::Borrowed(&self.first[*only]),
            corners => {
                let mut first = TerminalSet::default();
                corners.iter().for_each(|&corner| add_first(&self.first, corner, &mut first));
                Cow::Owned(first)
            }
        }
    }

    /// Tells whether `lookahead` can start what `symbol` derives.
    pub fn can_start(&self, symbol: Symbol, lookahead: Lookahead) -> bool {
        match symbol {
            Symbol::Terminal(terminal) => lookahead == terminal.into(),
            Symbol::Nonterminal(nonterminal) => self.first[nonterminal].contains(lookahead),
        }
    }

    /// Returns the lookaheads on which an LL(1) parser picks `production`.
    pub fn predict(&self, production: Production<'_>) -> Cow<'_, TerminalSet> {
        let mut predict = self.first_of(production.body);
        if self.nullable.all(production.body) {
            predict.to_mut().union_with(self.follow(production.head));
        }
        predict
    }

    /// Tells whether some lookahead predicts more than one alternative of `head`.
    pub fn has_conflict(&self, grammar: &Grammar, head: NonterminalId) -> bool {
        self.first_conflicting(grammar, head).is_some()
    }

    /// Finds the first alternative whose predict set overlaps that of an earlier one.
    pub fn first_conflicting<'g>(
        &self,
        grammar: &'g Grammar,
        head: NonterminalId,
    ) -> Option<Production<'g>> {
        let mut alternatives = grammar.alternatives(head);
        let (last, mut seen) = (alternatives.next_back()?, Cow::<TerminalSet>::default());
        for production in alternatives {
            // Most alternatives of a lexicon start with a terminal, and need no set of their own.
            if let Some(&Symbol::Terminal(terminal)) = production.body.first() {
                if seen.contains(terminal) {
                    return Some(production);
                }
                seen.to_mut().insert(terminal);
                continue;
            }
            let predict = self.predict(production);
            if seen.is_empty() {
                seen = predict;
            } else if seen.is_disjoint(&predict) {
                seen.to_mut().union_with(&predict);
            } else {
                return Some(production);
            }
        }
        (!seen.is_empty() && !seen.is_disjoint(&self.predict(last))).then_some(last)
    }

    /// Returns the lookaheads that predict more than one alternative of `head`.
    pub fn conflicts(&self, grammar: &Grammar, head: NonterminalId) -> TerminalSet {
        in_several(grammar.alternatives(head).map(|it| self.predict(it)))
    }

    /// Returns the terminals that can start more than one alternative of `head`.
    pub(crate) fn common_firsts(&self, grammar: &Grammar, head: NonterminalId) -> TerminalSet {
        in_several(grammar.alternatives(head).map(|it| self.first_of(it.body)))
    }

    /// Finds what can come right after `terminal` in a sentential form.
    pub fn follow_of_terminal(
        &self,
        grammar: &Grammar,
        usefulness: &Usefulness,
        terminal: TerminalId,
    ) -> TerminalSet {
        let mut follow = TerminalSet::default();
        for production in grammar.productions().filter(|it| usefulness.is_reachable(it.head)) {
            for position in 0..production.body.len() {
                if production.body[position] == terminal.into() {
                    let rest = Production { body: &production.body[position + 1..], ..production };
                    follow.union_with(&self.predict(rest));
                }
            }
        }
        follow
    }
}

fn in_several<'s>(sets: impl Iterator<Item = Cow<'s, TerminalSet>>) -> TerminalSet {
    let (mut seen, mut repeated) = (TerminalSet::default(), TerminalSet::default());
    for set in sets {
        repeated.union_with(&seen.intersection(&set));
        seen.union_with(&set);
    }
    repeated
}

fn first_sets(grammar: &Grammar, nullable: &Nullable) -> Sets {
    let mut first = grammar.per_nonterminal(TerminalSet::default());
    let mut starts_with = Vec::new();
    for production in grammar.productions() {
        for &corner in nullable.corners(production.body) {
            match corner {
                Symbol::Terminal(terminal) => first[production.head].insert(terminal),
                Symbol::Nonterminal(corner) => starts_with.push((production.head, corner)),
            }
        }
    }
    close_sets(&Graph::new(first.len(), &starts_with), &mut first);
    first
}

fn follow_sets(
    grammar: &Grammar,
    nullable: &Nullable,
    usefulness: &Usefulness,
    first: &Sets,
) -> Sets {
    let mut follow = grammar.per_nonterminal(TerminalSet::default());
    usefulness.starts().iter().for_each(|&start| follow[start].insert(Lookahead::End));
    let mut inherits = Vec::new();
    for production in grammar.productions().filter(|it| usefulness.is_reachable(it.head)) {
        // To the right stand some nullable symbols, and then perhaps one that is not nullable.
        let (mut first_of_nullables, mut non_nullable) = (TerminalSet::default(), None);
        for &symbol in production.body.iter().rev() {
            if let Symbol::Nonterminal(nonterminal) = symbol {
                follow[nonterminal].union_with(&first_of_nullables);
                match non_nullable {
                    Some(non_nullable) => add_first(first, non_nullable, &mut follow[nonterminal]),
                    None => inherits.push((nonterminal, production.head)),
                }
            }
            if nullable.contains(symbol) {
                add_first(first, symbol, &mut first_of_nullables);
            } else {
                (first_of_nullables, non_nullable) = (TerminalSet::default(), Some(symbol));
            }
        }
    }
    close_sets(&Graph::new(follow.len(), &inherits), &mut follow);
    follow
}

fn add_first(first: &Sets, symbol: Symbol, set: &mut TerminalSet) {
    match symbol {
        Symbol::Terminal(terminal) => set.insert(terminal),
        Symbol::Nonterminal(nonterminal) => set.union_with(&first[nonterminal]),
    }
}
