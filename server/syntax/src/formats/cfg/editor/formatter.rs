//! The formatter. It changes only the space between tokens, and never moves one to another line.

use cfg_base::text::{Edit, Span, is_space, trimmed};
use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use super::Editor;
use crate::formats::cfg::headings::opens_rules;
use crate::formats::cfg::tokens::{Token, TokenKind};
use crate::{Rule, Source};

/// A token, or the part of one on either side of a bar.
#[derive(Clone, Copy)]
struct Chunk {
    span: Span,
    kind: TokenKind,
}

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
    /// Returns the column for a chunk that starts a line, after one of the kind `before`.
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
    pub fn format(&self) -> Vec<Edit> {
        let Some((edits, formatted)) = self.format_once() else { return Vec::new() };
        // A file whose reading is so fragile that it would change on every save is left alone.
        let is_settled = formatted.editor().is_ok_and(|it| it.format_once().is_none());
        if is_settled { edits } else { Vec::new() }
    }

    /// Returns the edits with their result, if there are any that keep the grammar.
    fn format_once(&self) -> Option<(Vec<Edit>, Source)> {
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
            frozen.extend(misread.map(|it| it.0.span));
            if frozen.len() == known || self.map.rules.len() != formatted.map.rules.len() {
                return None;
            }
        }
    }
}

fn reading<'s>(source: &'s Source, rule: &Rule) -> impl Iterator<Item = Option<Vec<&'s str>>> {
    let names =
        |id| source.grammar.production(id).body.iter().map(|&it| source.grammar.name(it)).collect();
    source.map.alternatives_of(rule).iter().map(move |it| it.production.map(names))
}

impl<'s> Formatter<'s> {
    fn run(editor: &'s Editor<'s>, frozen: &FxHashSet<Span>) -> Vec<Edit> {
        let is_attached = |it: &Rule| &editor[it.arrow] == ":" && it.head_span.touches(it.arrow);
        let attaches_arrow = editor.map.rules.iter().all(is_attached);
        let mut formatter =
            Self { editor, edits: Vec::new(), trailing: Vec::new(), attaches_arrow };
        for group in editor.map.rules.chunk_by(|above, below| !editor.are_set_apart(above, below)) {
            let free = group.iter().filter(|it| !frozen.contains(&it.span));
            let rules: Vec<_> = free.filter_map(|it| Some((it, chunks(editor, it)?))).collect();
            formatter.group(&rules);
        }
        formatter.line_ends();
        formatter.edits
    }

