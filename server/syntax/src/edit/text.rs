//! What the editor asks about the text round the rules. It needs no tokens for that, only the spans
//! of the `Ast`.

use cfg_base::text::{Span, is_space};
use cfg_theory::{NonterminalId, Place};
use unicode_width::UnicodeWidthChar;

use super::Editor;
use crate::ast::{Attachment, Owner};
use crate::map::last_starting_by;
use crate::{Alternative, Rule, Source};

impl Source {
    /// Returns what is attached to the alternative, or to anything within it.
    pub(super) fn attachments_of(&self, alternative: &Alternative) -> &[Attachment] {
        let start = alternative.lead.end();
        let rule = self.ast.attachments.first().and_then(|_| self.map.rule_at(start));
        let Some(rule) = rule else { return &[] };
        let siblings = self.map.alternatives_of(rule);
        let next = siblings.get(siblings.partition_point(|other| other.lead <= alternative.lead));
        let end = next.map_or(rule.span.end(), |next| next.lead.start());
        self.ast.attachments_in(Span::new(start, end.max(start)))
    }

    /// Lists what is attached to the rule itself, before its body or after it.
    pub(super) fn attachments_of_rule(&self, rule: &Rule) -> impl Iterator<Item = &Attachment> {
        let all = &self.ast.attachments;
        let index_at = |offset| all.partition_point(|found| found.span.start() < offset);
        let owner = Owner::Rule(rule.head_span);
        let is_own = move |found: &&Attachment| found.owner == owner;
        let head = index_at(rule.head_span.start());
        let first = head - all[..head].iter().rev().take_while(is_own).count();
        let above = all[first..].iter().take_while(is_own);
        let end = index_at(rule.span.end()).max(first + above.clone().count());
        above.chain(all[end..].iter().take_while(is_own))
    }

    /// Returns the rules that stand in the main file.
    pub(super) fn own_rules(&self) -> &[Rule] {
        let rules = &self.map.rules;
        &rules[..rules.partition_point(|rule| !self.is_imported(rule.span))]
    }

    /// Whether an edit can reach its rules. Those of another file, and one that is only implied, it cannot.
    pub(super) fn is_own(&self, head: NonterminalId) -> bool {
        self.map
            .rules_of(head)
            .all(|rule| !self.is_imported(rule.span) && !rule.head_span.is_empty())
    }

    pub(super) fn head_of(&self, alternative: usize) -> Option<NonterminalId> {
        Some(self.grammar.production(self.map.alternatives[alternative].production?).head)
    }
}

impl Editor<'_> {
    /// Returns all the text of an alternative: its symbols, its tag and its attachments.
    pub(super) fn extent(&self, alternative: &Alternative) -> Span {
        let attached = self.attachments_of(alternative).iter().map(|attachment| attachment.span);
        let last = alternative.production.filter(|_| self.habits.has_fixed_syntax).and_then(|id| {
            let position = self.grammar.production(id).body.len().checked_sub(1)?;
            let place = self.map.place_span(Place { production: id, position });
            alternative.span.contains(place).then(|| self.extension.whole_symbol(self, place))
        });
        attached.chain(last).fold(alternative.with_tag(), Span::cover)
    }

    /// Returns all the text of a rule, with what is attached to it.
    pub(crate) fn extent_of_rule(&self, rule: &Rule) -> Span {
        let attached = self.attachments_of_rule(rule).map(|attachment| attachment.span);
        self.extension.whole_rule(self, attached.fold(rule.span, Span::cover))
    }

    /// Lists the attachments of a nonterminal's rules that its alternatives depend on, each with the
    /// part that they depend on.
    pub(super) fn binding_attachments(
        &self,
        head: NonterminalId,
    ) -> impl Iterator<Item = (&Attachment, &str)> {
        let all = self.map.rules_of(head).flat_map(|rule| self.attachments_of_rule(rule));
        let parts = all.map(|found| (found, self.extension.binding_part(&self[found.span])));
        parts.filter(|(_, part)| !part.is_empty())
    }

    /// Returns the first offset within `span` that has neither white space nor a comment.
    pub(super) fn first_code_in(&self, span: Span) -> Option<usize> {
        let mut offset = span.start();
        while offset < span.end() {
            let rest = &self[Span::new(offset, span.end())];
            offset += rest.find(|c| !is_space(c) && c != '\u{feff}')?;
            match self.comment_at(offset) {
                Some(comment) => offset = comment.end(),
                None => return Some(offset),
            }
        }
        None
    }

    pub(super) fn has_only_comments_in(&self, span: Span) -> bool {
        self.first_code_in(span).is_none()
    }

    pub(super) fn comment_at(&self, offset: usize) -> Option<Span> {
        let comment = last_starting_by(&self.ast.comments, offset, |comment| comment.span)?;
        (offset < comment.span.end()).then_some(comment.span)
    }

    /// Returns the end of the line at `offset`, or of a later one if a comment or an action runs on.
    pub(super) fn end_of_line(&self, offset: usize) -> usize {
        let mut rest = self.rest_of_line(offset);
        loop {
            let comment = self.comments_in(rest).last().map(|comment| comment.span.end());
            let attachment = self.ast.attachments_in(rest).last().map(|last| last.span.end());
            match comment.max(attachment).filter(|&end| end > rest.end()) {
                Some(end) => rest = self.rest_of_line(end),
                None => return rest.end(),
            }
        }
    }

    pub(super) fn rest_of_line(&self, offset: usize) -> Span {
        Span::new(offset, self.line_at(offset).end())
    }

    /// Whether nothing but comments follows `offset` on its line.
    pub(super) fn ends_line(&self, offset: usize) -> bool {
        self.has_only_comments_in(Span::new(offset, self.end_of_line(offset)))
    }

    pub(super) fn is_on_one_line(&self, span: Span) -> bool {
        !self[span].contains(['\n', '\r'])
    }

    /// Whether a blank line stands between the two.
    pub(super) fn are_set_apart(&self, above: Span, below: Span) -> bool {
        let lines = self.lines();
        let mut between = lines.index_at(above.end()) + 1..lines.index_at(below.start());
        between.any(|line| self[lines.span(&self.text, line)].chars().all(is_space))
    }

    /// Returns the blank text that leads from the margin to the column of `offset`.
    pub(super) fn blanks_up_to(&self, offset: usize) -> String {
        blanked(&self.text[self.line_at(offset).start()..offset])
    }

    /// Returns the offset after the byte-order mark, if there is one.
    pub(super) fn top(&self) -> usize {
        self.text.len() - self.text.trim_start_matches('\u{feff}').len()
    }
}

/// Returns blank text of the same width.
pub(super) fn blanked(text: &str) -> String {
    text.chars()
        .flat_map(|c| if c == '\t' { vec!['\t'] } else { vec![' '; c.width().unwrap_or(0)] })
        .collect()
}
