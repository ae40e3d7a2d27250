//! What becomes of each alternative, and which rules are new. No text is made here.

mod align;

use std::collections::BTreeMap;

use cfg_base::present::{Text, text};
use cfg_base::text::Edit;
use cfg_theory::{Grammar, IdVec, NonterminalId, Origin, Production, ProductionId, Role, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::check::{Appearance, Intention};
use super::comments::OwnComments;
use super::names::Namer;
use super::{Arrangement, Editor, weights};
use crate::ast::Tag;
use crate::{Alternative, Rule, Source};

/// The difference between a file and a changed grammar, in terms of the file's alternatives.
pub(crate) struct Plan<'a> {
    pub(crate) editor: &'a Editor<'a>,
    /// The grammar that the file is to have.
    pub(crate) grammar: &'a Grammar,
    pub(super) forms: IdVec<NonterminalId, Form>,
    /// The change to each alternative, by its index. One that is missing is kept.
    changes: BTreeMap<usize, Change>,
    /// The heads of the new rules, by the first alternative of the rule that they go below.
    new_rules: FxHashMap<usize, Vec<NonterminalId>>,
    /// A new start symbol, whose rule goes before that of the old one.
    pub(super) new_start: Option<NonterminalId>,
    /// The arrangement that the user asked for, which overrides the file's own.
    pub(super) arrangement: Option<Arrangement>,
    /// The weights and other tags of the alternatives that only move.
    pub(super) moved_tags: FxHashMap<ProductionId, Tag>,
    /// The comments that move, by the production of a new rule that they go to.
    pub(super) moved_comments: FxHashMap<ProductionId, OwnComments>,
    /// Whether all weights go. They no longer add up once a head has other alternatives.
    pub(super) drops_weights: bool,
    /// The edits that add the weights of deleted duplicates to that of the one that stays.
    pub(super) sums: Vec<Edit>,
}

/// How a nonterminal appears in the new text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// The file has it already, by its own name.
    Existing,
    /// An EBNF construct that still means what it did.
    Construct,
    /// It gets a rule, and this new name.
    Named(String),
    /// It is new or a helper, and nothing that is written uses it.
    Unused,
}

/// What happens at one alternative of the file.
#[derive(Clone, Debug, Default)]
pub(super) struct Change {
    pub(super) outcome: Outcome,
    /// The productions that are written after it.
    pub(super) added: Vec<ProductionId>,
}

