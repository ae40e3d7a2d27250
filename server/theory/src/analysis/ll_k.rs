//! Finds FIRSTₖ, FOLLOWₖ and the LL(k) table, over the useful productions.
//!
//! A strong LL(k) parser picks an alternative by FOLLOWₖ of its head. Where that is not enough, an
//! LL(k) parser may still tell by what can follow in the place where it is, which is a *context*.
//! That is the construction in Aho and Ullman's "The theory of parsing, translation, and
//! compiling" (1972).

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::Usefulness;
use crate::{
    Budget, Grammar, IdVec, NonterminalId, Production, ProductionId, Stopped, Symbol, TerminalId,
};

/// A string of at most k terminals. Nothing comes after one that is shorter.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LookaheadString(SmallVec<[TerminalId; 4]>);

type Strings = BTreeSet<LookaheadString>;

/// The FIRSTₖ and FOLLOWₖ set of each nonterminal.
#[derive(Clone, Debug)]
pub struct LlSets<'g> {
    grammar: &'g Grammar,
    usefulness: Usefulness,
    k: usize,
    first: IdVec<NonterminalId, Strings>,
    follow: IdVec<NonterminalId, Strings>,
}

/// One row of an LL(k) table.
#[derive(Clone, Debug)]
pub struct LlRow {
    /// The row chooses between the alternatives of this nonterminal.
    pub head: NonterminalId,
    /// The row holds where just these strings can follow. Without them it holds everywhere.
    pub context: Option<BTreeSet<LookaheadString>>,
    /// More than one production in a cell is a conflict.
    pub cells: BTreeMap<LookaheadString, Vec<ProductionId>>,
}

/// Putting a string into a set takes about this many steps.
const STEPS_OF_A_STRING: usize = 8;

impl LookaheadString {
    /// Returns the terminals in order.
    pub fn terminals(&self) -> &[TerminalId] {
        &self.0
    }
}

impl LlRow {
    /// Tells whether some cell holds more than one production.
    pub fn has_conflict(&self) -> bool {
        self.cells.values().any(|it| it.len() > 1)
    }
}

impl<'g> LlSets<'g> {
    /// Computes the sets for `k` terminals of lookahead. They can grow exponentially with `k`.
    pub fn new(
        grammar: &'g Grammar,
        usefulness: &Usefulness,
        k: usize,
        budget: &mut Budget,
    ) -> Result<Self, Stopped> {
        let none = grammar.per_nonterminal(Strings::new());
        let usefulness = usefulness.clone();
        let mut sets = Self { grammar, usefulness, k, first: none.clone(), follow: none };
        sets.find_first(budget)?;
        sets.find_follow(budget)?;
        Ok(sets)
    }

    /// Returns FIRSTₖ, which holds the empty string if the nonterminal is nullable.
    pub fn first(&self, nonterminal: NonterminalId) -> &BTreeSet<LookaheadString> {
        &self.first[nonterminal]
    }

    /// Returns FOLLOWₖ. The input ends after a member that is shorter than k.
    pub fn follow(&self, nonterminal: NonterminalId) -> &BTreeSet<LookaheadString> {
        &self.follow[nonterminal]
    }

    /// Gives each useful nonterminal one row, or one for each context where the one would have a
    /// conflict. The grammar is LL(k) if no row has a conflict, and strong LL(k) if besides none has
    /// a context.
    pub fn table(&self, budget: &mut Budget) -> Result<Vec<LlRow>, Stopped> {
        let (mut rows, mut needs_context) = (Vec::new(), self.grammar.per_nonterminal(false));
        for head in self.grammar.nonterminals().filter(|&it| self.usefulness.is_useful(it)) {
            let row = self.row(head, &self.follow[head], budget)?;
            match row.has_conflict() {
                true => needs_context[head] = true,
                false => rows.push(row),
            }
        }
        if needs_context.values().any(|&it| it) {
            for (head, context) in self.contexts(budget)? {
                if needs_context[head] {
                    let row = self.row(head, &context, budget)?;
                    rows.push(LlRow { context: Some(context), ..row });
                }
            }
        }
        rows.sort_by_key(|it| it.head);
        Ok(rows)
    }

