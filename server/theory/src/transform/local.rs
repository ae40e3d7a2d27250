//! Changes that touch only the rules to blame. Unfinished parts elsewhere do not stand in their way.

use std::ops::Range;

use super::run::{Run, drop_emptied, once_finished, substituted};
use super::{Refusal, Step, Tails, cycles, empty, factor, forms, left_recursion, ll1};
use crate::analysis::Analysis;
use crate::{Budget, Draft, Grammar, Id, NonterminalId, Place, ProductionId, Role};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    /// Of the nonterminals that recurse through each other with this one.
    RemoveLeftRecursion(NonterminalId, Tails),
    /// Also a prefix that is hidden behind nonterminals.
    LeftFactor(NonterminalId),
    RemoveEmpty(NonterminalId),
    RemoveCycle(NonterminalId),
    /// A useless nonterminal, with the alternatives that use it.
    Remove(NonterminalId),
    InlineUse(Place),
    /// In the rules of all other nonterminals.
    InlineAll(NonterminalId),
    /// These positions of the body go into a rule of their own.
    Extract(ProductionId, Range<usize>),
}

/// How many levels of nonterminals a hidden prefix is looked for under.
const MOST_SUBSTITUTIONS: usize = 12;

impl Change {
    pub fn apply(&self, grammar: &Grammar, budget: &mut Budget) -> Result<Grammar, Refusal> {
        let run = &mut Run::new(grammar, budget);
        let may_erase = !matches!(
            self,
            Self::LeftFactor(_) | Self::InlineUse(_) | Self::InlineAll(_) | Self::Extract(..)
        );
        if may_erase && !once_finished(grammar).is_productive(grammar.start()) {
            return Err(Refusal::EmptyLanguage);
        }
        match *self {
            Self::RemoveLeftRecursion(head, tails) => {
                left_recursion::remove(run, tails, &|it| it == head)?
            }
            Self::LeftFactor(head) => left_factor(run, head)?,
            Self::RemoveEmpty(head) => empty::remove(run, &|it| it == head)?,
            Self::RemoveCycle(head) => cycles::remove(run, &|it| it == head)?,
            Self::Remove(head) => return Ok(without(grammar, head)),
            Self::InlineUse(place) => inline(run, &|it| it == place)?,
            Self::InlineAll(inlined) => {
                inline(run, &|it| {
                    grammar.symbol_at(it) == inlined.into()
                        && grammar.production(it.production).head != inlined
                })?;
            }
            Self::Extract(production, ref positions) => {
                return Ok(extracted(grammar, production, positions.clone()));
            }
        }
        Ok(run.grammar.clone())
    }

    /// What it must do first. Takes linear time.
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

/// Whether [`Change::LeftFactor`] has anything to work on.
pub fn can_left_factor(grammar: &Grammar, analysis: &Analysis, head: NonterminalId) -> bool {
    factor::has_common_prefix(grammar, head) || ll1::prefix_hider(grammar, analysis, head).is_some()
}

/// Substitutes only if that ends: `S -> A x | B y` can hide prefixes of any length.
fn left_factor(run: &mut Run<'_>, head: NonterminalId) -> Result<(), Refusal> {
    let (known, size) = (run.grammar.nonterminals().len(), run.grammar.size());
    let scope = &|it: NonterminalId| it == head || it.index() >= known;
    let analysis = Analysis::new(&run.grammar);
    let shared = analysis.lookaheads.common_firsts(&run.grammar, head).iter().next();
    let has_plain_prefix = factor::has_common_prefix(&run.grammar, head);
    factor::factor(run, scope)?;
    let expose_all = |run: &mut Run<'_>| {
        for _ in 0..MOST_SUBSTITUTIONS {
            if !ll1::expose_prefixes(run, &Analysis::new(&run.grammar), scope)? {
                return Ok(());
            }
            factor::factor(run, scope)?;
        }
        Err(Refusal::TooLarge)
    };
    let is_exposed = run.attempt(20_000, expose_all, |result| result.size() <= size + 1_000)?;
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
    drop_emptied(&mut draft, grammar);
    draft.finish()
}

fn inline(run: &mut Run<'_>, is_inlined: &dyn Fn(Place) -> bool) -> Result<(), Refusal> {
    run.step(Step::Substitute, |grammar, draft, budget| {
        let original = Draft::of(grammar);
        for head in grammar.nonterminals() {
            draft[head].clear();
            for production in grammar.alternatives(head) {
                let mut bodies = vec![production.body.to_vec()];
                // From the right, so that the positions further left still hold.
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
