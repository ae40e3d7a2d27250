//! How a rule is laid out, so that its new neighbours can look the same.

use cfg_base::text::{Span, is_space};
use unicode_width::UnicodeWidthStr;

use super::Editor;
use super::patch::Patch;
use super::text::blanked;
use crate::spell::Breaks;
use crate::{Alternative, Rule};

/// Alternatives that would make a line longer go on further lines.
pub(super) const LINE_WIDTH: usize = 100;

/// The layout that the whole file shares.
pub(super) struct FileLayout {
    /// Heads repeat, and no rule has a bar.
    repeats_heads: bool,
    /// Most rules are set off by a blank line.
    has_paragraphs: bool,
    bar: String,
    /// The first terminator in the file: the model for a new rule whose neighbour lacks one.
    terminator: Option<Span>,
    /// Each row of LaTeX but the last ends in `\\`.
    breaks_rows: bool,
}

/// The layout of one rule, as the model for what is added to it or beside it.
pub(super) struct Layout<'a> {
    editor: &'a Editor<'a>,
    rule: &'a Rule,
    terminator: Option<Span>,
    /// What stands between two alternatives on one line.
    pub(super) bar: &'a str,
    /// The text from the margin to the symbols, such as `"  | "`, if the rule starts lines with a bar.
    pub(super) bar_line: Option<String>,
    /// The margin of the next line, if the rule ends lines with a bar.
    pub(super) margin_below_bar: Option<&'a str>,
    pub(super) is_rule_per_alternative: bool,
    is_paragraph: bool,
    /// The `\\` that the rule's row of LaTeX needs once another follows.
    missing_row_break: &'static str,
    is_within_list: bool,
}

/// A new alternative, with the comments that move to it.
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

    /// The body stands on the line at `index`.
    fn add_comments(&self, lines: &mut Vec<String>, index: usize) {
        for comment in &self.trailing {
            lines[index] += &format!("  {comment}");
        }
        let margin: String = lines[index].chars().take_while(|&c| is_space(c)).collect();
        lines.splice(index..index, self.above.iter().map(|comment| format!("{margin}{comment}")));
    }
}

impl From<String> for Entry {
    fn from(body: String) -> Self {
        Self { body, ..Self::default() }
    }
}

impl Editor<'_> {
    fn has_row_break(&self, rule: &Rule) -> bool {
        let rest = &self[self.rest_of_line(rule.span.end())];
        self.spelling.row_end().is_some_and(|end| rest.contains(end.trim()))
    }

    /// Returns the text from the margin to the symbols, if the alternative's bar starts a line.
    fn bar_line_of(&self, alternative: &Alternative) -> Option<String> {
        let lead = alternative.lead;
        let (margin, gap) =
            (self.margin_before(lead)?, &self[lead.gap_to(self.extent(alternative))]);
        let is_blank = gap.chars().all(|c| c == ' ' || c == '\t');
        let is_model = is_blank && (!gap.is_empty() || lead.is_empty());
        Some([margin, &self[lead], if is_model { gap } else { " " }].concat())
    }
}

impl FileLayout {
    pub(super) fn of(editor: &Editor<'_>) -> Self {
        let Editor { spelling, .. } = editor;
        let map = &editor.map;
        let rules = editor.own_rules();
        let borders = rules
            .windows(2)
            .filter(|pair| pair[0].head != pair[1].head && pair[0].span != pair[1].span);
        let set_apart =
            borders.clone().filter(|pair| editor.are_set_apart(pair[0].span, pair[1].span));
        let mut neighbours = rules.iter().flat_map(|rule| map.alternatives_of(rule).windows(2));
        let touch_their_bar = |pair: &[Alternative]| {
            pair[0].span.gap_to(pair[1].span) == pair[1].lead && !pair[1].span.is_empty()
        };
        let is_table = spelling.row_end().is_some();
        let is_tight = !is_table && neighbours.next().is_some_and(touch_their_bar);
        let mut terminators = rules.iter().filter_map(|rule| rule.terminator);
        let is_usual = |&span: &Span| {
            spelling.terminator_mark().is_some_and(|mark| editor[span].starts_with(mark))
        };
        Self {
            repeats_heads: map.alternatives.len() == map.rules.len()
                && map.rules.iter().any(|rule| rule.next_of_head.is_some()),
            has_paragraphs: set_apart.count() * 2 > borders.count(),
            bar: if is_tight { editor.bar().to_owned() } else { format!(" {} ", editor.bar()) },
            terminator: terminators.find(is_usual),
            breaks_rows: is_table && map.rules.iter().any(|rule| editor.has_row_break(rule)),
        }
    }
}

