//! How a rule is laid out, so that its new neighbours can look the same.

use unicode_width::UnicodeWidthStr;

use super::patch::blanked;
use super::speller::is_nltk_style;
use crate::syntax::{Rule, Source};
use crate::text::{Span, is_space};

/// Alternatives that would make a line longer go on further lines.
pub(super) const LINE_WIDTH: usize = 100;

/// What holds for the whole file.
pub(super) struct FileLayout {
    /// Heads repeat, and no rule has a bar.
    repeats_heads: bool,
    /// Most rules are set off by a blank line.
    pub(super) has_paragraphs: bool,
    bar: String,
    /// The first, as a model for rules whose neighbour lacks one.
    terminator: Option<Span>,
}

pub(super) struct Layout<'a> {
    source: &'a Source,
    rule: &'a Rule,
    terminator: Option<Span>,
    /// Between two alternatives on one line.
    pub(super) bar: &'a str,
    /// From the start of a line to the symbols, where the rule puts a bar at the start of a line.
    pub(super) bar_line: Option<String>,
    pub(super) is_rule_per_alternative: bool,
}

impl FileLayout {
    pub(super) fn of(source: &Source) -> Self {
        let map = &source.map;
        let lines = source.lines();
        let borders = map.rules.windows(2).filter(|pair| pair[0].head != pair[1].head);
        let has_blank_line = |pair: &&[Rule]| {
            let mut between =
                lines.index_at(pair[0].span.end()) + 1..lines.index_at(pair[1].span.start());
            between.any(|line| source[lines.span(&source.text, line)].chars().all(is_space))
        };
        let mut neighbours = map.rules.iter().flat_map(|rule| map.alternatives_of(rule).windows(2));
        let is_tight = neighbours.next().is_some_and(|pair| {
            pair[0].span.gap_to(pair[1].span).len() == 1 && !pair[1].span.is_empty()
        });
        Self {
            repeats_heads: map.alternatives.len() == map.rules.len()
                && map.rules.iter().any(|it| it.next_of_head.is_some()),
            has_paragraphs: borders.clone().filter(has_blank_line).count() * 2 > borders.count(),
            terminator: map.rules.iter().find_map(|it| it.terminator),
            bar: if is_tight { "|" } else { " | " }.to_owned(),
        }
    }
}

impl<'a> Layout<'a> {
    pub(super) fn of(source: &'a Source, file: &'a FileLayout, rule: &'a Rule) -> Self {
        let alternatives = source.map.alternatives_of(rule);
        let mut bars = alternatives.iter().filter(|it| it.lead != rule.arrow);
        let has_backslash =
            source[rule.span].split(['\n', '\r']).any(|line| line.trim_end().ends_with('\\'));
        let bar_line = bars.find_map(|alternative| {
            let margin = source.margin_before(alternative.lead).filter(|_| !has_backslash)?;
            let gap = &source[alternative.lead.gap_to(alternative.span)];
            Some(format!(
                "{margin}|{}",
                if !gap.is_empty() && gap.chars().all(|c| c == ' ' || c == '\t') {
                    gap
                } else {
                    " "
                }
            ))
        });
        let mut siblings = source.map.rules_of(rule.head).take(3);
        let is_one_of_many =
            siblings.clone().count() > 1 && siblings.all(|it| it.alternatives.len() == 1);
        let is_rule_per_alternative =
            alternatives.len() == 1 && (file.repeats_heads || is_one_of_many);
        let terminator = rule.terminator.or(file.terminator);
        Self { source, rule, terminator, bar: &file.bar, bar_line, is_rule_per_alternative }
    }

    /// The lines of a rule, or of several with the same head.
    pub(super) fn rule_lines(&self, head: &str, bodies: &[String]) -> Vec<String> {
        let is_wide = || {
            head.width() + bodies.iter().map(|it| it.width() + self.bar.len()).sum::<usize>()
                > LINE_WIDTH
        };
        if self.is_rule_per_alternative
            || (is_nltk_style(self.source) && self.bar_line.is_none() && is_wide())
        {
            return bodies
                .iter()
                .flat_map(|body| self.one_rule(head, std::slice::from_ref(body), false))
                .collect();
        }
        self.one_rule(head, bodies, self.bar_line.is_some() || is_wide())
    }

