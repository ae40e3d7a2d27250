//! What the editor asks about the text round the rules. It needs no tokens for that, only the spans
//! of the `Ast`.

use cfg_base::text::{Span, is_space};
use unicode_width::UnicodeWidthChar;

use super::Editor;
use crate::ast::Attachment;
use crate::map::last_starting_by;
use crate::{Alternative, Source};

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
}

impl Editor<'_> {
    /// Returns all the text of an alternative: its symbols, its tag and its attachments.
    pub(super) fn extent(&self, alternative: &Alternative) -> Span {
        let attached = self.attachments_of(alternative).iter().map(|attachment| attachment.span);
        attached.fold(alternative.with_tag(), Span::cover)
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
