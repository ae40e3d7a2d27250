//! This module gives the operators of one nonterminal levels of precedence.
//!
//! The textbook's tower loses sentences when a unary operator is looser than another operator:
//! with `not` above `=`, there is no `a = not b`. So each rule here stands for a [`Context`], which
//! says what may be at its top and along its edges. Where the unary operators are the tightest,
//! just the contexts of the textbook's tower arise.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Associativity, Fix, STEPS_OF_A_COPY};
use crate::{
    Budget, Draft, Grammar, Grouping, NonterminalId, Precedence, Production, Role, Stopped, Symbol,
};

/// These operators share a level by convention, where they are written side by side.
const PEERS: [&[&str]; 5] = [
    &["+", "-", "−"],
    &["*", "/", "%", "×", "÷"],
    &["<", ">", "<=", ">=", "≤", "≥"],
    &["==", "!=", "≠"],
    &["<<", ">>"],
];
const STEPS_OF_A_SYMBOL: usize = 50;

pub(super) fn layer(
    grammar: &Grammar,
    head: NonterminalId,
    budget: &mut Budget,
) -> Result<Vec<(Fix, Grammar)>, Stopped> {
    let Some(operators) = Operators::of(grammar, head) else { return Ok(Vec::new()) };
    if operators.is_ordered_by_precedence() {
        let side = Associativity::Left;
        return Ok(vec![(Fix::Precedence(side), operators.write(side, Role::Level, budget)?)]);
    }
    if operators.first(Kind::Binary, 0) == NONE && operators.declared.is_empty() {
        let operators = operators.one_level_for_each_side();
        let fixed = operators.write(Associativity::Left, Role::Base, budget)?;
        return Ok(vec![(Fix::SeparateRecursion, fixed)]);
    }
    [Associativity::Left, Associativity::Right]
        .into_iter()
        .map(|side| Ok((Fix::Precedence(side), operators.write(side, Role::Level, budget)?)))
        .collect()
}

/// Writes the precedence of the operators of `head` into rules, one for each level. There is no
/// result unless precedence tells how all of them bind.
pub fn layer_by_precedence(
    grammar: &Grammar,
    head: NonterminalId,
    budget: &mut Budget,
) -> Result<Option<Grammar>, Stopped> {
    let operators = Operators::of(grammar, head).filter(Operators::is_ordered_by_precedence);
    operators.map(|it| it.write(Associativity::Left, Role::Level, budget)).transpose()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Binary,
    Prefix,
    Postfix,
}

struct Operators<'g> {
    grammar: &'g Grammar,
    head: NonterminalId,
    /// The loosest level comes first.
    levels: Vec<(Kind, Vec<&'g [Symbol]>)>,
    /// The first so many levels have a precedence.
    declared: Vec<Precedence>,
    operands: Vec<&'g [Symbol]>,
}

/// This stands in place of a level where no operator of that kind is allowed.
const NONE: usize = usize::MAX;

/// A context gives the loosest level of each kind that is allowed in each place.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Context {
    /// These levels are allowed at the top, and are indexed by [`Kind`].
    top: [usize; 3],
    /// A looser postfix operator at the left edge would take in what stands before the phrase.
    postfix_at_left: usize,
    /// A looser prefix operator at the right edge would take in what follows the phrase.
    prefix_at_right: usize,
}

impl<'g> Operators<'g> {
    fn of(grammar: &'g Grammar, head: NonterminalId) -> Option<Self> {
        let mut operators =
            Self { grammar, head, levels: Vec::new(), declared: Vec::new(), operands: Vec::new() };
        let mut found = Vec::new();
        let itself = Some(&Symbol::Nonterminal(head));
        for production @ Production { body, .. } in grammar.alternatives(head) {
            let kind = match (body.first() == itself, body.last() == itself) {
                (true, true) if body.len() == 1 => return None,
                (true, true) => Kind::Binary,
                (false, true) => Kind::Prefix,
                (true, false) => Kind::Postfix,
                (false, false) => {
                    operators.operands.push(body);
                    continue;
                }
            };
            let to_the_left =
                body.get(1).and_then(|it| it.terminal()).filter(|_| kind != Kind::Prefix);
            let to_the_left = to_the_left.and_then(|it| grammar.terminal_precedence(it));
            let to_the_right =
                grammar.production_precedence(production.id).filter(|_| kind != Kind::Postfix);
            // No tower has a place for an operator that binds its two sides differently.
            if to_the_left.zip(to_the_right).is_some_and(|(left, right)| left.level != right.level)
            {
                return None;
            }
            found.push((kind, body, to_the_left.or(to_the_right)));
        }
        found.sort_by_key(|&(kind, _, declared)| {
            (declared.is_none(), declared.map(|it| kind.rank(it)))
        });
        let mut previous = None;
        for (kind, body, declared) in found {
            match operators.levels.last_mut() {
                Some((last, bodies))
                    if *last == kind
                        && previous == declared
                        && (kind != Kind::Binary
                            || declared.is_some()
                            || are_peers(grammar, bodies[0], body)) =>
                {
                    bodies.push(body);
                }
                _ => {
                    operators.levels.push((kind, vec![body]));
                    operators.declared.extend(declared);
                }
            }
            previous = declared;
        }
        let has_choice = operators.levels.len() > 1 || operators.first(Kind::Binary, 0) != NONE;
        has_choice.then_some(operators)
    }

    fn is_ordered_by_precedence(&self) -> bool {
        let is_clear = |((kind, _), declared): (&(Kind, _), &Precedence)| {
            *kind != Kind::Binary || declared.grouping != Grouping::Unspecified
        };
        self.declared.len() == self.levels.len()
            && self.levels.iter().zip(&self.declared).all(is_clear)
    }