impl<'a> Layout<'a> {
    pub(super) fn of(editor: &'a Editor<'a>, file: &'a FileLayout, rule: &'a Rule) -> Self {
        let map = &editor.map;
        let alternatives = map.alternatives_of(rule);
        let has_backslash =
            editor[rule.span].split(['\n', '\r']).any(|line| line.trim_end().ends_with('\\'));
        let barred =
            alternatives.iter().filter(|written| written.lead != rule.arrow && !has_backslash);
        let bar_line = barred.clone().find_map(|written| editor.bar_line_of(written));
        let mut below_bars =
            barred.filter(|written| bar_line.is_none() && !written.span.is_empty());
        let margin_below_bar =
            below_bars.find_map(|written| editor.margin_before(editor.extent(written)));

        let mut siblings = map.rules_of(rule.head).take(3);
        let is_one_of_many =
            siblings.clone().count() > 1 && siblings.all(|sibling| sibling.alternatives.len() == 1);
        let is_rule_per_alternative = editor.spelling.arrow.is_empty()
            || (editor.spelling.may_repeat_heads
                && alternatives.len() == 1
                && (file.repeats_heads || is_one_of_many));

        let rules = editor.own_rules();
        let next = rules.get(rules.partition_point(|other| other.span <= rule.span));
        let ends_paragraph = next.is_none_or(|next| editor.are_set_apart(rule.span, next.span));
        let lacks_row_break = file.breaks_rows && !editor.has_row_break(rule);
        let layout = Self {
            editor,
            rule,
            terminator: rule.terminator.or(file.terminator),
            bar: &file.bar,
            bar_line,
            margin_below_bar,
            is_rule_per_alternative,
            is_paragraph: file.has_paragraphs && ends_paragraph,
            missing_row_break: editor
                .spelling
                .row_end()
                .filter(|_| lacks_row_break)
                .unwrap_or_default(),
            is_within_list: false,
        };
        if editor.habits.lists_rules && (next.is_none() || !editor.ends_line(rule.span.end())) {
            return layout.within_list();
        }
        layout
    }

    /// Returns the lines of a rule, or of several with the same head.
    pub(super) fn rule_lines(&self, head: &str, entries: &[Entry]) -> Vec<String> {
        let width: usize = entries.iter().map(|entry| entry.body.width() + self.bar.len()).sum();
        let is_too_wide =
            head.width() + width > LINE_WIDTH && self.editor.spelling.row_end().is_none();
        let needs_lines =
            !self.is_within_list && (is_too_wide || entries.iter().any(Entry::has_comments));
        let is_unbarred = self.editor.has_one_line_rules() && self.bar_line.is_none();
        if self.is_rule_per_alternative || (is_unbarred && needs_lines) {
            return entries.chunks(1).flat_map(|entry| self.one_rule(head, entry, false)).collect();
        }
        let is_vertical = self.bar_line.is_some() || self.margin_below_bar.is_some();
        self.one_rule(head, entries, is_vertical || needs_lines)
    }

    /// Returns the blank line that sets off a rule, if the file has those.
    pub(super) fn gap(&self) -> Option<String> {
        (self.is_paragraph && !self.is_within_list).then(String::new)
    }

    /// Puts new rules after this one. Unless that is deleted, it may need a terminator first.
    pub(super) fn insert_below(&self, patch: &mut Patch<'_>, lines: &[String], survives: bool) {
        let Self { editor, rule, .. } = *self;
        if self.is_within_list {
            let rules = lines.iter().map(|line| self.joiner() + line.trim_start());
            return patch.insert(end_of_body(editor, rule), rules.collect());
        }
        let Some((_, all_but_last)) = lines.split_last() else { return };
        if survives {
            self.complete(patch);
            let rest = editor.rest_of_line(rule.span.end());
            if editor.comments_in(rest).is_empty() {
                patch.insert(rest.end(), self.missing_row_break.to_owned());
            }
        }
        let mut lines = lines.to_vec();
        self.break_rows(&mut lines[..all_but_last.len()]);
        patch.insert_below(editor.extent_of_rule(rule).end(), &lines);
    }

