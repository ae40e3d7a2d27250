//! The one layout of `.cfg` and GBNF: arrows and bars in columns. No token moves to another line.

use cfg_base::text::{Edit, Span};
use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use super::tokens::{self, label_of, margin};
use crate::edit::Editor;
use crate::spell::house_style::{Token, TokenKind};
use crate::{Rule, Source};

/// Where things stand in one rule.
#[derive(Clone, Copy)]
struct Columns {
    head: usize,
    /// The head and its label are padded to this.
    heading_width: usize,
    /// A bar or terminator that starts a line stands here.
    bar: usize,
    symbols: usize,
}

impl Columns {
    /// Returns the column for a token that starts a line, after one of the kind `before`.
    fn at_line_start(self, before: TokenKind, kind: TokenKind, text: &str) -> usize {
        match (before, kind) {
            (_, TokenKind::Arrow) => self.symbols.saturating_sub(1 + text.width()),
            (_, TokenKind::Bar) => self.ending_at_bar(text),
            (TokenKind::Bar | TokenKind::Arrow, _) => self.symbols,
            _ => self.symbols + 2,
        }
    }

    fn ending_at_bar(self, text: &str) -> usize {
        (self.bar + 1).saturating_sub(text.width()).max(1)
    }
}

struct Formatter<'s> {
    editor: &'s Editor<'s>,
    edits: Vec<Edit>,
    /// The gaps before comments that end consecutive lines, each with the width of the code before it.
    trailing: Vec<(Span, usize)>,
    /// The arrow touches the head, as in `list: item`.
    attaches_arrow: bool,
}

impl Editor<'_> {
    pub(super) fn align(&self) -> Vec<Edit> {
        let Some((edits, formatted)) = self.format_once() else { return Vec::new() };
        // A file whose reading is so fragile that it would change on every save is left alone.
        let is_settled = formatted.editor().is_ok_and(|editor| editor.format_once().is_none());
        if is_settled { edits } else { Vec::new() }
    }

    /// Returns the edits with their result, if there are any that keep the grammar.
    pub(in crate::edit) fn format_once(&self) -> Option<(Vec<Edit>, Source)> {
        if !self.has_rules() {
            return None;
        }
        // A space can change a reading: `|#` is two symbols, and `| #` starts a comment.
        let mut frozen = FxHashSet::default();
        loop {
            let edits = Formatter::run(self, &frozen);
            if edits.is_empty() {
                return None;
            }
            let formatted = self.edited(&edits);
            if self.means_the_same(&formatted) {
                return Some((edits, formatted));
            }
            let (pairs, known) = (self.map.rules.iter().zip(&formatted.map.rules), frozen.len());
            let misread =
                pairs.filter(|(old, new)| !reading(self, old).eq(reading(&formatted, new)));
            frozen.extend(misread.map(|pair| pair.0.span));
            if frozen.len() == known || self.map.rules.len() != formatted.map.rules.len() {
                return None;
            }
        }
    }
}

fn reading<'s>(source: &'s Source, rule: &Rule) -> impl Iterator<Item = Option<Vec<&'s str>>> {
    let names = |id| {
        source
            .grammar
            .production(id)
            .body
            .iter()
            .map(|&symbol| source.grammar.name(symbol))
            .collect()
    };
    source.map.alternatives_of(rule).iter().map(move |written| written.production.map(names))
}

impl<'s> Formatter<'s> {
    fn run(editor: &'s Editor<'s>, frozen: &FxHashSet<Span>) -> Vec<Edit> {
        let is_attached =
            |rule: &Rule| &editor[rule.arrow] == ":" && rule.head_span.touches(rule.arrow);
        let attaches_arrow = editor.map.rules.iter().all(is_attached);
        let mut formatter =
            Self { editor, edits: Vec::new(), trailing: Vec::new(), attaches_arrow };
        for group in
            editor.map.rules.chunk_by(|above, below| !editor.are_set_apart(above.span, below.span))
        {
            let free = group.iter().filter(|rule| !frozen.contains(&rule.span));
            let rules: Vec<_> =
                free.filter_map(|rule| Some((rule, tokens::of_rule(editor, rule)?))).collect();
            formatter.group(&rules);
        }
        formatter.line_ends();
        formatter.edits
    }

