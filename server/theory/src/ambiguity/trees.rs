//! Turns two trees of a sentential form into a checked witness.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::{Cause, Witness, attempt};
use crate::analysis::Shortest;
use crate::lr::Automaton;
use crate::sentences::Parser;
use crate::{
    Budget, Grammar, IdVec, Node, NonterminalId, Place, ProductionId, Stopped, Symbol, TerminalId,
    Tree,
};

pub(super) const STEPS_OF_A_NODE: usize = 12;
const MOST_NODES: usize = 250_000;
const STEPS_OF_THE_PARSER: u64 = 1_000_000;
/// Under precedence, a phrase is tried in so many sentences.
const MOST_CONTEXTS: usize = 100;

pub(super) struct WitnessBuilder<'g> {
    pub(super) grammar: &'g Grammar,
    pub(super) shortest: Shortest,
    /// Each nonterminal stands at this place in a shortest sentence that uses it.
    parents: IdVec<NonterminalId, Option<Place>>,
    parser: Parser<'g>,
    /// Where precedence settles something, this table must allow both trees of a sentence.
    pub(super) resolved: Option<&'g Automaton<'g>>,
}

impl<'g> WitnessBuilder<'g> {
    pub(super) fn new(grammar: &'g Grammar) -> Self {
        let shortest = Shortest::new(grammar);
        let parents = parents(grammar, &shortest);
        Self { grammar, shortest, parents, parser: Parser::new(grammar), resolved: None }
    }

    pub(super) fn within(self, automaton: Option<&'g Automaton<'g>>) -> Self {
        Self { resolved: automaton.filter(|it| !it.settlements().is_empty()), ..self }
    }

    /// Builds the witness, or returns `None` if the trees are no evidence after all, or their
    /// phrase is too long to write down, or precedence settles it. Without a `cause`, the place where they part tells it.
    pub(super) fn witness(
        &self,
        cause: Option<Cause>,
        trees: &[Tree; 2],
        budget: &mut Budget,
    ) -> Result<Option<Witness>, Stopped> {
        let Some(whole) = self.complete(trees, budget)? else { return Ok(None) };
        let Some(phrase) = self.narrow(&whole) else { return Ok(None) };
        let [Node::Branch(one), Node::Branch(other)] = phrase.each_ref().map(|it| it.nodes[0])
        else {
            return Ok(None);
        };
        let nonterminal = self.grammar.production(one).head;
        if !self.is_evidence(&phrase, nonterminal)
            || !self.parser_agrees(&phrase, nonterminal, budget)?
        {
            return Ok(None);
        }
        let sentence = match self.resolved {
            None => self.shortest_sentence(&phrase, nonterminal, budget)?,
            Some(table) => self.allowed_sentence(table, [phrase.clone(), whole], budget)?,
        };
        if self.resolved.is_some() && sentence.is_none() {
            return Ok(None);
        }
        Ok(Some(Witness {
            cause: cause.unwrap_or(if one == other { Cause::Trade } else { Cause::SameString }),
            nonterminal,
            productions: [one, other],
            related: Vec::new(),
            phrase,
            sentence,
        }))
    }

    pub(super) fn shortest_sentence(
        &self,
        trees: &[Tree; 2],
        root: NonterminalId,
        budget: &mut Budget,
    ) -> Result<Option<[Tree; 2]>, Stopped> {
        let path = self.path_to(root);
        budget.spend(path.len())?;
        let forms = trees.each_ref().map(|tree| along(self.grammar, &path, tree));
        Ok(self.complete(&forms, budget)?.filter(|it| self.is_evidence(it, self.grammar.start())))
    }

