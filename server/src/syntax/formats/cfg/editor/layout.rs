//! How a rule is laid out, so that its new neighbours can look the same.

use unicode_width::UnicodeWidthStr;

use super::Editor;
use super::patch::{Patch, blanked, end_of_line};
use crate::syntax::Rule;
use crate::syntax::formats::cfg::arrow::Arrow;
use crate::syntax::formats::cfg::conventions::Terminator;
use crate::syntax::formats::cfg::headings::opens_rules;
use crate::text::{Span, is_space};

/// Alternatives that would make a line longer go on further lines.
pub(super) const LINE_WIDTH: usize = 100;

/// What holds for the whole file.
pub(super) struct FileLayout {
    /// Heads repeat, and no rule has a bar.
    repeats_heads: bool,
    /// Most rules are set off by a blank line.
    has_paragraphs: bool,
    bar: String,
    /// The first is a model for rules whose neighbour lacks one.
    terminator: Option<Span>,
}

pub(super) struct Layout<'a> {
    editor: &'a Editor<'a>,
    rule: &'a Rule,
    terminator: Option<Span>,
    /// This stands between two alternatives on one line.
    pub(super) bar: &'a str,
    /// This leads from the start of a line to the symbols, where the rule puts a bar at the start of a line.
    pub(super) bar_line: Option<String>,
    pub(super) is_rule_per_alternative: bool,
    has_paragraphs: bool,
    is_within_list: bool,
}

/// A new alternative, with the comments that it inherits.
#[derive(Default)]
pub(super) struct Entry {
    pub(super) body: String,
    pub(super) above: Vec<String>,
    pub(super) trailing: Vec<String>,
}

impl Entry {
    fn has_comments(&self) -> bool {
        !self.above.is_empty() || !self.trailing.is_empty()
    }
}

impl From<String> for Entry {
    fn from(body: String) -> Self {
        Self { body, ..Self::default() }
    }
}

impl Editor<'_> {
    /// Whether the rules are the members of one list or sentence, whose end must stay last.
    pub(super) fn lists_rules(&self) -> bool {
        self.file.survey.lists_rules
            || self.conventions.final_stop
            || self.conventions.terminator == Terminator::Comma
    }
}

impl FileLayout {
    pub(super) fn of(editor: &Editor<'_>) -> Self {
        let map = &editor.map;
        let lines = editor.lines();
        let borders = map.rules.windows(2).filter(|pair| pair[0].head != pair[1].head);
        let has_blank_line = |pair: &&[Rule]| {
            let mut between =
                lines.index_at(pair[0].span.end()) + 1..lines.index_at(pair[1].span.start());
            between.any(|line| editor[lines.span(&editor.text, line)].chars().all(is_space))
        };
        let mut neighbours = map.rules.iter().flat_map(|rule| map.alternatives_of(rule).windows(2));
        let is_tight = neighbours.next().is_some_and(|pair| {
            pair[0].span.gap_to(pair[1].span) == pair[1].lead
                && !pair[1].span.is_empty()
                && !editor.conventions.latex
        });
        Self {
            repeats_heads: map.alternatives.len() == map.rules.len()
                && map.rules.iter().any(|it| it.next_of_head.is_some()),
            has_paragraphs: borders.clone().filter(has_blank_line).count() * 2 > borders.count(),
            terminator: map
                .rules
                .iter()
                .filter_map(|it| it.terminator)
                .find(|&it| editor[it].chars().next() == editor.conventions.terminator.mark()),
            bar: if is_tight { editor.bar().to_owned() } else { format!(" {} ", editor.bar()) },
        }
    }
}

impl<'a> Layout<'a> {
    pub(super) fn of(editor: &'a Editor<'a>, file: &'a FileLayout, rule: &'a Rule) -> Self {
        let alternatives = editor.map.alternatives_of(rule);
        let mut bars = alternatives.iter().filter(|it| it.lead != rule.arrow);
        let has_backslash =
            editor[rule.span].split(['\n', '\r']).any(|line| line.trim_end().ends_with('\\'));
        let bar_line = bars.find_map(|alternative| {
            let margin = editor.margin_before(alternative.lead).filter(|_| !has_backslash)?;
            let gap = &editor[alternative.lead.gap_to(alternative.span)];
            Some(format!(
                "{margin}{}{}",
                &editor[alternative.lead],
                if (!gap.is_empty() || alternative.lead.is_empty())
                    && gap.chars().all(|c| c == ' ' || c == '\t')
                {
                    gap
                } else {
                    " "
                }
            ))
        });
        let mut siblings = editor.map.rules_of(rule.head).take(3);
        let is_one_of_many =
            siblings.clone().count() > 1 && siblings.all(|it| it.alternatives.len() == 1);
        let is_rule_per_alternative = editor.conventions.arrow == Arrow::None
            || (alternatives.len() == 1 && (file.repeats_heads || is_one_of_many));
        let terminator = rule.terminator.or(file.terminator);
        let (bar, has_paragraphs) = (&file.bar, file.has_paragraphs);
        let layout = Self {
            editor,
            rule,
            terminator,
            bar,
            bar_line,
            is_rule_per_alternative,
            has_paragraphs,
            is_within_list: false,
        };
        let is_last = editor.map.rules.last().is_some_and(|it| it.span == rule.span);
        let ends_line = || {
            editor.has_only_comments_in(Span::new(
                rule.span.end(),
                end_of_line(editor, rule.span.end()),
            ))
        };
        if editor.lists_rules() && (is_last || !ends_line()) {
            layout.within_list()
        } else {
            layout
        }
    }

