//! The report as Markdown that also reads well as it stands, in a terminal.

use std::fmt;

use askama::Template;
use unicode_width::UnicodeWidthStr;

use super::model::{Block, Card, Cell, Figure, Report, Table, Tone};
use super::text::{Inline, Text};
use crate::features::markup::{code_block, code_span, escaped};

/// A wider cell sticks out of its column, so that it does not pad all the others.
const WIDEST_PADDING: usize = 60;

#[derive(Template)]
#[template(path = "report.md", config = "templates/askama.toml")]
pub(super) struct Page<'r> {
    pub(super) report: &'r Report,
}

#[derive(Template)]
#[template(path = "block.md", config = "templates/askama.toml", whitespace = "suppress")]
struct MarkdownBlock<'r> {
    block: &'r Block,
}

/// What the templates pass every plain string through.
#[derive(Clone, Copy)]
struct Escaper;

impl askama::filters::Escaper for Escaper {
    fn write_escaped_str<W: fmt::Write>(&self, mut out: W, text: &str) -> fmt::Result {
        out.write_str(&escaped(text))
    }
}

impl Block {
    fn markdown(&self) -> MarkdownBlock<'_> {
        MarkdownBlock { block: self }
    }
}

impl Text {
    fn markdown(&self) -> String {
        self.written(code_span)
    }

    /// In a table, a bar ends the cell even inside a code span.
    fn in_cell(&self) -> String {
        self.written(|code| code_span(code).replace('|', r"\|"))
    }

    fn written(&self, code: impl Fn(&str) -> String) -> String {
        let write = |inline: &Inline| match inline {
            Inline::Prose(prose) => escaped(prose),
            Inline::Strong(prose) => format!("**{}**", escaped(prose)),
            Inline::Formula(formula) => code(&formula.plain()),
            Inline::Break => "; ".to_owned(),
        };
        self.0.iter().map(write).collect()
    }
}

impl Table {
    fn markdown(&self) -> String {
        let cell = |cell: &Cell| cell.tone.mark().to_owned() + &cell.text.in_cell();
        let mut rows = vec![self.heading.iter().map(Text::in_cell).collect::<Vec<_>>()];
        rows.extend(self.rows.iter().map(|row| row.cells.iter().map(cell).collect()));
        let widest = |column: usize| {
            let widths = rows.iter().filter_map(|row| Some(row.get(column)?.width()));
            widths.filter(|&it| it <= WIDEST_PADDING).fold(1, usize::max)
        };
        let widths: Vec<_> = (0..self.heading.len()).map(widest).collect();
        rows.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
        let line = |row: &Vec<String>| {
            let padded = widths.iter().enumerate().map(|(column, width)| {
                let cell = row.get(column).map_or("", String::as_str);
                format!(" {cell}{} |", " ".repeat(width.saturating_sub(cell.width())))
            });
            format!("|{}", padded.collect::<String>())
        };
        rows.iter().map(line).collect::<Vec<_>>().join("\n")
    }
}

impl Figure {
    /// Empty for a picture that has no form in text.
    fn markdown(&self) -> String {
        let Some(drawing) = self.picture.text() else { return String::new() };
        let caption = if self.caption.is_empty() { "" } else { ":\n\n" };
        format!("{}{caption}{}\n\n", self.caption.markdown(), code_block("text", &drawing))
    }
}

impl Card {
    fn markdown(&self) -> String {
        let line = |line: &Cell| format!("{:2}{}\n", line.tone.mark(), line.text.plain());
        let lines: String = self.lines.iter().map(line).collect();
        format!("{}{}\n\n{}", self.tone.mark(), self.title.markdown(), code_block("text", &lines))
    }
}

impl Tone {
    fn mark(self) -> &'static str {
        if self == Self::Conflict { "⚠ " } else { "" }
    }
}

/// The anchor that GitHub and most viewers give a heading.
fn slug(title: &str) -> String {
    let kept = title.chars().filter(|&c| c.is_alphanumeric() || c == ' ' || c == '-');
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}
