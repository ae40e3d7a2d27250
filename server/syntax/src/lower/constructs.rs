//! EBNF's groups, options and repeats become helper nonterminals.
//!
//! A repeat is right-recursive, so that it is LL(1) exactly where a loop in a parser would be.

use cfg_base::text::Span;
use cfg_theory::{NonterminalId, Symbol};

use super::Lowering;
use crate::ast::{Count, Expression, ExpressionKind, Marks, Reference};
use crate::map::Construct;

/// The productions of the helpers, which wait until all the written ones have their numbers.
pub(super) type Helpers = Vec<HelperProduction>;

pub(super) struct HelperProduction {
    head: NonterminalId,
    body: Sequence,
    span: Span,
}

type Sequence = Vec<(Symbol, Span)>;

impl Lowering<'_> {
    /// Returns nothing for an expression that is only ε.
    pub(super) fn symbol_for(&mut self, expression: &Expression) -> Option<Symbol> {
        let span = expression.span;
        let (operand, count, marks, excluded) = match &expression.kind {
            &ExpressionKind::Symbol(name) => return Some(self.symbol(Reference { span, name })),
            ExpressionKind::Empty => return None,
            ExpressionKind::Action => {
                self.map.actions += 1;
                return Some(self.marker(&format!("$@{}", self.map.actions), span).into());
            }
            ExpressionKind::AnyBut(excluded) => return Some(self.wildcard(excluded, span).into()),
            ExpressionKind::Group(_) => (expression, Count::ONCE, None, &[][..]),
            ExpressionKind::Repeat(it) => (&it.operand, it.count, Some(it.marks), &[][..]),
            ExpressionKind::Exception(it) => (&it.kept, Count::ONCE, None, &it.excluded[..]),
        };
        let (choices, is_group) = match &operand.kind {
            ExpressionKind::Group(choices) => {
                (choices.iter().map(|it| self.sequence(it)).collect(), true)
            }
            _ if excluded.is_empty() => {
                (vec![vec![(self.symbol_for(operand)?, operand.span)]], false)
            }
            _ => (vec![vec![(self.side_of_exception(operand), operand.span)]], false),
        };
        let construct = Construct {
            alternatives: choices.iter().map(|it| it.iter().map(|it| it.0).collect()).collect(),
            count,
            marks,
            is_parenthesised: is_group && marks != Some(Marks::Brackets),
            excluded: excluded.iter().map(|it| self.side_of_exception(it)).collect(),
        };
        let ExpressionKind::Exception(exception) = &expression.kind else {
            return Some(self.helper(construct, &choices, span).into());
        };
        let Some(remainder) = self.remainder(exception, span) else {
            let helper = self.helper(construct, &choices, span);
            self.map.inexact.entry(helper).or_insert(span);
            return Some(helper.into());
        };
        let choices: Vec<_> = remainder.into_iter().map(|it| vec![(it, span)]).collect();
        Some(self.helper(construct, &choices, span).into())
    }

    /// Makes a helper that derives only ε, and so only marks a place. `name` must be new.
    pub(super) fn marker(&mut self, name: &str, span: Span) -> NonterminalId {
        let head = self.helper_named(name, span);
        self.helpers.push(HelperProduction { head, body: Vec::new(), span });
        self.map.helpers.insert(head, empty_construct());
        head
    }

    pub(super) fn add_helper_productions(&mut self) {
        for HelperProduction { head, body, span } in std::mem::take(&mut self.helpers) {
            let (body, places): (Vec<_>, Vec<_>) = body.into_iter().unzip();
            self.add_production(head, &body, span, &places);
        }
    }

    /// Elsewhere ε needs no symbol, but here it is taken away, or has something taken from it.
    fn side_of_exception(&mut self, side: &Expression) -> Symbol {
        self.symbol_for(side).unwrap_or_else(|| {
            let group = Construct { is_parenthesised: true, ..empty_construct() };
            self.helper(group, &[Vec::new()], side.span).into()
        })
    }

    fn sequence(&mut self, expressions: &[Expression]) -> Sequence {
        expressions.iter().filter_map(|it| Some((self.symbol_for(it)?, it.span))).collect()
    }

    /// Each count is one round and then the count that is left: `x{2,5}` is `x x{1,4}`.
    fn helper(&mut self, construct: Construct, choices: &[Sequence], span: Span) -> NonterminalId {
        if let ([only], Some(times)) = (choices, construct.count.most)
            && times == construct.count.least
        {
            return self.add_helper(construct, &[only.repeat(times as usize)], None, span);
        }
        let smaller = |&count: &Count| count.after_one().filter(|&rest| rest != count);
        let counts: Vec<_> = std::iter::successors(smaller(&construct.count), smaller).collect();
        let mut rest = None;
        for count in counts.into_iter().rev() {
            rest = Some(self.add_helper(
                Construct { count, ..construct.clone() },
                choices,
                rest,
                span,
            ));
        }
        self.add_helper(construct, choices, rest, span)
    }

    /// `rest` is what follows one round, unless that is the helper itself or nothing.
    fn add_helper(
        &mut self,
        construct: Construct,
        choices: &[Sequence],
        rest: Option<NonterminalId>,
        span: Span,
    ) -> NonterminalId {
        let name = construct.spell(self.style.bar, |symbols| self.spell(symbols));
        self.add_helper_named(&name, construct, choices, rest, span)
    }

    pub(super) fn add_helper_named(
        &mut self,
        name: &str,
        construct: Construct,
        choices: &[Sequence],
        rest: Option<NonterminalId>,
        span: Span,
    ) -> NonterminalId {
        let head = self.helper_named(name, span);
        if self.map.helpers.contains_key(&head) {
            return head;
        }
        let rest = if construct.count == Count::ANY { Some(head) } else { rest };
        for choice in choices {
            let written = choice.iter().map(|it| it.1).reduce(Span::cover).unwrap_or(span);
            let body = choice.iter().copied().chain(rest.map(|it| (it.into(), span))).collect();
            self.helpers.push(HelperProduction { head, body, span: written });
        }
        if construct.count.least == 0 {
            self.helpers.push(HelperProduction { head, body: Vec::new(), span });
        }
        self.map.helpers.insert(head, construct);
        head
    }

    pub(super) fn spell(&self, symbols: &[Symbol]) -> String {
        let spelled = |&symbol: &Symbol| {
            self.map.spell(symbol, self.builder.name(symbol), |span| span.of(self.text))
        };
        match symbols {
            [] => "ε".to_owned(),
            _ => symbols.iter().map(spelled).collect::<Vec<_>>().join(self.style.separator),
        }
    }
}

fn empty_construct() -> Construct {
    Construct {
        alternatives: vec![Vec::new()],
        count: Count::ONCE,
        marks: None,
        is_parenthesised: false,
        excluded: Vec::new(),
    }
}
