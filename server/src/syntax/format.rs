//! The formatter. It changes only the space between tokens, and never moves one to another line.

use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use super::{Rule, Source, TokenKind};
use crate::text::{Edit, Span, is_space};

/// A token, or the part of one on either side of a bar.
#[derive(Clone, Copy)]
struct Atom {
    span: Span,
    kind: TokenKind,
}

/// Where things stand in one rule.
#[derive(Clone, Copy)]
struct Columns {
    head: usize,
    /// What the head and its label are padded to.
    heading_width: usize,
    /// Of a bar or terminator that starts a line.
    bar: usize,
    symbols: usize,
}

struct Formatter<'s> {
    source: &'s Source,
    edits: Vec<Edit>,
    /// The gaps before comments that end consecutive lines, each with the width of the code before it.
    trailing: Vec<(Span, usize)>,
    /// As in `list: item`.
    attaches_arrow: bool,
}

pub(crate) fn format(source: &Source) -> Vec<Edit> {
    if !source.has_rules() {
        return Vec::new();
    }
    // A space can change a reading: `|#` is two symbols, and `| #` starts a comment.
    let mut frozen = FxHashSet::default();
    loop {
        let edits = Formatter::run(source, &frozen);
        let formatted = source.edited(&edits);
        if formatted.grammar == source.grammar && formatted.problems.len() == source.problems.len()
        {
            return edits;
        }
        let pairs = source.map.rules.iter().zip(&formatted.map.rules);
        let known = frozen.len();
        frozen.extend(
            pairs
                .filter(|(old, new)| !reading(source, old).eq(reading(&formatted, new)))
                .map(|it| it.0.span),
        );
        if frozen.len() == known || source.map.rules.len() != formatted.map.rules.len() {
            return Vec::new();
        }
    }
}

fn reading<'s>(source: &'s Source, rule: &Rule) -> impl Iterator<Item = Option<Vec<&'s str>>> {
    let names =
        |id| source.grammar.production(id).body.iter().map(|&it| source.grammar.name(it)).collect();
    source.map.alternatives_of(rule).iter().map(move |it| it.production.map(names))
}

impl<'s> Formatter<'s> {
    fn run(source: &'s Source, frozen: &FxHashSet<Span>) -> Vec<Edit> {
        let attaches_arrow = source
            .map
            .rules
            .iter()
            .all(|it| &source[it.arrow] == ":" && it.head_span.touches(it.arrow));
        let mut formatter =
            Self { source, edits: Vec::new(), trailing: Vec::new(), attaches_arrow };
        let is_blank = |line| source[source.lines().span(&source.text, line)].chars().all(is_space);
        let line_of = |offset| source.lines().index_at(offset);
        let are_neighbours = |above: &Rule, below: &Rule| {
            !(line_of(above.span.end())..line_of(below.span.start())).any(is_blank)
        };
        for group in source.map.rules.chunk_by(are_neighbours) {
            let rules = group.iter().filter(|it| !frozen.contains(&it.span));
            formatter.group(
                &rules.filter_map(|rule| Some((rule, atoms(source, rule)?))).collect::<Vec<_>>(),
            );
        }
        formatter.line_ends();
        formatter.edits
    }

    fn group(&mut self, rules: &[(&Rule, Vec<Atom>)]) {
        let source = self.source;
        let is_inline = |rule: &Rule| {
            let first = source.map.alternatives_of(rule)[0];
            let is_one_line = |span: Span| !source[span].contains(['\n', '\r']);
            is_one_line(rule.head_span.cover(rule.arrow))
                && is_one_line(rule.arrow.gap_to(first.span))
                && {
                    let next = source.map.alternatives_of(rule).get(1);
                    !first.span.is_empty()
                        || next.is_none_or(|it| is_one_line(rule.arrow.gap_to(it.lead)))
                }
        };
        let head = rules.iter().map(|it| self.indent_at(it.0.span.start())).min().unwrap_or(0);
        let width = rules
            .iter()
            .filter(|it| is_inline(it.0))
            .map(|it| self.heading_width(it.0))
            .max()
            .unwrap_or(0);
        for (rule, atoms) in rules {
            let columns = if is_inline(rule) {
                let symbols = head
                    + width
                    + source[rule.arrow].width()
                    + if self.attaches_arrow { 1 } else { 2 };
                Columns { head, heading_width: width, bar: (symbols - 2).max(head + 1), symbols }
            } else {
                self.hanging_columns(rule, atoms, head)
            };
            self.rule(atoms, columns);
        }
        self.align_trailing_comments();
    }