    fn group(&mut self, rules: &[(&Rule, Vec<Chunk>)]) {
        let editor = self.editor;
        let Some(&(first, _)) = rules.first() else { return };
        let margin = rules.iter().map(|it| self.indent_at(it.0.span.start())).min().unwrap_or(0);
        // Below a title such as `P:`, the heads stand under the first.
        let title = &editor[label_of(editor, first)];
        let title_width = if opens_rules(title) { title.width() + 1 } else { 0 };
        let inset = |rule: &Rule| if label_of(editor, rule).is_empty() { title_width } else { 0 };
        let inline = rules.iter().map(|it| it.0).filter(|it| self.is_inline(it));
        let width = inline.map(|it| inset(it) + self.heading_width(it)).max().unwrap_or(0);
        for (rule, chunks) in rules {
            let head = margin + inset(rule);
            let columns = match self.is_inline(rule) {
                true => self.inline_columns(rule, head, width - inset(rule)),
                false => self.hanging_columns(rule, chunks, head),
            };
            self.rule(chunks, columns);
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
    fn hanging_columns(&self, rule: &Rule, chunks: &[Chunk], head: usize) -> Columns {
        let editor = self.editor;
        let first_line = editor.line_at(rule.span.start());
        let below =
            chunks.iter().find(|it| it.span.start() > first_line.end() && !it.kind.is_comment());
        let indent = below.map_or(0, |it| self.indent_at(it.span.start())).max(head + 2);
        let symbols = match below.map(|it| it.kind) {
            Some(TokenKind::Arrow) => indent + editor[rule.arrow].width() + 1,
            Some(TokenKind::Bar) => indent + 2,
            _ => indent.max(head + 4),
        };
        Columns { head, heading_width: 0, bar: symbols - 2, symbols }
    }

    fn rule(&mut self, chunks: &[Chunk], columns: Columns) {
        let editor = self.editor;
        let mut column =
            self.indent(chunks[0].span.start(), columns.head) + editor[chunks[0].span].width();
        let mut last_code = chunks[0].kind;
        for (index, pair) in chunks.windows(2).enumerate() {
            let (before, chunk) = (pair[0], pair[1]);
            let (gap, text) = (before.span.gap_to(chunk.span), &editor[chunk.span]);
            let later = &chunks[index + 2..];
            if !editor.is_on_one_line(gap) {
                let is_terminator =
                    [";", "."].contains(&text) && later.iter().all(|it| it.kind.is_comment());
                let start = chunk.span.start();
                column = match chunk.kind {
                    kind if kind.is_comment() => self.indent_at(start),
                    _ if is_terminator => self.indent(start, columns.ending_at_bar(text)),
                    kind => self.indent(start, columns.at_line_start(last_code, kind, text)),
                };
            } else if self.is_trailing_comment(chunk, later) {
                self.note_trailing_comment(gap, column);
            } else {
                let spaces = self.spaces_between(before, chunk, column, columns);
                column += self.set_spaces(gap, spaces);
            }
            column += text.width();
            if !chunk.kind.is_comment() && text != "\\" {
                last_code = chunk.kind;
            }
        }
    }

    /// A `/* */` comment is never one, since it often stands for an empty alternative.
    fn is_trailing_comment(&self, chunk: Chunk, later: &[Chunk]) -> bool {
        let editor = self.editor;
        let is_last =
            later.first().is_none_or(|it| !editor.is_on_one_line(chunk.span.gap_to(it.span)));
        chunk.kind.is_comment() && is_last && !editor[chunk.span].starts_with("/*")
    }

    /// `before` ends at `column`.
    fn spaces_between(
        &self,
        before: Chunk,
        chunk: Chunk,
        column: usize,
        columns: Columns,
    ) -> usize {
        let padding = (columns.head + columns.heading_width).saturating_sub(column);
        match (before.kind, chunk.kind) {
            (_, TokenKind::Arrow) if self.attaches_arrow => 0,
            (_, TokenKind::Arrow) => 1 + padding,
            (TokenKind::Arrow, _) if self.attaches_arrow && columns.heading_width > 0 => {
                columns.symbols.saturating_sub(column).max(1)
            }
            (TokenKind::Arrow | TokenKind::Bar | TokenKind::Label, _) | (_, TokenKind::Bar) => 1,
            _ => usize::from(before.span.end() < chunk.span.start()),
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
        let widest = self.trailing.iter().map(|it| it.1).max().unwrap_or(0);
        for (gap, column) in std::mem::take(&mut self.trailing) {
            self.set_spaces(gap, widest - column + 2);
        }
    }

    /// Leaves no space at the end of a sound line, and a line end after the last.
    fn line_ends(&mut self) {
        let editor = self.editor;
        let faults: FxHashSet<_> =
            editor.problems.iter().map(|it| editor.lines().index_at(it.span.start())).collect();
        let lines = (0..).take_while(|&it| editor.lines().start(it).is_some());
        for index in lines.filter(|it| !faults.contains(it)) {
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

/// Returns the text from the start of the line to `offset`, without a byte-order mark.
fn margin(editor: &Editor<'_>, offset: usize) -> Span {
    let before = editor.text[editor.line_at(offset).start()..offset].trim_start_matches('\u{feff}');
    Span::new(offset - before.len(), offset)
}

/// Returns the bullet, number or title before the head. It may be empty.
fn label_of(editor: &Editor<'_>, rule: &Rule) -> Span {
    trimmed(&editor.text, Span::new(rule.span.start(), rule.head_span.start()))
}

/// A rule is left alone if it is broken, is a table's row, shares a line, or holds a long comment.
fn is_plain(editor: &Editor<'_>, rule: &Rule, tokens: &[Token]) -> bool {
    let mut alternatives = editor.map.alternatives_of(rule).iter();
    let is_sound = alternatives.all(|it| it.production.is_some() && !it.lead.is_empty());
    let is_row = editor[rule.head_span.gap_to(rule.arrow)].contains('&');
    let has_own_lines = editor[margin(editor, rule.span.start())].chars().all(is_space)
        && tokens.iter().all(|it| it.kind.is_comment() || it.span.end() <= rule.span.end());
    let is_long =
        |it: &Token| it.kind == TokenKind::UnclosedComment || !editor.is_on_one_line(it.span);
    is_sound && !is_row && has_own_lines && !tokens.iter().any(is_long)
}

/// A rule that is left alone has none.
fn chunks(editor: &Editor<'_>, rule: &Rule) -> Option<Vec<Chunk>> {
    let alternatives = editor.map.alternatives_of(rule);
    let tokens =
        editor.tokens_in(Span::new(rule.span.start(), editor.line_at(rule.span.end()).end()));
    if !is_plain(editor, rule, tokens) {
        return None;
    }
    let heading = [
        Chunk { span: label_of(editor, rule), kind: TokenKind::Label },
        Chunk { span: rule.head_span, kind: TokenKind::Name },
        Chunk { span: rule.arrow, kind: TokenKind::Arrow },
    ];
    let bars = alternatives
        .iter()
        .filter(|it| it.lead != rule.arrow)
        .map(|it| Chunk { span: it.lead, kind: TokenKind::Bar });
    let (mut known, mut chunks) =
        (heading.into_iter().chain(bars).peekable(), Vec::with_capacity(tokens.len()));
    let mut done = rule.span.start();
    for token in tokens {
        // A continuation line can look like a rule of its own.
        let kind = if matches!(token.kind, TokenKind::Arrow | TokenKind::Label) {
            TokenKind::Punctuation
        } else {
            token.kind
        };
        let part = |start: usize, end| {
            let span = Span::new(start.max(token.span.start()), end);
            Chunk {
                span: if span == token.span { span } else { trimmed(&editor.text, span) },
                kind,
            }
        };
        while let Some(chunk) = known.next_if(|it| it.span.start() < token.span.end()) {
            chunks.extend([part(done, chunk.span.start()), chunk]);
            done = chunk.span.end();
        }
        chunks.push(part(done, token.span.end()));
    }
    chunks.retain(|chunk| !chunk.span.is_empty());
    Some(chunks)
}

#[cfg(test)]
mod tests {
    use cfg_base::text::is_space;

    use crate::testing::{random_edit, read};

    fn formatted(text: &str) -> String {
        let source = read(text);
        source.edited(&source.editor().unwrap().format()).text
    }

    #[track_caller]
    fn check(before: &str, after: &str) {
        assert_eq!(formatted(before), after);
        assert_eq!(formatted(after), after);
    }

    #[test]
    fn arrows_and_bars_line_up_within_a_group_by_display_width() {
        check(
            "S->动词  x|y \r\n|z\r\n动词→走\r\n\r\nT  ->  S",
            "S    -> 动词 x | y\r\n      | z\r\n动词 → 走\r\n\r\nT -> S\r\n",
        );
    }

    #[test]
    fn touching_symbols_stay_so() {
        check(
            "E->TE'|(E)\nE'->+TE'|-TE'|\nT->a\n",
            "E  -> TE' | (E)\nE' -> +TE' | -TE' |\nT  -> a\n",
        );
    }

    #[test]
    fn hanging_rules_keep_their_shape() {
        check(
            "list\n   :  x list\n | y\n;\nb : list;\n",
            "list\n   : x list\n   | y\n   ;\nb : list;\n",
        );
        check(
            "a:\n\t| b\n  | c\nlong:   a\nb: x\n |y\nc:\n  | x\n",
            "a:\n    | b\n    | c\nlong: a\nb:    x\n    | y\nc:\n  | x\n",
        );
    }

    #[test]
    fn trailing_comments_line_up() {
        check(
            "S -> a S # one\n  # own\n |b   # two\n | c c c // three\n",
            "S -> a S  # one\n  # own\n   | b      # two\n   | c c c  // three\n",
        );
    }

    #[test]
    fn iso_keeps_its_commas_and_names_and_lines_up_its_comments() {
        check(
            "whole sum  =  one term, '+', whole sum (* more *)\n |one term; (* one *)\none term = 'x';\n",
            "whole sum = one term, '+', whole sum  (* more *)\n          | one term;                 (* one *)\n\
            one term  = 'x';\n",
        );
    }

    #[test]
    fn heads_below_a_title_stand_under_the_first() {
        check("G[S]: S→aS'|b\n  S'→c\n", "G[S]: S  → aS' | b\n      S' → c\n");
    }

    #[test]
    fn broken_lines_and_fragile_rules_are_left_alone() {
        check("S->A  B\nA   x \nB ->  'b\nC->a|#\n", "S -> A B\nA   x \nB ->  'b\nC->a|#\n");
    }

    #[test]
    fn a_file_whose_reading_shifts_with_its_spaces_still_settles() {
        for text in ["\n token \"({ b-> \nB -> \nb\n = [ ae]\nA- | b /*\n", "S-'>\n | b\n"] {
            let once = formatted(text);
            assert_eq!(formatted(&once), once);
        }
    }

    #[test]
    fn it_keeps_the_grammar_and_the_tokens_and_settles_at_once() {
        let mut rng = fastrand::Rng::with_seed(4);
        for start in [
            "S->aSb|ε\nB -> b # c\n",
            "a = \"(\" b* ;\nb\n = [ a ]\n | b ;\n",
            "<a> ::= <a> x\n | y\n",
        ]
        .repeat(40)
        {
            let mut text = start.to_owned();
            for _ in 0..20 {
                text = random_edit(&mut rng, &text);
                let once = formatted(&text);
                assert!(read(&once).grammar == read(&text).grammar, "{text:?}");
                assert_eq!(once.replace(is_space, ""), text.replace(is_space, ""));
                assert_eq!(formatted(&once), once, "{text:?}");
            }
        }
    }
}
