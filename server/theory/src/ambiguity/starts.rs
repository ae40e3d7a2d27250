//! A grammar with several start symbols is searched as one, under a new start symbol.
//!
//! With the starts `age` and `list`, that has the productions `S → m₁ age | m₂ list`. Each marker
//! is a new terminal, so a text that is both an `age` and a `list` is no ambiguity. Bison joins its
//! start symbols in the same way.

use super::trees::WitnessBuilder;
use super::{Decision, Verdict, attempt, schedule};
use crate::analysis::Usefulness;
use crate::{Budget, Grammar, Id, NonterminalId, Origin, Stopped};

/// Searches for a witness or a proof, among the sentences of the start symbol and of `other_starts`.
///
/// It tells `progress` now and then how much of the budget is spent, in per cent. It fails only when
/// cancelled: running out of steps is [`Verdict::Unknown`].
///
/// A witness's sentence is one of the start symbol if it can be, and else one of another start.
pub fn decide(
    grammar: &Grammar,
    other_starts: &[NonterminalId],
    budget: &mut Budget,
    progress: &mut dyn FnMut(u32),
) -> Result<Decision, Stopped> {
    if other_starts.is_empty() {
        return schedule::decide(grammar, budget, progress);
    }
    let mut decision = schedule::decide(&joined(grammar, other_starts), budget, progress)?;
    let is_own = |production: usize| production < grammar.productions().len();
    let findings = &mut decision.findings;
    findings.suspicions.retain(|found| found.productions.iter().all(|id| is_own(id.index())));
    match &mut findings.verdict {
        Verdict::Unambiguous(_) => {}
        // Under precedence whole sentences were tried, and each had a marker.
        Verdict::Unknown(searched) => {
            let marker = usize::from(decision.rests_on_precedence);
            searched.shorter_than = searched.shorter_than.saturating_sub(marker);
        }
        Verdict::Ambiguous(witnesses) => {
            let builder = WitnessBuilder::new(grammar);
            let from_start = Usefulness::new(grammar);
            for witness in witnesses {
                witness.related.retain(|id| is_own(id.index()));
                // Each tree opens with the new production and its marker.
                witness.sentence.iter_mut().flatten().for_each(|tree| drop(tree.nodes.drain(..2)));
                // Precedence may settle the phrase in any other sentence, so then this one stays.
                if from_start.is_useful(witness.nonterminal) && !decision.rests_on_precedence {
                    let sentence = attempt(budget, u64::MAX, |budget| {
                        builder.shortest_sentence(&witness.phrase, witness.nonterminal, budget)
                    })?;
                    witness.sentence = sentence.flatten().or(witness.sentence.take());
                }
            }
        }
    }
    Ok(decision)
}

/// The symbols and productions of `grammar` keep their ids.
fn joined(grammar: &Grammar, other_starts: &[NonterminalId]) -> Grammar {
    let mut builder = grammar.rebuild();
    for production in grammar.productions() {
        builder.production(production.head, production.body);
    }
    // No name that was read starts with a line end and goes on.
    let head = builder.nonterminal("\nany start", Origin::Helper);
    for &start in [grammar.start()].iter().chain(other_starts) {
        let marker = builder.terminal(&format!("\nstart {}", start.index()));
        builder.production(head, &[marker.into(), start.into()]);
    }
    builder.finish(head)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::random_grammars;

    #[test]
    fn it_agrees_with_a_search_from_each_start() {
        let budget = || Budget::new(100_000);
        let mut elsewhere = 0;
        for grammar in random_grammars(1).take(150) {
            let starts = Vec::from_iter(grammar.nonterminals());
            let verdict_from = |&start| {
                let alone = decide(&grammar.with_start(start), &[], &mut budget(), &mut |_| {});
                alone.unwrap().findings.verdict
            };
            let each = Vec::from_iter(starts.iter().map(verdict_from));
            let others = Vec::from_iter(starts.into_iter().filter(|&id| id != grammar.start()));
            let all = decide(&grammar, &others, &mut budget(), &mut |_| {}).unwrap();
            match all.findings.verdict {
                Verdict::Unambiguous(_) => {
                    assert!(!each.iter().any(|alone| matches!(alone, Verdict::Ambiguous(_))));
                }
                Verdict::Ambiguous(witnesses) => {
                    assert!(!each.iter().all(|alone| matches!(alone, Verdict::Unambiguous(_))));
                    for tree in witnesses.iter().flat_map(|found| &found.sentence).flatten() {
                        let root = tree.nodes[0].symbol(&grammar);
                        assert!(tree.derives_from(&grammar, root));
                        elsewhere += usize::from(root != grammar.start().into());
                    }
                }
                Verdict::Unknown(_) => {}
            }
        }
        assert!(elsewhere > 0);
    }
}
