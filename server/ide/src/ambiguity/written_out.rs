//! A second try at a proof, with the EBNF written out as one would for an LR parser.
//!
//! A helper makes a parser choose early: in `a (',' a)* ','?` it must know at a comma whether the
//! repeat is over. With options and groups multiplied out and repeats left-recursive it need not.
//! That keeps the number of trees of every sentence, unless two bodies become equal.

use cfg_syntax::{Source, same_symbols};
use cfg_theory::ambiguity::{self, Proof, Verdict};
use cfg_theory::{Budget, Grammar, GrammarBuilder, NonterminalId, Origin, Stopped, Symbol};
use rustc_hash::FxHashMap;

type Body = Vec<Symbol>;

struct Expansion<'a> {
    builder: GrammarBuilder,
    productions: usize,
    /// These are the bodies that can stand in place of each helper.
    replacements: FxHashMap<NonterminalId, Vec<Body>>,
    /// `x*` and `x+` share the nonterminal for one or more rounds.
    repeats: FxHashMap<&'a [Body], NonterminalId>,
    has_lost_a_tree: bool,
}

/// One body is multiplied out into this many at most. Past that, its helpers stay.
const MOST_BODIES: usize = 32;

/// `grammar` has the helpers of `source`, with their ids.
pub(super) fn prove(
    source: &Source,
    grammar: &Grammar,
    budget: &mut Budget,
) -> Result<Option<Proof>, Stopped> {
    if source.map.helpers.is_empty() || grammar.has_precedence() || !source.map.inexact.is_empty() {
        return Ok(None);
    }
    let mut expansion = Expansion {
        builder: same_symbols(grammar),
        productions: 0,
        replacements: FxHashMap::default(),
        repeats: FxHashMap::default(),
        has_lost_a_tree: false,
    };
    // An inner construct comes before the one round it. An exception's productions are not its text.
    for (&helper, construct) in source.map.helpers.iter().filter(|it| it.1.is_plain()) {
        let is_repeat = construct.count.most.is_none();
        let mut bodies = match is_repeat {
            true => vec![vec![expansion.repeat(&construct.alternatives, budget)?.into()]],
            false => {
                grammar.alternatives(helper).flat_map(|it| expansion.bodies(it.body)).collect()
            }
        };
        bodies.extend((is_repeat && construct.count.least == 0).then(Vec::new));
        budget.spend(bodies.iter().map(Vec::len).sum())?;
        expansion.replacements.insert(helper, bodies);
    }
    for production in grammar.productions() {
        for body in expansion.bodies(production.body) {
            expansion.add(production.head, &body, budget)?;
        }
    }
    if expansion.has_lost_a_tree {
        return Ok(None);
    }
    let decision = ambiguity::decide(
        &expansion.builder.finish(grammar.start()),
        &source.map.starts,
        budget,
        &mut |_| {},
    )?;
    Ok(match decision.findings.verdict {
        // The file's own table still has its conflicts, which are now known to be harmless.
        Verdict::Unambiguous(Proof::Ll1 | Proof::Lr(_)) => Some(Proof::Lookahead),
        Verdict::Unambiguous(proof) => Some(proof),
        Verdict::Ambiguous(_) | Verdict::Unknown(_) => None,
    })
}

impl<'a> Expansion<'a> {
    fn repeat(
        &mut self,
        rounds: &'a [Body],
        budget: &mut Budget,
    ) -> Result<NonterminalId, Stopped> {
        if let Some(&known) = self.repeats.get(rounds) {
            return Ok(known);
        }
        let name = format!("\nrepeat {}", self.repeats.len());
        let head = self.builder.nonterminal(&name, Origin::Written);
        self.repeats.insert(rounds, head);
        for body in rounds.iter().flat_map(|it| self.bodies(it)).collect::<Vec<_>>() {
            self.add(head, &[&[head.into()], &body[..]].concat(), budget)?;
            self.add(head, &body, budget)?;
        }
        Ok(head)
    }

    fn bodies(&self, written: &[Symbol]) -> Vec<Body> {
        let mut bodies = vec![Vec::new()];
        for &symbol in written {
            let replacements = symbol.nonterminal().and_then(|it| self.replacements.get(&it));
            match replacements.filter(|it| it.len() * bodies.len() <= MOST_BODIES) {
                Some(tails) => {
                    let extended = bodies
                        .iter()
                        .flat_map(|body| tails.iter().map(|it| [&body[..], it].concat()));
                    bodies = extended.collect();
                }
                None => bodies.iter_mut().for_each(|it| it.push(symbol)),
            }
        }
        bodies
    }

    fn add(
        &mut self,
        head: NonterminalId,
        body: &[Symbol],
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let is_new = cfg_theory::Id::index(self.builder.production(head, body)) == self.productions;
        self.productions += usize::from(is_new);
        self.has_lost_a_tree |= !is_new;
        budget.spend(10 + body.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::read;

    fn proof(source: &Source) -> Option<Proof> {
        prove(source, &source.grammar, &mut Budget::new(200_000)).ok().flatten()
    }

    #[test]
    fn a_last_separator_needs_no_early_choice() {
        assert_eq!(proof(&read("v = '[' v (',' v)* ','? ']' | 'n' ;")), Some(Proof::Lookahead));
        assert_eq!(proof(&read("v = 'a'? 'a'? ;")), None);
    }

    #[test]
    fn nothing_is_proved_of_a_grammar_with_a_witness() {
        let (mut rng, mut proved) = (fastrand::Rng::with_seed(1), 0);
        let parts =
            ["'a'", "'b'", "'c'", "t", "('a' t)", "('b' | 'c' s)", "('a'? 'c')", "('b'* | 'a')"];
        for _ in 0..300 {
            let mut body = |length| {
                let mut part = || {
                    [rng.choice(parts).unwrap(), rng.choice(["", "", "?", "*", "+"]).unwrap(), " "]
                        .concat()
                };
                (0..length).map(|_| part()).collect::<String>()
            };
            let source = read(&format!(
                "# cfg: notation ebnf\ns = {};\nt = 'c' {}| 'b' ;",
                body(3),
                body(1)
            ));
            if proof(&source).is_some() {
                proved += 1;
                let found =
                    ambiguity::decide(&source.grammar, &[], &mut Budget::new(200_000), &mut |_| {});
                assert!(
                    !matches!(found.unwrap().findings.verdict, Verdict::Ambiguous(_)),
                    "{}",
                    source.text
                );
            }
        }
        assert!(proved > 20);
    }
}