    /// For a rule whose alternatives start below its head. The first line below sets the indentation.
    fn hanging_columns(&self, rule: &Rule, atoms: &[Atom], head: usize) -> Columns {
        let source = self.source;
        let first_line = source.line_at(rule.span.start());
        let below =
            atoms.iter().find(|it| it.span.start() > first_line.end() && !it.kind.is_comment());
        let indent = below.map_or(0, |it| self.indent_at(it.span.start())).max(head + 2);
        let symbols = match below.map(|it| it.kind) {
            Some(TokenKind::Arrow) => indent + source[rule.arrow].width() + 1,
            Some(TokenKind::Bar) => indent + 2,
            _ => indent.max(head + 4),
        };
        Columns { head, heading_width: 0, bar: symbols - 2, symbols }
    }

    fn rule(&mut self, atoms: &[Atom], columns: Columns) {
        let source = self.source;
        let mut column =
            self.indent(atoms[0].span.start(), columns.head) + source[atoms[0].span].width();
        let mut last_code = atoms[0].kind;
        for (index, pair) in atoms.windows(2).enumerate() {
            let (before, atom) = (pair[0], pair[1]);
            let (gap, text) = (before.span.gap_to(atom.span), &source[atom.span]);
            let is_terminator = [";", "."].contains(&text)
                && atoms[index + 2..].iter().all(|it| it.kind.is_comment());
            if source[gap].contains(['\n', '\r']) {
                column = match atom.kind {
                    kind if kind.is_comment() => self.indent_at(atom.span.start()),
                    TokenKind::Arrow => {
                        self.indent(atom.span.start(), columns.symbols - 1 - text.width())
                    }
                    _ if atom.kind == TokenKind::Bar || is_terminator => {
                        self.indent(atom.span.start(), columns.bar)
                    }
                    _ if matches!(last_code, TokenKind::Bar | TokenKind::Arrow) => {
                        self.indent(atom.span.start(), columns.symbols)
                    }
                    _ => self.indent(atom.span.start(), columns.symbols + 2),
                };
            } else if matches!(atom.kind, TokenKind::LineComment | TokenKind::Option) {
                self.note_trailing_comment(gap, column);
            } else {
                let padding = (columns.head + columns.heading_width).saturating_sub(column);
                let spaces = match (before.kind, atom.kind) {
                    (_, TokenKind::Arrow) if self.attaches_arrow => 0,
                    (_, TokenKind::Arrow) => 1 + padding,
                    (TokenKind::Arrow, _) if self.attaches_arrow && columns.heading_width > 0 => {
                        columns.symbols.saturating_sub(column).max(1)
                    }
                    (TokenKind::Arrow | TokenKind::Bar | TokenKind::Label, _)
                    | (_, TokenKind::Bar) => 1,
                    _ => usize::from(!gap.is_empty()),
                };
                column += self.set_spaces(gap, spaces);
            }
            column += text.width();
            if !atom.kind.is_comment() && text != "\\" {
                last_code = atom.kind;
            }
        }
    }

