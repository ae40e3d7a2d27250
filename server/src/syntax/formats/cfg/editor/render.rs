//! Carries out a plan, rule by rule.

use cfg_theory::{NonterminalId, ProductionId, Symbol};
use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use super::layout::{Entry, FileLayout, LINE_WIDTH, Layout, end_of_body};
use super::patch::{Patch, end_of_line};
use super::plan::{Form, Plan, Slot};
use super::speller::Speller;
use super::{Arrangement, Caution, Editor, weights};
use crate::present::Spelling;
use crate::syntax::formats::cfg::arrow::Arrow;
use crate::syntax::formats::cfg::tokens::TokenKind;
use crate::syntax::{Alternative, Rule, Usage};
use crate::text::{Edit, Span, is_word_character};

struct Renderer<'a> {
    plan: &'a Plan<'a>,
    editor: &'a Editor<'a>,
    caution: Caution,
    speller: Speller<'a>,
    file: &'a FileLayout,
    patch: Patch<'a>,
}

pub(super) fn edits(plan: &Plan<'_>, caution: Caution) -> Vec<Edit> {
    let editor = plan.editor;
    let file = &FileLayout::of(editor);
    let mut renderer = Renderer {
        plan,
        editor,
        caution,
        speller: Speller::new(plan, caution),
        file,
        patch: Patch::new(editor),
    };
    let remarks = plan.inherited.values().flat_map(|it| it.above.iter().chain(&it.trailing));
    renderer.patch.moved.extend(remarks);
    renderer.patch.edits.extend_from_slice(&plan.sums);
    renderer.declarations();
    renderer.start();
    renderer.rules();
    renderer.patch.finish()
}

impl<'a> Renderer<'a> {
    fn declarations(&mut self) {
        let Self { plan, editor, .. } = *self;
        let listings = &editor.file.listings;
        if listings.all.is_empty() && self.caution != Caution::Declarations {
            return;
        }
        let symbols_of =
            |it: cfg_theory::Production<'a>| it.body.iter().copied().chain([it.head.into()]);
        let used: FxHashSet<Symbol> = plan.productions().flat_map(symbols_of).collect();
        let was_used: FxHashSet<Symbol> =
            editor.grammar.productions().flat_map(symbols_of).collect();
        let named = plan.forms.iter().filter(|(_, form)| matches!(form, Form::Named(_)));
        let added: Vec<_> =
            named.map(|(it, _)| self.speller.spelled(it.into()).into_owned()).collect();
        let added: Vec<_> = added.iter().map(String::as_str).collect();
        editor.update_listings(
            &mut self.patch,
            |it| was_used.contains(&it) && !used.contains(&it),
            &added,
        );
        if let Some(count) = listings.rule_count {
            let duplicates =
                editor.map.duplicates().filter(|it| plan.slot(it.0) != Slot::Delete).count();
            self.patch.replace(count, (plan.productions().count() + duplicates).to_string());
        }
        if self.caution == Caution::Declarations {
            let undeclared = editor
                .grammar
                .terminals()
                .filter(|&it| used.contains(&it.into()) && !editor.map.declared.contains(it));
            let may_be_misread =
                |name: &&str| name.starts_with(is_word_character) || [";", "."].contains(name);
            let names: Vec<_> =
                undeclared.map(|it| editor.spell(it)).filter(may_be_misread).collect();
            if !names.is_empty() {
                self.patch
                    .edits
                    .insert(0, editor.add_option(&format!("tokens {}", names.join(" "))));
            }
        }
    }

    fn start(&mut self) {
        let Self { plan, editor, .. } = *self;
        let Some(first_rule) = editor.map.rules.first() else { return };
        let (old, new) = (editor.grammar.start(), plan.grammar.start());
        let name = self.speller.spelled(new.into()).into_owned();
        let survivor = editor.map.rules.iter().find(|it| !plan.deletes(it));
        let first_head = plan.new_start.or(survivor.map(|it| it.head));
        if editor.map.states_start {
            for stated in
                editor.map.occurrences_of(old).filter(|it| it.usage == Usage::Start && old != new)
            {
                self.patch.replace(stated.span, name.clone());
            }
        } else if first_head != Some(new) && !editor.map.broken.contains_key(&new) {
            // NLTK and Bison know `%start`, and any other reader would choke on it.
            match [Arrow::Pointed, Arrow::Colon].contains(&editor.conventions.arrow)
                && !editor.lists_rules()
            {
                true => {
                    self.patch.insert_above(first_rule.span.start(), &[format!("%start {name}")])
                }
                false => self.patch.edits.push(editor.set_start(&name)),
            }
        }
        if let Some(start) = plan.new_start {
            let layout = match survivor.filter(|_| editor.lists_rules()) {
                Some(rule) => Layout::of(editor, self.file, rule).within_list(),
                None => Layout::of(
                    editor,
                    self.file,
                    editor.map.rules_of(old).next().unwrap_or(first_rule),
                ),
            };
            let lines = self.new_rule(&layout, start);
            layout.insert_above(&mut self.patch, lines);
        }
    }

