//! The exhaustive search finds every phrase of every nonterminal, length by length.
//!
//! The grammar is binarized: productions are cut into joins of two symbols. A phrase is kept as a
//! hash and the two phrases that it joins, so it costs the same at any length. A phrase that turns
//! up twice is an ambiguity. A collision of hashes can cost a proof, but gives no false witness,
//! since every witness is checked.

use std::collections::hash_map::Entry;
use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::causes::Causes;
use super::trees::STEPS_OF_A_NODE;
use crate::graph::{Components, Graph};
use crate::ids::{Groups, define_id};
use crate::lr::Reduced;
use crate::{Budget, Grammar, Id, IdVec, Node, ProductionId, Stopped, Symbol, TerminalId, Tree};

define_id!(
    /// The symbols of the binarized grammar are ε, then each terminal, each nonterminal, and each
    /// prefix of a body.
    BinarizedSymbol
);
define_id!(JoinId);
define_id!(
    /// The first phrases are ε and the terminals, numbered like their symbols.
    PhraseId
);

const STEPS_OF_A_PHRASE: usize = 24;
const HASH_BASE: u64 = 0x9e37_79b9_7f4a_7c15;

pub(super) struct Phrases<'g> {
    grammar: &'g Grammar,
    joins: IdVec<JoinId, Join>,
    joins_of: Groups<BinarizedSymbol, JoinId>,
    /// Each symbol comes after those whose phrases of the same length it needs.
    order: Vec<BinarizedSymbol>,
    phrases: IdVec<PhraseId, Phrase>,
    /// Each length has a row, which tells where the phrases of each symbol are.
    rows: Vec<IdVec<BinarizedSymbol, Range<u32>>>,
    /// The base of the hash, to the power of each length.
    powers: Vec<u64>,
    /// The length of the longest phrase so far.
    longest: usize,
    /// A phrase first turned up twice at this length.
    first_repeat: Option<usize>,
}

/// A join splits the first `read` symbols of a body into those before the last of them and that
/// last one.
#[derive(Clone, Copy)]
struct Join {
    production: ProductionId,
    read: usize,
    symbols: [BinarizedSymbol; 2],
}

#[derive(Clone, Copy)]
struct Phrase {
    hash: u64,
    join: JoinId,
    halves: [PhraseId; 2],
}

impl<'g> Phrases<'g> {
    pub(super) fn new(Reduced { grammar, nullable, .. }: &'g Reduced<'g>) -> Self {
        let (empty, atoms) = (BinarizedSymbol::new(0), 1 + grammar.terminals().len());
        let binarized = |symbol: Symbol| match symbol {
            Symbol::Terminal(terminal) => BinarizedSymbol::new(1 + terminal.index()),
            Symbol::Nonterminal(nonterminal) => BinarizedSymbol::new(atoms + nonterminal.index()),
        };
        let mut is_nullable: IdVec<BinarizedSymbol, bool> =
            (0..atoms).map(|index| index == 0).collect();
        for nonterminal in grammar.nonterminals() {
            is_nullable.push(nullable.contains(nonterminal));
        }

        let (mut joins, mut owners, mut needs) = (IdVec::default(), Vec::new(), Vec::new());
        for production in grammar.productions() {
            let symbol_at =
                |position| production.body.get(position).map_or(empty, |&it| binarized(it));
            let (mut left, length) = (symbol_at(0), production.body.len().max(2));
            for read in 2..=length {
                let right = symbol_at(read - 1);
                let whole = match read == length {
                    true => binarized(production.head.into()),
                    false => is_nullable.push(is_nullable[left] && is_nullable[right]),
                };
                let join = Join { production: production.id, read, symbols: [left, right] };
                owners.push((whole, joins.push(join)));
                if is_nullable[right] {
                    needs.push((whole, left));
                }
                if is_nullable[left] {
                    needs.push((whole, right));
                }
                left = whole;
            }
        }
        let components = Components::new(&Graph::new(is_nullable.len(), &needs));
        let atom = |index: usize| Phrase {
            hash: if index == 0 { 0 } else { FxBuildHasher.hash_one(index) },
            join: JoinId::new(0),
            halves: [PhraseId::new(0); 2],
        };
        Self {
            grammar,
            joins,
            joins_of: Groups::new(is_nullable.len(), &owners),
            order: components
                .bottom_up()
                .flatten()
                .copied()
                .filter(|it| it.index() >= atoms)
                .collect(),
            phrases: (0..atoms).map(atom).collect(),
            rows: Vec::new(),
            powers: vec![1],
            longest: 1,
            // A cycle repeats phrases of any length, and leaves no order to find them in.
            first_repeat: (needs.iter())
                .any(|&(whole, symbol)| components.of[whole] == components.of[symbol])
                .then_some(0),
        }
    }