    fn group(&mut self, rules: &[(&Rule, Vec<Token>)]) {
        let editor = self.editor;
        let Some(&(first, _)) = rules.first() else { return };
        let margin =
            rules.iter().map(|entry| self.indent_at(entry.0.span.start())).min().unwrap_or(0);
        // Below a title such as `P:`, the heads stand under the first.
        let title = &editor[label_of(editor, first)];
        let title_width = if editor.extension.is_title(title) { title.width() + 1 } else { 0 };
        let inset = |rule: &Rule| if label_of(editor, rule).is_empty() { title_width } else { 0 };
        let inline = rules.iter().map(|entry| entry.0).filter(|rule| self.is_inline(rule));
        let width = inline.map(|rule| inset(rule) + self.heading_width(rule)).max().unwrap_or(0);
        for (rule, tokens) in rules {
            let head = margin + inset(rule);
            let columns = if self.is_inline(rule) {
                self.inline_columns(rule, head, width - inset(rule))
            } else {
                self.hanging_columns(rule, tokens, head)
            };
            self.rule(tokens, columns);
        }
        self.align_trailing_comments();
    }

    /// Whether the alternatives start on the line of the head.
    fn is_inline(&self, rule: &Rule) -> bool {
        let editor = self.editor;
        let alternatives = editor.map.alternatives_of(rule);
        let opening = match alternatives.get(1) {
            Some(second) if alternatives[0].span.is_empty() => second.lead,
            _ => alternatives[0].span,
        };
        editor.is_on_one_line(rule.head_span.gap_to(opening))
    }

    fn inline_columns(&self, rule: &Rule, head: usize, heading_width: usize) -> Columns {
        let spaces = if self.attaches_arrow { 1 } else { 2 };
        let symbols = head + heading_width + self.editor[rule.arrow].width() + spaces;
        Columns { head, heading_width, bar: (symbols - 2).max(head + 1), symbols }
    }

    /// This is for a rule whose alternatives start below its head. The first line below sets the indentation.
    fn hanging_columns(&self, rule: &Rule, tokens: &[Token], head: usize) -> Columns {
        let editor = self.editor;
        let first_line = editor.line_at(rule.span.start());
        let below = tokens
            .iter()
            .find(|token| token.span.start() > first_line.end() && !token.kind.is_comment());
        let indent = below.map_or(0, |token| self.indent_at(token.span.start())).max(head + 2);
        let symbols = match below.map(|token| token.kind) {
            Some(TokenKind::Arrow) => indent + editor[rule.arrow].width() + 1,
            Some(TokenKind::Bar) => indent + 2,
            _ => indent.max(head + 4),
        };
        Columns { head, heading_width: 0, bar: symbols - 2, symbols }
    }

    fn rule(&mut self, tokens: &[Token], columns: Columns) {
        let editor = self.editor;
        let mut column =
            self.indent(tokens[0].span.start(), columns.head) + editor[tokens[0].span].width();
        let mut last_code = tokens[0].kind;
        for (index, pair) in tokens.windows(2).enumerate() {
            let (before, token) = (pair[0], pair[1]);
            let (gap, text) = (before.span.gap_to(token.span), &editor[token.span]);
            let later = &tokens[index + 2..];
            if !editor.is_on_one_line(gap) {
                let is_terminator =
                    [";", "."].contains(&text) && later.iter().all(|after| after.kind.is_comment());
                let start = token.span.start();
                column = match token.kind {
                    kind if kind.is_comment() => self.indent_at(start),
                    _ if is_terminator => self.indent(start, columns.ending_at_bar(text)),
                    kind => self.indent(start, columns.at_line_start(last_code, kind, text)),
                };
            } else if self.is_trailing_comment(token, later) {
                self.note_trailing_comment(gap, column);
            } else {
                let spaces = self.spaces_between(before, token, column, columns);
                column += self.set_spaces(gap, spaces);
            }
            column += text.width();
            if !token.kind.is_comment() && text != "\\" {
                last_code = token.kind;
            }
        }
    }

