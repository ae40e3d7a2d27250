//! Pictures, as SVG that the page's style sheet colours, and as text for Markdown.

mod graph;
mod railroad;
mod tree;

use unicode_width::UnicodeWidthStr;

pub use self::graph::{Edge, Graph, Vertex};
pub use self::railroad::Track;
use super::drawing::Drawing;
use super::formula::shortened;

const MOST_LABEL_CHARACTERS: usize = 48;
/// A character of the pictures' fixed-width font is this many pixels wide.
const CHARACTER_WIDTH: f64 = 8.0;
/// A wider picture scrolls, since it could not be read if it shrank to fit.
const WIDEST_SCALED: f64 = 640.0;
/// A picture in text may take this many columns.
const TEXT_WIDTH: usize = 100;

#[derive(Debug)]
pub enum Picture {
    Railroad(Track),
    Graph(Graph),
    Tree(Drawing),
}

impl Picture {
    /// The result is already escaped.
    pub(super) fn svg(&self) -> askama::Result<String> {
        match self {
            Self::Railroad(track) => Ok(track.svg()),
            Self::Graph(graph) => graph.svg(),
            Self::Tree(drawing) => tree::svg(drawing),
        }
    }

    /// A graph has none: its table says the same.
    pub(super) fn text(&self) -> Option<String> {
        match self {
            Self::Railroad(track) => Some(track.text()),
            Self::Graph(_) => None,
            Self::Tree(drawing) => Some(drawing.text(TEXT_WIDTH)),
        }
    }
}

fn label(text: &str) -> String {
    shortened(text, MOST_LABEL_CHARACTERS).replace(char::is_whitespace, " ")
}

fn width_of(label: &str) -> f64 {
    label.width() as f64 * CHARACTER_WIDTH
}
