//! Edits that never lose a comment.

use unicode_width::UnicodeWidthChar;

use crate::syntax::{Source, Token, TokenKind};
use crate::text::{Edit, Span, is_space};

pub(super) struct Patch<'a> {
    source: &'a Source,
    pub(super) edits: Vec<Edit>,
}

impl<'a> Patch<'a> {
    pub(super) fn new(source: &'a Source) -> Self {
        Self { source, edits: Vec::new() }
    }

    pub(super) fn insert(&mut self, offset: usize, text: String) {
        self.edits.push(Edit::insert(offset, text));
    }

    /// The comments within `span` follow `text`, each on the line where it stood.
    pub(super) fn replace(&mut self, span: Span, mut text: String) {
        let source = self.source;
        let mut last: Option<Token> = None;
        for comment in source.comments_in(span) {
            let since = last.map_or(span.start(), |it| it.span.end());
            let is_on_new_line = source.line_at(comment.span.start()).start() > since;
            if is_on_new_line {
                text = text + source.newline() + &self.margin_of_line(comment.span.start());
            } else {
                let before = &source.text[since..comment.span.start()];
                let gap = &before[before.trim_end_matches(is_space).len()..];
                text += if gap.is_empty() { " " } else { gap };
            }
            text += &if is_on_new_line {
                self.on_own_line(comment)
            } else {
                source[comment.span].to_owned()
            };
            last = Some(comment);
        }
        let rest = &source[Span::new(span.end(), source.line_at(span.end()).end())];
        match last {
            Some(_) if rest.chars().all(is_space) => {}
            Some(comment)
                if comment.kind != TokenKind::BlockComment
                    || source.line_at(span.end()).start() > comment.span.end() =>
            {
                let margin =
                    blanked(&source[Span::new(source.line_at(span.end()).start(), span.end())]);
                text = text + source.newline() + if margin.is_empty() { " " } else { &margin };
            }
            Some(_) if !rest.starts_with(is_space) => text.push(' '),
            _ => {}
        }
        self.push_trimmed(span, &text);
    }

    /// Removes `span` with its lines, if it has them to itself. Each comment stays on a line of its own.
    pub(super) fn remove_lines(&mut self, span: Span) {
        let source = self.source;
        let start = source.line_at(span.start()).start();
        let end = end_of_line(source, span.end());
        let is_code = |it: &Token| !it.kind.is_comment();
        let shares_line =
            !source.text[start..span.start()].trim_start_matches('\u{feff}').chars().all(is_space)
                || source.tokens_in(Span::new(span.end(), end)).iter().any(is_code);
        if shares_line {
            let spaces = source.text[span.end()..end].chars().take_while(|&c| c == ' ').count();
            return self.replace(Span::at(span.start(), span.len() + spaces), String::new());
        }
        let margin = &source.text[start..span.start()];
        let lines = Span::new(start, next_line(source, end).unwrap_or(end));
        let kept = source
            .comments_in(lines)
            .map(|it| format!("{margin}{}{}", self.on_own_line(it), source.newline()));
        self.edits.push(Edit::replace(lines, kept.collect::<String>()));
    }

    /// Adds whole lines below the one that holds `offset`.
    pub(super) fn insert_below(&mut self, offset: usize, lines: &[String]) {
        let (newline, end) = (self.source.newline(), end_of_line(self.source, offset));
        match next_line(self.source, end) {
            _ if lines.is_empty() => {}
            Some(start) => self.insert(start, lines.join(newline) + newline),
            None => self.insert(end, newline.to_owned() + &lines.join(newline)),
        }
    }

    /// Adds whole lines above the text at `offset`.
    pub(super) fn insert_above(&mut self, offset: usize, lines: &[String]) {
        let (newline, start) = (self.source.newline(), self.source.line_at(offset).start());
        let before = &self.source.text[start..offset];
        let at = if before.chars().all(is_space) && !before.starts_with('\u{feff}') {
            start
        } else {
            offset
        };
        self.insert(at, lines.join(newline) + newline);
    }

    /// A rule's `allow` would hold for the whole file there, so it is commented out.
    fn on_own_line(&self, comment: Token) -> String {
        let allowances = &self.source.options.allowances;
        let found = allowances.binary_search_by_key(&comment.span, |it| it.comment);
        let mark = if found.is_ok_and(|index| allowances[index].is_trailing) { "# " } else { "" };
        [mark, &self.source[comment.span]].concat()
    }

    fn margin_of_line(&self, offset: usize) -> String {
        let line = &self.source[self.source.line_at(offset)];
        line.chars().take_while(|&c| is_space(c)).collect()
    }

    /// Leaves out what the old and the new text share, so that cursors and marks stay put.
    fn push_trimmed(&mut self, span: Span, text: &str) {
        let old = &self.source[span];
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

/// The end of the line at `offset`, or of a later one if a `/* */` comment runs on.
pub(super) fn end_of_line(source: &Source, offset: usize) -> usize {
    let mut rest = Span::new(offset, source.line_at(offset).end());
    while let Some(last) = source.tokens_in(rest).last().filter(|it| it.span.end() > rest.end()) {
        rest = Span::new(last.span.end(), source.line_at(last.span.end()).end());
    }
    rest.end()
}

/// Blank text of the same width.
pub(super) fn blanked(text: &str) -> String {
    text.chars()
        .flat_map(|c| if c == '\t' { vec!['\t'] } else { vec![' '; c.width().unwrap_or(0)] })
        .collect()
}

fn next_line(source: &Source, offset: usize) -> Option<usize> {
    source.lines().start(source.lines().index_at(offset) + 1)
}
