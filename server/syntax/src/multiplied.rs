//! The grammar that Lark builds its LALR(1) table from.
//!
//! Lark multiplies groups, options and counts out into plain alternatives, and merges those that
//! become equal. `x+` is a left-recursive list, and `x*` is that list or nothing:
//!
//! ```text
//! call: "pub"? NAME arg*     call: "pub" NAME list | "pub" NAME | NAME list | NAME
//!                            list: arg | list arg
//! ```
//!
//! So its parser need not choose early, and it has other conflicts than the file's own grammar.

use cfg_base::limits::MAX_MULTIPLIED_SYMBOLS;
use cfg_theory::{
    Grammar, GrammarBuilder, Id, IdVec, Node, NonterminalId, Production, ProductionId, Symbol, Tree,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Source;
use crate::ast::Count;

/// It has the symbols of the file's grammar, in which the helper `x*` stands for the list.
pub struct Multiplied {
    pub grammar: Grammar,
    pub origins: IdVec<ProductionId, Derivation>,
}

/// How a production comes from one of the file's.
pub struct Derivation {
    pub production: ProductionId,
    /// The position in that production that each symbol of the body comes from.
    pub positions: Vec<usize>,
    pub priority: i64,
    steps: Vec<Step>,
}

/// A part of the file's own tree, in preorder.
#[derive(Clone, Copy)]
enum Step {
    Branch(ProductionId),
    /// The subtree of the next symbol of the body.
    Child(Symbol),
    /// The list that comes next stands for this `x+`, so its first round is one of that helper's.
    FirstRoundOf(NonterminalId),
}

/// One way to write something out. Each step comes with its position in the production.
type Way = Vec<(Step, usize)>;

struct Multiplier<'s> {
    source: &'s Source,
    builder: GrammarBuilder,
    origins: IdVec<ProductionId, Derivation>,
    /// The ways to write out each helper.
    ways: FxHashMap<NonterminalId, Vec<Way>>,
    /// The helpers that keep rules of their own.
    stays: FxHashSet<NonterminalId>,
    /// The symbols that may still be written.
    room: usize,
}

impl Multiplied {
    /// From this count on, Lark gives `x~n` rules of its own, and does not write it out.
    pub(crate) const FIRST_COUNT_WITH_RULES: u32 = 50;

    /// Returns `None` past the limit.
    pub(crate) fn new(source: &Source) -> Option<Self> {
        let Source { grammar, ast, map, .. } = source;
        let mut multiplier = Multiplier {
            source,
            builder: grammar.rebuild(),
            origins: IdVec::default(),
            ways: FxHashMap::default(),
            stays: large_counts(source),
            room: MAX_MULTIPLIED_SYMBOLS,
        };
        // An inner construct comes before the one round it.
        for (&helper, construct) in &map.helpers {
            multiplier.add_helper(helper, construct.count)?;
        }
        let head_of = |&(name, priority)| Some((ast.name(name).symbol_in(grammar)?, priority));
        let priorities: FxHashMap<_, _> = ast.priorities.iter().filter_map(head_of).collect();
        for production in grammar.productions().filter(|own| !source.is_helper(own.head)) {
            let priority = priorities.get(&production.head.into()).copied().unwrap_or(0);
            for way in multiplier.ways_of(production.id, production.body)? {
                multiplier.add(production, &way, priority);
            }
        }
        Some(Self {
            grammar: multiplier.builder.finish(grammar.start()),
            origins: multiplier.origins,
        })
    }

    /// Turns a tree of this grammar into one of `own`, which is the file's.
    pub fn restore(&self, own: &Grammar, tree: &Tree) -> Tree {
        let mut nodes = Vec::new();
        let mut pending = Vec::new();
        let mut first_round_of = None;
        for &node in &tree.nodes {
            match node {
                Node::Leaf(_) => nodes.push(node),
                Node::Branch(production) => {
                    pending.extend(self.origins[production].steps.iter().rev())
                }
            }
            while let Some(&step) = pending.pop() {
                match step {
                    Step::Child(_) => break,
                    Step::FirstRoundOf(helper) => first_round_of = Some(helper),
                    Step::Branch(production) => {
                        let first = first_round_of.take().and_then(|helper| {
                            let body = own.production(production).body;
                            own.alternatives(helper).find(|round| round.body == body)
                        });
                        nodes.push(Node::Branch(first.map_or(production, |round| round.id)));
                    }
                }
            }
        }
        Tree { nodes }
    }
}

