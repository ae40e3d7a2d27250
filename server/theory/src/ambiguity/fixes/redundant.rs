//! Cures an ambiguity by dropping an alternative that the others make up for.
//!
//! In `L -> ε | x | L x` the rule derives `x` without its second base case. In `L -> ε | L X` with
//! `X -> ε | x`, the one use of `X` gains nothing from `X -> ε`. Either way each tree that has the
//! alternative can be turned into one that has it less often, so no sentence is lost.

use super::STEPS_OF_A_COPY;
use crate::analysis::Usefulness;
use crate::sentences::Parser;
use crate::{Budget, Draft, Grammar, NonterminalId, ProductionId, Stopped, Symbol};

/// Returns the grammar without this production, if it has the same sentences then, and no rule
/// becomes useless. Precedence is not looked at.
pub fn without_redundant(
    grammar: &Grammar,
    production: ProductionId,
    budget: &mut Budget,
) -> Result<Option<Grammar>, Stopped> {
    budget.spend(grammar.size() * STEPS_OF_A_COPY)?;
    let dropped = grammar.production(production);
    let mut draft = Draft::of(grammar);
    draft[dropped.head].retain(|body| body != dropped.body);
    let smaller = draft.finish();
    let [before, after] = [grammar, &smaller].map(Usefulness::new);
    if grammar.nonterminals().any(|head| before.is_useful(head) && !after.is_useful(head)) {
        return Ok(None);
    }

    let parser = Parser::new(&smaller);
    let mut derives = |head: NonterminalId, symbols: &[Symbol]| {
        Ok(symbols == [head.into()] || parser.parse_from(head, symbols, budget)?.is_accepted())
    };
    if !derives(dropped.head, dropped.body)? {
        if dropped.head == grammar.start() || dropped.body.contains(&dropped.head.into()) {
            return Ok(None);
        }
        for place in smaller.uses(dropped.head) {
            let user = smaller.production(place.production);
            let (front, back) = user.body.split_at(place.position);
            if !derives(user.head, &[front, dropped.body, &back[1..]].concat())? {
                return Ok(None);
            }
        }
    }
    drop(parser);
    Ok(Some(smaller))
}
