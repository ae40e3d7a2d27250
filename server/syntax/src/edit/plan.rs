//! What becomes of each alternative, and which rules are new. No text is made here.

mod align;
mod cargo;
mod forms;
mod headings;

use std::collections::BTreeMap;

use cfg_base::present::{Text, text};
use cfg_base::text::Edit;
use cfg_theory::{Grammar, IdVec, NonterminalId, Origin, Production, ProductionId, Symbol};
use rustc_hash::FxHashMap;

pub(super) use self::cargo::{Cargo, Carried};
pub(super) use self::forms::Form;
use self::forms::has_same_bodies;

use super::check::{Appearance, Intention, Rewritten};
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
    /// The heads whose rules are new or differ.
    pub(super) changed: Vec<NonterminalId>,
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
    /// The text that new alternatives take from old ones.
    pub(super) cargo: Cargo,
    /// Whether all weights go. They no longer add up once a head has other alternatives.
    pub(super) drops_weights: bool,
    /// The edits that add the weights of deleted duplicates to that of the one that stays.
    pub(super) sums: Vec<Edit>,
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
    /// Finds what changes. [`Self::placed`] then settles where.
    pub(super) fn new(
        editor: &'a Editor<'a>,
        namer: &mut Namer<'_>,
        grammar: &'a Grammar,
        expands: impl Fn(NonterminalId) -> bool,
    ) -> Result<Self, Text> {
        let old = editor.with_placeholders();
        let forms = forms::of(namer, editor, &old, grammar, expands);
        let mut plan = Self {
            editor,
            grammar,
            forms,
            changed: Vec::new(),
            changes: BTreeMap::new(),
            new_rules: FxHashMap::default(),
            new_start: None,
            arrangement: None,
            moved_tags: FxHashMap::default(),
            moved_comments: FxHashMap::default(),
            cargo: Cargo::default(),
            drops_weights: false,
            sums: Vec::new(),
        };
        let is_changed = |&head: &NonterminalId| {
            matches!(plan.forms[head], Form::Existing | Form::Named(_))
                && !plan.is_unchanged(&old, head)
        };
        let changed: Vec<_> = grammar.nonterminals().filter(is_changed).collect();
        for &head in &changed {
            plan.refuse_if_broken(head)?;
            plan.refuse_if_out_of_reach(head)?;
        }
        plan.changed = changed;
        Ok(plan)
    }

    /// Gives each new alternative and rule its place.
    pub(super) fn placed(mut self, cargo: Cargo) -> Result<Self, Text> {
        let Self { editor, grammar, .. } = self;
        self.cargo = cargo;
        let anchors = anchors(editor, grammar);
        for head in self.changed.clone() {
            self.drops_weights |= editor.map.has_weights && grammar.is_defined(head);
            if self.forms[head] == Form::Existing && editor.map.has_rule(head) {
                self.align(head);
            } else if head == grammar.start() && head != editor.grammar.start() {
                self.new_start = Some(head);
            } else if let Some(anchor) = anchors[head].filter(|_| grammar.is_defined(head)) {
                self.new_rules.entry(anchor.alternatives.start).or_default().push(head);
            }
        }
        self.move_new_rules_off_deleted_ones();

        self.refuse_to_lose_starts()?;
        Ok(self)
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
        self.new_start.or_else(|| self.editor.own_rules().iter().find_map(head_in_place_of))
    }

    pub(super) fn change(&self, alternative: usize) -> Option<&Change> {
        self.changes.get(&alternative)
    }

    pub(super) fn outcome(&self, alternative: usize) -> Outcome {
        self.change(alternative).map_or(Outcome::Keep, |change| change.outcome)
    }

    pub(super) fn delete_duplicates(&mut self, duplicates: &[usize]) -> Result<(), Text> {
        let alternatives = &self.editor.map.alternatives;
        let mut surplus: FxHashMap<ProductionId, Vec<_>> = FxHashMap::default();
        for &index in duplicates {
            if let Some(lost) = self.editor.attachments_of(&alternatives[index]).first() {
                let (kind, line) = (lost.kind.name(), self.editor.line_name(lost.span));
                return Err(text!("it would lose the {kind} in {line}", kind, line));
            }
            self.delete(index);
            if let Some((production, weight)) =
                alternatives[index].production.zip(alternatives[index].weight())
            {
                surplus.entry(production).or_default().push(weight);
            }
        }
        if self.drops_weights {
            return Ok(());
        }
        for first in alternatives {
            let others = first.production.and_then(|production| surplus.remove(&production));
            if let Some((weight, others)) = first.weight().zip(others) {
                self.sums.extend(weights::add_up(self.editor, weight, &others));
            }
        }
        Ok(())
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
        self.refuse_to_merge_headings(head)?;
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
                if self.editor.habits.has_fixed_syntax {
                    self.cargo
                        .texts
                        .extend(production.map(|id| (id, Carried::whole(self.editor, index))));
                }
            }
        }
        Ok(())
    }

    pub(crate) fn deletes(&self, rule: &Rule) -> bool {
        rule.alternatives.clone().all(|index| self.outcome(index) == Outcome::Delete)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.changes.is_empty()
            && self.new_rules.is_empty()
            && self.grammar.start() == self.editor.grammar.start()
    }

    /// Returns the names of the new nonterminals, as they are written.
    pub(crate) fn new_names(&self) -> impl Iterator<Item = String> {
        self.additions().map(|(_, name)| self.editor.spell_new(name))
    }

    /// Lists the nonterminals that get a rule, each with its name.
    pub(crate) fn additions(&self) -> impl Iterator<Item = (NonterminalId, &str)> {
        self.forms.iter().filter_map(|(added, form)| match form {
            Form::Named(name) => Some((added, name.as_str())),
            _ => None,
        })
    }

    /// Returns the nonterminal that this has some of the trees of, as a level has, or else itself.
    pub(crate) fn original(&self, nonterminal: NonterminalId) -> NonterminalId {
        super::descent::original(self.grammar, nonterminal)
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
        let mut rewritten = Rewritten::default();
        for (&id, carried) in &self.cargo.texts {
            let Production { head, body, .. } = self.grammar.production(id);
            rewritten.push((head, Some(body), carried.attachments.clone()));
        }
        for (head, _) in self.additions() {
            let inherited = self.inherited(head).map(|(found, text)| (found.kind, text.to_owned()));
            rewritten.push((head, None, inherited.collect()));
        }
        Intention { source: self.editor, grammar: self.grammar, appearance: &appearance }
            .is_met_with(written, &rewritten)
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
    pub(super) fn reads_the_same(&self, body: &[Symbol]) -> bool {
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

    fn refuse_if_out_of_reach(&self, head: NonterminalId) -> Result<(), Text> {
        let editor = self.editor;
        if editor.is_own(head) {
            return Ok(());
        }
        let (name, home) = (editor.printer().symbol(head), editor.map.home_of(head));
        let line = editor.line_name(home);
        Err(if editor.is_imported(home) {
            text!("it would rewrite {name}, which is imported from {line}", name, line)
        } else {
            text!("it would change the start symbols in {line}", line)
        })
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

/// Returns for each nonterminal the rule that a new rule of it would go below.
fn anchors<'e>(
    editor: &'e Editor<'_>,
    grammar: &Grammar,
) -> IdVec<NonterminalId, Option<&'e Rule>> {
    let mut anchors: IdVec<NonterminalId, Option<&Rule>> = IdVec::default();
    for head in grammar.nonterminals() {
        let anchor = match grammar.origin(head) {
            Origin::Derived { from, .. } => anchors.get(from).copied().flatten(),
            _ => editor
                .map
                .rules_of(head)
                .last()
                .or_else(|| editor.map.rule_at(editor.map.home_of(head).start())),
        };
        anchors.push(anchor.filter(|rule| editor.is_own(rule.head)).or(editor.own_rules().last()));
    }
    anchors
}