/// What becomes of the text of an alternative.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Outcome {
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
            changes: BTreeMap::new(),
            new_rules: FxHashMap::default(),
            new_start: None,
            arrangement: None,
            moved_tags: FxHashMap::default(),
            moved_comments: FxHashMap::default(),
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
        plan.move_new_rules_off_deleted_ones();
        plan.refuse_to_lose_attachments()?;
        plan.refuse_to_lose_starts()?;
        Ok(plan)
    }

    /// Returns the new rules that stand below `rule`.
    pub(super) fn new_rules_below(&self, rule: &Rule) -> &[NonterminalId] {
        self.new_rules.get(&rule.alternatives.start).map_or(&[], Vec::as_slice)
    }

    /// A new rule would otherwise come before the first one that is left of the head that it serves.
    fn move_new_rules_off_deleted_ones(&mut self) {
        let map = &self.editor.map;
        let mut survivors = FxHashMap::default();
        for rule in map.rules.iter().rev() {
            if !self.deletes(rule) {
                survivors.insert(rule.head, rule.alternatives.start);
            } else if let Some(&survivor) = survivors.get(&rule.head)
                && let Some(new_rules) = self.new_rules.remove(&rule.alternatives.start)
            {
                self.new_rules.entry(survivor).or_default().splice(..0, new_rules);
            }
        }
    }

    /// Returns the head of the first rule in the new text.
    pub(super) fn first_head(&self) -> Option<NonterminalId> {
        let head_in_place_of = |rule: &Rule| match self.deletes(rule) {
            // In a list, new rules only ever follow one that stays.
            true if self.editor.habits.lists_rules => None,
            true => self.new_rules_below(rule).first().copied(),
            false => Some(rule.head),
        };
        self.new_start.or_else(|| self.editor.map.rules.iter().find_map(head_in_place_of))
    }

    pub(super) fn change(&self, alternative: usize) -> Option<&Change> {
        self.changes.get(&alternative)
    }

    pub(super) fn outcome(&self, alternative: usize) -> Outcome {
        self.change(alternative).map_or(Outcome::Keep, |change| change.outcome)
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
            let others = first.production.and_then(|production| surplus.remove(&production));
            if let Some((weight, others)) = first.weight().zip(others) {
                self.sums.extend(weights::add_up(self.editor, weight, &others));
            }
        }
    }

    fn delete(&mut self, alternative: usize) {
        self.changes.entry(alternative).or_default().outcome = Outcome::Delete;
    }

    pub(super) fn arrange(
        &mut self,
        head: NonterminalId,
        arrangement: Arrangement,
    ) -> Result<(), Text> {
        self.refuse_if_broken(head)?;
        self.arrangement = Some(arrangement);
        let map = &self.editor.map;
        let first_rule_end = map.rules_of(head).next().map_or(0, |rule| rule.alternatives.end);
        for rule in map.rules_of(head) {
            let stays = match arrangement {
                Arrangement::OneRule => first_rule_end - 1,
                Arrangement::RulePerAlternative => rule.alternatives.start,
            };
            for index in rule.alternatives.clone().filter(|&index| index > stays) {
                let Alternative { production, tag, .. } = map.alternatives[index];
                self.delete(index);
                self.changes.entry(stays).or_default().added.extend(production);
                self.moved_tags.extend(production.zip(tag));
            }
        }
        Ok(())
    }

    pub(super) fn deletes(&self, rule: &Rule) -> bool {
        rule.alternatives.clone().all(|index| self.outcome(index) == Outcome::Delete)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.changes.is_empty()
            && self.new_rules.is_empty()
            && self.grammar.start() == self.editor.grammar.start()
    }

    /// Returns the names of the new nonterminals, as they are written.
    pub(crate) fn new_names(&self) -> impl Iterator<Item = String> {
        self.forms.iter().filter_map(|(_, form)| match form {
            Form::Named(name) => Some(self.editor.spell_new(name)),
            _ => None,
        })
    }

    /// Returns the start symbol of the new text, as it is written.
    pub(crate) fn start_name(&self) -> String {
        match &self.forms[self.grammar.start()] {
            Form::Named(name) => self.editor.spell_new(name),
            _ => self.editor.spell(self.grammar.start()).to_owned(),
        }
    }

    /// Counts the alternatives of the new text, with those that repeat an earlier one.
    pub(crate) fn alternative_count(&self) -> usize {
        let duplicates = self.editor.map.duplicates();
        let kept = duplicates.filter(|&(index, _)| self.outcome(index) != Outcome::Delete);
        self.productions().count() + kept.count()
    }

    /// Whether `written` means what was planned.
    pub(crate) fn is_met_by(&self, written: &Source) -> bool {
        let appearance = |symbol: Symbol| match symbol.nonterminal().map(|id| &self.forms[id]) {
            None | Some(Form::Existing) => Appearance::Named(self.grammar.name(symbol)),
            Some(Form::Named(name)) => Appearance::Named(name),
            Some(Form::Construct) => Appearance::Construct,
            Some(Form::Unused) => Appearance::Absent,
        };
        Intention { source: self.editor, grammar: self.grammar, appearance: &appearance }
            .is_met_by(written)
    }

    /// Returns the productions that the new text spells out, at the top level or in a construct.
    pub(crate) fn productions(&self) -> impl Iterator<Item = Production<'a>> {
        let placeholder = self.editor.placeholder();
        self.grammar.productions().filter(move |production| {
            self.forms[production.head] != Form::Unused && !placeholder.stands_in(production.body)
        })
    }

    fn is_unchanged(&self, old: &Grammar, head: NonterminalId) -> bool {
        self.forms[head] == Form::Existing
            && has_same_bodies(old, self.grammar, head)
            && self
                .grammar
                .alternatives(head)
                .all(|production| self.reads_the_same(production.body))
    }

    /// This is false where a helper in `body` now has a name.
    fn reads_the_same(&self, body: &[Symbol]) -> bool {
        body.iter()
            .filter_map(|symbol| symbol.nonterminal())
            .all(|nonterminal| !matches!(self.forms[nonterminal], Form::Named(_)))
    }

    /// A further start symbol that the file names must keep its rule.
    fn refuse_to_lose_starts(&self) -> Result<(), Text> {
        let editor = self.editor;
        let mut stated = editor.map.starts.iter().filter(|_| editor.map.states_start);
        let Some(&lost) = stated
            .find(|&&start| editor.grammar.is_defined(start) && !self.grammar.is_defined(start))
        else {
            return Ok(());
        };
        Err(text!(
            "it would remove {name}, which is a start symbol",
            name = editor.printer().symbol(lost)
        ))
    }

    /// A new body is written from its symbols alone, so an action on the old one would be lost.
    fn refuse_to_lose_attachments(&self) -> Result<(), Text> {
        let editor = self.editor;
        let rewritten = self.changes.iter().filter(|(_, change)| change.outcome != Outcome::Keep);
        let mut attachments = rewritten
            .flat_map(|(&index, _)| editor.attachments_of(&editor.map.alternatives[index]));
        let Some(lost) = attachments.next() else { return Ok(()) };
        Err(text!(
            "it would lose the {kind} in line {line}",
            kind = lost.kind.name(),
            line = editor.line_number(lost.span)
        ))
    }

    fn refuse_if_broken(&self, head: NonterminalId) -> Result<(), Text> {
        let editor = self.editor;
        let is_own = editor.map.broken.contains_key(&head)
            || editor.exceptions().any(|helper| helper == head);
        if !is_own
            && !self
                .grammar
                .alternatives(head)
                .any(|production| editor.placeholder().stands_in(production.body))
        {
            return Ok(());
        }
        let others = editor.map.broken.keys().copied().chain(editor.exceptions());
        let culprit = others.into_iter().find(|&other| !is_own || other == head).unwrap_or(head);
        let name = editor.printer().symbol(culprit);
        Err(if editor.is_helper(culprit) {
            text!("it would rewrite {name}, and plain rules cannot express an exception", name)
        } else {
            text!("it would rewrite {name}, which has a syntax error; fix that first", name)
        })
    }
}

