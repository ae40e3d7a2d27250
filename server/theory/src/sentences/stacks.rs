//! This parser follows an LR table that may hold conflicts, and takes every choice at once.
//!
//! The stacks form a graph with a node for each state and position, as in Tomita's "Efficient
//! parsing for natural language" (1985). A reduction goes back one edge at a time, and those that
//! meet go on as one, so the work is at most cubic. Empty productions can give a node an edge after a
//! reduction has passed it, so each reduction waits at the nodes of the present position.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::forest::{ChoiceId, Forest, Segment};
use crate::lr::{StateId, Table};
use crate::{Budget, Id, Node, ProductionId, Stopped, Symbol};

const STEPS_OF_A_MOVE: usize = 3;

/// These are all the stacks of the input so far.
pub(super) struct Stacks {
    pub(super) forest: Forest,
    nodes: Vec<StackNode>,
    edges: Vec<Edge>,
    /// The last shift led to the nodes from this one on.
    first_top: usize,
    scratch: Scratch,
}

/// The stacks can go back to a mark.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    nodes: usize,
    edges: usize,
    first_top: usize,
}

#[derive(Clone, Copy)]
struct StackNode {
    state: StateId,
    last_edge: Option<u32>,
}

/// An edge leads to the node below, over the trees of one symbol.
#[derive(Clone, Copy)]
struct Edge {
    below: u32,
    trees: Segment,
    previous: Option<u32>,
}

/// A reduction that has come down to `node` has `left` more symbols to take off the stack.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Descent {
    node: usize,
    production: ProductionId,
    left: usize,
}

/// This holds for one position only. Each descent comes with the trees that it has taken off.
#[derive(Default)]
struct Scratch {
    agenda: Vec<(Descent, Segment)>,
    descents: FxHashMap<Descent, ChoiceId>,
    waiting: FxHashMap<usize, Vec<(Descent, Segment)>>,
    node_of: FxHashMap<StateId, usize>,
    edge_trees: FxHashMap<[usize; 2], ChoiceId>,
}

impl Stacks {
    pub(super) fn new(forest: Forest) -> Self {
        let bottom = StackNode { state: StateId::new(0), last_edge: None };
        let scratch = Scratch::default();
        Self { forest, nodes: vec![bottom], edges: Vec::new(), first_top: 0, scratch }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { nodes: self.nodes.len(), edges: self.edges.len(), first_top: self.first_top }
    }

    /// Only new nodes ever get edges, so it is enough to forget those.
    pub(super) fn go_back(&mut self, mark: Mark) {
        self.nodes.truncate(mark.nodes);
        self.edges.truncate(mark.edges);
        self.first_top = mark.first_top;
    }

    /// Reads `symbol`, or returns false and stays as it was if no stack can.
    pub(super) fn read(
        &mut self,
        table: &Table,
        symbol: Symbol,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let mark = self.mark();
        let tops = self.reduce(table, Some(symbol), budget)?;
        self.first_top = tops.end;
        self.scratch.node_of.clear();
        for below in tops {
            if let Some(target) = table.goto(self.nodes[below].state, symbol) {
                let (node, _) = self.node_in(target);
                self.add_edge(node, below, Segment::Node(Node::Leaf(symbol)));
            }
        }
        let is_read = self.nodes.len() > self.first_top;
        if !is_read {
            self.go_back(mark);
        }
        Ok(is_read)
    }

    /// Returns the trees of the input so far, if it is accepted. The stacks stay as they are.
    pub(super) fn finish(
        &mut self,
        table: &Table,
        budget: &mut Budget,
    ) -> Result<Option<ChoiceId>, Stopped> {
        let (mark, mut root) = (self.mark(), None);
        for top in self.reduce(table, None, budget)? {
            let StackNode { state, last_edge } = self.nodes[top];
            // The only edge of the accepting state leads to the bottom.
            if let Some(edge) = last_edge.filter(|_| table.accepts(state)) {
                let root = *root.get_or_insert_with(|| self.forest.new_choice());
                self.forest.add(root, [self.edges[edge as usize].trees, Segment::Nothing]);
            }
        }
        self.go_back(mark);
        Ok(root)
    }

