//! Tables that fit the page: a list wraps its widest columns, and a grid is cut into several.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::{LINE_WIDTH, NEW_LINE, text};
use crate::present::blocks::{Cell, Shape, Table, Tone};
use crate::present::text::{Inline, Text};

/// A longer table may break across pages.
const MOST_ROWS_KEPT_TOGETHER: usize = 24;
/// The gap between two columns is as wide as this many characters.
const GAP: usize = 2;
/// No column of a grid is wider than this.
const WIDEST_IN_A_GRID: usize = 30;

pub(super) fn table(table: &Table) -> String {
    let widths: Vec<_> = (0..table.heading.len()).map(|it| width_of(table, it)).collect();
    if table.shape == Shape::List {
        let room = LINE_WIDTH.saturating_sub(GAP * widths.len());
        let fits = |most: &usize| widths.iter().map(|it| it.min(most)).sum::<usize>() <= room;
        return part(table, 1..widths.len(), &widths, (1..=room).rfind(fits).unwrap_or(1));
    }
    let (mut parts, mut start, mut used) = (Vec::new(), 1, 0);
    let taken = |column: usize| widths[column].min(WIDEST_IN_A_GRID) + GAP;
    for column in 1..widths.len() {
        if column > start && taken(0) + used + taken(column) > LINE_WIDTH {
            parts.push(part(table, start..column, &widths, WIDEST_IN_A_GRID));
            (start, used) = (column, 0);
        }
        used += taken(column);
    }
    parts.push(part(table, start..widths.len(), &widths, WIDEST_IN_A_GRID));
    parts.join("\n\n")
}

/// Sets the first column and `columns`. One that is wider than `widest` wraps.
fn part(table: &Table, columns: Range<usize>, widths: &[usize], widest: usize) -> String {
    let columns: Vec<_> = (0..widths.len().min(1)).chain(columns).collect();
    let wraps = |column: usize| widths[column] > widest || texts(table, column).any(has_lines);
    let is_ruled = table.shape != Shape::List;
    let format = |&column: &usize| match wraps(column) {
        true => {
            let share = (widths[column].min(widest) + 1) as f64 / LINE_WIDTH as f64;
            format!(r">{{\raggedright\arraybackslash}}p{{{share:.2}\linewidth}}")
        }
        false => (if is_ruled { "c" } else { "l" }).to_owned(),
    };
    let formats =
        columns.iter().map(format).collect::<Vec<_>>().join(if is_ruled { "|" } else { "" });
    let row = |cell: &dyn Fn(usize) -> String| {
        columns.iter().map(|&it| cell(it)).collect::<Vec<_>>().join(" & ") + " \\\\\n"
    };
    let heading = row(&|column| text(&table.heading[column], "; ")) + "\\hline\n";
    let rows = table
        .rows
        .iter()
        .map(|it| row(&|column| it.cells.get(column).map(cell).unwrap_or_default()));
    let rows: String = rows.collect();
    match table.rows.len() > MOST_ROWS_KEPT_TOGETHER
        || columns.iter().any(|&it| widths[it] > widest)
    {
        true => format!(
            "\\begin{{longtable}}[l]{{{formats}}}\n{heading}\\endhead\n{rows}\\end{{longtable}}"
        ),
        false => format!(
            "\\noindent\\begin{{tabular}}{{{formats}}}\n{heading}{rows}\\end{{tabular}}\\medskip"
        ),
    }
}

fn cell(cell: &Cell) -> String {
    match cell.tone {
        Tone::Conflict => format!(r"\textbf{{(!)~{}}}", text(&cell.text, NEW_LINE)),
        _ => text(&cell.text, NEW_LINE),
    }
}

fn texts(table: &Table, column: usize) -> impl Iterator<Item = &Text> {
    let cells = table.rows.iter().filter_map(move |it| it.cells.get(column));
    cells.map(|it| &it.text).chain(table.heading.get(column))
}

fn has_lines(text: &Text) -> bool {
    text.0.contains(&Inline::Break)
}

fn width_of(table: &Table, column: usize) -> usize {
    let lines = texts(table, column).flat_map(|it| it.0.split(|it| *it == Inline::Break));
    let is_marked =
        table.rows.iter().filter_map(|it| it.cells.get(column)).any(|it| it.tone == Tone::Conflict);
    let widest = lines.map(|line| Text(line.to_vec()).plain().width()).max().unwrap_or(0);
    widest + if is_marked { "(!) ".len() } else { 0 }
}
