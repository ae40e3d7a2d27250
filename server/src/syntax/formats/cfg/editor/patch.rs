//! Edits that never lose a comment.

use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthChar;

use super::Editor;
use crate::syntax::ast::Comment;
use crate::text::{Edit, Span, is_space};

pub(super) struct Patch<'a> {
    editor: &'a Editor<'a>,
    pub(super) edits: Vec<Edit>,
    /// These comments are written somewhere else, and are still to be deleted here.
    pub(super) moved: FxHashSet<Span>,
}

impl<'a> Patch<'a> {
    pub(super) fn new(editor: &'a Editor<'a>) -> Self {
        Self { editor, edits: Vec::new(), moved: FxHashSet::default() }
    }

    /// Returns the edits in order.
    pub(super) fn finish(mut self) -> Vec<Edit> {
        let editor = self.editor;
        for &comment in &self.moved {
            let line = editor.line_at(comment.start());
            let start = editor.text[..comment.start()].trim_end_matches([' ', '\t']).len();
            let is_alone = start == line.start()
                && editor[comment.gap_to(Span::empty(line.end()))].chars().all(is_space);
            let end = next_line(editor, line.end()).filter(|_| is_alone).unwrap_or(comment.end());
            let earlier =
                self.edits.iter().map(|it| it.span.end()).filter(|&it| it <= comment.start());
            let later =
                self.edits.iter().map(|it| it.span.start()).filter(|&it| it >= comment.end());
            self.edits.push(Edit::delete(Span::new(
                earlier.fold(start, usize::max),
                later.fold(end, usize::min),
            )));
        }
        self.edits.retain(|edit| !edit.span.is_empty() || !edit.text.is_empty());
        self.edits.sort_by_key(|edit| edit.span);
        self.edits
    }

    /// Removes a `%token` line, or an option.
    pub(super) fn remove_directive(&mut self, whole: Span) {
        if self.editor.comments_in(whole).first().is_some_and(|it| it.span == whole) {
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

    pub(super) fn insert(&mut self, offset: usize, text: String) {
        self.edits.push(Edit::insert(offset, text));
    }

    /// The comments within `span` follow `text`, each on the line where it stood.
    pub(super) fn replace(&mut self, span: Span, mut text: String) {
        let editor = self.editor;
        let mut last: Option<Comment> = None;
        for comment in self.take_comments(span) {
            let since = last.map_or(span.start(), |it| it.span.end());
            let is_on_new_line = editor.line_at(comment.span.start()).start() > since;
            if is_on_new_line {
                text = text + editor.newline() + &self.margin_of_line(comment.span.start());
            } else {
                let before = &editor.text[since..comment.span.start()];
                let gap = &before[before.trim_end_matches(is_space).len()..];
                text += if gap.is_empty() { " " } else { gap };
            }
            text += &if is_on_new_line {
                self.on_own_line(comment)
            } else {
                editor[comment.span].to_owned()
            };
            last = Some(comment);
        }
        let rest = &editor[Span::new(span.end(), editor.line_at(span.end()).end())];
        match last {
            Some(_) if rest.chars().all(is_space) => {}
            Some(comment)
                if !comment.is_closed()
                    || editor.line_at(span.end()).start() > comment.span.end() =>
            {
                let margin =
                    blanked(&editor[Span::new(editor.line_at(span.end()).start(), span.end())]);
                text = text + editor.newline() + if margin.is_empty() { " " } else { &margin };
            }
            Some(_) if !rest.starts_with(is_space) => text.push(' '),
            _ => {}
        }
        self.push_trimmed(span, &text);
    }

    /// Removes `span` with its lines, if it has them to itself. Each comment stays on a line of its own.
    pub(super) fn remove_lines(&mut self, span: Span) {
        let editor = self.editor;
        let start = editor.line_at(span.start()).start();
        let end = end_of_line(editor, span.end());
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
            .map(|it| format!("{margin}{}{}", self.on_own_line(it), editor.newline()));
        self.edits.push(Edit::replace(lines, kept.collect::<String>()));
    }

    /// Adds whole lines below the one that holds `offset`.
    pub(super) fn insert_below(&mut self, offset: usize, lines: &[String]) {
        let (newline, end) = (self.editor.newline(), end_of_line(self.editor, offset));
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
        let found = allowances.binary_search_by_key(&comment.span, |it| it.comment);
        let mark = if found.is_ok_and(|index| allowances[index].is_trailing) { "# " } else { "" };
        [mark, &self.editor[comment.span]].concat()
    }

    fn margin_of_line(&self, offset: usize) -> String {
        let line = &self.editor[self.editor.line_at(offset)];
        line.chars().take_while(|&c| is_space(c)).collect()
    }

    /// Leaves out what the old and the new text share, so that cursors and marks stay put.
    fn push_trimmed(&mut self, span: Span, text: &str) {
        let old = &self.editor[span];
        let is_shared = |(old, new): &(char, char)| old == new && !matches!(old, '\r' | '\n');
        let prefix: usize =
            old.chars().zip(text.chars()).take_while(is_shared).map(|it| it.0.len_utf8()).sum();
        let (old, text) = (&old[prefix..], &text[prefix..]);
        let suffix: usize = old
            .chars()
            .rev()
            .zip(text.chars().rev())
            .take_while(is_shared)
            .map(|it| it.0.len_utf8())
            .sum();
        if old != text {
            self.edits.push(Edit::replace(
                Span::at(span.start() + prefix, old.len() - suffix),
                &text[..text.len() - suffix],
            ));
        }
    }
}

/// Returns the end of the line at `offset`, or of a later one if a `/* */` comment runs on.
pub(super) fn end_of_line(editor: &Editor<'_>, offset: usize) -> usize {
    let mut rest = Span::new(offset, editor.line_at(offset).end());
    while let Some(last) = editor.tokens_in(rest).last().filter(|it| it.span.end() > rest.end()) {
        rest = Span::new(last.span.end(), editor.line_at(last.span.end()).end());
    }
    rest.end()
}

/// Returns blank text of the same width.
pub(super) fn blanked(text: &str) -> String {
    text.chars()
        .flat_map(|c| if c == '\t' { vec!['\t'] } else { vec![' '; c.width().unwrap_or(0)] })
        .collect()
}

fn next_line(editor: &Editor<'_>, offset: usize) -> Option<usize> {
    editor.lines().start(editor.lines().index_at(offset) + 1)
}