    /// Tells whether `next` could be read, or with `None` whether the input could end.
    pub(super) fn can_take(
        &mut self,
        table: &Table,
        next: Option<Symbol>,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let (mark, forest) = (self.mark(), std::mem::replace(&mut self.forest, Forest::given_up()));
        let outcome = match next {
            Some(symbol) => self.read(table, symbol, budget),
            None => self.finish(table, budget).map(|root| root.is_some()),
        };
        self.go_back(mark);
        self.forest = forest;
        outcome
    }

    /// Makes every reduction that `next` allows, and returns all the nodes of this position.
    fn reduce(
        &mut self,
        table: &Table,
        next: Option<Symbol>,
        budget: &mut Budget,
    ) -> Result<Range<usize>, Stopped> {
        self.scratch.clear();
        let first_reduced = self.nodes.len();
        budget.spend(first_reduced - self.first_top)?;
        for node in self.first_top..first_reduced {
            self.begin_reductions(table, node, next);
        }
        while let Some((descent, taken)) = self.scratch.agenda.pop() {
            budget.spend(STEPS_OF_A_MOVE)?;
            if descent.left == 0 {
                self.complete(table, descent, taken, next, budget)?;
                continue;
            }
            if descent.node >= first_reduced {
                self.scratch.waiting.entry(descent.node).or_default().push((descent, taken));
            }
            let mut index = self.nodes[descent.node].last_edge;
            while let Some(edge) = index.map(|it| self.edges[it as usize]) {
                budget.spend(STEPS_OF_A_MOVE)?;
                self.descend(descent, taken, edge);
                index = edge.previous;
            }
        }
        Ok(self.first_top..self.nodes.len())
    }

    fn begin_reductions(&mut self, table: &Table, node: usize, next: Option<Symbol>) {
        for production in table.reductions(self.nodes[node].state, next) {
            let descent = Descent { node, production, left: table.shape(production).1 };
            self.scratch.agenda.push((descent, Segment::Nothing));
        }
    }

    fn descend(&mut self, from: Descent, taken: Segment, edge: Edge) {
        let descent = Descent { node: edge.below as usize, left: from.left - 1, ..from };
        let choice = match self.scratch.descents.entry(descent) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(slot) => {
                let choice = *slot.insert(self.forest.new_choice());
                self.scratch.agenda.push((descent, Segment::Choice(choice)));
                choice
            }
        };
        self.forest.add(choice, [edge.trees, taken]);
    }

    fn complete(
        &mut self,
        table: &Table,
        Descent { node: below, production, .. }: Descent,
        children: Segment,
        next: Option<Symbol>,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let head = table.shape(production).0;
        let Some(target) = table.goto(self.nodes[below].state, head.into()) else { return Ok(()) };
        let (node, is_new) = self.node_in(target);
        if is_new {
            self.begin_reductions(table, node, next);
        }
        let tree = [Segment::Node(Node::Branch(production)), children];
        if let Some(&choice) = self.scratch.edge_trees.get(&[node, below]) {
            self.forest.add(choice, tree);
            return Ok(());
        }
        let choice = self.forest.new_choice();
        self.forest.add(choice, tree);
        self.scratch.edge_trees.insert([node, below], choice);
        let edge = self.add_edge(node, below, Segment::Choice(choice));
        for (descent, taken) in self.scratch.waiting.get(&node).cloned().unwrap_or_default() {
            budget.spend(STEPS_OF_A_MOVE)?;
            self.descend(descent, taken, edge);
        }
        Ok(())
    }

    /// Also tells whether the node is new.
    fn node_in(&mut self, state: StateId) -> (usize, bool) {
        let node = *self.scratch.node_of.entry(state).or_insert(self.nodes.len());
        let is_new = node == self.nodes.len();
        if is_new {
            self.nodes.push(StackNode { state, last_edge: None });
        }
        (node, is_new)
    }

    fn add_edge(&mut self, node: usize, below: usize, trees: Segment) -> Edge {
        let previous = self.nodes[node].last_edge.replace(self.edges.len() as u32);
        let edge = Edge { below: below as u32, trees, previous };
        self.edges.push(edge);
        edge
    }
}

impl Scratch {
    fn clear(&mut self) {
        self.agenda.clear();
        self.descents.clear();
        self.waiting.clear();
        self.node_of.clear();
        self.edge_trees.clear();
    }
}