    /// Precedence may settle a phrase in its shortest sentence and not in another. So this goes up
    /// from each pair of trees, breadth first, through the places where their root is used.
    fn allowed_sentence(
        &self,
        table: &Automaton<'_>,
        pairs: [[Tree; 2]; 2],
        budget: &mut Budget,
    ) -> Result<Option<[Tree; 2]>, Stopped> {
        let (mut pending, mut room) = (VecDeque::from(pairs), MOST_CONTEXTS);
        while let Some(trees) = pending.pop_front() {
            let Some(trees) = self.complete(&trees, budget)? else { continue };
            let Symbol::Nonterminal(root) = trees[0].nodes[0].symbol(self.grammar) else {
                continue;
            };
            let sentence = self.shortest_sentence(&trees, root, budget)?;
            if sentence.iter().any(|pair| pair.iter().all(|it| table.allows(it))) {
                return Ok(sentence);
            }
            if !is_allowed_somewhere(table, &trees, root, budget)? {
                continue;
            }
            for &place in self.grammar.uses(root).iter().take(room) {
                budget.spend(trees[0].nodes.len())?;
                pending.push_back(trees.each_ref().map(|it| along(self.grammar, &[place], it)));
                room -= 1;
            }
        }
        Ok(None)
    }

    /// Returns two of the parser's trees for a sentential form of `root`.
    pub(super) fn parse_twice(
        &self,
        root: NonterminalId,
        form: &[Symbol],
        budget: &mut Budget,
    ) -> Result<Option<[Tree; 2]>, Stopped> {
        Ok(self.parse(root, form, 2, budget)?.try_into().ok())
    }

