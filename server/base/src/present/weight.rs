//! How much room things take on a page.

use super::blocks::{Block, Cell, Figure, Row};
use super::pictures::{Picture, Track};
use super::text::{Inline, Text};

pub trait Weigh {
    /// Returns about the bytes of HTML. All formats go by this, so that they show the same.
    fn weight(&self) -> usize;
}

impl Weigh for Block {
    fn weight(&self) -> usize {
        100 + match self {
            Self::Heading(text) | Self::Paragraph(text) | Self::Warning(text) => text.weight(),
            Self::Omission { what, command } => what.len() + command.len(),
            Self::Code { lines, .. } => lines.len(),
            Self::Table(table) => table.heading.weight() + table.rows.weight(),
            Self::Figures(figures) => figures.weight(),
            Self::Cards(cards) => {
                cards.iter().map(|it| it.title.weight() + it.lines.weight()).sum()
            }
            Self::Fold { blocks, .. } => blocks.weight(),
        }
    }
}

impl Weigh for Row {
    fn weight(&self) -> usize {
        30 + self.cells.weight()
    }
}

impl Weigh for Cell {
    fn weight(&self) -> usize {
        10 + self.text.weight()
    }
}

impl Weigh for Figure {
    fn weight(&self) -> usize {
        self.caption.weight() + self.picture.weight()
    }
}

impl Weigh for Text {
    fn weight(&self) -> usize {
        let weigh = |inline: &Inline| match inline {
            Inline::Prose(text) => text.len(),
            Inline::Strong(text) => text.len(),
            Inline::Formula(formula) => {
                let tooltip = formula.tooltip.as_ref().map_or(0, String::len);
                35 + formula.as_str().len() + 20 * formula.symbol_count() + tooltip
            }
            Inline::Break => 4,
        };
        self.0.iter().map(weigh).sum()
    }
}

impl<T: Weigh> Weigh for Vec<T> {
    fn weight(&self) -> usize {
        self.iter().map(T::weight).sum()
    }
}

impl<K, T: Weigh> Weigh for (K, T) {
    fn weight(&self) -> usize {
        self.1.weight()
    }
}

impl Weigh for Picture {
    fn weight(&self) -> usize {
        500 + match self {
            Self::Railroad(track) => track.weight(),
            Self::Graph(graph) => 200 * (graph.vertices.len() + graph.edges.len()),
            Self::Tree(drawing) => drawing.nodes.iter().map(|it| 70 + it.label.len()).sum(),
        }
    }
}

impl Weigh for Track {
    fn weight(&self) -> usize {
        200 + match self {
            Self::Terminal(name) | Self::Nonterminal(name) => name.len(),
            Self::Ellipsis => 0,
            Self::Sequence(tracks) | Self::Choice(tracks) => tracks.weight(),
            Self::Optional(inner) | Self::Repeat(inner) => inner.weight(),
        }
    }
}