    fn one_rule(&self, head: &str, bodies: &[String], is_vertical: bool) -> Vec<String> {
        let Self { source, rule, .. } = *self;
        let (mut lines, arrow_margin) = self.heading(head);
        let bar_line = self.bar_line_under(&arrow_margin);
        let first = &source.map.alternatives_of(rule)[0];
        let is_decorated = first.lead != rule.arrow;
        for (index, body) in bodies.iter().enumerate() {
            let Some(line) = lines.last_mut() else { break };
            match index {
                0 if is_decorated => lines.push(format!("{bar_line}{body}")),
                0 => match source
                    .margin_before(first.span)
                    .filter(|_| !first.span.is_empty() && !is_nltk_style(source))
                {
                    Some(margin) => lines.push(format!("{margin}{body}")),
                    None if !first.span.is_empty() && rule.arrow.touches(first.span) => {
                        *line += body
                    }
                    None => *line += &format!(" {body}"),
                },
                _ if is_vertical => lines.push(format!("{bar_line}{body}")),
                _ => *line += &format!("{}{body}", self.bar),
            }
        }
        lines.iter_mut().for_each(|line| line.truncate(line.trim_end_matches(' ').len()));
        self.terminate(&mut lines);
        lines
    }

    /// The lines up to the arrow, and blank text as wide as what stands before it.
    fn heading(&self, head: &str) -> (Vec<String>, String) {
        let Self { source, rule, .. } = *self;
        let (arrow, indent) =
            (&source[rule.arrow], source.margin_before(rule.span).unwrap_or_default());
        if let Some(margin) = source.margin_before(rule.arrow) {
            return (
                vec![format!("{indent}{head}"), format!("{margin}{arrow}")],
                margin.to_owned(),
            );
        }
        let gap = &source[rule.head_span.gap_to(rule.arrow)];
        let column = source[Span::new(rule.span.start(), rule.arrow.start())].width();
        let padding = match gap {
            "" | "\t" => gap.to_owned(),
            _ => " ".repeat(if self.is_aligned(column) {
                column.saturating_sub(head.width()).max(1)
            } else {
                1
            }),
        };
        let before = format!("{indent}{head}{padding}");
        (vec![format!("{before}{arrow}")], blanked(&before))
    }

    fn is_aligned(&self, column: usize) -> bool {
        let source = self.source;
        let is_padded_to_it = |rule: &Rule| {
            rule.head_span.gap_to(rule.arrow).len() > 1
                && source[Span::new(rule.span.start(), rule.arrow.start())].width() == column
        };
        is_padded_to_it(self.rule) || source.map.rules.iter().take(50).any(is_padded_to_it)
    }

    /// A bar that stands under its arrow moves with the arrow.
    fn bar_line_under(&self, arrow_margin: &str) -> String {
        let Self { source, rule, .. } = *self;
        let Some(own) = &self.bar_line else {
            return format!("{arrow_margin}{}| ", " ".repeat(source[rule.arrow].width() - 1));
        };
        let own_margin = blanked(
            &source[Span::new(source.line_at(rule.arrow.start()).start(), rule.arrow.start())],
        );
        own.strip_prefix(&own_margin)
            .map_or_else(|| own.clone(), |rest| format!("{arrow_margin}{rest}"))
    }

    fn terminate(&self, lines: &mut Vec<String>) {
        let source = self.source;

        let Some((terminator, line)) = self.terminator.zip(lines.last_mut()) else { return };
        match source.margin_before(terminator) {
            Some(margin) => lines.push(format!("{margin}{}", &source[terminator])),
            None if source.text[..terminator.start()].ends_with(is_space)
                || !line.ends_with(ends_a_symbol) =>
            {
                *line += &format!(" {}", &source[terminator]);
            }
            None => *line += &source[terminator],
        }
    }
}

fn ends_a_symbol(c: char) -> bool {
    c.is_alphanumeric() || "'\">)]}".contains(c)
}
