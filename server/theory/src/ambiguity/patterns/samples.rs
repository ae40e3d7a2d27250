//! These patterns show in the shortest sentence of each alternative, which is its *sample*.

use rustc_hash::FxHashMap;

use crate::ambiguity::causes::Causes;
use crate::ambiguity::trees::{WitnessBuilder, branch};
use crate::ambiguity::{Cause, Suspicion};
use crate::lr::Reduced;
use crate::{
    Budget, NonterminalId, Production, ProductionId, Stopped, Symbol, TerminalId, TerminalSet,
};

const LONGEST_SAMPLE: usize = 16;
const MOST_SAMPLES_COMPARED: usize = 8;
/// A trade may reach so far over nullable symbols.
const MOST_NEIGHBOURS: usize = 4;

pub(super) fn same_strings(
    Reduced { grammar, .. }: &Reduced<'_>,
    causes: &mut Causes<'_>,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    for head in grammar.nonterminals().filter(|&it| grammar.alternatives(it).len() > 1) {
        let mut derivers = FxHashMap::default();
        for production in grammar.alternatives(head) {
            let Some(sample) = sample(causes.witness_builder, production, budget)? else {
                continue;
            };
            let earlier = *derivers.entry(sample).or_insert(production.id);
            let productions = [earlier, production.id];
            if earlier != production.id && causes.would_be_new(&productions) {
                let trees = productions.map(|it| branch(grammar, it, &[]));
                let pattern = Suspicion { cause: Cause::SameString, productions };
                causes.offer_pattern(pattern, &trees, &[], budget)?;
            }
        }
    }
    Ok(())
}

/// In X Y, where X derives x and xw, and Y derives wy and y, either can take the w.
pub(super) fn trades(
    reduced: &Reduced<'_>,
    causes: &mut Causes<'_>,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let Reduced { grammar, nullable, .. } = reduced;
    let ends = grammar
        .nonterminals()
        .map(|it| OptionalEnds::new(reduced, causes.witness_builder, it, budget));
    let ends: crate::IdVec<NonterminalId, OptionalEnds> = ends.collect::<Result<_, _>>()?;
    for production in grammar.productions() {
        let productions = [production.id; 2];
        let mut is_suspect = false;
        for (left, place) in production.nonterminals() {
            let rest = &production.body[place.position + 1..];
            let neighbours = nullable.corners(&rest[..rest.len().min(MOST_NEIGHBOURS)]);
            for (position, right) in (place.position + 1..).zip(neighbours) {
                let Some(right) = right.nonterminal() else { continue };
                let (before, after) = (&ends[left], &ends[right]);
                budget.spend(4 + before.at_end.len() * after.at_start.len())?;
                is_suspect |= !before.repeats.is_disjoint(&after.repeats);
                let trade = before.trade_with(after).filter(|_| causes.would_be_new(&productions));
                let Some([ending, starting]) = trade else { continue };
                let trees = [[ending.with, starting.without], [ending.without, starting.with]].map(
                    |pair| {
                        let [one, other] = pair.map(|it| branch(grammar, it, &[]));
                        branch(grammar, production.id, &[(place.position, one), (position, other)])
                    },
                );
                budget.spend(production.body.len())?;
                causes.offer_pattern(
                    Suspicion { cause: Cause::Trade, productions },
                    &trees,
                    &[],
                    budget,
                )?;
            }
        }
        if is_suspect {
            causes.suspect(Cause::Trade, productions);
        }
    }
    Ok(())
}

/// This holds what a nonterminal can take or leave at either end.
#[derive(Default)]
struct OptionalEnds {
    at_start: Vec<Difference>,
    at_end: Vec<Difference>,
    /// These terminals start it if it is optional, or start one more round if it repeats.
    repeats: TerminalSet,
}

/// The samples of two alternatives differ by these terminals.
struct Difference {
    terminals: Vec<TerminalId>,
    with: ProductionId,
    without: ProductionId,
}

impl OptionalEnds {
    fn new(
        Reduced { grammar, nullable, lookaheads, .. }: &Reduced<'_>,
        witness_builder: &WitnessBuilder<'_>,
        head: NonterminalId,
        budget: &mut Budget,
    ) -> Result<Self, Stopped> {
        let mut ends = Self::default();
        let mut samples = Vec::new();
        let itself = Symbol::from(head);
        for production in grammar.alternatives(head) {
            if samples.len() < MOST_SAMPLES_COMPARED || production.body.is_empty() {
                samples.extend(
                    sample(witness_builder, production, budget)?.map(|it| (it, production.id)),
                );
            }
            let round = match production.body {
                [first, rest @ ..] if *first == itself => rest,
                body if nullable.contains(head) || body.last() == Some(&itself) => body,
                _ => continue,
            };
            budget.spend(round.len() + grammar.terminals().len() / 64)?;
            ends.repeats.union_with(&lookaheads.first_of(round));
        }
        budget.spend(samples.len().pow(2))?;
        for (long, with) in &samples {
            for (short, without) in samples.iter().filter(|(short, _)| short.len() < long.len()) {
                let difference = |terminals: &[_]| Difference {
                    terminals: terminals.to_vec(),
                    with: *with,
                    without: *without,
                };
                ends.at_end.extend(long.strip_prefix(&short[..]).map(difference));
                ends.at_start.extend(long.strip_suffix(&short[..]).map(difference));
            }
        }
        Ok(ends)
    }

    fn trade_with<'s>(&'s self, next: &'s Self) -> Option<[&'s Difference; 2]> {
        self.at_end.iter().find_map(|ending| {
            Some([ending, next.at_start.iter().find(|it| it.terminals == ending.terminals)?])
        })
    }
}

fn sample(
    witness_builder: &WitnessBuilder<'_>,
    production: Production<'_>,
    budget: &mut Budget,
) -> Result<Option<Vec<TerminalId>>, Stopped> {
    budget.spend(2 * LONGEST_SAMPLE + production.body.len())?;
    Ok(witness_builder.shortest.sentence(witness_builder.grammar, production.body, LONGEST_SAMPLE))
}