    /// Returns the lines of a rule, or of several with the same head.
    pub(super) fn rule_lines(&self, head: &str, entries: &[Entry]) -> Vec<String> {
        let width: usize = entries.iter().map(|it| it.body.width() + self.bar.len()).sum();
        let needs_lines = !self.is_within_list
            && (head.width() + width > LINE_WIDTH || entries.iter().any(Entry::has_comments));
        let is_unbarred = self.editor.is_nltk_style() && self.bar_line.is_none();
        if self.is_rule_per_alternative || (is_unbarred && needs_lines) {
            return entries.chunks(1).flat_map(|entry| self.one_rule(head, entry, false)).collect();
        }
        self.one_rule(head, entries, self.bar_line.is_some() || needs_lines)
    }

    /// Returns the blank line that sets off a rule, if the file has those.
    pub(super) fn gap(&self) -> Option<String> {
        (self.has_paragraphs && !self.is_within_list).then(String::new)
    }

    /// Puts new rules after this one. Unless that is deleted, it may need a terminator first.
    pub(super) fn insert_below(&self, patch: &mut Patch<'_>, lines: &[String], survives: bool) {
        let Self { editor, rule, .. } = *self;
        if self.is_within_list {
            let rules = lines.iter().map(|it| self.joiner() + it.trim_start());
            return patch.insert(end_of_body(editor, rule), rules.collect());
        }
        if survives && !lines.is_empty() {
            self.complete(patch);
        }
        patch.insert_below(rule.span.end(), lines);
    }

    pub(super) fn insert_above(&self, patch: &mut Patch<'_>, mut lines: Vec<String>) {
        if self.editor.lists_rules() {
            let rules = lines.iter().map(|it| it.trim_start().to_owned() + &self.joiner());
            return patch.insert(self.rule.head_span.start(), rules.collect());
        }
        lines.extend(self.gap());
        patch.insert_above(self.rule.span.start(), &lines);
    }

    /// Gives the rule the terminator that it lacks.
    pub(super) fn complete(&self, patch: &mut Patch<'_>) {
        let Self { editor, rule, .. } = *self;
        let lacks_it = rule.terminator.is_none()
            && !self.is_within_list
            && !editor.map.broken.contains_key(&rule.head);
        if let Some(terminator) = editor.conventions.terminator.mark().filter(|_| lacks_it) {
            patch.insert(rule.span.end(), format!(" {terminator}"));
        }
    }

    /// From now on, new rules go between the members of a list, with no terminator of their own.
    pub(super) fn within_list(self) -> Self {
        Self { is_within_list: true, terminator: None, bar_line: None, ..self }
    }

    /// Returns what stands between two rules of a list.
    fn joiner(&self) -> String {
        let Self { editor, rule, .. } = *self;
        let shares_lines = editor
            .map
            .rules
            .windows(2)
            .any(|pair| !editor[pair[0].span.gap_to(pair[1].span)].contains(['\n', '\r']));
        let is_braced = !editor
            .has_only_comments_in(Span::new(rule.span.end(), end_of_line(editor, rule.span.end())));
        let mark = editor.conventions.terminator.mark();
        if shares_lines || (is_braced && editor.map.rules.len() == 1) {
            return format!("{} ", mark.unwrap_or(','));
        }
        let margin = blanked(
            &editor
                [Span::new(editor.line_at(rule.head_span.start()).start(), rule.head_span.start())],
        );
        String::from_iter(mark) + editor.newline() + &margin
    }

    fn one_rule(&self, head: &str, entries: &[Entry], is_vertical: bool) -> Vec<String> {
        let Self { editor, rule, .. } = *self;
        let (mut lines, arrow_margin) = self.heading(head);
        let bar_line = self.bar_line_under(&arrow_margin);
        let first = &editor.map.alternatives_of(rule)[0];
        let is_decorated = first.lead != rule.arrow && !self.is_within_list;
        let margin = editor
            .margin_before(first.span)
            .filter(|_| !first.span.is_empty() && !editor.is_nltk_style() && !self.is_within_list);
        let is_tight = !first.span.is_empty()
            && rule.arrow.touches(first.span)
            && !rule.arrow.is_empty()
            && editor.conventions.arrow != Arrow::Latex;
        let mut entry_lines = Vec::new();
        for (index, Entry { body, .. }) in entries.iter().enumerate() {
            let Some(line) = lines.last_mut() else { break };
            match (index, margin) {
                (0, _) if is_decorated => lines.push(format!("{bar_line}{body}")),
                (0, Some(margin)) => lines.push(format!("{margin}{body}")),
                (0, None) if is_tight => *line += body,
                (0, None) => *line += &format!(" {body}"),
                _ if is_vertical => lines.push(format!("{bar_line}{body}")),
                _ => *line += &format!("{}{body}", self.bar),
            }
            entry_lines.push(lines.len() - 1);
        }
        lines.iter_mut().for_each(|line| line.truncate(line.trim_end_matches(' ').len()));
        self.terminate(&mut lines);
        for (entry, index) in entries.iter().zip(entry_lines).rev() {
            entry.trailing.iter().for_each(|comment| lines[index] += &format!("  {comment}"));
            let margin: String = lines[index].chars().take_while(|&c| is_space(c)).collect();
            lines.splice(
                index..index,
                entry.above.iter().map(|comment| format!("{margin}{comment}")),
            );
        }
        lines
    }

