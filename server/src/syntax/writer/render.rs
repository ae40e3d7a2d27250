//! Carries out a plan, rule by rule.

use cfg_theory::{NonterminalId, ProductionId, TerminalSet};
use unicode_width::UnicodeWidthStr;

use super::layout::{FileLayout, LINE_WIDTH, Layout};
use super::patch::{Patch, end_of_line};
use super::plan::{Plan, Slot};
use super::speller::{Speller, visible_empty};
use super::{Arrangement, Caution, directives};
use crate::syntax::{Alternative, Rule, Source, TokenKind, Usage};
use crate::text::{Edit, Span, is_word_character};

struct Renderer<'a> {
    plan: &'a Plan<'a>,
    source: &'a Source,
    caution: Caution,
    speller: Speller<'a>,
    file: &'a FileLayout,
    patch: Patch<'a>,
}

pub(super) fn edits(plan: &Plan<'_>, caution: Caution) -> Vec<Edit> {
    let source = plan.source;
    let file = &FileLayout::of(source);
    let mut renderer = Renderer {
        plan,
        source,
        caution,
        speller: Speller::new(plan, caution),
        file,
        patch: Patch::new(source),
    };
    renderer.declarations();
    renderer.start();
    source.map.rules.iter().for_each(|rule| renderer.rule(rule));
    let mut edits = renderer.patch.edits;
    edits.sort_by_key(|edit| edit.span);
    edits
}

