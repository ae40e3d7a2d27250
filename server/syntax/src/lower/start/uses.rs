//! Which rules use which.

use cfg_theory::{Grammar, IdVec, NonterminalId};

use crate::map::SourceMap;

/// The graph from each head to the nonterminals in its rules. A name in a broken alternative, or
/// on the right side of an exception, counts too.
#[derive(Clone, Copy)]
pub(super) struct Uses<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) map: &'a SourceMap,
}

impl Uses<'_> {
    /// Lists the heads of the file's own rules, in file order.
    pub(super) fn heads(self) -> impl Iterator<Item = NonterminalId> {
        self.grammar.nonterminals().filter(move |&head| self.is_own(head))
    }

    /// Whether it has a rule that is not imported.
    pub(super) fn is_own(self, head: NonterminalId) -> bool {
        let home = self.map.home_of(head);
        self.map.has_rule(head) && self.map.imports_start.is_none_or(|start| home.start() < start)
    }

    /// Whether no other rule uses it.
    pub(super) fn is_unused(self, head: NonterminalId) -> bool {
        let Self { grammar, .. } = self;
        grammar.uses(head).iter().all(|place| grammar.production(place.production).head == head)
    }

    /// Lists `root` and all that it leads to.
    pub(super) fn reached_from(self, root: NonterminalId) -> impl Iterator<Item = NonterminalId> {
        let mut seen = self.grammar.per_nonterminal(false);
        let mut pending = vec![root];
        seen[root] = true;
        std::iter::from_fn(move || self.step(&mut pending, &mut seen))
    }

    pub(super) fn own_reached_from(
        self,
        root: NonterminalId,
    ) -> impl Iterator<Item = NonterminalId> {
        self.reached_from(root).filter(move |&head| self.is_own(head))
    }

    /// Counts the file's own rules that `root` leads to, itself among them.
    pub(super) fn reach(self, root: NonterminalId) -> usize {
        self.own_reached_from(root).count()
    }

    /// Keeps each of the `candidates` that no earlier one reaches, with the number of rules that it
    /// is the first to reach.
    pub(super) fn cover(
        self,
        candidates: impl Iterator<Item = NonterminalId>,
    ) -> Vec<(NonterminalId, usize)> {
        let mut seen = self.grammar.per_nonterminal(false);
        let mut kept = Vec::new();
        for candidate in candidates {
            if !std::mem::replace(&mut seen[candidate], true) {
                let mut pending = vec![candidate];
                let reached = std::iter::from_fn(|| self.step(&mut pending, &mut seen));
                kept.push((candidate, reached.filter(|&head| self.is_own(head)).count()));
            }
        }
        kept
    }

    /// Lists, in file order, the fewest rules that reach all that `start` does not. Those are the
    /// unused rules, and one of each group that only uses itself.
    pub(super) fn other_roots(self, start: NonterminalId) -> Vec<NonterminalId> {
        // No candidate is reached by an earlier one, so a second pass backwards leaves the roots.
        let forwards = self.cover([start].into_iter().chain(self.heads()));
        let backwards = self.cover(forwards.into_iter().rev().map(|(head, _)| head));
        backwards.into_iter().rev().map(|(head, _)| head).filter(|&head| head != start).collect()
    }

    /// Returns `head` and the nonterminals that lead to it.
    pub(super) fn users_of(self, head: NonterminalId) -> Vec<NonterminalId> {
        let Self { grammar, .. } = self;
        let mut seen = grammar.per_nonterminal(false);
        let mut found = vec![head];
        seen[head] = true;
        let mut done = 0;
        while let Some(&used) = found.get(done) {
            done += 1;
            let users =
                grammar.uses(used).iter().map(|place| grammar.production(place.production).head);
            found.extend(users.filter(|&user| !std::mem::replace(&mut seen[user], true)));
        }
        found
    }

    /// Visits one of the `pending` nonterminals, and adds those that it uses and that are new.
    fn step(
        self,
        pending: &mut Vec<NonterminalId>,
        seen: &mut IdVec<NonterminalId, bool>,
    ) -> Option<NonterminalId> {
        let Self { grammar, map } = self;
        let head = pending.pop()?;
        let written = grammar.alternatives(head).flat_map(|production| production.body);
        let symbols =
            written.chain(map.excluded_by(head)).filter_map(|symbol| symbol.nonterminal());
        let used = symbols.chain(map.broken.get(&head).into_iter().flatten().copied());
        pending.extend(used.filter(|&used| !std::mem::replace(&mut seen[used], true)));
        Some(head)
    }
}