    fn rules(&mut self) {
        let Self { plan, editor, .. } = *self;
        let followers_of = |rule: &Rule| {
            plan.new_rules.get(&rule.alternatives.start).map_or(&[][..], Vec::as_slice)
        };
        let rules = &editor.map.rules;
        if !editor.lists_rules() || rules.iter().all(|it| plan.deletes(it)) {
            return rules.iter().for_each(|rule| self.rule(rule, followers_of(rule)));
        }
        // In a list, a rule goes with the comma or the title before it, as an alternative does.
        let (mut followers, mut deleted) = (Vec::new(), None);
        let last_survivor = rules.iter().rposition(|it| !plan.deletes(it)).unwrap_or(0);
        for (index, rule) in rules[..=last_survivor].iter().enumerate() {
            followers.extend(followers_of(rule));
            if plan.deletes(rule) {
                deleted.get_or_insert(rule.head_span.start());
                continue;
            }
            if let Some(start) = deleted.take() {
                self.patch.replace(Span::new(start, rule.head_span.start()), String::new());
            }
            let rest = &rules[index + 1..];
            if let Some(last) = rest.last().filter(|_| index == last_survivor) {
                followers.extend(rest.iter().flat_map(followers_of));
                self.change_rule(
                    rule,
                    Layout::of(editor, self.file, rule).within_list(),
                    &followers,
                );
                self.patch.replace(
                    Span::new(end_of_body(editor, rule), end_of_body(editor, last)),
                    String::new(),
                );
            } else {
                self.rule(rule, &std::mem::take(&mut followers));
            }
        }
    }

    fn rule(&mut self, rule: &'a Rule, followers: &[NonterminalId]) {
        let plan = self.plan;
        let is_touched = !followers.is_empty()
            || rule.alternatives.clone().any(|index| plan.fate(index).is_some());
        if is_touched || plan.drops_weights || self.caution != Caution::None {
            self.change_rule(rule, Layout::of(self.editor, self.file, rule), followers);
        }
    }

    fn change_rule(&mut self, rule: &Rule, mut layout: Layout<'_>, followers: &[NonterminalId]) {
        let Self { plan, editor, .. } = *self;
        if let Some(arrangement) = plan.arrangement {
            layout.is_rule_per_alternative = arrangement == Arrangement::RulePerAlternative;
            layout.bar_line.take_if(|_| layout.is_rule_per_alternative);
        }
        let (mut below, survives) = (Vec::new(), !plan.deletes(rule));
        if survives {
            let overflow = self.alternatives(rule, &layout);
            if !overflow.is_empty() {
                below = layout.rule_lines(&editor[rule.head_span], &overflow);
            }
        } else {
            // The marks that end a row of LaTeX go with it.
            let end = if editor.conventions.latex {
                editor.line_at(rule.span.end()).end()
            } else {
                rule.span.end()
            };
            self.patch.remove_lines(Span::new(rule.span.start(), end));
        }
        for &head in followers {
            below.extend(layout.gap());
            below.extend(self.new_rule(&layout, head));
        }
        if survives && below.is_empty() && self.caution > Caution::None {
            layout.complete(&mut self.patch);
        }
        layout.insert_below(&mut self.patch, &below, survives);
    }

    /// Returns the new bodies that need a rule of their own.
    fn alternatives(&mut self, rule: &Rule, layout: &Layout<'_>) -> Vec<Entry> {
        let Self { plan, editor, .. } = *self;
        let mut overflow = Vec::new();
        let mut survivor: Option<&Alternative> = None;
        let mut deleted: Option<(&Alternative, &Alternative)> = None;
        for (index, alternative) in rule.alternatives.clone().zip(editor.map.alternatives_of(rule))
        {
            if plan.slot(index) == Slot::Delete {
                deleted = Some((deleted.map_or(alternative, |(first, _)| first), alternative));
                continue;
            }
            match (deleted.take(), survivor.replace(alternative)) {
                (Some((_, last)), Some(before)) => self.delete_after(before, last),
                (Some((first, _)), None) => self.delete_before(first, alternative),
                (None, _) => {}
            }
            match (plan.slot(index), alternative.production) {
                (Slot::Replace(production), _) => {
                    self.replace(alternative, alternative.with_tag(), self.body(production))
                }
                (_, Some(old)) if self.caution == Caution::Quotes => {
                    self.replace(
                        alternative,
                        alternative.span,
                        self.speller.body(editor.grammar.production(old).body),
                    );
                }
                _ => {}
            }
            // A replacement has taken the weight with it, unless that stands before the head.
            if let Some(weight) = alternative.weight().filter(|_| plan.drops_weights)
                && (plan.slot(index) == Slot::Keep || weight < alternative.lead)
            {
                self.patch.replace(weights::with_space(editor, weight, alternative), String::new());
            }
            if let Some(fate) = plan.fate(index).filter(|it| !it.added.is_empty()) {
                let bodies = fate.added.iter().map(|&it| self.body(it)).collect();
                overflow.extend(
                    self.add_after(rule, alternative, layout, bodies).into_iter().map(Entry::from),
                );
            }
        }
        if let Some(((_, last), before)) = deleted.zip(survivor) {
            self.delete_after(before, last);
        }
        // Too few rules may be left for a leading bar to count as decoration.
        let lead = editor.map.alternatives_of(rule)[0].lead;
        if self.caution == Caution::Quotes && lead != rule.arrow {
            self.patch.edits.push(Edit::replace(lead, " "));
        }
        overflow
    }