    fn one_level_for_each_side(mut self) -> Self {
        for (kind, bodies) in self.levels.split_off(2) {
            let side = usize::from(self.levels[0].0 != kind);
            self.levels[side].1.extend(bodies);
        }
        self
    }

    /// Finds the loosest level of `kind`, from `level` on.
    fn first(&self, kind: Kind, level: usize) -> usize {
        (level..self.levels.len()).find(|&it| self.levels[it].0 == kind).unwrap_or(NONE)
    }

    /// Returns the context of an operand between operators that allow these levels on its left and
    /// on its right.
    fn between(&self, left: usize, right: usize, binary: usize) -> Context {
        let (postfix, prefix) = (self.first(Kind::Postfix, left), self.first(Kind::Prefix, right));
        let top = [self.first(Kind::Binary, binary), prefix, postfix];
        Context { top, postfix_at_left: postfix, prefix_at_right: prefix }.simplified()
    }

    fn write(
        &self,
        associativity: Associativity,
        role: Role,
        budget: &mut Budget,
    ) -> Result<Grammar, Stopped> {
        budget.spend(self.grammar.size() * STEPS_OF_A_COPY)?;
        let mut draft = Draft::of(self.grammar);
        let mut rules = IndexMap::<Context, NonterminalId, FxBuildHasher>::default();
        rules.insert(self.between(0, 0, 0), self.head);
        let mut done = 0;
        while let Some((&context, &rule)) = rules.get_index(done) {
            done += 1;
            let mut symbol_for = |context| {
                Symbol::from(*rules.entry(context).or_insert_with(|| draft.fresh(self.head, role)))
            };
            let bodies = self.bodies(context, associativity, &mut symbol_for);
            let size: usize = bodies.iter().map(|body| 1 + body.len()).sum();
            budget.spend(size * STEPS_OF_A_SYMBOL + self.levels.len())?;
            draft[rule] = bodies;
        }
        Ok(draft.finish())
    }

    /// Writes the operators of the loosest level that `context` allows, then the way to the tighter
    /// ones.
    fn bodies(
        &self,
        context: Context,
        associativity: Associativity,
        symbol_for: &mut impl FnMut(Context) -> Symbol,
    ) -> Vec<Vec<Symbol>> {
        let operands = self.operands.iter().map(|body| body.to_vec());
        let level = context.top.into_iter().min().unwrap_or(NONE);
        let Some((kind, operators)) = self.levels.get(level) else { return operands.collect() };

        let mut tighter = context;
        tighter.top[*kind as usize] = self.first(*kind, level + 1);
        // An operand needs a rule only if something else refers to it, or would repeat it.
        let takes_operands =
            *kind != Kind::Binary && level + 1 == self.levels.len() && self.is_tower();
        let onward = if takes_operands { None } else { Some(symbol_for(tighter.simplified())) };

        let grouping = self.declared.get(level).map_or(Grouping::Unspecified, |it| it.grouping);
        let [leftward, rightward] = match (grouping, associativity) {
            _ if *kind != Kind::Binary => [level, level],
            (Grouping::Left, _) | (Grouping::Unspecified, Associativity::Left) => {
                [level, level + 1]
            }
            (Grouping::Right, _) | (Grouping::Unspecified, Associativity::Right) => {
                [level + 1, level]
            }
            (Grouping::NonAssociative, _) => [level + 1, level + 1],
        };
        let left = self.between(context.postfix_at_left, leftward, leftward);
        let right = self.between(rightward, context.prefix_at_right, rightward);
        let mut bodies: Vec<_> = operators.iter().map(|body| body.to_vec()).collect();
        for body in &mut bodies {
            if *kind != Kind::Prefix {
                body[0] = symbol_for(left);
            }
            if *kind != Kind::Postfix {
                let last = body.len() - 1;
                body[last] = symbol_for(right);
            }
        }
        match onward {
            Some(symbol) => bodies.push(vec![symbol]),
            None => bodies.extend(operands),
        }
        bodies
    }

    /// Tells whether each level needs just one rule: the binary operators are the loosest.
    fn is_tower(&self) -> bool {
        let unary = self.first(Kind::Prefix, 0).min(self.first(Kind::Postfix, 0));
        self.first(Kind::Binary, unary) == NONE && self.levels.len().saturating_sub(unary) <= 2
    }
}

impl Kind {
    /// Within one level, grouping to the left closes a prefix operator first and a postfix one last.
    fn rank(self, precedence: Precedence) -> (u32, u8) {
        let within = match (self, precedence.grouping == Grouping::Right) {
            (Self::Postfix, false) | (Self::Prefix, true) => 0,
            (Self::Binary, _) => 1,
            (Self::Prefix, false) | (Self::Postfix, true) => 2,
        };
        (precedence.level, within)
    }
}

impl Context {
    /// Forgets the limit of an edge that no operator at the top passes on.
    fn simplified(mut self) -> Self {
        let allows = |kind: Kind| self.top[kind as usize] != NONE;
        if !allows(Kind::Binary) && !allows(Kind::Postfix) {
            self.postfix_at_left = NONE;
        }
        if !allows(Kind::Binary) && !allows(Kind::Prefix) {
            self.prefix_at_right = NONE;
        }
        self
    }
}

pub(super) fn are_peers(grammar: &Grammar, one: &[Symbol], other: &[Symbol]) -> bool {
    let ([_, one, _], [_, other, _]) = (one, other) else { return false };
    let names = [grammar.name(*one), grammar.name(*other)];
    PEERS.iter().any(|peers| names.iter().all(|name| peers.contains(name)))
}