fn has_same_bodies(old: &Grammar, new: &Grammar, head: NonterminalId) -> bool {
    let (before, after) =
        (old.alternatives(head).map(|old| old.body), new.alternatives(head).map(|new| new.body));
    before.clone().eq(after.clone()) || before.collect::<FxHashSet<_>>() == after.collect()
}

fn forms(
    namer: &mut Namer<'_>,
    editor: &Editor<'_>,
    old: &Grammar,
    new: &Grammar,
    expands: impl Fn(NonterminalId) -> bool,
) -> IdVec<NonterminalId, Form> {
    let is_written = |nonterminal: NonterminalId| match new.origin(nonterminal) {
        Origin::Written => true,
        Origin::Helper => {
            editor.map.atoms.contains(&nonterminal) || editor.is_marker(nonterminal.into())
        }
        Origin::Derived { .. } => false,
    };
    let mut forms: IdVec<_, _> = new
        .nonterminals()
        .map(|id| if is_written(id) { Form::Existing } else { Form::Unused })
        .collect();
    let mut used = new.per_nonterminal(false);
    let mut pending: Vec<_> =
        new.nonterminals().filter(|&id| is_written(id) || id == new.start()).collect();
    while let Some(head) = pending.pop() {
        if !used[head] {
            used[head] = true;
            pending.extend(
                new.alternatives(head)
                    .flat_map(|production| production.nonterminals())
                    .map(|(inner, _)| inner),
            );
        }
    }
    for &helper in editor.map.helpers.keys().filter(|&&helper| used[helper]) {
        let mut inner = new.alternatives(helper).flat_map(|production| production.nonterminals());
        let is_intact = has_same_bodies(old, new, helper)
            && inner.all(|(used, _)| used == helper || forms[used] != Form::Unused);
        if is_intact && !expands(helper) {
            forms[helper] = Form::Construct;
        }
    }
    // The start symbol gets the first pick: `S'`.
    let is_start =
        |&id: &NonterminalId| matches!(new.origin(id), Origin::Derived { role: Role::Start, .. });
    for nonterminal in new.nonterminals().filter(is_start).chain(new.nonterminals()) {
        if used[nonterminal] && forms[nonterminal] == Form::Unused {
            forms[nonterminal] = Form::Named(namer.name(nonterminal));
        }
    }
    forms
}