    /// Returns the lines up to the arrow, and blank text as wide as what stands before it.
    fn heading(&self, head: &str) -> (Vec<String>, String) {
        let Self { editor, rule, .. } = *self;
        let (arrow, indent) = (&editor[rule.arrow], self.indent());
        if let Some(margin) = editor.margin_before(rule.arrow).filter(|_| !self.is_within_list) {
            return (
                vec![format!("{indent}{head}"), format!("{margin}{arrow}")],
                margin.to_owned(),
            );
        }
        let gap = &editor[rule.head_span.gap_to(rule.arrow)];
        let column = editor[Span::new(rule.span.start(), rule.arrow.start())].width();
        let label_width = indent
            .width()
            .saturating_sub(editor.margin_before(rule.span).unwrap_or_default().width());
        let padding = match gap {
            _ if gap.is_empty() || gap == "\t" || gap.contains('&') => gap.to_owned(),
            _ if self.is_aligned(column) => {
                " ".repeat(column.saturating_sub(label_width + head.width()).max(1))
            }
            _ => " ".to_owned(),
        };
        let before = format!("{indent}{head}{padding}");
        (vec![format!("{before}{arrow}")], blanked(&before))
    }

    /// A bullet is repeated, the title of a list becomes a margin, and a number is left out.
    fn indent(&self) -> String {
        let Self { editor, rule, .. } = *self;
        let margin = editor.margin_before(rule.span).unwrap_or_default();
        let label = &editor[Span::new(rule.span.start(), rule.head_span.start())];
        match label.trim_end() {
            _ if self.is_within_list => String::new(),
            title if opens_rules(title) => margin.to_owned() + &blanked(label),
            bullet if !bullet.contains(char::is_numeric) => margin.to_owned() + label,
            _ => margin.to_owned(),
        }
    }

    fn is_aligned(&self, column: usize) -> bool {
        let editor = self.editor;
        let is_padded_to_it = |rule: &Rule| {
            rule.head_span.gap_to(rule.arrow).len() > 1
                && editor[Span::new(rule.span.start(), rule.arrow.start())].width() == column
        };
        is_padded_to_it(self.rule) || editor.map.rules.iter().take(50).any(is_padded_to_it)
    }

    /// A bar that stands under its arrow moves with the arrow.
    fn bar_line_under(&self, arrow_margin: &str) -> String {
        let Self { editor, rule, .. } = *self;
        let Some(own) = &self.bar_line else {
            return format!(
                "{arrow_margin}{}{} ",
                " ".repeat(editor[rule.arrow].width().saturating_sub(editor.bar().width())),
                editor.bar()
            );
        };
        let own_margin = blanked(
            &editor[Span::new(editor.line_at(rule.arrow.start()).start(), rule.arrow.start())],
        );
        own.strip_prefix(&own_margin)
            .map_or_else(|| own.clone(), |rest| format!("{arrow_margin}{rest}"))
    }

    fn terminate(&self, lines: &mut Vec<String>) {
        let Self { editor, rule, .. } = *self;
        // A row of LaTeX ends as its neighbour does.
        let rest = Span::new(rule.span.end(), editor.line_at(rule.span.end()).end());
        if let Some(line) = lines.last_mut().filter(|_| {
            editor.conventions.latex && editor.comments_in(rest).is_empty() && !self.is_within_list
        }) {
            *line += &editor[rest];
        }
        let Some((terminator, line)) = self.terminator.zip(lines.last_mut()) else { return };
        match editor.margin_before(terminator) {
            Some(margin) => lines.push(format!("{margin}{}", &editor[terminator])),
            None if editor.text[..terminator.start()].ends_with(is_space)
                || !line.ends_with(ends_a_symbol) =>
            {
                *line += &format!(" {}", &editor[terminator]);
            }
            None => *line += &editor[terminator],
        }
    }
}

/// Returns the end of the last alternative, which is before any terminator.
pub(super) fn end_of_body(editor: &Editor<'_>, rule: &Rule) -> usize {
    editor.map.alternatives_of(rule).last().map_or(rule.span.end(), |it| it.with_tag().end())
}

fn ends_a_symbol(c: char) -> bool {
    c.is_alphanumeric() || "'\">)]}".contains(c)
}