    pub(super) fn insert_above(&self, patch: &mut Patch<'_>, mut lines: Vec<String>) {
        if self.editor.habits.lists_rules {
            let rules = lines.iter().map(|line| line.trim_start().to_owned() + &self.joiner());
            return patch.insert(self.rule.head_span.start(), rules.collect());
        }
        self.break_rows(&mut lines);
        lines.extend(self.gap());
        patch.insert_above(self.editor.extent_of_rule(self.rule).start(), &lines);
    }

    fn break_rows(&self, lines: &mut [String]) {
        for line in lines.iter_mut().filter(|line| !line.is_empty()) {
            *line += self.missing_row_break;
        }
    }

    /// Gives the rule the terminator that it lacks.
    pub(super) fn complete(&self, patch: &mut Patch<'_>) {
        let Self { editor, rule, .. } = *self;
        let lacks_it = rule.terminator.is_none()
            && !self.is_within_list
            && !editor.map.broken.contains_key(&rule.head);
        if let Some(terminator) = editor.spelling.terminator_mark().filter(|_| lacks_it) {
            patch.insert(rule.span.end(), format!(" {terminator}"));
        }
    }

    /// From now on, new rules go between the members of a list, with no terminator of their own.
    pub(super) fn within_list(self) -> Self {
        Self {
            is_within_list: true,
            terminator: None,
            bar_line: None,
            margin_below_bar: None,
            ..self
        }
    }

    /// Returns what stands between two rules of a list.
    pub(super) fn joiner(&self) -> String {
        let Self { editor, rule, .. } = *self;
        let rules = &editor.map.rules;
        let shares_lines =
            rules.windows(2).any(|pair| editor.is_on_one_line(pair[0].span.gap_to(pair[1].span)));
        let is_alone_in_braces = rules.len() == 1 && !editor.ends_line(rule.span.end());
        let mark = editor.spelling.terminator_mark();
        if shares_lines || is_alone_in_braces {
            return format!("{} ", mark.unwrap_or(","));
        }
        let margin = match editor.margin_before(rule.span) {
            Some(_) => self.indent(),
            None => editor.blanks_up_to(rule.head_span.start()),
        };
        String::from_iter(mark) + editor.newline() + &margin
    }

    fn one_rule(&self, head: &str, entries: &[Entry], is_vertical: bool) -> Vec<String> {
        let Self { editor, rule, .. } = *self;
        let (mut lines, arrow_margin) = self.heading(head);
        let bar_line = self.bar_line_under(&arrow_margin);
        let first = &editor.map.alternatives_of(rule)[0];
        let is_decorated = first.lead != rule.arrow && !self.is_within_list;
        let may_hang =
            !first.span.is_empty() && !editor.has_one_line_rules() && !self.is_within_list;
        let hanging_margin = editor.margin_before(editor.extent(first)).filter(|_| may_hang);
        // A symbol that touched `\to` would become part of that command.
        let is_tight = !first.span.is_empty()
            && rule.arrow.touches(first.span)
            && !rule.arrow.is_empty()
            && !editor[rule.arrow].starts_with('\\');
        let after_arrow = format!("{arrow_margin}{} ", blanked(self.arrow()));
        let bars_end_lines =
            self.margin_below_bar.is_some() || (editor.spelling.breaks == Breaks::TrailingBar);
        let mut entry_lines = Vec::new();
        for (index, Entry { body, .. }) in entries.iter().enumerate() {
            let Some(line) = lines.last_mut() else { break };
            match (index, hanging_margin) {
                (0, _) if is_decorated => lines.push(format!("{bar_line}{body}")),
                (0, Some(margin)) => lines.push(format!("{margin}{body}")),
                (0, None) if is_tight => *line += body,
                (0, None) => *line += &format!(" {body}"),
                _ if is_vertical && bars_end_lines && !body.is_empty() => {
                    *line += self.bar.trim_end();
                    lines.push(format!("{}{body}", hanging_margin.unwrap_or(&after_arrow)));
                }
                _ if is_vertical && !bars_end_lines => lines.push(format!("{bar_line}{body}")),
                _ => *line += &format!("{}{body}", self.bar),
            }
            entry_lines.push(lines.len() - 1);
        }
        for line in &mut lines {
            line.truncate(line.trim_end_matches(' ').len());
        }
        self.terminate(&mut lines);
        // Going backwards keeps the earlier indices true.
        for (entry, index) in entries.iter().zip(entry_lines).rev() {
            entry.add_comments(&mut lines, index);
        }
        lines
    }

