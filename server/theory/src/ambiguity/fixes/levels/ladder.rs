//! The order of the levels of precedence, while new ones are put in among the old.

use std::collections::{BTreeMap, BTreeSet};

use super::{Choice, NewLevel, Rank};
use crate::ambiguity::fixes::usual::{self, Fixity, Operator};
use crate::{Grammar, Grouping, Precedence, Production, ProductionId, TerminalId, TerminalSet};

pub(super) struct Ladder<'g> {
    grammar: &'g Grammar,
    /// The loosest comes first.
    rungs: Vec<Rung>,
    /// The terminals that stand in a production which has no part in the conflicts.
    used_elsewhere: TerminalSet,
}

/// One level, with what it gains.
struct Rung {
    /// Its number, if the grammar has it already.
    old: Option<u32>,
    gains: NewLevel,
    holds_operators: bool,
    /// Its rank among the well-known levels, if it holds such an operator.
    usual: Option<usize>,
}

impl<'g> Ladder<'g> {
    /// Starts with the grammar's own levels. `involved` are the productions in the conflicts.
    pub(super) fn new(grammar: &'g Grammar, involved: BTreeSet<ProductionId>) -> Self {
        let mut rungs = BTreeMap::new();
        for terminal in grammar.terminals() {
            if let Some(Precedence { level, grouping }) = grammar.terminal_precedence(terminal) {
                let rung = rungs.entry(level).or_insert_with(|| Rung::new(grouping));
                rung.old = Some(level);
                rung.gains.namesake.get_or_insert(terminal);
            }
        }
        let others = grammar.productions().filter(|other| !involved.contains(&other.id));
        let used_elsewhere =
            others.flat_map(|other| other.body).filter_map(|symbol| symbol.terminal()).collect();
        Self { grammar, rungs: rungs.into_values().collect(), used_elsewhere }
    }

