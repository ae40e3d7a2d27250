//! What becomes of each alternative, and which rules are new. No text is made here.

use std::collections::BTreeMap;

use cfg_theory::{
    Grammar, Id, IdVec, NonterminalId, Origin, Production, ProductionId, Role, Symbol,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::names::Namer;
use super::{Arrangement, WriteError, base};
use crate::syntax::{Alternative, Rule, Source};
use crate::text::Span;

pub(super) struct Plan<'a> {
    pub(super) source: &'a Source,
    pub(super) grammar: &'a Grammar,
    pub(super) forms: IdVec<NonterminalId, Form>,
    /// By index of the alternative. One that is missing is kept.
    fates: BTreeMap<usize, Fate>,
    /// By the first alternative of the rule that they follow.
    pub(super) new_rules: FxHashMap<usize, Vec<NonterminalId>>,
    /// A new start symbol, whose rule goes before that of the old one.
    pub(super) new_start: Option<NonterminalId>,
    /// Overrides the file's layout.
    pub(super) arrangement: Option<Arrangement>,
    /// Of the alternatives that only move.
    pub(super) moved_weights: FxHashMap<ProductionId, Span>,
}

/// How a nonterminal appears in the new text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Existing,
    /// An EBNF construct that still means what it did.
    Construct,
    Named(String),
    /// New or a helper, and used by nothing that is written.
    Unused,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Fate {
    pub(super) slot: Slot,
    /// To follow this alternative.
    pub(super) added: Vec<ProductionId>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Slot {
    #[default]
    Keep,
    Replace(ProductionId),
    Delete,
}

impl<'a> Plan<'a> {
    pub(super) fn new(
        source: &'a Source,
        grammar: &'a Grammar,
        expands: impl Fn(NonterminalId) -> bool,
    ) -> Result<Self, WriteError> {
        Self::named_by(&mut Namer::new(source, grammar), source, grammar, expands)
    }

    pub(super) fn named_by(
        namer: &mut Namer<'_>,
        source: &'a Source,
        grammar: &'a Grammar,
        expands: impl Fn(NonterminalId) -> bool,
    ) -> Result<Self, WriteError> {
        let old = base(source);
        let forms = forms(namer, source, &old, grammar, expands);
        let mut plan = Self {
            source,
            grammar,
            forms,
            fates: BTreeMap::new(),
            new_rules: FxHashMap::default(),
            new_start: None,
            arrangement: None,
            moved_weights: FxHashMap::default(),
        };
        let mut anchors: IdVec<NonterminalId, Option<&Rule>> = IdVec::default();
        for head in grammar.nonterminals() {
            let last_rule = source.map.rules_of(head).last();
            let anchor = match grammar.origin(head) {
                Origin::Derived { from, .. } => anchors.get(from).copied().flatten(),
                _ => last_rule.or_else(|| source.map.rule_at(source.map.home_of(head).start())),
            };
            anchors.push(anchor.or(source.map.rules.last()));
            if !matches!(plan.forms[head], Form::Existing | Form::Named(_))
                || plan.is_unchanged(&old, head)
            {
                continue;
            }
            plan.refuse_if_broken(head)?;
            if last_rule.is_some() {
                plan.align(head);
            } else if head == grammar.start() && head != old.start() {
                plan.new_start = Some(head);
            } else if let Some(anchor) = anchors[head].filter(|_| grammar.is_defined(head)) {
                plan.new_rules.entry(anchor.alternatives.start).or_default().push(head);
            }
        }
        Ok(plan)
    }

    pub(super) fn fate(&self, alternative: usize) -> Option<&Fate> {
        self.fates.get(&alternative)
    }

    pub(super) fn slot(&self, alternative: usize) -> Slot {
        self.fate(alternative).map_or(Slot::Keep, |fate| fate.slot)
    }

    pub(super) fn delete(&mut self, alternative: usize) {
        self.fates.entry(alternative).or_default().slot = Slot::Delete;
    }

    pub(super) fn arrange(
        &mut self,
        head: NonterminalId,
        arrangement: Arrangement,
    ) -> Result<(), WriteError> {
        self.refuse_if_broken(head)?;
        self.arrangement = Some(arrangement);
        let map = &self.source.map;
        let first_rule_end = map.rules_of(head).next().map_or(0, |it| it.alternatives.end);
        for rule in map.rules_of(head) {
            let stays = match arrangement {
                Arrangement::OneRule => first_rule_end - 1,
                Arrangement::RulePerAlternative => rule.alternatives.start,
            };
            for index in rule.alternatives.clone().filter(|&index| index > stays) {
                let Alternative { production, weight, .. } = map.alternatives[index];
                self.delete(index);
                self.fates.entry(stays).or_default().added.extend(production);
                self.moved_weights.extend(production.zip(weight));
            }
        }
        Ok(())
    }

    pub(super) fn deletes(&self, rule: &Rule) -> bool {
        rule.alternatives.clone().all(|index| self.slot(index) == Slot::Delete)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.fates.is_empty()
            && self.new_rules.is_empty()
            && self.grammar.start() == self.source.grammar.start()
    }

    pub(super) fn drops_weights(&self) -> bool {
        let alternatives = &self.source.map.alternatives;
        self.arrangement.is_none()
            && self.fates.iter().any(|(&index, fate)| {
                fate.slot != Slot::Keep && alternatives[index].weight.is_some()
            })
    }

    /// The productions that the new text spells out, at the top level or inside a construct.
    pub(super) fn productions(&self) -> impl Iterator<Item = Production<'a>> {
        self.grammar
            .productions()
            .filter(|it| self.forms[it.head] != Form::Unused && !self.is_opaque(it.body))
    }

    fn is_opaque(&self, body: &[Symbol]) -> bool {
        let known = self.source.grammar.terminals().len();
        body.iter().any(|symbol| symbol.terminal().is_some_and(|it| it.index() >= known))
    }

    fn is_unchanged(&self, old: &Grammar, head: NonterminalId) -> bool {
        self.forms[head] == Form::Existing
            && has_same_bodies(old, self.grammar, head)
            && self.grammar.alternatives(head).all(|it| self.reads_the_same(it.body))
    }

    /// False where a helper in `body` now has a name.
    fn reads_the_same(&self, body: &[Symbol]) -> bool {
        body.iter()
            .filter_map(|it| it.nonterminal())
            .all(|it| !matches!(self.forms[it], Form::Named(_)))
    }

    fn refuse_if_broken(&self, head: NonterminalId) -> Result<(), WriteError> {
        let broken = &self.source.map.broken;
        let copies_faulty_text =
            || self.grammar.alternatives(head).any(|it| self.is_opaque(it.body));
        let culprit =
            broken.get_key_value(&head).or_else(|| broken.first().filter(|_| copies_faulty_text()));
        culprit.map_or(Ok(()), |(&it, _)| {
            Err(WriteError::SyntaxError(self.source.spell(it).to_owned()))
        })
    }

    /// Bodies that stay keep their place. Between two of them, new bodies take over the places of
    /// removed ones, so that layout and comments stay where they are.
    fn align(&mut self, head: NonterminalId) {
        let Self { source, grammar, .. } = *self;
        let wanted: FxHashMap<&[Symbol], ProductionId> =
            grammar.alternatives(head).map(|it| (it.body, it.id)).collect();
        let mut kept: FxHashMap<ProductionId, usize> = FxHashMap::default();
        let mut gaps = vec![Gap::default()];
        for index in source.map.rules_of(head).flat_map(|rule| rule.alternatives.clone()) {
            let Some(old) = source.map.alternatives[index].production else { continue };
            let body = source.grammar.production(old).body;
            match (wanted.get(body), gaps.last_mut()) {
                (None, Some(gap)) => gap.freed.push(index),
                (None, None) => {}
                (Some(&production), _) => {
                    // Probabilities no longer add up once their rule has changed. A number can stay.
                    let is_weighted = source.map.alternatives[index]
                        .weight
                        .is_some_and(|it| source[it].contains(['.', '[']));
                    if is_weighted || !self.reads_the_same(body) {
                        self.fates.entry(index).or_default().slot = Slot::Replace(production);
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
        for Gap { after, freed, added } in gaps {
            let mut added = added.into_iter();
            for &index in &freed {
                self.fates.entry(index).or_default().slot =
                    added.next().map_or(Slot::Delete, Slot::Replace);
            }
            if let Some(last) = freed.last().copied().or(after).filter(|_| added.len() > 0) {
                self.fates.entry(last).or_default().added.extend(added);
            }
        }
    }
}

/// What lies between two alternatives that stay.
#[derive(Default)]
struct Gap {
    after: Option<usize>,
    freed: Vec<usize>,
    added: Vec<ProductionId>,
}

fn has_same_bodies(old: &Grammar, new: &Grammar, head: NonterminalId) -> bool {
    let (before, after) =
        (old.alternatives(head).map(|it| it.body), new.alternatives(head).map(|it| it.body));
    before.clone().eq(after.clone()) || before.collect::<FxHashSet<_>>() == after.collect()
}

fn forms(
    namer: &mut Namer<'_>,
    source: &Source,
    old: &Grammar,
    new: &Grammar,
    expands: impl Fn(NonterminalId) -> bool,
) -> IdVec<NonterminalId, Form> {
    let is_written = |it| new.origin(it) == Origin::Written;
    let mut forms: IdVec<_, _> = new
        .nonterminals()
        .map(|it| if is_written(it) { Form::Existing } else { Form::Unused })
        .collect();
    let mut used = new.per_nonterminal(false);
    let mut pending: Vec<_> =
        new.nonterminals().filter(|&it| is_written(it) || it == new.start()).collect();
    while let Some(head) = pending.pop() {
        if !std::mem::replace(&mut used[head], true) {
            pending
                .extend(new.alternatives(head).flat_map(|it| it.nonterminals()).map(|(it, _)| it));
        }
    }
    for &helper in source.map.helpers.keys().filter(|&&it| used[it]) {
        let mut inner = new.alternatives(helper).flat_map(|it| it.nonterminals());
        let is_intact = has_same_bodies(old, new, helper)
            && inner.all(|(it, _)| it == helper || forms[it] != Form::Unused);
        if is_intact && !expands(helper) {
            forms[helper] = Form::Construct;
        }
    }
    // The start symbol gets the first pick: `S'`.
    let is_start =
        |&it: &NonterminalId| matches!(new.origin(it), Origin::Derived { role: Role::Start, .. });
    for nonterminal in new.nonterminals().filter(is_start).chain(new.nonterminals()) {
        if used[nonterminal] && forms[nonterminal] == Form::Unused {
            forms[nonterminal] = Form::Named(namer.name(nonterminal));
        }
    }
    forms
}