    /// A new rule does not copy ABNF's `=/`, which only adds to a rule.
    fn arrow(&self) -> &str {
        let Self { editor, rule, .. } = *self;
        if editor.habits.has_fixed_syntax {
            editor.spelling.arrow.trim()
        } else {
            &editor[rule.arrow]
        }
    }

    /// Returns the text from the margin to the symbols, for a new line of the rule.
    pub(super) fn new_bar_line(&self) -> String {
        self.bar_line_under(&self.editor.blanks_up_to(self.rule.arrow.start()))
    }

    /// Returns the lines up to the arrow, and blank text as wide as what stands before it.
    fn heading(&self, head: &str) -> (Vec<String>, String) {
        let Self { editor, rule, .. } = *self;
        let arrow = self.arrow();
        let indent = if self.is_within_list { String::new() } else { self.indent() };
        if let Some(margin) = editor.margin_before(rule.arrow).filter(|_| !self.is_within_list) {
            return (
                vec![format!("{indent}{head}"), format!("{margin}{arrow}")],
                margin.to_owned(),
            );
        }
        let mut gap = &editor[rule.head_span.gap_to(rule.arrow)];
        if editor.habits.has_fixed_syntax {
            // A label or parameters may stand there too.
            gap = &gap[gap.trim_end().len()..];
        }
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
            title if editor.extension.is_title(title) => margin.to_owned() + &blanked(label),
            bullet if !bullet.contains(char::is_numeric) => margin.to_owned() + label,
            _ => margin.to_owned(),
        }
    }

    fn is_aligned(&self, column: usize) -> bool {
        let editor = self.editor;
        let is_padded_to_it = |rule: &Rule| {
            let gap = &editor[rule.head_span.gap_to(rule.arrow)];
            gap.len() > 1
                && (gap.trim().is_empty() || !editor.habits.has_fixed_syntax)
                && editor[Span::new(rule.span.start(), rule.arrow.start())].width() == column
        };
        is_padded_to_it(self.rule) || editor.own_rules().iter().take(50).any(is_padded_to_it)
    }

    /// A bar that stands under its arrow moves with the arrow.
    fn bar_line_under(&self, arrow_margin: &str) -> String {
        let Self { editor, rule, .. } = *self;
        let Some(own) = &self.bar_line else {
            let padding = self.arrow().width().saturating_sub(editor.bar().width());
            return format!("{arrow_margin}{}{} ", " ".repeat(padding), editor.bar());
        };
        match own.strip_prefix(&editor.blanks_up_to(rule.arrow.start())) {
            Some(rest) => format!("{arrow_margin}{rest}"),
            None => own.clone(),
        }
    }

    fn terminate(&self, lines: &mut Vec<String>) {
        let Self { editor, rule, .. } = *self;
        // A row of LaTeX ends as its neighbour does.
        let rest = editor.rest_of_line(rule.span.end());
        let is_row = editor.spelling.row_end().is_some() && !self.is_within_list;
        if let Some(line) = lines.last_mut().filter(|_| is_row) {
            let code_end =
                editor.comments_in(rest).first().map_or(rest.end(), |comment| comment.span.start());
            *line += editor.text[rest.start()..code_end].trim_end();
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
    editor
        .map
        .alternatives_of(rule)
        .last()
        .map_or(rule.span.end(), |last| editor.extent(last).end())
}

fn ends_a_symbol(c: char) -> bool {
    c.is_alphanumeric() || "'\">)]}".contains(c)
}