    /// Returns up to `most` trees, with no regard to precedence.
    pub(super) fn parse(
        &self,
        root: NonterminalId,
        form: &[Symbol],
        most: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Tree>, Stopped> {
        self.parser.parse_from(root, form, budget)?.trees(most, budget)
    }

    /// Grows a shortest tree at each leaf that is a nonterminal.
    fn complete(
        &self,
        trees: &[Tree; 2],
        budget: &mut Budget,
    ) -> Result<Option<[Tree; 2]>, Stopped> {
        budget.spend(trees[0].nodes.len())?;
        let form: Vec<_> = trees[0].leaves().collect();
        if self.shortest.length_of(&form).is_none_or(|length| length > MOST_NODES as u64) {
            return Ok(None);
        }
        let mut completed = [Vec::new(), Vec::new()];
        for (tree, nodes) in trees.iter().zip(&mut completed) {
            let mut pending: Vec<_> = tree.nodes.iter().rev().copied().collect();
            while let Some(mut node) = pending.pop() {
                budget.spend(STEPS_OF_A_NODE)?;
                if let Node::Leaf(Symbol::Nonterminal(leaf)) = node
                    && let Some(production) = self.shortest.production(leaf)
                {
                    let body = self.grammar.production(production).body;
                    pending.extend(body.iter().rev().copied().map(Node::Leaf));
                    node = Node::Branch(production);
                }
                nodes.push(node);
                if nodes.len() + pending.len() > MOST_NODES {
                    return Ok(None);
                }
            }
        }
        Ok(Some(completed.map(|nodes| Tree { nodes })))
    }

    /// Finds the lowest pair of subtrees that cover the same terminals and hold the first
    /// difference.
    fn narrow(&self, trees: &[Tree; 2]) -> Option<[Tree; 2]> {
        let differs = trees[0].nodes.iter().zip(&trees[1].nodes).position(|(a, b)| a != b)?;
        let ends = trees.each_ref().map(|tree| tree.subtree_ends(self.grammar));
        let leaves_before = trees.each_ref().map(|tree| {
            let counts = tree.nodes.iter().scan(0, |count, node| {
                *count += usize::from(matches!(node, Node::Leaf(_)));
                Some(*count)
            });
            std::iter::once(0).chain(counts).collect::<Vec<_>>()
        });
        let root = (0..=differs).rev().find(|&node| {
            ends[0][node] > differs
                && leaves_before[0][ends[0][node]] == leaves_before[1][ends[1][node]]
        })?;
        Some([0, 1].map(|side| Tree { nodes: trees[side].nodes[root..ends[side][root]].to_vec() }))
    }

    fn is_evidence(&self, [one, other]: &[Tree; 2], root: NonterminalId) -> bool {
        one != other
            && one.derives_from(self.grammar, root)
            && other.derives_from(self.grammar, root)
            && one.leaves().eq(other.leaves())
            && one.leaves().all(|leaf| leaf.terminal().is_some())
    }

    /// Asks the parser for a second opinion, which a phrase too long to parse quickly can do
    /// without.
    fn parser_agrees(
        &self,
        [tree, _]: &[Tree; 2],
        root: NonterminalId,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let count = attempt(budget, STEPS_OF_THE_PARSER, |budget| {
            self.parser.parse_from(root, &terminals(tree), budget)?.count(budget)
        })?;
        Ok(count.is_none_or(|count| count.is_ambiguous()))
    }

    fn path_to(&self, nonterminal: NonterminalId) -> Vec<Place> {
        let above = |place: &Place| self.parents[self.grammar.production(place.production).head];
        let mut path: Vec<_> = std::iter::successors(self.parents[nonterminal], above).collect();
        path.reverse();
        path
    }
}

fn is_allowed_somewhere(
    table: &Automaton<'_>,
    trees: &[Tree; 2],
    root: NonterminalId,
    budget: &mut Budget,
) -> Result<bool, Stopped> {
    budget.spend(table.states().len())?;
    for state in table.states().filter(|&it| table.goto(it, root).is_some()) {
        budget.spend(trees[0].nodes.len() * 4)?;
        if trees.iter().all(|it| table.allows_phrase(state, it, None)) {
            return Ok(true);
        }
    }
    Ok(false)
}

pub(super) fn terminals(tree: &Tree) -> Vec<TerminalId> {
    tree.leaves().filter_map(Symbol::terminal).collect()
}

pub(super) fn leaf(symbol: impl Into<Symbol>) -> Tree {
    Tree { nodes: vec![Node::Leaf(symbol.into())] }
}

/// Builds the tree of one production, with the given subtrees at their positions and leaves at the
/// others.
pub(super) fn branch(
    grammar: &Grammar,
    production: ProductionId,
    children: &[(usize, Tree)],
) -> Tree {
    let mut nodes = vec![Node::Branch(production)];
    for (position, &symbol) in grammar.production(production).body.iter().enumerate() {
        match children.iter().find(|(at, _)| *at == position) {
            Some((_, child)) => nodes.extend(&child.nodes),
            None => nodes.push(Node::Leaf(symbol)),
        }
    }
    Tree { nodes }
}

/// Builds the tree that goes down `path`, with leaves to either side and `inner` at the bottom.
pub(super) fn along(grammar: &Grammar, path: &[Place], inner: &Tree) -> Tree {
    let body = |place: &Place| grammar.production(place.production).body;
    let mut nodes = Vec::new();
    for place in path {
        nodes.push(Node::Branch(place.production));
        nodes.extend(body(place)[..place.position].iter().copied().map(Node::Leaf));
    }
    nodes.extend(&inner.nodes);
    for place in path.iter().rev() {
        nodes.extend(body(place)[place.position + 1..].iter().copied().map(Node::Leaf));
    }
    Tree { nodes }
}

/// Applies Dijkstra's algorithm to the number of terminals round a nonterminal.
fn parents(grammar: &Grammar, shortest: &Shortest) -> IdVec<NonterminalId, Option<Place>> {
    let mut parents = grammar.per_nonterminal(None);
    let mut distances = grammar.per_nonterminal(None);
    distances[grammar.start()] = Some(0u64);
    let mut queue = BinaryHeap::from([Reverse((0, grammar.start()))]);
    while let Some(Reverse((distance, head))) = queue.pop() {
        if distances[head] != Some(distance) {
            continue;
        }
        for production in grammar.alternatives(head) {
            let Some(whole) = shortest.length_of(production.body) else { continue };
            for (child, place) in production.nonterminals() {
                let onward = distance.saturating_add(whole - shortest.length(child).unwrap_or(0));
                if distances[child].is_none_or(|earlier| onward < earlier) {
                    (distances[child], parents[child]) = (Some(onward), Some(place));
                    queue.push(Reverse((onward, child)));
                }
            }
        }
    }
    parents
}
