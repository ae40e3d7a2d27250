//! Finds strongly connected components, and lets sets flow along edges.

use crate::budget::never_stops;
use crate::ids::{Groups, define_id};
use crate::{Id, IdVec, TerminalSet};

define_id!(
    /// An edge never leads to a higher component.
    pub(crate) ComponentId
);

pub(crate) type Graph<I> = Groups<I, I>;

#[derive(Clone, Debug)]
pub(crate) struct Components<I> {
    pub(crate) of: IdVec<I, ComponentId>,
    pub(crate) members: Groups<ComponentId, I>,
}

impl<I: Id> Components<I> {
    pub(crate) fn new(graph: &Graph<I>) -> Self {
        let Ok(components) = Self::polling(graph, never_stops);
        components
    }

    /// Follows Tarjan's "Depth-first search and linear graph algorithms" (1972), on an explicit
    /// stack, and stops as soon as `poll` fails.
    fn polling<E>(graph: &Graph<I>, poll: impl Fn() -> Result<(), E>) -> Result<Self, E> {
        const UNSEEN: usize = 0;
        const DONE: usize = usize::MAX;
        let mut lowest: IdVec<I, usize> = IdVec::filled(graph.len(), UNSEEN);
        let mut of = IdVec::filled(graph.len(), ComponentId::new(0));
        let (mut open, mut members, mut count) = (Vec::new(), Vec::new(), 0);
        // Each entry holds a node, its height on `open`, and how many of its edges are done.
        let mut path: Vec<(I, usize, usize)> = Vec::new();
        for root in lowest.ids() {
            let mut entering = (lowest[root] == UNSEEN).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    poll()?;
                    open.push(node);
                    lowest[node] = open.len();
                    path.push((node, open.len(), 0));
                }
                let Some((node, height, edge)) = path.last_mut() else { break };
                match graph[*node].get(*edge) {
                    Some(&next) if lowest[next] == UNSEEN => entering = Some(next),
                    Some(&next) => {
                        lowest[*node] = lowest[*node].min(lowest[next]);
                        *edge += 1;
                    }
                    None if lowest[*node] < *height => drop(path.pop()),
                    None => {
                        for member in open.drain(*height - 1..) {
                            (lowest[member], of[member]) = (DONE, ComponentId::new(count));
                            members.push((of[member], member));
                        }
                        count += 1;
                        path.pop();
                    }
                }
            }
        }
        Ok(Self { of, members: Groups::new(count, &members) })
    }

    /// Lists the members of each component, after every component that they reach.
    pub(crate) fn bottom_up(&self) -> impl DoubleEndedIterator<Item = &[I]> {
        (0..self.members.len()).map(|index| &self.members[ComponentId::new(index)])
    }
}

/// Adds to each node's set those of all the nodes that it reaches.
pub(crate) fn close_sets<I: Id>(graph: &Graph<I>, sets: &mut IdVec<I, TerminalSet>) {
    let Ok(()) = close_sets_polling(graph, sets, never_stops);
}

/// Does what [`close_sets`] does, and stops as soon as `poll` fails.
///
/// The members of a component reach the same nodes, so they share one union, and the components
/// below are complete by then. This is the digraph algorithm of DeRemer and Pennello, in two
/// passes.
pub(crate) fn close_sets_polling<I: Id, E>(
    graph: &Graph<I>,
    sets: &mut IdVec<I, TerminalSet>,
    poll: impl Fn() -> Result<(), E>,
) -> Result<(), E> {
    let components = Components::polling(graph, &poll)?;
    let mut last_reader = IdVec::<ComponentId, _>::filled(components.members.len(), None);
    for members in components.bottom_up() {
        poll()?;
        let own = components.of[members[0]];
        let mut union = std::mem::take(&mut sets[members[0]]);
        for &next in members.iter().flat_map(|&member| &graph[member]) {
            let component = components.of[next];
            if component == own || last_reader[component] != Some(own) {
                poll()?;
                last_reader[component] = Some(own);
                union.union_with(&sets[next]);
            }
        }
        for &member in &members[1..] {
            poll()?;
            sets[member] = union.clone();
        }
        sets[members[0]] = union;
    }
    Ok(())
}