    fn replace(&mut self, alternative: &Alternative, span: Span, mut body: String) {
        let gap = alternative.lead.gap_to(span);
        // Nothing between an arrow and a bar on the next line would look like decoration.
        let next = self
            .editor
            .tokens_in(Span::new(span.end(), self.editor.text.len()))
            .iter()
            .find(|it| !it.kind.is_comment());
        let looks_decorated = &self.editor[alternative.lead] != "|"
            && next.is_some_and(|it| it.starts_line && it.kind == TokenKind::Bar);
        if body.is_empty() && (looks_decorated || self.editor.conventions.line_alternatives) {
            body = self.editor.visible_empty().to_owned();
        }
        let is_gap_untouched =
            self.patch.edits.last().is_none_or(|it| it.span.end() <= gap.start());
        match (body.is_empty(), alternative.span.is_empty()) {
            (false, true) => self.patch.replace(span, format!(" {body}")),
            (true, false)
                if is_gap_untouched
                    && &self.editor[gap] == " "
                    && !self.editor.text[span.end()..].starts_with('|') =>
            {
                self.patch.replace(gap.cover(span), body);
            }
            _ => self.patch.replace(span, body),
        }
    }

    fn delete_after(&mut self, survivor: &Alternative, last: &Alternative) {
        let editor = self.editor;
        let mut span = Span::new(survivor.with_tag().end(), last.with_tag().end());
        // A comment about a deleted line must not slide up to the line above.
        let rest = Span::new(span.end(), end_of_line(editor, span.end()));
        if editor.margin_before(last.lead).is_some() && editor.has_only_comments_in(rest) {
            span = span.cover(rest);
        }
        self.patch.replace(span, String::new());
    }

    fn delete_before(&mut self, first: &Alternative, survivor: &Alternative) {
        let span = Span::new(first.span.start(), survivor.span.start());
        let needs_space = first.span.is_empty()
            && !survivor.span.is_empty()
            && self.editor.comments_in(span).is_empty();
        self.patch.replace(span, if needs_space { " " } else { "" }.to_owned());
    }

    fn add_after(
        &mut self,
        rule: &Rule,
        alternative: &Alternative,
        layout: &Layout<'_>,
        bodies: Vec<String>,
    ) -> Vec<String> {
        let editor = self.editor;
        let end = alternative.with_tag().end();
        let joined = |separator: &str| -> String {
            bodies
                .iter()
                .map(|body| format!("{separator}{body}").trim_end_matches(' ').to_owned())
                .collect()
        };
        if let Some(bar_line) = &layout.bar_line {
            let line_end = end_of_line(editor, end);
            let is_last_on_line = editor.has_only_comments_in(Span::new(end, line_end));
            let may_get_terminator = end == rule.span.end()
                && (editor.conventions.terminator.mark().is_some() || editor.lists_rules());
            let at = if is_last_on_line && !may_get_terminator { line_end } else { end };
            self.patch.insert(at, joined(&format!("{}{bar_line}", editor.newline())));
            return Vec::new();
        }
        let added = joined(layout.bar);
        let is_too_wide = self.plan.arrangement.is_none() && added.width() > LINE_WIDTH;
        if layout.is_rule_per_alternative || is_too_wide {
            return bodies;
        }
        self.patch.insert(end, added);
        Vec::new()
    }

    fn new_rule(&self, layout: &Layout<'_>, head: NonterminalId) -> Vec<String> {
        let texts = |comments: &[Span]| {
            comments.iter().map(|&it| self.editor[it].trim_end().to_owned()).collect()
        };
        let entry = |id| match self.plan.inherited.get(&id) {
            Some(it) => Entry {
                body: self.body(id),
                above: texts(&it.above),
                trailing: texts(&it.trailing),
            },
            None => self.body(id).into(),
        };
        let entries: Vec<_> = self.plan.grammar.alternatives(head).map(|it| entry(it.id)).collect();
        layout.rule_lines(&self.speller.spelled(head.into()), &entries)
    }

    fn body(&self, production: ProductionId) -> String {
        let body = self.speller.body(self.plan.grammar.production(production).body);
        let weight = self.plan.moved_tags.get(&production).map(|it| &self.editor[it.span]);
        weight.map_or_else(
            || body.clone(),
            |weight| format!("{body} {weight}").trim_start().to_owned(),
        )
    }
}