    /// Returns a length such that no phrase of fewer terminals has two trees.
    pub(super) fn clear_below(&self) -> usize {
        self.first_repeat.unwrap_or(self.powers.len() - 1)
    }

    /// Tells whether every phrase has been found: no two can be joined into one as long as the
    /// next.
    pub(super) fn is_exhausted(&self) -> bool {
        self.rows.len() > 2 * self.longest
    }

    pub(super) fn has_repeat(&self) -> bool {
        self.first_repeat.is_some()
    }

    /// Finds the phrases of the next length. After a failure it must not be called again.
    pub(super) fn lengthen(
        &mut self,
        causes: &mut Causes<'_>,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let length = self.rows.len();
        budget.spend(self.joins_of.len() * 8)?;
        let is_atom = |index| match length {
            0 => index == 0,
            _ => length == 1 && (1..=self.grammar.terminals().len()).contains(&index),
        };
        let range = |index| if is_atom(index) { index as u32..index as u32 + 1 } else { 0..0 };
        self.rows.push((0..self.joins_of.len()).map(range).collect());
        for index in 0..self.order.len() {
            let (symbol, first) = (self.order[index], self.phrases.len() as u32);
            self.fill(symbol, length, causes, budget)?;
            self.rows[length][symbol] = first..self.phrases.len() as u32;
            if !self.rows[length][symbol].is_empty() {
                self.longest = self.longest.max(length);
            }
        }
        self.powers.push(self.powers[length].wrapping_mul(HASH_BASE));
        Ok(())
    }

    fn fill(
        &mut self,
        symbol: BinarizedSymbol,
        length: usize,
        causes: &mut Causes<'_>,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let mut seen = FxHashMap::default();
        for index in 0..self.joins_of[symbol].len() {
            let join = self.joins_of[symbol][index];
            let [left, right] = self.joins[join].symbols;
            budget.spend(2 + length * 2)?;
            for split in 0..=length {
                let lefts = self.rows[split][left].clone();
                let rights = self.rows[length - split][right].clone();
                if rights.is_empty() {
                    continue;
                }
                for halves in lefts.flat_map(|one| rights.clone().map(move |other| [one, other])) {
                    budget.spend(STEPS_OF_A_PHRASE)?;
                    let halves = halves.map(|it| PhraseId::new(it as usize));
                    let [front, back] = halves.map(|it| self.phrases[it].hash);
                    let hash = front.wrapping_mul(self.powers[length - split]).wrapping_add(back);
                    let phrase = Phrase { hash, join, halves };
                    match seen.entry(hash) {
                        Entry::Vacant(slot) => _ = slot.insert(self.phrases.push(phrase)),
                        Entry::Occupied(earlier) => {
                            self.first_repeat.get_or_insert(length);
                            self.report([self.phrases[*earlier.get()], phrase], causes, budget)?;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn report(
        &self,
        twins: [Phrase; 2],
        causes: &mut Causes<'_>,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        if causes.would_be_new(&twins.map(|it| self.joins[it.join].production)) {
            causes.offer(&[self.tree(twins[0], budget)?, self.tree(twins[1], budget)?], budget)?;
        }
        Ok(())
    }

    /// Builds the tree of the phrase's whole production, with leaves for what it has not read.
    fn tree(&self, top: Phrase, budget: &mut Budget) -> Result<Tree, Stopped> {
        let Join { production, read, .. } = self.joins[top.join];
        let mut nodes = vec![Node::Branch(production)];
        let mut pending = vec![top.halves[1], top.halves[0]];
        while let Some(id) = pending.pop() {
            budget.spend(STEPS_OF_A_NODE)?;
            if id.index() <= self.grammar.terminals().len() {
                let terminal = id.index().checked_sub(1).map(TerminalId::new);
                nodes.extend(terminal.map(|it| Node::Leaf(it.into())));
                continue;
            }
            let Phrase { join, halves: [front, back], .. } = self.phrases[id];
            let Join { production, read, .. } = self.joins[join];
            if read >= self.grammar.production(production).body.len() {
                nodes.push(Node::Branch(production));
            }
            pending.extend([back, front]);
        }
        let unread = self.grammar.production(production).body.iter().skip(read);
        nodes.extend(unread.copied().map(Node::Leaf));
        Ok(Tree { nodes })
    }
}
