//! The views of a parse, laid out for a terminal.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::cli::output::{self, HEADING, printable};
use crate::features::sentences::Block;

const WIDEST_TREE: usize = 100;

pub(super) fn print_blocks(out: &mut impl Write, blocks: &[Block]) -> io::Result<()> {
    for block in blocks {
        writeln!(out)?;
        match block {
            Block::Text(text) => writeln!(out, "{}", printable(text))?,
            Block::Table(rows) => output::table(out, rows)?,
            Block::Tree(drawing) => writeln!(out, "{}", printable(&drawing.text(WIDEST_TREE)))?,
            Block::Triangle { words, rows } => triangle(out, words, rows)?,
        }
    }
    Ok(())
}

/// The longest stretch on top, and the words underneath.
fn triangle(out: &mut impl Write, words: &[String], rows: &[Vec<String>]) -> io::Result<()> {
    const WIDEST_PADDING: usize = 48;
    let width_of = |(column, word): (usize, &String)| {
        let cells = rows.iter().filter_map(|row| row.get(column)).chain([word]);
        cells.map(|cell| cell.width()).max().unwrap_or(0).min(WIDEST_PADDING)
    };
    let widths: Vec<_> = words.iter().enumerate().map(width_of).collect();
    let line = |cells: &[String]| {
        let padded = |(cell, width): (&String, &usize)| {
            format!("  {cell}{}", " ".repeat(width.saturating_sub(cell.width())))
        };
        printable(cells.iter().zip(&widths).map(padded).collect::<String>().trim_end()).into_owned()
    };
    let margin = rows.len().to_string().len();
    for (index, row) in rows.iter().enumerate().rev() {
        writeln!(out, "{:>margin$}{}", index + 1, line(row))?;
    }
    writeln!(out, "{:margin$}{HEADING}{}{HEADING:#}", "", line(words))
}
