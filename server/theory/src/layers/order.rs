//! The contexts that an order of operators gives.

use rustc_hash::FxHashMap;

use super::variants::{self, Alternative, Layered};
use crate::{
    Budget, Grammar, Grouping, NonterminalId, Precedence, Production, ProductionId, Resolution,
    Role, Stopped,
};

/// An alternative of two or more symbols that starts or ends with its own head.
///
/// `E + E` has both operands, the prefix `- E` the right one, and the postfix `E [ E ]` the left one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    /// Its first symbol is its head.
    pub has_left_operand: bool,
    /// Its last symbol is its head.
    pub has_right_operand: bool,
    /// How tightly it binds, beside the other operators of its rule.
    pub precedence: Precedence,
}

impl Operator {
    /// Takes `production` for an operator, if it has the shape of one.
    pub fn of(production: Production<'_>, precedence: Precedence) -> Option<Self> {
        let &[first, .., last] = production.body else { return None };
        let has_left_operand = first == production.head.into();
        let has_right_operand = last == production.head.into();
        (has_left_operand || has_right_operand).then_some(Self {
            has_left_operand,
            has_right_operand,
            precedence,
        })
    }
}

/// The operators of a grammar. Unlike yacc's precedence, this belongs to alternatives and not to
/// terminals, so `E < E` and `E < < E` can differ.
pub type Operators = FxHashMap<ProductionId, Operator>;

/// Operators of one rule that bind alike.
#[derive(PartialEq, Eq)]
pub struct Level {
    /// Their alternatives.
    pub operators: Vec<ProductionId>,
    /// How they group.
    pub grouping: Grouping,
}

/// The operators on either side of an operand, which compete for its edges.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Neighbours {
    before: Option<Precedence>,
    after: Option<Precedence>,
}

/// Layers each rule that has `operators`, and gives the new nonterminals this `role`.
pub fn by_order(
    grammar: &Grammar,
    operators: &Operators,
    role: Role,
    budget: &mut Budget,
) -> Result<Layered, Stopped> {
    let is_operator = |production: Production<'_>| operators.contains_key(&production.id);
    // A rule of operators alone has no tree, so none of its alternatives would be left.
    let can_be_layered = |&head: &NonterminalId| {
        grammar.alternatives(head).any(is_operator) && !grammar.alternatives(head).all(is_operator)
    };
    let heads = grammar.nonterminals().filter(can_be_layered);
    let roots = heads.map(|head| (head, Neighbours::default())).collect();
    let allowed = |head, neighbours: &Neighbours, budget: &mut Budget| {
        budget.spend(grammar.alternatives(head).len())?;
        let admitted = |production: Production<'_>| {
            neighbours.admit(production, operators.get(&production.id))
        };
        Ok(grammar.alternatives(head).filter_map(admitted).collect())
    };
    variants::layer(grammar, roots, allowed, role, budget)
}

impl Neighbours {
    /// Gives the neighbours of the production's operands, unless one of these would take an operand
    /// from it.
    fn admit(
        self,
        production: Production<'_>,
        operator: Option<&Operator>,
    ) -> Option<Alternative<Self>> {
        let mut children = vec![None; production.body.len()];
        let Some(&Operator { has_left_operand, has_right_operand, precedence }) = operator else {
            return Some((production.id, children));
        };
        if has_left_operand {
            let contest = self.before.and_then(|before| before.against(precedence));
            if contest.is_some_and(|outcome| outcome != Resolution::Shift) {
                return None;
            }
            *children.first_mut()? = Some(Self { after: Some(precedence), ..self });
        }
        if has_right_operand {
            let contest = self.after.and_then(|after| precedence.against(after));
            if contest.is_some_and(|outcome| outcome != Resolution::Reduce) {
                return None;
            }
            *children.last_mut()? = Some(Self { before: Some(precedence), ..self });
        }
        Some((production.id, children))
    }
}