    fn find_first(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        let useful = self.grammar.productions().filter(|&it| self.is_useful(it));
        let mut pending: IndexSet<_, FxBuildHasher> = useful.map(|it| it.id).collect();
        while let Some(id) = pending.pop() {
            let Production { head, body, .. } = self.grammar.production(id);
            let (known, found) = (self.first[head].len(), self.first_of(body, &end(), budget)?);
            self.first[head].extend(found);
            if self.first[head].len() > known {
                let users = self.grammar.uses(head).iter().map(|it| it.production);
                pending.extend(users.filter(|&it| self.is_useful(self.grammar.production(it))));
            }
        }
        Ok(())
    }

    fn find_follow(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        let mut pending = Vec::from_iter(self.outermost_contexts());
        while let Some((head, mut new)) = pending.pop() {
            new.retain(|it| !self.follow[head].contains(it));
            if !new.is_empty() {
                pending.extend(self.contexts_within(head, &new, budget)?);
                self.follow[head].extend(new);
            }
        }
        Ok(())
    }

    /// The input ends after each start symbol.
    fn outermost_contexts(&self) -> impl Iterator<Item = (NonterminalId, Strings)> {
        self.usefulness.starts().iter().map(|&start| (start, end()))
    }

    fn contexts(&self, budget: &mut Budget) -> Result<Vec<(NonterminalId, Strings)>, Stopped> {
        let mut contexts = IndexSet::<_, FxBuildHasher>::from_iter(self.outermost_contexts());
        let mut done = 0;
        while let Some((head, context)) = contexts.get_index(done) {
            let inner = self.contexts_within(*head, context, budget)?;
            contexts.extend(inner);
            done += 1;
        }
        Ok(contexts.into_iter().collect())
    }

    /// Lists each nonterminal in the bodies of `head`, with what follows it when `after` follows
    /// `head`.
    fn contexts_within(
        &self,
        head: NonterminalId,
        after: &Strings,
        budget: &mut Budget,
    ) -> Result<Vec<(NonterminalId, Strings)>, Stopped> {
        let mut contexts = Vec::new();
        for production in self.grammar.alternatives(head).filter(|&it| self.is_useful(it)) {
            budget.spend(1)?;
            for (inner, place) in production.nonterminals() {
                let rest = &production.body[place.position + 1..];
                contexts.push((inner, self.first_of(rest, after, budget)?));
            }
        }
        Ok(contexts)
    }

    fn row(
        &self,
        head: NonterminalId,
        after: &Strings,
        budget: &mut Budget,
    ) -> Result<LlRow, Stopped> {
        let mut cells = BTreeMap::<_, Vec<_>>::new();
        for production in self.grammar.alternatives(head).filter(|&it| self.is_useful(it)) {
            for string in self.first_of(production.body, after, budget)? {
                cells.entry(string).or_default().push(production.id);
            }
        }
        Ok(LlRow { head, context: None, cells })
    }

    /// Returns the first k terminals of what `symbols` derive with one of `after` behind it.
    fn first_of(
        &self,
        symbols: &[Symbol],
        after: &Strings,
        budget: &mut Budget,
    ) -> Result<Strings, Stopped> {
        let (mut full, mut short) = (Strings::new(), end());
        for &symbol in symbols {
            let only;
            let next = match symbol {
                Symbol::Nonterminal(it) => &self.first[it],
                Symbol::Terminal(it) => {
                    only = Strings::from([LookaheadString(SmallVec::from_slice(&[it]))]);
                    &only
                }
            };
            let longer = self.joined(&short, next, budget)?.into_iter();
            let (done, rest): (Strings, _) = longer.partition(|it| it.0.len() == self.k);
            full.extend(done);
            short = rest;
            if short.is_empty() {
                break;
            }
        }
        full.extend(self.joined(&short, after, budget)?);
        Ok(full)
    }

