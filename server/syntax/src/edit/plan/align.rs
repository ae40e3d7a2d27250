//! Matches the old alternatives of a nonterminal with its new productions.
//!
//! From `A -> a | b | c` to `A -> a | x | y | c`, `a` and `c` stay. That leaves a gap between them,
//! in which `x` takes the place of `b`, and `y` is added after it.

use cfg_theory::{NonterminalId, ProductionId, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Change, Form, Outcome, Plan};
use crate::edit::comments::{OwnComments, successors};
use crate::edit::descent::ancestor;

impl Plan<'_> {
    /// Bodies that stay keep their place. Between two of them, new bodies take over the places of
    /// removed ones, so that layout and comments stay where they are.
    pub(super) fn align(&mut self, head: NonterminalId) {
        let Self { editor, grammar, .. } = *self;
        let wanted: FxHashMap<&[Symbol], ProductionId> =
            grammar.alternatives(head).map(|production| (production.body, production.id)).collect();
        let mut kept: FxHashMap<ProductionId, usize> = FxHashMap::default();
        let mut gaps = vec![Gap::default()];
        for index in editor.map.rules_of(head).flat_map(|rule| rule.alternatives.clone()) {
            let Some(old) = editor.map.alternatives[index].production else { continue };
            let body = editor.grammar.production(old).body;
            match (wanted.get(body), gaps.last_mut()) {
                (None, Some(gap)) => gap.freed.push(index),
                (None, None) => {}
                (Some(&production), _) => {
                    if !self.reads_the_same(body) {
                        self.changes.entry(index).or_default().outcome =
                            Outcome::Replace(production);
                    }
                    kept.entry(production).or_insert(gaps.len());
                    gaps.push(Gap { after: Some(index), ..Gap::default() });
                }
            }
        }
        let mut current = 0;
        for production in grammar.alternatives(head) {
            match kept.get(&production.id) {
                Some(&gap) => current = gap,
                // Nothing can be added before the first alternative without moving it.
                None if current == 0 && gaps[0].freed.is_empty() => {
                    gaps[1].added.push(production.id)
                }
                None => gaps[current].added.push(production.id),
            }
        }
        self.place_heirs(head, &mut gaps);
        self.follow_comments(head, &mut gaps);
        self.fill(gaps);
    }

    /// What is made from an alternative takes its place, if that is free.
    fn place_heirs(&mut self, head: NonterminalId, gaps: &mut [Gap]) {
        let mut placed = FxHashSet::default();
        for &index in gaps.iter().flat_map(|gap| &gap.freed) {
            let heirs = self.cargo.heirs.get(&index).into_iter().flatten().copied();
            let mut heirs = heirs.filter(|&heir| self.grammar.production(heir).head == head);
            placed.extend(heirs.clone());
            if let Some(first) = heirs.next() {
                self.changes.insert(
                    index,
                    Change { outcome: Outcome::Replace(first), added: heirs.collect() },
                );
            }
        }
        for gap in gaps {
            gap.added.retain(|id| !placed.contains(id));
        }
    }

    /// A place with a comment goes to the alternative that the comment is about, or to none.
    fn follow_comments(&mut self, head: NonterminalId, gaps: &mut [Gap]) {
        let Self { editor, grammar, .. } = *self;
        let freed = gaps
            .iter()
            .flat_map(|gap| &gap.freed)
            .filter(|index| !self.changes.contains_key(index));
        let commented: Vec<_> =
            freed.filter_map(|&index| Some((index, OwnComments::of(editor, index)?))).collect();
        if commented.is_empty() {
            return;
        }
        let body_of = |index: usize| {
            editor.map.alternatives[index]
                .production
                .map_or(&[][..], |id| editor.grammar.production(id).body)
        };
        let bodies: Vec<_> = commented.iter().map(|entry| body_of(entry.0)).collect();
        let added = gaps.iter().flat_map(|gap| &gap.added).map(|&id| grammar.production(id));
        let derived = grammar.nonterminals().filter(|&id| {
            matches!(self.forms[id], Form::Named(_)) && ancestor(grammar, id) == head
        });
        let candidates: Vec<_> =
            added.chain(derived.flat_map(|id| grammar.alternatives(id))).collect();
        for ((index, comments), successor) in
            commented.into_iter().zip(successors(&editor.grammar, &bodies, &candidates))
        {
            let heir = self.cargo.heirs.get(&index).and_then(|heirs| heirs.first().copied());
            let successor =
                heir.or(successor.filter(|found| !self.cargo.texts.contains_key(found)));
            let outcome = match successor {
                Some(successor) if grammar.production(successor).head == head => {
                    Outcome::Replace(successor)
                }
                Some(successor) => {
                    let moved = self.moved_comments.entry(successor).or_default();
                    moved.above.extend(comments.above);
                    moved.trailing.extend(comments.trailing);
                    Outcome::Delete
                }
                None => Outcome::Delete,
            };
            self.changes.entry(index).or_default().outcome = outcome;
            for gap in &mut *gaps {
                gap.added.retain(|&id| Some(id) != successor);
            }
        }
    }

    /// New bodies take the places that are still free, and the rest follow the nearest survivor.
    fn fill(&mut self, gaps: Vec<Gap>) {
        let first = gaps.iter().find_map(|gap| gap.after.or(gap.freed.first().copied()));
        let (mut survivor, mut waiting) = (None, Vec::new());
        for Gap { after, freed, added } in gaps {
            let mut added = added.into_iter();
            survivor = after.or(survivor);
            for index in freed {
                let change = self.changes.entry(index).or_insert_with(|| Change {
                    outcome: added.next().map_or(Outcome::Delete, Outcome::Replace),
                    added: Vec::new(),
                });
                if change.outcome != Outcome::Delete {
                    survivor = Some(index);
                }
            }
            waiting.extend(added);
            if let Some(survivor) = survivor.filter(|_| !waiting.is_empty()) {
                self.changes.entry(survivor).or_default().added.append(&mut waiting);
            }
        }
        // Every place had a comment about something else, but the rule must stand somewhere.
        if let (Some(first), Some((&production, others))) = (first, waiting.split_first()) {
            self.changes.insert(
                first,
                Change { outcome: Outcome::Replace(production), added: others.to_vec() },
            );
        }
    }
}

/// What lies between two alternatives that stay.
#[derive(Default)]
struct Gap {
    /// The alternative before it. The first gap has none.
    after: Option<usize>,
    /// The alternatives in it, whose places are free for others.
    freed: Vec<usize>,
    /// The new productions that belong in it.
    added: Vec<ProductionId>,
}