    /// Gives a level to each of one rule's `operators` that lacks one in the `contests`.
    pub(super) fn add_operators(
        &mut self,
        operators: &[Operator<'g>],
        contests: &BTreeSet<Choice>,
    ) {
        // A prefix `-` shares the level of the infix one, which says more about that level.
        let (prefixes, others): (Vec<_>, Vec<_>) =
            operators.iter().partition(|operator| operator.fixity == Fixity::Prefix);
        for &operator in others.into_iter().chain(prefixes) {
            if let Some(index) = self.rung_of_operator(operator) {
                self.rungs[index].hold(operator);
            }
        }

        let (open_ended, ranked): (Vec<_>, Vec<_>) =
            operators.iter().partition(|operator| operator.is_open_ended());
        let mut previous = None;
        for peers in usual::levels(&ranked) {
            previous = self.add_peers(&peers, previous, contests).or(previous);
        }
        // `let x in E` takes in all that follows it, so it is looser than any operator.
        self.add_peers(&open_ended, None, contests);
    }

    /// Puts the productions below the terminals that continue them, and returns how many of those
    /// terminals had no level.
    pub(super) fn add_continuations(&mut self, continuations: &BTreeSet<Choice>) -> usize {
        let terminals: BTreeSet<_> = continuations.iter().map(|&(_, shifted)| shifted).collect();
        let mut unranked = Rung::new(Grouping::Unspecified);
        unranked.gains.terminals =
            terminals.iter().copied().filter(|&shifted| self.rung_of(shifted).is_none()).collect();
        let count = unranked.gains.terminals.len();
        self.rungs.push(unranked);

        let mut productions: Vec<_> = continuations.iter().map(|&(reduced, _)| reduced).collect();
        productions.dedup();
        productions.retain(|id| {
            self.grammar.production_precedence(*id).is_none()
                && self.rungs.iter().all(|rung| !rung.gains.productions.contains(id))
        });
        let lowest =
            terminals.iter().filter_map(|&shifted| Some((self.rung_of(shifted)?, shifted)));
        let Some((above, yields_to)) = lowest.min() else { return count };
        let below = above.checked_sub(1).filter(|&index| self.is_named_after(index, yields_to));
        let index = below.unwrap_or_else(|| {
            self.rungs.insert(above, Rung::new(Grouping::Unspecified));
            above
        });
        self.rungs[index].gains.yields_to = Some(yields_to);
        self.rungs[index].gains.productions.extend(productions);
        count
    }

    /// Returns the levels that gain something. Only a production that cannot take its level from
    /// its last terminal is still listed.
    pub(super) fn finish(mut self) -> Vec<NewLevel> {
        for index in 0..self.rungs.len() {
            for id in std::mem::take(&mut self.rungs[index].gains.productions) {
                let last = last_terminal(self.grammar.production(id));
                let rung_of_last = last.and_then(|terminal| self.rung_of(terminal));
                let gains = &mut self.rungs[index].gains;
                match last {
                    _ if rung_of_last == Some(index) => {}
                    // A `then` can carry the level, and a `)` means too much else.
                    Some(last) if rung_of_last.is_none() && !self.used_elsewhere.contains(last) => {
                        gains.terminals.push(last);
                    }
                    _ => gains.productions.push(id),
                }
            }
        }
        let (mut levels, mut next_old) = (Vec::new(), Rank::Tightest);
        for Rung { old, gains, .. } in self.rungs.into_iter().rev() {
            let rank = old.map_or(next_old, Rank::Same);
            next_old = old.map_or(next_old, Rank::Below);
            if !gains.terminals.is_empty() || !gains.productions.is_empty() {
                let namesake = gains.namesake.or(gains.terminals.first().copied());
                levels.push(NewLevel { rank, namesake, ..gains });
            }
        }
        levels.reverse();
        levels
    }

    /// Ranks operators that usually share a level, and returns their rung. `previous` is that of
    /// the next looser ones.
    fn add_peers(
        &mut self,
        peers: &[Operator<'g>],
        previous: Option<usize>,
        contests: &BTreeSet<Choice>,
    ) -> Option<usize> {
        let grammar = self.grammar;
        let mut shared = peers.iter().find_map(|&peer| {
            // The level that a prefix `-` has from the infix one is no place for its peers.
            self.rung_of_operator(peer).filter(|&index| self.rungs[index].usual == peer.level)
        });
        for &operator in peers.iter().filter(|peer| peer.has_one_level(grammar)) {
            let id = operator.production.id;
            let is_reduced = contests.iter().any(|&(reduced, _)| reduced == id)
                && grammar.production_precedence(id).is_none();
            let mut signs = operator.signs(grammar);
            signs.retain(|&sign| contests.iter().any(|&(_, shifted)| shifted == sign));
            if operator.fixity == Fixity::Prefix {
                // The `=` of `x = E` is an infix to its author, and gets the level itself.
                let is_binary = operator.likely_grouping() != Grouping::Unspecified;
                signs = last_terminal(operator.production)
                    .filter(|_| is_binary && is_reduced)
                    .into_iter()
                    .collect();
            }
            signs.retain(|&sign| self.rung_of(sign).is_none());
            if !is_reduced && signs.is_empty() {
                continue;
            }
            let index = match self.rung_of_operator(operator).or(shared) {
                Some(index) => index,
                None => *shared.insert(self.find_or_insert(operator, previous)),
            };
            let rung = &mut self.rungs[index];
            rung.hold(operator);
            rung.gains.terminals.extend(signs);
            rung.gains.productions.extend(is_reduced.then_some(id));
        }
        shared
    }

    fn find_or_insert(&mut self, operator: Operator<'g>, previous: Option<usize>) -> usize {
        let is_usual = |rung: &Rung| rung.usual.is_some() && rung.usual == operator.level;
        if let Some(index) = self.rungs.iter().position(is_usual) {
            return index;
        }
        // A new level stays among those of operators, and away from such as that of `else`.
        let count = self.rungs.len();
        let first = self.rungs.iter().position(|rung| rung.holds_operators).unwrap_or(count);
        let last = self.rungs.iter().rposition(|rung| rung.holds_operators);
        let index = match operator.level {
            Some(level) => {
                // The grammar's own order may be unusual, so this looks for the least disorder.
                let disorder = |&index: &usize| {
                    let (looser, tighter) = self.rungs.split_at(index);
                    let usual = |rung: &Rung| rung.usual;
                    looser.iter().filter_map(usual).filter(|&other| other > level).count()
                        + tighter.iter().filter_map(usual).filter(|&other| other < level).count()
                };
                let places = first..=last.map_or(count, |last| last + 1);
                places.rev().min_by_key(disorder).unwrap_or(count)
            }
            None => previous.map_or(first, |previous| previous + 1),
        };
        self.rungs.insert(index, Rung::new(operator.likely_grouping()));
        index
    }

    fn rung_of_operator(&self, operator: Operator<'_>) -> Option<usize> {
        let signs = operator.signs(self.grammar);
        let of_sign = signs.into_iter().find_map(|sign| self.rung_of(sign));
        let own = self.grammar.production_precedence(operator.production.id);
        let own = own.and_then(|precedence| self.rung_numbered(precedence));
        match operator.fixity {
            Fixity::Infix => of_sign.or(own),
            Fixity::Prefix => own,
            Fixity::Postfix => of_sign,
        }
    }

    fn rung_of(&self, terminal: TerminalId) -> Option<usize> {
        match self.grammar.terminal_precedence(terminal) {
            Some(precedence) => self.rung_numbered(precedence),
            None => self.rungs.iter().position(|rung| rung.gains.terminals.contains(&terminal)),
        }
    }

    fn rung_numbered(&self, precedence: Precedence) -> Option<usize> {
        self.rungs.iter().position(|rung| rung.old == Some(precedence.level))
    }

    /// Whether it is an old level such as `LOWER_THAN_ELSE`, which was made to give way to `terminal`.
    fn is_named_after(&self, index: usize, terminal: TerminalId) -> bool {
        let grammar = self.grammar;
        self.rungs[index].gains.namesake.is_some_and(|name| {
            grammar.name(name).contains(&grammar.name(terminal).to_uppercase())
                && grammar.productions().all(|production| !production.body.contains(&name.into()))
        })
    }
}

impl Rung {
    fn new(grouping: Grouping) -> Self {
        let gains = NewLevel {
            rank: Rank::Tightest,
            grouping,
            terminals: Vec::new(),
            productions: Vec::new(),
            namesake: None,
            yields_to: None,
        };
        Self { old: None, gains, holds_operators: false, usual: None }
    }

    fn hold(&mut self, operator: Operator<'_>) {
        self.holds_operators = true;
        self.usual = self.usual.or(operator.level);
    }
}

/// Returns the terminal whose level a production has, unless it states another.
pub(super) fn last_terminal(production: Production<'_>) -> Option<TerminalId> {
    production.body.iter().rev().find_map(|symbol| symbol.terminal())
}
