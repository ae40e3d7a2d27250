//! What a report says, apart from how any format shows it.

use super::pictures::Picture;
use super::text::{Formula, Inline, Text};

#[derive(Debug)]
pub(super) struct Report {
    pub(super) title: String,
    /// A few words each, under the title.
    pub(super) labels: Vec<String>,
    pub(super) sections: Vec<Section>,
}

#[derive(Debug)]
pub(super) struct Section {
    pub(super) anchor: &'static str,
    pub(super) title: &'static str,
    pub(super) blocks: Vec<Block>,
}

#[derive(Debug)]
pub(super) enum Block {
    Heading(Text),
    Paragraph(Text),
    /// A fault in the grammar that bears on what follows.
    Warning(Text),
    /// What is left out, and the command that prints it.
    Omission {
        what: String,
        command: String,
    },
    Table(Table),
    /// Side by side, as far as they fit.
    Figures(Vec<Figure>),
    Cards(Vec<Card>),
    /// Holds no other fold.
    Fold {
        title: &'static str,
        is_open: bool,
        blocks: Vec<Block>,
    },
}

#[derive(Debug)]
pub(super) struct Table {
    pub(super) shape: Shape,
    /// Titles above the heading, each with the number of columns that it spans.
    pub(super) groups: Vec<(&'static str, usize)>,
    pub(super) heading: Vec<Text>,
    pub(super) rows: Vec<Row>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// Read row by row.
    List,
    /// Looked up by row and column.
    Grid,
    /// A grid whose rows grow longer, down to the words of a sentence.
    Triangle,
}

/// The first cell names the row.
#[derive(Debug)]
pub(super) struct Row {
    pub(super) anchor: Option<String>,
    pub(super) cells: Vec<Cell>,
}

#[derive(Debug, Default)]
pub(super) struct Cell {
    pub(super) text: Text,
    pub(super) tone: Tone,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Tone {
    #[default]
    Plain,
    Good,
    Quiet,
    Conflict,
}

#[derive(Debug)]
pub(super) struct Figure {
    pub(super) caption: Text,
    /// The line of the rule that it shows, from 1.
    pub(super) line: Option<usize>,
    pub(super) picture: Picture,
}

/// A short titled list, such as an item set.
#[derive(Debug)]
pub(super) struct Card {
    pub(super) anchor: String,
    pub(super) title: Text,
    pub(super) tone: Tone,
    pub(super) lines: Vec<Cell>,
}

/// About how many bytes of HTML something takes. The formats share it, so that they show the same.
pub(super) trait Weigh {
    fn weight(&self) -> usize;
}

impl Block {
    pub(super) fn paragraph(text: impl Into<Text>) -> Self {
        Self::Paragraph(text.into())
    }
}

impl Table {
    pub(super) fn list<T: Into<Text>>(heading: impl IntoIterator<Item = T>) -> Self {
        let heading = heading.into_iter().map(Into::into).collect();
        Self { shape: Shape::List, groups: Vec::new(), heading, rows: Vec::new() }
    }

    pub(super) fn grid(heading: impl IntoIterator<Item = Text>) -> Self {
        Self { shape: Shape::Grid, ..Self::list(heading) }
    }
}

impl Row {
    pub(super) fn new<T: Into<Cell>>(cells: impl IntoIterator<Item = T>) -> Self {
        Self { anchor: None, cells: cells.into_iter().map(Into::into).collect() }
    }

    pub(super) fn named(self, anchor: String) -> Self {
        Self { anchor: Some(anchor), ..self }
    }
}

impl Cell {
    pub(super) fn toned(text: impl Into<Text>, tone: Tone) -> Self {
        Self { text: text.into(), tone }
    }

    /// A cell of a parser's table, where more than one entry is a conflict.
    pub(super) fn choices(entries: Vec<Text>, separator: impl Into<Text>) -> Self {
        let tone = if entries.len() > 1 { Tone::Conflict } else { Tone::Plain };
        Self::toned(Text::joined(entries, separator), tone)
    }
}

impl<T: Into<Text>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self::toned(text, Tone::Plain)
    }
}

impl Weigh for Block {
    fn weight(&self) -> usize {
        100 + match self {
            Self::Heading(text) | Self::Paragraph(text) | Self::Warning(text) => text.weight(),
            Self::Omission { what, command } => what.len() + command.len(),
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
            Inline::Prose(text) | Inline::Strong(text) => text.len(),
            Inline::Formula(formula) => formula.weight(),
            Inline::Break => 4,
        };
        self.0.iter().map(weigh).sum()
    }
}

impl Weigh for Formula {
    fn weight(&self) -> usize {
        35 + self.tokens.iter().map(|token| 10 + token.text.len()).sum::<usize>()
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
