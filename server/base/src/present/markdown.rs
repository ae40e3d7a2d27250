//! Blocks as Markdown that also reads well as it stands, in a terminal.

use unicode_width::UnicodeWidthStr;

use super::blocks::paragraphs;
use super::blocks::{Block, Card, Cell, Figure, Page, Table, Tone};
use super::text::{Inline, Text};

/// A wider cell sticks out of its column, so that it does not pad all the others.
const WIDEST_PADDING: usize = 60;

pub fn page(page: &Page) -> String {
    let mut parts = vec![format!("# {}", escaped(&page.title)), escaped(&page.labels.join(" · "))];
    if page.sections.len() > 1 {
        let entries = (1..).zip(&page.sections).map(|(number, section)| {
            format!("{number}. [{}](#{})", escaped(section.title), slug(section.title))
        });
        parts.push(entries.collect::<Vec<_>>().join("\n"));
    }
    for section in &page.sections {
        parts.extend([format!("## {}", escaped(section.title)), blocks(&section.blocks)]);
    }
    paragraphs(parts)
}

pub fn blocks(blocks: &[Block]) -> String {
    paragraphs(blocks.iter().map(block))
}

fn block(block: &Block) -> String {
    match block {
        Block::Heading(heading) => format!("### {}", text(heading)),
        Block::Paragraph(paragraph) => {
            let lines = paragraph.0.split(|it| *it == Inline::Break);
            let lines = lines.map(|line| line.iter().map(inline).collect::<String>());
            lines.collect::<Vec<_>>().join("  \n")
        }
        Block::Warning(warning) => format!("> {}", text(warning)),
        Block::Omission { what, command } => {
            format!("> Left out: {}. Run {}", escaped(what), code_span(command))
        }
        Block::Code { language, lines } => code_block(language, lines),
        Block::Table(it) => table(it),
        Block::Figures(figures) => paragraphs(figures.iter().map(figure)),
        Block::Cards(cards) => paragraphs(cards.iter().map(card)),
        Block::Fold { title, blocks: inner, .. } => {
            paragraphs([format!("#### {}", escaped(title)), blocks(inner)])
        }
    }
}

fn text(text: &Text) -> String {
    text.0.iter().map(inline).collect()
}

fn inline(inline: &Inline) -> String {
    match inline {
        Inline::Prose(prose) => escaped(prose),
        Inline::Strong(prose) => format!("**{}**", escaped(prose)),
        Inline::Formula(formula) => code_span(formula.as_str()),
        Inline::Break => "; ".to_owned(),
    }
}

/// In a table, a bar ends the cell even inside a code span.
fn text_in_cell(text: &Text) -> String {
    let in_cell = |it| match it {
        &Inline::Formula(_) => inline(it).replace('|', r"\|"),
        _ => inline(it),
    };
    text.0.iter().map(in_cell).collect()
}

fn table(table: &Table) -> String {
    let cell = |cell: &Cell| mark(cell.tone).to_owned() + &text_in_cell(&cell.text);
    let mut rows = vec![table.heading.iter().map(text_in_cell).collect::<Vec<_>>()];
    rows.extend(table.rows.iter().map(|row| row.cells.iter().map(cell).collect()));
    let widest = |column: usize| {
        let widths = rows.iter().filter_map(|row| Some(row.get(column)?.width()));
        widths.filter(|&it| it <= WIDEST_PADDING).fold(1, usize::max)
    };
    let widths: Vec<_> = (0..table.heading.len()).map(widest).collect();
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

/// This is empty for a picture that has no form in text.
fn figure(figure: &Figure) -> String {
    let Some(drawing) = figure.picture.text() else { return String::new() };
    let colon = if figure.caption.is_empty() { "" } else { ":" };
    paragraphs([text(&figure.caption) + colon, code_block("text", &drawing)])
}

fn card(card: &Card) -> String {
    let line = |line: &Cell| format!("{:2}{}\n", mark(line.tone), line.text.plain());
    let lines: String = card.lines.iter().map(line).collect();
    format!("{}{}\n\n{}", mark(card.tone), text(&card.title), code_block("text", &lines))
}

fn mark(tone: Tone) -> &'static str {
    if tone == Tone::Conflict { "⚠ " } else { "" }
}

/// Gives the anchor that GitHub and most viewers give a heading.
fn slug(title: &str) -> String {
    let kept = title.chars().filter(|&c| c.is_alphanumeric() || c == ' ' || c == '-');
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

/// The result shows `text` as it is, anywhere but at the start of a line.
fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if "\\`*_[]<>&|~#$".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

fn code_span(code: &str) -> String {
    let fence = "`".repeat(most_backticks_in_a_row(code) + 1);
    let padding = if code.starts_with(['`', ' ']) || code.ends_with(['`', ' ']) { " " } else { "" };
    format!("{fence}{padding}{code}{padding}{fence}")
}

fn code_block(language: &str, code: &str) -> String {
    let fence = "`".repeat(most_backticks_in_a_row(code).max(2) + 1);
    format!("{fence}{language}\n{}\n{fence}", code.trim_end_matches('\n'))
}

fn most_backticks_in_a_row(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::present::text;

    #[test]
    fn symbols_cannot_break_out() {
        let paragraph = Block::Paragraph(text!("{prose}`{code}`", prose = "<b>*", code = "`"));
        let code = Block::Code { language: "", lines: "```".to_owned() };
        assert_eq!(blocks(&[paragraph, code]), "\\<b\\>\\*`` ` ``\n\n````\n```\n````");
    }
}
