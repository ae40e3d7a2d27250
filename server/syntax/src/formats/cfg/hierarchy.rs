//! A grammar with several symbols on a left side is not context-free. It gets one message, which
//! places it in the Chomsky hierarchy.

use cfg_base::present::{listed, text};
use cfg_base::text::{Lines, Span};

use crate::ast::{Ast, Declaration, ExpressionKind};
use crate::problem::Problem;

/// A rule with several symbols on its left side, of which one at least is a nonterminal.
pub(super) struct GeneralRule {
    pub(super) left: Span,
    /// Some alternative has fewer symbols than the left side.
    pub(super) is_contracting: bool,
}

const MOST_LINES_NAMED: usize = 5;

pub(super) fn problem(text: &str, ast: &Ast, rules: &[GeneralRule]) -> Option<Problem> {
    let (first, others) = rules.split_first()?;
    let lines = Lines::new(text);
    let line = |span: Span| lines.index_at(span.start()) + 1;
    let numbers = others.iter().map(|it| line(it.left).to_string());
    let also = match others.len() {
        0 => None,
        1 => Some(text!(", and so has line {it}", it = listed(numbers, 1, 1))),
        count => {
            Some(text!(", and so have lines {it}", it = listed(numbers, count, MOST_LINES_NAMED)))
        }
    };
    let contracting = rules.iter().find(|it| it.is_contracting).map(|it| it.left);
    let shortening = contracting.or_else(|| erasing_rule(ast));
    let kind = match shortening.map(line) {
        Some(line) => {
            text!("type 0 (unrestricted), since line {line} makes a string shorter", line)
        }
        None => "type 1 (context-sensitive), since no rule makes a string shorter".into(),
    };
    let message = text!(
        "this grammar is not context-free. This rule has several symbols on its left side{also}. \
        The grammar is of Chomsky {kind}. Only rules with one nonterminal on the left are analysed.",
        also,
        kind
    );
    let chomsky_type = Some(u8::from(shortening.is_none()));
    Some(Problem { chomsky_type, ..Problem::new(first.left, message) })
}

/// Type 1 allows an empty rule only for a start symbol that no right side uses.
fn erasing_rule(ast: &Ast) -> Option<Span> {
    let stated = ast.declarations.iter().rev().find_map(|it| match it {
        Declaration::Start(start) => Some(start),
        _ => None,
    });
    let start = ast.name(stated.unwrap_or(&ast.rules.first()?.head).name).text;
    let in_bodies = ast.expressions.iter().filter_map(|it| it.name());
    let mentioned = ast.broken.iter().flat_map(|it| &it.mentions).map(|it| it.name);
    let is_start_used = in_bodies.chain(mentioned).any(|it| ast.name(it).text == start);
    let rules = ast.rules.iter().filter(|it| is_start_used || ast.name(it.head.name).text != start);
    let mut alternatives = rules.flat_map(|it| &ast.alternatives[it.alternatives.clone()]);
    let is_empty = |body: std::ops::Range<u32>| {
        let expressions = &ast.expressions[body.start as usize..body.end as usize];
        expressions.iter().all(|it| matches!(it.kind, ExpressionKind::Empty))
    };
    alternatives.find(|it| it.body.clone().is_some_and(is_empty)).map(|it| it.span)
}