    fn joined(
        &self,
        starts: &Strings,
        ends: &Strings,
        budget: &mut Budget,
    ) -> Result<Strings, Stopped> {
        budget.spend((1 + starts.len()).saturating_mul(1 + ends.len() * STEPS_OF_A_STRING))?;
        let pairs = starts.iter().flat_map(|start| ends.iter().map(move |end| (start, end)));
        let join = |(start, end): (&LookaheadString, &LookaheadString)| {
            LookaheadString(start.0.iter().chain(&end.0).take(self.k).copied().collect())
        };
        Ok(pairs.map(join).collect())
    }

    fn is_useful(&self, production: Production<'_>) -> bool {
        self.usefulness.is_useful_production(production)
    }
}

/// Returns the set that holds just the empty string.
fn end() -> Strings {
    Strings::from([LookaheadString::default()])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::Analysis;
    use crate::lr::Reduced;
    use crate::sentences::{Parser, ShortestSentences};
    use crate::testing::{grammar, random_grammars, show};
    use crate::{Node, Tree};

    fn table(grammar: &Grammar, k: usize) -> Vec<LlRow> {
        let budget = &mut Budget::new(u64::MAX);
        LlSets::new(grammar, &Usefulness::new(grammar), k, budget).unwrap().table(budget).unwrap()
    }

    /// The stack and the lookahead of a predictive parser.
    type Situation = (Vec<Symbol>, Vec<Symbol>);

    /// Lists each choice in the tree, with the production that was taken.
    fn choices(grammar: &Grammar, tree: &Tree) -> Vec<(Situation, ProductionId)> {
        let (mut stack, mut read) = (vec![Symbol::from(grammar.start())], 0);
        let mut choices = Vec::new();
        for &node in &tree.nodes {
            let before = stack.clone();
            stack.pop();
            match node {
                Node::Leaf(_) => read += 1,
                Node::Branch(id) => {
                    choices.push(((before, tree.leaves().skip(read).take(2).collect()), id));
                    stack.extend(grammar.production(id).body.iter().rev());
                }
            }
        }
        choices
    }

    #[test]
    fn the_table_has_every_choice_of_a_derivation_and_a_conflict_where_two_clash() {
        for grammar in random_grammars(1).take(300) {
            let (rows, budget) = (table(&grammar, 2), &mut Budget::new(u64::MAX));
            let (parser, mut taken) = (Parser::new(&grammar), BTreeMap::new());
            let mut sentences = ShortestSentences::new(&grammar, 4);
            while let Some(sentence) = sentences.next(budget).unwrap() {
                let trees = parser.parse(&sentence, budget).unwrap().trees(2, budget).unwrap();
                for (situation, id) in trees.iter().flat_map(|it| choices(&grammar, it)) {
                    let ahead = situation.1.iter().filter_map(|it| it.terminal()).collect();
                    let (ahead, other) =
                        (LookaheadString(ahead), *taken.entry(situation).or_insert(id));
                    let mut cells = rows.iter().filter_map(|it| it.cells.get(&ahead));
                    let has_both = cells.any(|it| it.contains(&id) && it.contains(&other));
                    assert!(has_both, "{}", show(&grammar));
                }
            }
        }
    }

    #[test]
    fn one_terminal_of_lookahead_gives_the_ll1_conflicts() {
        for whole in random_grammars(2).take(500) {
            let grammar = Reduced::new(&whole).grammar;
            let (rows, lookaheads) = (table(&whole, 1), Analysis::new(&grammar).lookaheads);
            for head in grammar.nonterminals() {
                let has_conflict = rows.iter().any(|it| it.head == head && it.has_conflict());
                assert_eq!(
                    has_conflict,
                    lookaheads.has_conflict(&grammar, head),
                    "{}",
                    show(&whole)
                );
            }
        }
    }

    #[test]
    fn contexts_tell_apart_what_follow_does_not() {
        let rows = table(&grammar("S -> a A a a | b A b a\nA -> b | ε"), 2);
        let found: Vec<_> =
            rows.iter().map(|it| (it.context.is_some(), it.has_conflict())).collect();
        assert_eq!(found, [(false, false), (true, false), (true, false)]);
    }
}