impl Multiplier<'_> {
    fn add_helper(&mut self, helper: NonterminalId, count: Count) -> Option<()> {
        let own = &self.source.grammar;
        // The rounds of a list are followed by the empty production of `x*`.
        let rounds = |list: NonterminalId| {
            let end = own.alternatives(list).find(|production| production.body.is_empty())?;
            Some([(Step::Child(list.into()), 0), (Step::Branch(end.id), 0)])
        };
        let mut ways = Vec::new();
        if count == Count::ANY {
            for production in own.alternatives(helper) {
                let Some((_, round)) = production.body.split_last() else { continue };
                for way in self.ways_of(production.id, round)? {
                    self.add(production, &way, 0);
                    let again = [&[(Step::Child(helper.into()), round.len())], &way[..]].concat();
                    self.add(production, &again, 0);
                }
            }
            let [list, end] = rounds(helper)?;
            ways = vec![vec![list, end], vec![end]];
        } else if count == Count::SOME {
            let list = own.alternatives(helper).next()?.body.last()?.nonterminal()?;
            ways = vec![[&[(Step::FirstRoundOf(helper), 0)], &rounds(list)?[..]].concat()];
        } else if self.stays.contains(&helper) {
            for production in own.alternatives(helper) {
                for way in self.ways_of(production.id, production.body)? {
                    self.add(production, &way, 0);
                }
            }
            return Some(());
        } else {
            for production in own.alternatives(helper) {
                ways.extend(self.ways_of(production.id, production.body)?);
            }
        }
        self.ways.insert(helper, ways);
        Some(())
    }

    /// Lists the ways to write out `body`, which is all of the production's, or its start.
    fn ways_of(&mut self, production: ProductionId, body: &[Symbol]) -> Option<Vec<Way>> {
        let mut ways = vec![vec![(Step::Branch(production), 0)]];
        for (position, &symbol) in body.iter().enumerate() {
            let Some(tails) = symbol.nonterminal().and_then(|helper| self.ways.get(&helper)) else {
                self.room = self.room.checked_sub(ways.len())?;
                ways.iter_mut().for_each(|way| way.push((Step::Child(symbol), position)));
                continue;
            };
            for head in std::mem::take(&mut ways) {
                for tail in tails {
                    self.room = self.room.checked_sub(head.len() + tail.len())?;
                    let tail = tail.iter().map(|&(step, _)| (step, position));
                    ways.push(head.iter().copied().chain(tail).collect());
                }
            }
        }
        Some(ways)
    }

    /// Of the ways that have one body, the first stays.
    fn add(&mut self, own: Production<'_>, way: &Way, priority: i64) {
        let children = way.iter().filter_map(|&(step, position)| match step {
            Step::Child(symbol) => Some((symbol, position)),
            Step::Branch(_) | Step::FirstRoundOf(_) => None,
        });
        let (body, positions): (Vec<_>, Vec<_>) = children.unzip();
        if self.builder.production(own.head, &body).index() == self.origins.len() {
            let steps = way.iter().map(|&(step, _)| step).collect();
            self.origins.push(Derivation { production: own.id, positions, priority, steps });
        }
    }
}

/// Lists the helpers of the counts that are not written out. `x~0..60` is made of `x~0..59`, and so
/// on, which all stay with it.
fn large_counts(source: &Source) -> FxHashSet<NonterminalId> {
    let mut large = FxHashSet::default();
    for (&helper, construct) in source.map.helpers.iter().rev() {
        let Some(most) = construct.count.most else { continue };
        if most >= Multiplied::FIRST_COUNT_WITH_RULES || large.contains(&helper) {
            let rounds = source.grammar.alternatives(helper);
            let last_symbols = rounds.filter_map(|round| round.body.last()?.nonterminal());
            let is_rest = |rest: &NonterminalId| {
                source
                    .map
                    .helpers
                    .get(rest)
                    .is_some_and(|of| of.alternatives == construct.alternatives)
            };
            large.extend(last_symbols.filter(is_rest).chain([helper]));
        }
    }
    large
}