    /// A `/* */` comment is never one, since it often stands for an empty alternative.
    fn is_trailing_comment(&self, token: Token, later: &[Token]) -> bool {
        let editor = self.editor;
        let is_last =
            later.first().is_none_or(|next| !editor.is_on_one_line(token.span.gap_to(next.span)));
        token.kind.is_comment() && is_last && !editor[token.span].starts_with("/*")
    }

    /// `before` ends at `column`.
    fn spaces_between(
        &self,
        before: Token,
        token: Token,
        column: usize,
        columns: Columns,
    ) -> usize {
        let padding = (columns.head + columns.heading_width).saturating_sub(column);
        match (before.kind, token.kind) {
            (_, TokenKind::Arrow) if self.attaches_arrow => 0,
            (_, TokenKind::Arrow) => 1 + padding,
            (TokenKind::Arrow, _) if self.attaches_arrow && columns.heading_width > 0 => {
                columns.symbols.saturating_sub(column).max(1)
            }
            (TokenKind::Arrow | TokenKind::Bar | TokenKind::Label, _) | (_, TokenKind::Bar) => 1,
            _ => usize::from(before.span.end() < token.span.start()),
        }
    }

    fn note_trailing_comment(&mut self, gap: Span, column: usize) {
        let line_of = |span: Span| self.editor.lines().index_at(span.start());
        if self.trailing.last().is_some_and(|&(above, _)| line_of(above) + 1 < line_of(gap)) {
            self.align_trailing_comments();
        }
        self.trailing.push((gap, column));
    }

    fn align_trailing_comments(&mut self) {
        let widest = self.trailing.iter().map(|comment| comment.1).max().unwrap_or(0);
        for (gap, column) in std::mem::take(&mut self.trailing) {
            self.set_spaces(gap, widest - column + 2);
        }
    }

    /// Leaves no space at the end of a sound line, and a line end after the last.
    fn line_ends(&mut self) {
        let editor = self.editor;
        let faults: FxHashSet<_> = editor
            .problems
            .iter()
            .map(|problem| editor.lines().index_at(problem.span.start()))
            .collect();
        let lines = (0..).take_while(|&index| editor.lines().start(index).is_some());
        for index in lines.filter(|index| !faults.contains(index)) {
            let line = editor.lines().span(&editor.text, index);
            let end = line.start() + editor[line].trim_end_matches([' ', '\t']).len();
            let would_join_line_ends =
                editor.text[..end].ends_with('\r') && editor.text[line.end()..].starts_with('\n');
            if line.end() == editor.text.len() && end > line.start() {
                self.edits.push(Edit::replace(Span::new(end, line.end()), editor.newline()));
            } else if !would_join_line_ends {
                self.set_spaces(Span::new(end, line.end()), 0);
            }
        }
    }

    fn heading_width(&self, rule: &Rule) -> usize {
        let label = &self.editor[label_of(self.editor, rule)];
        label.width() + usize::from(!label.is_empty()) + self.editor[rule.head_span].width()
    }

    fn indent_at(&self, offset: usize) -> usize {
        self.editor[margin(self.editor, offset)]
            .chars()
            .map(|c| if c == '\t' { 4 } else { 1 })
            .sum()
    }

    fn indent(&mut self, offset: usize, column: usize) -> usize {
        self.set_spaces(margin(self.editor, offset), column)
    }

    fn set_spaces(&mut self, gap: Span, count: usize) -> usize {
        let spaces = " ".repeat(count);
        if self.editor[gap] != spaces {
            self.edits.push(Edit::replace(gap, spaces));
        }
        count
    }
}
