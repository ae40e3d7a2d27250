//! Operators that bind in the order of their alternatives, as those of ANTLR's left-recursive
//! rules do.
//!
//! This is not Bison's precedence, which belongs to terminals: `e '<' '<' e` and `e '<' e` can
//! differ here, and no sentence is ever lost. So the grammar stays as written. What depends on its
//! trees uses [`Chains`], in which `a + - b * c` is a flat chain of operands and operators. Each chain
//! has exactly one tree under the order, and the shunting-yard algorithm finds it.

use cfg_theory::layers::{self, Operator};
use cfg_theory::{
    Grammar, GrammarBuilder, Grouping, Id, Node, Origin, Precedence, ProductionId, Resolution, Tree,
};

use super::ast;

/// The operators of a file. Of two with one head, the earlier binds tighter.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Operators(layers::Operators);

/// A grammar with the language of the written one, and one tree for each tree that the order allows.
///
/// `e : '-' e | e '+' e | ID` is `operand : '-' operand | ID` and `e : e '+' operand | operand`. The
/// symbols and productions keep their ids. The operands, and the links such as `e : operand`, come
/// after them.
pub(crate) struct Chains {
    pub grammar: Grammar,
    written_productions: usize,
    operators: Operators,
}

/// The operands that the order gives to each operator of a tree, by the indices of their nodes.
struct Regrouping<'a> {
    chains: &'a Chains,
    nodes: &'a [Node],
    ends: Vec<usize>,
    operands: Vec<[Option<usize>; 2]>,
}

impl Operators {
    pub(crate) fn new(
        written: &[ast::Operator],
        production_of: impl Fn(usize) -> Option<ProductionId>,
    ) -> Self {
        let numbered = |written: &ast::Operator| {
            let production = production_of(written.alternative)?;
            let precedence = Precedence {
                level: u32::MAX - production.index() as u32,
                grouping: if written.is_right_associative {
                    Grouping::Right
                } else {
                    Grouping::Left
                },
            };
            let &ast::Operator { has_left_operand, has_right_operand, .. } = written;
            Some((production, Operator { has_left_operand, has_right_operand, precedence }))
        };
        // The first of two equal alternatives holds, so it is put in last.
        Self(written.iter().rev().filter_map(numbered).collect())
    }

    pub(crate) fn all(&self) -> &layers::Operators {
        &self.0
    }

    /// Returns nothing where there are no operators.
    pub(crate) fn chains(&self, written: &Grammar) -> Option<Chains> {
        if self.0.is_empty() {
            return None;
        }
        let (mut builder, mut operands) = (same_symbols(written), written.per_nonterminal(None));
        for head in written.nonterminals() {
            if written.alternatives(head).any(|it| self.0.contains_key(&it.id)) {
                let name = format!("operand of {}", written.name(head));
                operands[head] = Some(builder.nonterminal(&name, Origin::Written));
            }
        }
        for production in written.productions() {
            let (operator, mut body) = (self.0.get(&production.id), production.body.to_vec());
            let operand = operands[production.head].unwrap_or(production.head);
            if let Some(last) =
                body.last_mut().filter(|_| operator.is_some_and(|it| it.has_right_operand))
            {
                *last = operand.into();
            }
            let continues = operator.is_some_and(|it| it.has_left_operand);
            builder.production(if continues { production.head } else { operand }, &body);
        }
        for head in written.nonterminals() {
            if let Some(operand) = operands[head] {
                builder.production(head, &[operand.into()]);
            }
        }
        Some(Chains {
            grammar: builder.finish(written.start()),
            written_productions: written.productions().len(),
            operators: self.clone(),
        })
    }

    /// Gives a grammar with the same ids, and with just the left recursion that is no operator's.
    pub fn without_left_operands(&self, written: &Grammar) -> Option<Grammar> {
        if self.0.is_empty() {
            return None;
        }
        let mut builder = same_symbols(written);
        let dead_end = builder.nonterminal("left operand", Origin::Written);
        for production in written.productions() {
            let mut body = production.body.to_vec();
            if self.0.get(&production.id).is_some_and(|it| it.has_left_operand) {
                body[0] = dead_end.into();
            }
            builder.production(production.head, &body);
        }
        Some(builder.finish(written.start()))
    }
}

