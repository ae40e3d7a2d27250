//! Edits that never lose a comment.

use cfg_base::text::{Edit, Span, is_space};
use rustc_hash::FxHashSet;

use super::Editor;
use crate::ast::Comment;

/// The edits of one change, as they are collected.
pub(crate) struct Patch<'a> {
    editor: &'a Editor<'a>,
    pub(crate) edits: Vec<Edit>,
    /// The comments that are written somewhere else, and are still to be deleted here.
    pub(super) moved: FxHashSet<Span>,
}

impl<'a> Patch<'a> {
    pub(crate) fn new(editor: &'a Editor<'a>) -> Self {
        Self { editor, edits: Vec::new(), moved: FxHashSet::default() }
    }

    /// Returns the edits in order.
    pub(crate) fn finish(mut self) -> Vec<Edit> {
        for comment in std::mem::take(&mut self.moved) {
            self.delete_comment(comment);
        }
        self.edits.retain(|edit| !edit.span.is_empty() || !edit.text.is_empty());
        self.edits.sort_by_key(|edit| edit.span);
        self.close_gaps();
        self.edits
    }

    /// Takes the space before it too, and its line if it has one to itself.
    fn delete_comment(&mut self, comment: Span) {
        let editor = self.editor;
        let line = editor.line_at(comment.start());
        let mut start = editor.text[..comment.start()].trim_end_matches([' ', '\t']).len();
        let is_alone = start == line.start()
            && editor[Span::new(comment.end(), line.end())].chars().all(is_space);
        let mut end = next_line(editor, line.end()).filter(|_| is_alone).unwrap_or(comment.end());
        for Edit { span, .. } in &self.edits {
            if span.end() <= comment.start() {
                start = start.max(span.end());
            } else if span.start() >= comment.end() {
                end = end.min(span.start());
            }
        }
        self.edits.push(Edit::delete(Span::new(start, end)));
    }

    /// A paragraph that is deleted takes one blank line with it. The edits are in order.
    fn close_gaps(&mut self) {
        let editor = self.editor;
        let (text, newline) = (&editor.text, editor.newline());
        let blank_line = newline.repeat(2);
        // The deletions from `first` on follow each other without a gap.
        let mut first = 0;
        for index in 0..self.edits.len() {
            let span = self.edits[index].span;
            let before = index.checked_sub(1).map(|earlier| &self.edits[earlier]);
            if before.is_none_or(|edit| !edit.text.is_empty() || edit.span.end() < span.start()) {
                first = index;
            }
            let start = self.edits[first].span.start();
            let untouched_from =
                first.checked_sub(1).map_or(0, |earlier| self.edits[earlier].span.end());
            let untouched_to =
                self.edits.get(index + 1).map_or(usize::MAX, |next| next.span.start());
            let follows_blank_line = text[..start].ends_with(&blank_line) && untouched_from < start;
            let starts_paragraph = follows_blank_line || (start == 0 && first == 0);
            let is_deletion = self.edits[index].text.is_empty();
            if !is_deletion || !starts_paragraph {
                continue;
            }
            let with_blank_line = Span::at(span.start(), span.len() + newline.len());
            if editor[span].ends_with(newline)
                && text[span.end()..].starts_with(newline)
                && with_blank_line.end() <= untouched_to
            {
                self.edits[index].span = with_blank_line;
            }
            let ends_file = self.edits[index].span.end() == text.len() && untouched_to > text.len();
            if ends_file && follows_blank_line {
                self.edits[first].span =
                    Span::new(start - newline.len(), self.edits[first].span.end());
            }
        }
    }

    /// Removes a `%token` line, or an option.
    pub(crate) fn remove_directive(&mut self, whole: Span) {
        if self.editor.comments_in(whole).first().is_some_and(|comment| comment.span == whole) {
            self.moved.insert(whole);
        } else {
            self.remove_lines(whole);
        }
    }

    /// Returns the comments within `span` that stay, for an edit that deletes all of `span`.
    fn take_comments(&mut self, span: Span) -> Vec<Comment> {
        let mut staying = Vec::new();
        for &comment in self.editor.comments_in(span) {
            if !self.moved.remove(&comment.span) {
                staying.push(comment);
            }
        }
        staying
    }

    pub(crate) fn insert(&mut self, offset: usize, text: String) {
        self.edits.push(Edit::insert(offset, text));
    }

