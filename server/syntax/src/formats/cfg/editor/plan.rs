//! What becomes of each alternative, and which rules are new. No text is made here.

use std::collections::BTreeMap;

use cfg_base::present::{Text, text};
use cfg_base::text::Edit;
use cfg_theory::{Grammar, IdVec, NonterminalId, Origin, Production, ProductionId, Role, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::names::Namer;
use super::remarks::{Remarks, heirs};
use super::{Arrangement, Editor, weights};
use crate::ast::Tag;
use crate::same_grammar::{Appearance, Intention};
use crate::{Alternative, Rule, Source};

pub(super) struct Plan<'a> {
    pub(super) editor: &'a Editor<'a>,
    pub(super) grammar: &'a Grammar,
    pub(super) forms: IdVec<NonterminalId, Form>,
    /// The key is the index of an alternative. One that is missing is kept.
    fates: BTreeMap<usize, Fate>,
    /// The key is the first alternative of the rule that they follow.
    new_rules: FxHashMap<usize, Vec<NonterminalId>>,
    /// A new start symbol, whose rule goes before that of the old one.
    pub(super) new_start: Option<NonterminalId>,
    /// This overrides the file's layout.
    pub(super) arrangement: Option<Arrangement>,
    /// These are the tags of the alternatives that only move.
    pub(super) moved_tags: FxHashMap<ProductionId, Tag>,
    /// These comments move to a production of a new rule.
    pub(super) inherited: FxHashMap<ProductionId, Remarks>,
    /// Weights no longer add up once a head that stays has other alternatives.
    pub(super) drops_weights: bool,
    /// Each of these gives a weight the sum of its duplicates.
    pub(super) sums: Vec<Edit>,
}