impl Chains {
    pub(crate) fn operators(&self) -> &layers::Operators {
        self.operators.all()
    }

    /// Whether the written grammar has it too, so that it is no link.
    pub(crate) fn is_written(&self, production: ProductionId) -> bool {
        production.index() < self.written_productions
    }

    /// Turns one of its trees into the written grammar's, with the operators in their order.
    pub(crate) fn restore(&self, tree: &Tree) -> Tree {
        let mut regrouping = Regrouping {
            chains: self,
            nodes: &tree.nodes,
            ends: tree.subtree_ends(&self.grammar),
            operands: vec![[None; 2]; tree.nodes.len()],
        };
        let (mut nodes, mut pending) = (Vec::new(), vec![regrouping.regroup(0)]);
        while let Some(index) = pending.pop() {
            nodes.push(tree.nodes[index]);
            let (children, [left, right]) =
                (regrouping.children(index), regrouping.operands[index]);
            for (position, &child) in children.iter().enumerate().rev() {
                let operand = left
                    .filter(|_| position == 0)
                    .or(right.filter(|_| position + 1 == children.len()));
                pending.push(operand.unwrap_or_else(|| regrouping.regroup(child)));
            }
        }
        Tree { nodes }
    }
}

impl Regrouping<'_> {
    /// Hands out the operands of the chain at `root`, and returns the node that ends up on top. Any
    /// other subtree counts as a chain of one operand.
    fn regroup(&mut self, root: usize) -> usize {
        // The left operand follows its operator in preorder, so the operators come last to first.
        let has_left = |index| self.operator_at(index).is_some_and(|found| found.has_left_operand);
        let link = (root..).find(|&index| !has_left(index)).unwrap_or(root);
        let is_link = matches!(self.nodes[link], Node::Branch(it) if !self.chains.is_written(it));
        let mut waiting = Vec::new();
        let mut current = self.pass_prefixes(link + usize::from(is_link), &mut waiting);
        for index in (root..link).rev() {
            while let Some(earlier) = waiting.pop_if(|it| self.binds_tighter(*it, index)) {
                self.operands[earlier][1] = Some(current);
                current = earlier;
            }
            self.operands[index][0] = Some(current);
            current = index;
            if let Some(operand) = self.right_operand(index) {
                waiting.push(index);
                current = self.pass_prefixes(operand, &mut waiting);
            }
        }
        while let Some(earlier) = waiting.pop() {
            self.operands[earlier][1] = Some(current);
            current = earlier;
        }
        current
    }

    /// Returns what the prefix operators at `index` apply to, and leaves them waiting for it.
    fn pass_prefixes(&self, mut index: usize, waiting: &mut Vec<usize>) -> usize {
        while let Some(operand) = self.right_operand(index) {
            waiting.push(index);
            index = operand;
        }
        index
    }

    /// Whether the operand between two operators goes to the earlier one.
    fn binds_tighter(&self, earlier: usize, later: usize) -> bool {
        self.operator_at(earlier).zip(self.operator_at(later)).is_some_and(|(earlier, later)| {
            earlier.precedence.against(later.precedence) == Some(Resolution::Reduce)
        })
    }

    fn right_operand(&self, index: usize) -> Option<usize> {
        self.operator_at(index).filter(|operator| operator.has_right_operand)?;
        self.children(index).pop()
    }

    fn operator_at(&self, index: usize) -> Option<Operator> {
        let Node::Branch(production) = self.nodes[index] else { return None };
        self.chains.operators.0.get(&production).copied()
    }

    fn children(&self, index: usize) -> Vec<usize> {
        let (mut children, mut child) = (Vec::new(), index + 1);
        while child < self.ends[index] {
            children.push(child);
            child = self.ends[child];
        }
        children
    }
}

/// Starts a grammar whose symbols have the ids of those of `grammar`.
pub fn same_symbols(grammar: &Grammar) -> GrammarBuilder {
    let mut builder = GrammarBuilder::default();
    for terminal in grammar.terminals() {
        builder.terminal(grammar.name(terminal));
    }
    for nonterminal in grammar.nonterminals() {
        builder.nonterminal(grammar.name(nonterminal), grammar.origin(nonterminal));
    }
    builder
}
