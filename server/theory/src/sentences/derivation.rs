//! Every tree has one leftmost and one rightmost derivation.

use crate::{Budget, Grammar, Node, ProductionId, Stopped, Symbol, Tree};

/// A direction tells which nonterminal a derivation rewrites next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// The first nonterminal of the form is rewritten.
    Leftmost,
    /// The last nonterminal of the form is rewritten.
    Rightmost,
}

/// A rewrite is one step of a derivation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rewrite {
    /// The step applies this production.
    pub production: ProductionId,
    /// The head stood here, and the body now starts here.
    pub position: usize,
    /// The sentential form after the step.
    pub form: Vec<Symbol>,
}

/// Lists the steps from the tree's root to its leaves. A nonterminal that is a leaf is passed over.
pub fn derivation(
    grammar: &Grammar,
    tree: &Tree,
    direction: Direction,
    budget: &mut Budget,
) -> Result<Vec<Rewrite>, Stopped> {
    let ends = tree.subtree_ends(grammar);
    let mut frontier: Vec<usize> = (0..tree.nodes.len().min(1)).collect();
    let mut steps = Vec::new();
    loop {
        let mut branches = frontier.iter().enumerate().filter_map(|(position, &node)| {
            let Node::Branch(production) = tree.nodes[node] else { return None };
            Some((position, node, production))
        });
        let chosen = match direction {
            Direction::Leftmost => branches.next(),
            Direction::Rightmost => branches.next_back(),
        };
        let Some((position, node, production)) = chosen else { return Ok(steps) };
        let children = std::iter::successors(Some(node + 1), |&child| ends.get(child).copied());
        frontier.splice(position..=position, children.take(tree.nodes[node].arity(grammar)));
        budget.spend(1 + frontier.len())?;
        let form = frontier.iter().map(|&node| tree.nodes[node].symbol(grammar)).collect();
        steps.push(Rewrite { production, position, form });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sentences::sample_trees;

    #[test]
    fn each_step_rewrites_the_outermost_nonterminal() {
        for (grammar, tree) in sample_trees(1) {
            for direction in [Direction::Leftmost, Direction::Rightmost] {
                let steps = derivation(&grammar, &tree, direction, &mut Budget::new(1 << 20));
                let mut form = vec![Symbol::from(grammar.start())];
                for step in steps.unwrap() {
                    let is_open = |symbol: &Symbol| symbol.nonterminal().is_some();
                    let outermost = match direction {
                        Direction::Leftmost => form.iter().position(is_open),
                        Direction::Rightmost => form.iter().rposition(is_open),
                    };
                    let (at, production) = (step.position, grammar.production(step.production));
                    assert_eq!((outermost, form[at]), (Some(at), production.head.into()));
                    form.splice(at..=at, production.body.iter().copied());
                    assert_eq!(form, step.form);
                }
                assert!(tree.leaves().eq(form));
            }
        }
    }
}