    /// The comments within `span` follow `text`, each on the line where it stood.
    pub(crate) fn replace(&mut self, span: Span, mut text: String) {
        let editor = self.editor;
        let mut last: Option<Comment> = None;
        for comment in self.take_comments(span) {
            let since = last.map_or(span.start(), |earlier| earlier.span.end());
            if editor.line_at(comment.span.start()).start() > since {
                text = text + editor.newline() + &self.margin_of_line(comment.span.start());
                text += &self.on_own_line(comment);
            } else {
                let before = &editor.text[since..comment.span.start()];
                let gap = &before[before.trim_end_matches(is_space).len()..];
                text += if gap.is_empty() { " " } else { gap };
                text += &editor[comment.span];
            }
            last = Some(comment);
        }
        let line = editor.line_at(span.end());
        let rest = &editor[Span::new(span.end(), line.end())];
        if let Some(comment) = last.filter(|_| !rest.chars().all(is_space)) {
            if !comment.is_closed() || line.start() > comment.span.end() {
                let margin = editor.blanks_up_to(span.end());
                text = text + editor.newline() + if margin.is_empty() { " " } else { &margin };
            } else if !rest.starts_with(is_space) {
                text.push(' ');
            }
        }
        self.push_trimmed(span, &text);
    }

    /// Removes `span` with its lines, if it has them to itself. Each comment stays on a line of its own.
    pub(super) fn remove_lines(&mut self, span: Span) {
        let editor = self.editor;
        let start = editor.line_at(span.start()).start();
        let end = editor.end_of_line(span.end());
        let shares_line =
            !editor.text[start..span.start()].trim_start_matches('\u{feff}').chars().all(is_space)
                || !editor.has_only_comments_in(Span::new(span.end(), end));
        if shares_line {
            let spaces = editor.text[span.end()..end].chars().take_while(|&c| c == ' ').count();
            return self.replace(Span::at(span.start(), span.len() + spaces), String::new());
        }
        let margin = &editor.text[start..span.start()];
        let lines = Span::new(start, next_line(editor, end).unwrap_or(end));
        let kept = self
            .take_comments(lines)
            .into_iter()
            .map(|comment| format!("{margin}{}{}", self.on_own_line(comment), editor.newline()));
        self.edits.push(Edit::replace(lines, kept.collect::<String>()));
    }

    /// Takes the comments out of `span`, which is about to be deleted, and puts them above `offset`.
    pub(super) fn lift_comments(&mut self, span: Span, offset: usize) {
        let lifted = self.take_comments(span);
        let lines: Vec<_> = lifted.iter().map(|&comment| self.on_own_line(comment)).collect();
        if !lines.is_empty() {
            self.insert_above(offset, &lines);
        }
        self.moved.extend(self.editor.comments_in(span).iter().map(|comment| comment.span));
    }

    /// Adds whole lines below the one that holds `offset`.
    pub(crate) fn insert_below(&mut self, offset: usize, lines: &[String]) {
        let (newline, end) = (self.editor.newline(), self.editor.end_of_line(offset));
        match next_line(self.editor, end) {
            _ if lines.is_empty() => {}
            Some(start) => self.insert(start, lines.join(newline) + newline),
            None => self.insert(end, newline.to_owned() + &lines.join(newline)),
        }
    }

    /// Adds whole lines above the text at `offset`.
    pub(super) fn insert_above(&mut self, offset: usize, lines: &[String]) {
        let (newline, start) = (self.editor.newline(), self.editor.line_at(offset).start());
        let before = &self.editor.text[start..offset];
        let at = if before.chars().all(is_space) && !before.starts_with('\u{feff}') {
            start
        } else {
            offset
        };
        self.insert(at, lines.join(newline) + newline);
    }

    /// A rule's `allow` would hold for the whole file there, so it is commented out.
    fn on_own_line(&self, comment: Comment) -> String {
        let allowances = &self.editor.options.allowances;
        let found = allowances.binary_search_by_key(&comment.span, |allowance| allowance.comment);
        let text = &self.editor[comment.span];
        if found.is_ok_and(|index| allowances[index].is_trailing) {
            format!("{} {text}", self.editor.spelling.line_comment)
        } else {
            text.to_owned()
        }
    }

    fn margin_of_line(&self, offset: usize) -> String {
        let line = &self.editor[self.editor.line_at(offset)];
        line.chars().take_while(|&c| is_space(c)).collect()
    }

    /// Leaves out what the old and the new text share, so that cursors and marks stay put.
    fn push_trimmed(&mut self, span: Span, text: &str) {
        let old = &self.editor[span];
        let is_shared = |(old, new): &(char, char)| old == new && !matches!(old, '\r' | '\n');
        let length_of = |(shared, _): (char, char)| shared.len_utf8();
        let forwards = old.chars().zip(text.chars());
        let prefix: usize = forwards.take_while(is_shared).map(length_of).sum();
        let (old, text) = (&old[prefix..], &text[prefix..]);
        let backwards = old.chars().rev().zip(text.chars().rev());
        let suffix: usize = backwards.take_while(is_shared).map(length_of).sum();
        if old != text {
            let changed = Span::at(span.start() + prefix, old.len() - suffix);
            self.edits.push(Edit::replace(changed, &text[..text.len() - suffix]));
        }
    }
}

fn next_line(editor: &Editor<'_>, offset: usize) -> Option<usize> {
    editor.lines().start(editor.lines().index_at(offset) + 1)
}
