//! These changes touch only the rules to blame. Unfinished parts elsewhere do not stand in their
//! way.

use std::ops::Range;

use super::pipeline::{Pipeline, remove_uses_of_emptied, substituted, usefulness_assuming_defined};
use super::{Refusal, Step, Tails, cycles, empty, factor, forms, left_recursion, ll1};
use crate::analysis::Analysis;
use crate::{Budget, Draft, Grammar, Id, NonterminalId, Place, ProductionId, Role};

/// A change rewrites a few rules and keeps the language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    /// It removes the left recursion of the nonterminals that recurse through each other with this
    /// one.
    RemoveLeftRecursion(NonterminalId, Tails),
    /// It factors this rule, also where a prefix is hidden behind nonterminals.
    LeftFactor(NonterminalId),
    /// It keeps this nonterminal from deriving ε, unless that is a start symbol which no body uses.
    RemoveEmpty(NonterminalId),
    /// It removes the cycles through this nonterminal.
    RemoveCycle(NonterminalId),
    /// It removes a useless nonterminal, with the alternatives that use it.
    Remove(NonterminalId),
    /// It replaces the nonterminal at this place by its alternatives.
    InlineUse(Place),
    /// It replaces this nonterminal by its alternatives in the rules of all other nonterminals.
    InlineAll(NonterminalId),
    /// These positions of the body go into a rule of their own.
    Extract(ProductionId, Range<usize>),
}

/// A hidden prefix is looked for under so many levels of nonterminals.
const MOST_SUBSTITUTIONS: usize = 12;

impl Change {
    /// Returns the changed grammar. The ids and positions of the change must be those of `grammar`.
    pub fn apply(&self, grammar: &Grammar, budget: &mut Budget) -> Result<Grammar, Refusal> {
        let pipeline = &mut Pipeline::new(grammar, budget);
        let may_erase = !matches!(
            self,
            Self::LeftFactor(_) | Self::InlineUse(_) | Self::InlineAll(_) | Self::Extract(..)
        );
        if may_erase && !usefulness_assuming_defined(grammar).is_productive(grammar.start()) {
            return Err(Refusal::EmptyLanguage);
        }
        match *self {
            Self::RemoveLeftRecursion(head, tails) => {
                left_recursion::remove(pipeline, tails, &|it| it == head)?
            }
            Self::LeftFactor(head) => left_factor(pipeline, head)?,
            Self::RemoveEmpty(head) => empty::remove(pipeline, &|it| it == head)?,
            Self::RemoveCycle(head) => cycles::remove(pipeline, &|it| it == head)?,
            Self::Remove(head) => return Ok(without(grammar, head)),
            Self::InlineUse(place) => inline(pipeline, &|it| it == place)?,
            Self::InlineAll(inlined) => {
                inline(pipeline, &|it| {
                    grammar.symbol_at(it) == inlined.into()
                        && grammar.production(it.production).head != inlined
                })?;
            }
            Self::Extract(production, ref positions) => {
                return Ok(extracted(grammar, production, positions.clone()));
            }
        }
        Ok(pipeline.grammar.clone())
    }

    /// Lists what it must do first. Takes linear time.
    pub fn prerequisites(&self, grammar: &Grammar, analysis: &Analysis) -> Vec<Step> {
        match *self {
            Self::RemoveLeftRecursion(head, tails) => {
                forms::before_left_recursion(grammar, analysis, tails, &|it| it == head)
            }
            Self::RemoveCycle(head) => forms::before_cycles(grammar, analysis, &|it| it == head),
            Self::LeftFactor(head) if !factor::has_common_prefix(grammar, head) => {
                vec![Step::Substitute]
            }
            _ => Vec::new(),
        }
    }
}

/// Tells whether [`Change::LeftFactor`] has anything to work on.
pub fn can_left_factor(grammar: &Grammar, analysis: &Analysis, head: NonterminalId) -> bool {
    factor::has_common_prefix(grammar, head) || ll1::prefix_hider(grammar, analysis, head).is_some()
}

/// Substitutes only if that ends: `S -> A x | B y` can hide prefixes of any length.
fn left_factor(pipeline: &mut Pipeline<'_>, head: NonterminalId) -> Result<(), Refusal> {
    let (known, size) = (pipeline.grammar.nonterminals().len(), pipeline.grammar.size());
    let scope = &|it: NonterminalId| it == head || it.index() >= known;
    let analysis = Analysis::new(&pipeline.grammar);
    let shared = analysis.lookaheads.common_firsts(&pipeline.grammar, head).iter().next();
    let has_plain_prefix = factor::has_common_prefix(&pipeline.grammar, head);
    factor::factor(pipeline, scope)?;
    let expose_all = |pipeline: &mut Pipeline<'_>| {
        for _ in 0..MOST_SUBSTITUTIONS {
            if !ll1::expose_prefixes(pipeline, &Analysis::new(&pipeline.grammar), scope)? {
                return Ok(());
            }
            factor::factor(pipeline, scope)?;
        }
        Err(Refusal::TooLarge)
    };
    let is_exposed =
        pipeline.attempt(20_000, expose_all, |result| result.size() <= size + 1_000)?;
    match shared {
        Some(lookahead) if !is_exposed && !has_plain_prefix => {
            Err(Refusal::Conflict(head, lookahead))
        }
        _ => Ok(()),
    }
}

fn without(grammar: &Grammar, head: NonterminalId) -> Grammar {
    let mut draft = Draft::of(grammar);
    draft[head].clear();
    remove_uses_of_emptied(&mut draft, grammar);
    draft.finish()
}

fn inline(pipeline: &mut Pipeline<'_>, is_inlined: &dyn Fn(Place) -> bool) -> Result<(), Refusal> {
    pipeline.step(Step::Substitute, |grammar, draft, budget| {
        let original = Draft::of(grammar);
        for head in grammar.nonterminals() {
            draft[head].clear();
            for production in grammar.alternatives(head) {
                let mut bodies = vec![production.body.to_vec()];
                // This goes from the right, so that the positions further left still hold.
                let places: Vec<_> =
                    production.nonterminals().filter(|it| is_inlined(it.1)).collect();
                for (inlined, place) in places.into_iter().rev() {
                    let replaced = bodies
                        .iter()
                        .map(|body| substituted(body, place.position, &original[inlined], budget));
                    bodies = replaced.collect::<Result<Vec<_>, _>>()?.concat();
                }
                draft[head].extend(bodies);
            }
        }
        Ok(())
    })
}

fn extracted(grammar: &Grammar, production: ProductionId, positions: Range<usize>) -> Grammar {
    let (mut draft, head) = (Draft::of(grammar), grammar.production(production).head);
    let part = draft.fresh(head, Role::Part);
    if let Some(index) = grammar.alternatives(head).position(|it| it.id == production) {
        draft[part] = vec![draft[head][index].splice(positions, [part.into()]).collect()];
    }
    draft.finish()
}
