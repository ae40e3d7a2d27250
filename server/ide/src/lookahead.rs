//! How many terminals of lookahead a top-down parser needs.

use cfg_base::limits::{LOOKAHEAD_STEPS, MAX_LOOKAHEAD};
use cfg_base::present::{Formula, Printer, Text, text};
use cfg_theory::analysis::{LlRow, LlSets, LookaheadString};
use cfg_theory::{Budget, IdVec, Lookahead, NonterminalId, ProductionId, Stopped};

use super::Snapshot;

const LEAST_STEPS_OF_A_SYMBOL: usize = 8;

/// The conflicts of a grammar's useful rules, for each k that the budget allowed.
pub struct Conflicts {
    /// The first level is for k = 1. None follows one without conflicts.
    levels: Vec<Level>,
}

struct Level {
    first_conflicts: IdVec<NonterminalId, Option<Conflict>>,
    is_strong: bool,
}

#[derive(Clone)]
pub struct Conflict {
    pub lookahead: LookaheadString,
    pub alternatives: [ProductionId; 2],
}

/// The least k for which a grammar is LL(k).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Least {
    Found {
        k: usize,
        is_strong: bool,
    },
    /// There is none up to this k. It is less than [`MAX_LOOKAHEAD`] if the budget ran out.
    Beyond(usize),
    LeftRecursive,
}

impl Conflicts {
    pub fn up_to(most: usize, snapshot: &Snapshot, budget: &mut Budget) -> Self {
        let mut levels = Vec::new();
        for k in 1..=most {
            let Ok(level) = Level::new(snapshot, k, budget) else { break };
            let is_enough = !level.has_conflict();
            levels.push(level);
            if is_enough {
                break;
            }
        }
        Self { levels }
    }

    /// Returns the least k with which the parser can choose between the alternatives of `head`.
    pub fn least_for(&self, head: NonterminalId) -> Option<usize> {
        Some(1 + self.levels.iter().position(|it| it.first_conflicts[head].is_none())?)
    }

    /// There is none if `k` is enough for `head`, or if the budget ran out before that was known.
    pub fn at(&self, k: usize, head: NonterminalId) -> Option<&Conflict> {
        self.levels.get(k - 1)?.first_conflicts[head].as_ref()
    }
}

impl Level {
    fn new(snapshot: &Snapshot, k: usize, budget: &mut Budget) -> Result<Self, Stopped> {
        let grammar = snapshot.grammar();
        // A large grammar fails here, before a keystroke has paid for sets that it cannot finish.
        budget.spend(grammar.size().saturating_mul(LEAST_STEPS_OF_A_SYMBOL))?;
        let rows = LlSets::new(grammar, &snapshot.analysis.usefulness, k, budget)?.table(budget)?;
        let mut first_conflicts = grammar.per_nonterminal(None);
        for LlRow { head, cells, .. } in rows.iter().rev() {
            if let Some((lookahead, &[one, other, ..])) =
                cells.iter().map(|it| (it.0, &it.1[..])).find(|it| it.1.len() > 1)
            {
                let (lookahead, alternatives) = (lookahead.clone(), [one, other]);
                first_conflicts[*head] = Some(Conflict { lookahead, alternatives });
            }
        }
        Ok(Self { first_conflicts, is_strong: rows.iter().all(|it| it.context.is_none()) })
    }

    fn has_conflict(&self) -> bool {
        self.first_conflicts.values().any(Option::is_some)
    }
}

impl Least {
    /// Judges the useful rules alone.
    pub fn of(snapshot: &Snapshot) -> Self {
        let (grammar, analysis) = (snapshot.grammar(), &snapshot.analysis);
        let is_reduced = grammar.nonterminals().all(|it| analysis.usefulness.is_useful(it));
        let is_recursive = |it| analysis.left_recursion.contains(it);
        if is_reduced && grammar.nonterminals().any(is_recursive) {
            return Self::LeftRecursive;
        }
        if !grammar.nonterminals().any(|it| analysis.lookaheads.has_conflict(grammar, it)) {
            return Self::Found { k: 1, is_strong: true };
        }
        let budget = &mut snapshot.budget(LOOKAHEAD_STEPS);
        let Conflicts { levels } = Conflicts::up_to(MAX_LOOKAHEAD, snapshot, budget);
        match levels.last().filter(|it| !it.has_conflict()) {
            Some(level) => Self::Found { k: levels.len(), is_strong: level.is_strong },
            None => Self::Beyond(levels.len()),
        }
    }

    pub fn k(self) -> Option<usize> {
        match self {
            Self::Found { k, .. } => Some(k),
            Self::Beyond(_) | Self::LeftRecursive => None,
        }
    }

    /// Tells whether the grammar is LL(`most`), if that is known.
    pub fn is_at_most(self, most: usize) -> Option<bool> {
        match self {
            Self::Found { k, .. } => Some(k <= most),
            Self::Beyond(k) => (k >= most).then_some(false),
            Self::LeftRecursive => Some(false),
        }
    }

    /// This is a whole sentence.
    pub fn describe(self) -> Text {
        match self {
            Self::Found { k: 1, .. } => "The useful rules are LL(1).".into(),
            Self::Found { k, is_strong } => text!(
                "The grammar is LL({k}), and no less lookahead will do. It is {also} strong LL({k}).",
                k,
                also = if is_strong { "also" } else { "not" },
            ),
            Self::LeftRecursive => {
                "The grammar is left-recursive, so it is not LL(k) for any k.".into()
            }
            Self::Beyond(k @ MAX_LOOKAHEAD) => {
                text!("The grammar is not LL(k) for any k up to {k}.", k)
            }
            Self::Beyond(k) => {
                text!(
                    "Whether the grammar is LL({k}) is unknown: its sets are too large.",
                    k = k.max(1) + 1
                )
            }
        }
    }
}

/// Gives a member of FOLLOWₖ or a lookahead, which ends the input if it is shorter than `k`.
pub fn spell(printer: Printer<'_>, string: &LookaheadString, k: usize) -> Formula {
    let terminals = string.terminals();
    let is_open = terminals.len() < k && !printer.ends_in_marker(terminals);
    let lookaheads = terminals.iter().map(|&it| it.into()).chain(is_open.then_some(Lookahead::End));
    printer.string(lookaheads.map(|it| printer.lookahead(it)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::snapshot;

    #[test]
    fn the_least_k_is_that_of_the_useful_rules() {
        let least = |text| Least::of(&snapshot(text));
        assert_eq!(least("S -> aAaa | bAba\nA -> b | ε"), Least::Found { k: 2, is_strong: false });
        assert_eq!(least("S -> a a b | a a c"), Least::Found { k: 3, is_strong: true });
        assert_eq!(least("S -> a a a b | a a a c"), Least::Beyond(3));
        assert_eq!(least("S -> Sa | b"), Least::LeftRecursive);
        assert_eq!(least("S -> a | aB\nB -> Bb"), Least::Found { k: 1, is_strong: true });
    }
}