impl Renderer<'_> {
    fn declarations(&mut self) {
        let Self { plan, source, .. } = *self;
        let terminals_of = |it: cfg_theory::Production<'_>| {
            it.body.iter().filter_map(|it| it.terminal()).collect::<Vec<_>>()
        };
        if source.map.declared.is_empty() && self.caution != Caution::Declarations {
            return;
        }
        let used: TerminalSet = plan.productions().flat_map(terminals_of).collect();
        let was_used: TerminalSet = source.grammar.productions().flat_map(terminals_of).collect();
        directives::remove_declarations(source, &mut self.patch, |it| {
            was_used.contains(it) && !used.contains(it)
        });
        if self.caution == Caution::Declarations {
            let names = used
                .terminals()
                .filter(|&it| !source.map.declared.contains(it))
                .map(|it| source.spell(it));
            let may_be_misread =
                |name: &&str| name.starts_with(is_word_character) || [";", "."].contains(name);
            directives::declare(source, &mut self.patch, names.filter(may_be_misread));
        }
    }

    fn start(&mut self) {
        let Self { plan, source, .. } = *self;
        let Some(first_rule) = source.map.rules.first() else { return };
        let (old, new) = (source.grammar.start(), plan.grammar.start());
        let name = self.speller.symbol(new.into());
        let directive = source.map.occurrences_of(old).find(|it| it.usage == Usage::Start);
        let first_head = plan
            .new_start
            .or_else(|| source.map.rules.iter().find(|it| !plan.deletes(it)).map(|it| it.head));
        match directive {
            Some(directive) if old != new => self.patch.replace(directive.span, name.into_owned()),
            None if first_head != Some(new) && !source.map.broken.contains_key(&new) => {
                self.patch.insert_above(first_rule.span.start(), &[format!("%start {name}")]);
            }
            _ => {}
        }
        if let Some(start) = plan.new_start {
            let below = source.map.rules_of(old).next().unwrap_or(first_rule);
            let mut lines = self.new_rule(&Layout::of(source, self.file, below), start);
            lines.extend(self.file.has_paragraphs.then(String::new));
            self.patch.insert_above(below.span.start(), &lines);
        }
    }

    fn rule(&mut self, rule: &Rule) {
        let Self { plan, source, .. } = *self;
        let followers = plan.new_rules.get(&rule.alternatives.start);
        let is_touched = followers.is_some()
            || rule.alternatives.clone().any(|index| plan.fate(index).is_some());
        if !is_touched && self.caution == Caution::None {
            return;
        }
        let mut layout = Layout::of(source, self.file, rule);
        if let Some(arrangement) = plan.arrangement {
            layout.is_rule_per_alternative = arrangement == Arrangement::RulePerAlternative;
            layout.bar_line.take_if(|_| layout.is_rule_per_alternative);
        }
        let mut below = Vec::new();
        let is_deleted = plan.deletes(rule);
        if is_deleted {
            self.patch.remove_lines(rule.span);
        } else {
            let overflow = self.alternatives(rule, &layout);
            if !overflow.is_empty() {
                below = layout.rule_lines(&source[rule.head_span], &overflow);
            }
        }
        for &head in followers.into_iter().flatten() {
            below.extend(self.file.has_paragraphs.then(String::new));
            below.extend(self.new_rule(&layout, head));
        }
        let lacks_terminator =
            rule.terminator.is_none() && !is_deleted && !source.map.broken.contains_key(&rule.head);
        if let Some(terminator) = source.habits.terminator.filter(|_| lacks_terminator)
            && (!below.is_empty() || self.caution > Caution::None)
        {
            self.patch.insert(rule.span.end(), format!(" {terminator}"));
        }
        self.patch.insert_below(rule.span.end(), &below);
    }

    /// Returns the new bodies that need a rule of their own.
    fn alternatives(&mut self, rule: &Rule, layout: &Layout<'_>) -> Vec<String> {
        let Self { plan, source, .. } = *self;
        let mut overflow = Vec::new();
        let mut survivor: Option<&Alternative> = None;
        let mut deleted: Option<(&Alternative, &Alternative)> = None;
        for (index, alternative) in rule.alternatives.clone().zip(source.map.alternatives_of(rule))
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
                    self.replace(alternative, alternative.with_weight(), self.body(production))
                }
                (_, Some(old)) if self.caution == Caution::Quotes => {
                    self.replace(
                        alternative,
                        alternative.span,
                        self.speller.body(source.grammar.production(old).body),
                    );
                }
                _ => {}
            }
            if let Some(fate) = plan.fate(index).filter(|it| !it.added.is_empty()) {
                let bodies = fate.added.iter().map(|&it| self.body(it)).collect();
                overflow.extend(self.add_after(rule, alternative, layout, bodies));
            }
        }
        if let Some(((_, last), before)) = deleted.zip(survivor) {
            self.delete_after(before, last);
        }
        // Too few rules may be left for a leading bar to count as decoration.
        let lead = source.map.alternatives_of(rule)[0].lead;
        if self.caution == Caution::Quotes && lead != rule.arrow {
            self.patch.edits.push(Edit::replace(lead, " "));
        }
        overflow
    }

    fn replace(&mut self, alternative: &Alternative, span: Span, mut body: String) {
        let gap = alternative.lead.gap_to(span);
        // Nothing between an arrow and a bar on the next line would look like decoration.
        let next = self
            .source
            .tokens_in(Span::new(span.end(), self.source.text.len()))
            .iter()
            .find(|it| !it.kind.is_comment());
        if body.is_empty()
            && &self.source[alternative.lead] != "|"
            && next.is_some_and(|it| it.starts_line && it.kind == TokenKind::Bar)
        {
            body = visible_empty(self.source).to_owned();
        }
        let is_gap_untouched =
            self.patch.edits.last().is_none_or(|it| it.span.end() <= gap.start());
        match (body.is_empty(), alternative.span.is_empty()) {
            (false, true) => self.patch.replace(span, format!(" {body}")),
            (true, false)
                if is_gap_untouched
                    && &self.source[gap] == " "
                    && !self.source.text[span.end()..].starts_with('|') =>
            {
                self.patch.replace(gap.cover(span), body);
            }
            _ => self.patch.replace(span, body),
        }
    }

    fn delete_after(&mut self, survivor: &Alternative, last: &Alternative) {
        let source = self.source;
        let mut span = Span::new(survivor.with_weight().end(), last.with_weight().end());
        // A comment about a deleted line must not slide up to the line above.
        let rest = Span::new(span.end(), end_of_line(source, span.end()));
        if source.margin_before(last.lead).is_some()
            && source.tokens_in(rest).iter().all(|it| it.kind.is_comment())
        {
            span = span.cover(rest);
        }
        self.patch.replace(span, String::new());
    }

    fn delete_before(&mut self, first: &Alternative, survivor: &Alternative) {
        let span = Span::new(first.span.start(), survivor.span.start());
        let needs_space = first.span.is_empty()
            && !survivor.span.is_empty()
            && self.source.comments_in(span).next().is_none();
        self.patch.replace(span, if needs_space { " " } else { "" }.to_owned());
    }

    fn add_after(
        &mut self,
        rule: &Rule,
        alternative: &Alternative,
        layout: &Layout<'_>,
        bodies: Vec<String>,
    ) -> Vec<String> {
        let source = self.source;
        let end = alternative.with_weight().end();
        let joined = |separator: &str| -> String {
            bodies
                .iter()
                .map(|body| format!("{separator}{body}").trim_end_matches(' ').to_owned())
                .collect()
        };
        if let Some(bar_line) = &layout.bar_line {
            let line_end = end_of_line(source, end);
            let is_last_on_line =
                source.tokens_in(Span::new(end, line_end)).iter().all(|it| it.kind.is_comment());
            let may_get_terminator = end == rule.span.end() && source.habits.terminator.is_some();
            let at = if is_last_on_line && !may_get_terminator { line_end } else { end };
            self.patch.insert(at, joined(&format!("{}{bar_line}", source.newline())));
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
        let bodies: Vec<_> =
            self.plan.grammar.alternatives(head).map(|it| self.body(it.id)).collect();
        layout.rule_lines(&self.speller.symbol(head.into()), &bodies)
    }

    fn body(&self, production: ProductionId) -> String {
        let body = self.speller.body(self.plan.grammar.production(production).body);
        let weight = self.plan.moved_weights.get(&production).map(|&it| &self.source[it]);
        weight.map_or_else(
            || body.clone(),
            |weight| format!("{body} {weight}").trim_start().to_owned(),
        )
    }
}