    fn note_trailing_comment(&mut self, gap: Span, column: usize) {
        let line_of = |span: Span| self.source.lines().index_at(span.start());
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

    /// No space at the end of a sound line, and a line end after the last.
    fn line_ends(&mut self) {
        let source = self.source;
        let faults: FxHashSet<_> =
            source.problems.iter().map(|it| source.lines().index_at(it.span.start())).collect();
        for index in (0..)
            .take_while(|&it| source.lines().start(it).is_some())
            .filter(|it| !faults.contains(it))
        {
            let line = source.lines().span(&source.text, index);
            let end = line.start() + source[line].trim_end_matches([' ', '\t']).len();
            let would_join_line_ends =
                source.text[..end].ends_with('\r') && source.text[line.end()..].starts_with('\n');
            if line.end() == source.text.len() && end > line.start() {
                self.edits.push(Edit::replace(Span::new(end, line.end()), source.newline()));
            } else if !would_join_line_ends {
                self.set_spaces(Span::new(end, line.end()), 0);
            }
        }
    }

    fn heading_width(&self, rule: &Rule) -> usize {
        let label = self.source[Span::new(rule.span.start(), rule.head_span.start())]
            .trim_end_matches(is_space);
        label.width() + usize::from(!label.is_empty()) + self.source[rule.head_span].width()
    }

    fn indent_at(&self, offset: usize) -> usize {
        self.source[margin(self.source, offset)]
            .chars()
            .map(|c| if c == '\t' { 4 } else { 1 })
            .sum()
    }

    fn indent(&mut self, offset: usize, column: usize) -> usize {
        self.set_spaces(margin(self.source, offset), column)
    }

    fn set_spaces(&mut self, gap: Span, count: usize) -> usize {
        let spaces = " ".repeat(count);
        if self.source[gap] != spaces {
            self.edits.push(Edit::replace(gap, spaces));
        }
        count
    }
}

/// From the start of the line to `offset`, without a byte-order mark.
fn margin(source: &Source, offset: usize) -> Span {
    let before = source.text[source.line_at(offset).start()..offset].trim_start_matches('\u{feff}');
    Span::new(offset - before.len(), offset)
}

/// `None` for a rule that is left alone: it is broken, shares a line, or holds a comment of several lines.
fn atoms(source: &Source, rule: &Rule) -> Option<Vec<Atom>> {
    let alternatives = source.map.alternatives_of(rule);
    let tokens =
        source.tokens_in(Span::new(rule.span.start(), source.line_at(rule.span.end()).end()));
    let is_plain = alternatives.iter().all(|it| it.production.is_some())
        && source[margin(source, rule.span.start())].chars().all(is_space)
        && tokens.iter().all(|it| it.kind.is_comment() || it.span.end() <= rule.span.end())
        && tokens.iter().all(|it| {
            it.kind != TokenKind::UnclosedComment && !source[it.span].contains(['\n', '\r'])
        });
    if !is_plain {
        return None;
    }
    let mut bars = alternatives.iter().map(|it| it.lead).filter(|&it| it != rule.arrow).peekable();
    let mut atoms = Vec::with_capacity(tokens.len());
    for token in tokens {
        // A continuation line can look like a rule of its own.
        let is_mistaken = token.span.start() > rule.arrow.start()
            && matches!(token.kind, TokenKind::Arrow | TokenKind::Label);
        let mut rest = Atom {
            span: token.span,
            kind: if is_mistaken { TokenKind::Punctuation } else { token.kind },
        };
        while let Some(bar) = bars.next_if(|&bar| rest.span.contains(bar)) {
            atoms.push(Atom { span: Span::new(rest.span.start(), bar.start()), ..rest });
            atoms.push(Atom { span: bar, kind: TokenKind::Bar });
            rest.span = Span::new(bar.end(), rest.span.end());
        }
        atoms.push(rest);
    }
    atoms.retain(|atom| !atom.span.is_empty());
    Some(atoms)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{random_edit, read};

    fn formatted(text: &str) -> String {
        let source = read(text);
        source.edited(&format(&source)).text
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
    fn broken_lines_and_fragile_rules_are_left_alone() {
        check("S->A  B\nA   x \nB ->  'b\nC->a|#\n", "S -> A B\nA   x \nB ->  'b\nC->a|#\n");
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