/// How a nonterminal appears in the new text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Existing,
    /// An EBNF construct that still means what it did.
    Construct,
    Named(String),
    /// It is new or a helper, and nothing that is written uses it.
    Unused,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Fate {
    pub(super) slot: Slot,
    /// These follow this alternative.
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
        editor: &'a Editor<'a>,
        namer: &mut Namer<'_>,
        grammar: &'a Grammar,
        expands: impl Fn(NonterminalId) -> bool,
    ) -> Result<Self, Text> {
        let old = editor.with_placeholders();
        let forms = forms(namer, editor, &old, grammar, expands);
        let mut plan = Self {
            editor,
            grammar,
            forms,
            fates: BTreeMap::new(),
            new_rules: FxHashMap::default(),
            new_start: None,
            arrangement: None,
            moved_tags: FxHashMap::default(),
            inherited: FxHashMap::default(),
            drops_weights: false,
            sums: Vec::new(),
        };
        let mut anchors: IdVec<NonterminalId, Option<&Rule>> = IdVec::default();
        for head in grammar.nonterminals() {
            let last_rule = editor.map.rules_of(head).last();
            let anchor = match grammar.origin(head) {
                Origin::Derived { from, .. } => anchors.get(from).copied().flatten(),
                _ => last_rule.or_else(|| editor.map.rule_at(editor.map.home_of(head).start())),
            };
            anchors.push(anchor.or(editor.map.rules.last()));
            if !matches!(plan.forms[head], Form::Existing | Form::Named(_))
                || plan.is_unchanged(&old, head)
            {
                continue;
            }
            plan.refuse_if_broken(head)?;
            plan.drops_weights |= editor.map.has_weights && grammar.is_defined(head);
            if last_rule.is_some() {
                plan.align(head);
            } else if head == grammar.start() && head != old.start() {
                plan.new_start = Some(head);
            } else if let Some(anchor) = anchors[head].filter(|_| grammar.is_defined(head)) {
                plan.new_rules.entry(anchor.alternatives.start).or_default().push(head);
            }
        }
        plan.move_followers_of_deleted_rules();
        Ok(plan)
    }

    /// Returns the new rules that stand below `rule`.
    pub(super) fn followers_of(&self, rule: &Rule) -> &[NonterminalId] {
        self.new_rules.get(&rule.alternatives.start).map_or(&[], Vec::as_slice)
    }

    /// A new rule would otherwise come before the first one that is left of the head that it serves.
    fn move_followers_of_deleted_rules(&mut self) {
        let map = &self.editor.map;
        let mut survivors = FxHashMap::default();
        for rule in map.rules.iter().rev() {
            if !self.deletes(rule) {
                survivors.insert(rule.head, rule.alternatives.start);
            } else if let Some(&survivor) = survivors.get(&rule.head)
                && let Some(followers) = self.new_rules.remove(&rule.alternatives.start)
            {
                self.new_rules.entry(survivor).or_default().splice(..0, followers);
            }
        }
    }

    /// Returns the head of the first rule in the new text.
    pub(super) fn first_head(&self) -> Option<NonterminalId> {
        let head_in_place_of = |rule: &Rule| match self.deletes(rule) {
            // In a list, new rules only ever follow one that stays.
            true if self.editor.lists_rules() => None,
            true => self.followers_of(rule).first().copied(),
            false => Some(rule.head),
        };
        self.new_start.or_else(|| self.editor.map.rules.iter().find_map(head_in_place_of))
    }

    pub(super) fn fate(&self, alternative: usize) -> Option<&Fate> {
        self.fates.get(&alternative)
    }

    pub(super) fn slot(&self, alternative: usize) -> Slot {
        self.fate(alternative).map_or(Slot::Keep, |fate| fate.slot)
    }

    pub(super) fn delete_duplicates(&mut self, duplicates: &[usize]) {
        let alternatives = &self.editor.map.alternatives;
        let mut surplus: FxHashMap<ProductionId, Vec<_>> = FxHashMap::default();
        for &index in duplicates {
            self.delete(index);
            if let Some((production, weight)) =
                alternatives[index].production.zip(alternatives[index].weight())
            {
                surplus.entry(production).or_default().push(weight);
            }
        }
        if self.drops_weights {
            return;
        }
        for first in alternatives {
            let others = first.production.and_then(|it| surplus.remove(&it));
            if let Some((weight, others)) = first.weight().zip(others) {
                self.sums.extend(weights::add_up(self.editor, weight, &others));
            }
        }
    }

    fn delete(&mut self, alternative: usize) {
        self.fates.entry(alternative).or_default().slot = Slot::Delete;
    }

    pub(super) fn arrange(
        &mut self,
        head: NonterminalId,
        arrangement: Arrangement,
    ) -> Result<(), Text> {
        self.refuse_if_broken(head)?;
        self.arrangement = Some(arrangement);
        let map = &self.editor.map;
        let first_rule_end = map.rules_of(head).next().map_or(0, |it| it.alternatives.end);
        for rule in map.rules_of(head) {
            let stays = match arrangement {
                Arrangement::OneRule => first_rule_end - 1,
                Arrangement::RulePerAlternative => rule.alternatives.start,
            };
            for index in rule.alternatives.clone().filter(|&index| index > stays) {
                let Alternative { production, tag, .. } = map.alternatives[index];
                self.delete(index);
                self.fates.entry(stays).or_default().added.extend(production);
                self.moved_tags.extend(production.zip(tag));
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
            && self.grammar.start() == self.editor.grammar.start()
    }

    pub(super) fn is_met_by(&self, written: &Source) -> bool {
        let appearance = |symbol: Symbol| match symbol.nonterminal().map(|it| &self.forms[it]) {
            None | Some(Form::Existing) => Appearance::Named(self.grammar.name(symbol)),
            Some(Form::Named(name)) => Appearance::Named(name),
            Some(Form::Construct) => Appearance::Construct,
            Some(Form::Unused) => Appearance::Absent,
        };
        Intention { source: self.editor, grammar: self.grammar, appearance: &appearance }
            .is_met_by(written)
    }

    /// Returns the productions that the new text spells out, at the top level or in a construct.
    pub(super) fn productions(&self) -> impl Iterator<Item = Production<'a>> {
        let placeholder = self.editor.placeholder();
        self.grammar.productions().filter(move |it| {
            self.forms[it.head] != Form::Unused && !placeholder.stands_in(it.body)
        })
    }

    fn is_unchanged(&self, old: &Grammar, head: NonterminalId) -> bool {
        self.forms[head] == Form::Existing
            && has_same_bodies(old, self.grammar, head)
            && self.grammar.alternatives(head).all(|it| self.reads_the_same(it.body))
    }

    /// This is false where a helper in `body` now has a name.
    fn reads_the_same(&self, body: &[Symbol]) -> bool {
        body.iter()
            .filter_map(|it| it.nonterminal())
            .all(|it| !matches!(self.forms[it], Form::Named(_)))
    }

    fn refuse_if_broken(&self, head: NonterminalId) -> Result<(), Text> {
        let editor = self.editor;
        let is_own =
            editor.map.broken.contains_key(&head) || editor.exceptions().any(|it| it == head);
        if !is_own
            && !self.grammar.alternatives(head).any(|it| editor.placeholder().stands_in(it.body))
        {
            return Ok(());
        }
        let others = editor.map.broken.keys().copied().chain(editor.exceptions());
        let culprit = others.into_iter().find(|&it| !is_own || it == head).unwrap_or(head);
        let name = editor.printer().symbol(culprit);
        Err(match editor.is_helper(culprit) {
            true => {
                text!("it would rewrite {name}, and plain rules cannot express an exception", name)
            }
            false => {
                text!("it would rewrite {name}, which has a syntax error; fix that first", name)
            }
        })
    }

    /// Bodies that stay keep their place. Between two of them, new bodies take over the places of
    /// removed ones, so that layout and comments stay where they are.
    fn align(&mut self, head: NonterminalId) {
        let Self { editor, grammar, .. } = *self;
        let wanted: FxHashMap<&[Symbol], ProductionId> =
            grammar.alternatives(head).map(|it| (it.body, it.id)).collect();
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
        self.place_heirs(head, &mut gaps);
        self.fill(gaps);
    }

    /// A place with a comment goes to the alternative that the comment is about, or to none.
    fn place_heirs(&mut self, head: NonterminalId, gaps: &mut [Gap]) {
        let Self { editor, grammar, .. } = *self;
        let freed = gaps.iter().flat_map(|gap| &gap.freed);
        let remarked: Vec<_> =
            freed.filter_map(|&index| Some((index, Remarks::of(editor, index)?))).collect();
        if remarked.is_empty() {
            return;
        }
        let body_of = |index: usize| {
            editor.map.alternatives[index]
                .production
                .map_or(&[][..], |it| editor.grammar.production(it).body)
        };
        let bodies: Vec<_> = remarked.iter().map(|it| body_of(it.0)).collect();
        let added = gaps.iter().flat_map(|gap| &gap.added).map(|&it| grammar.production(it));
        let offspring = grammar.nonterminals().filter(|&it| {
            matches!(self.forms[it], Form::Named(_)) && stems_from(grammar, it, head)
        });
        let candidates: Vec<_> =
            added.chain(offspring.flat_map(|it| grammar.alternatives(it))).collect();
        for ((index, remarks), heir) in
            remarked.into_iter().zip(heirs(&editor.grammar, &bodies, &candidates))
        {
            let slot = match heir {
                Some(heir) if grammar.production(heir).head == head => Slot::Replace(heir),
                Some(heir) => {
                    self.inherited.insert(heir, remarks);
                    Slot::Delete
                }
                None => Slot::Delete,
            };
            self.fates.entry(index).or_default().slot = slot;
            for gap in &mut *gaps {
                gap.added.retain(|&it| Some(it) != heir);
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
                let fate = self.fates.entry(index).or_insert_with(|| Fate {
                    slot: added.next().map_or(Slot::Delete, Slot::Replace),
                    added: Vec::new(),
                });
                if fate.slot != Slot::Delete {
                    survivor = Some(index);
                }
            }
            waiting.extend(added);
            if let Some(survivor) = survivor.filter(|_| !waiting.is_empty()) {
                self.fates.entry(survivor).or_default().added.append(&mut waiting);
            }
        }
        // Every place had a comment about something else, but the rule must stand somewhere.
        if let (Some(first), Some((&production, others))) = (first, waiting.split_first()) {
            self.fates
                .insert(first, Fate { slot: Slot::Replace(production), added: others.to_vec() });
        }
    }
}

fn stems_from(grammar: &Grammar, mut nonterminal: NonterminalId, head: NonterminalId) -> bool {
    while let Origin::Derived { from, .. } = grammar.origin(nonterminal) {
        nonterminal = from;
    }
    nonterminal == head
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
    editor: &Editor<'_>,
    old: &Grammar,
    new: &Grammar,
    expands: impl Fn(NonterminalId) -> bool,
) -> IdVec<NonterminalId, Form> {
    let is_written = |it| new.origin(it) == Origin::Written || editor.map.atoms.contains(&it);
    let mut forms: IdVec<_, _> = new
        .nonterminals()
        .map(|it| if is_written(it) { Form::Existing } else { Form::Unused })
        .collect();
    let mut used = new.per_nonterminal(false);
    let mut pending: Vec<_> =
        new.nonterminals().filter(|&it| is_written(it) || it == new.start()).collect();
    while let Some(head) = pending.pop() {
        if !used[head] {
            used[head] = true;
            pending
                .extend(new.alternatives(head).flat_map(|it| it.nonterminals()).map(|(it, _)| it));
        }
    }
    for &helper in editor.map.helpers.keys().filter(|&&it| used[it]) {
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
