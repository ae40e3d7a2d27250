//! Pictures, as SVG that the page's style sheet colours, and as text for Markdown.

mod graph;
mod railroad;
mod tree;

use unicode_width::UnicodeWidthStr;

pub(super) use self::graph::{Edge, Graph, Vertex};
pub(super) use self::railroad::Track;
use super::model::Weigh;
use crate::features::sentences::Drawing;

const MOST_LABEL_CHARACTERS: usize = 48;
/// Of the pictures' fixed-width font, in pixels.
const CHARACTER_WIDTH: f64 = 8.0;
/// A wider picture scrolls, since it could not be read if it shrank to fit.
const WIDEST_SCALED: f64 = 640.0;
/// In columns.
const TEXT_WIDTH: usize = 100;

#[derive(Debug)]
pub(super) enum Picture {
    Railroad(Track),
    Graph(Graph),
    Tree(Drawing),
}

impl Picture {
    /// Already escaped.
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

impl Weigh for Picture {
    fn weight(&self) -> usize {
        500 + match self {
            Self::Railroad(track) => track.weight(),
            Self::Graph(graph) => 200 * (graph.vertices.len() + graph.edges.len()),
            Self::Tree(drawing) => drawing.nodes.iter().map(|it| 70 + it.label.len()).sum(),
        }
    }
}

fn label(text: &str) -> String {
    let mut characters = text.chars().map(|c| if c.is_whitespace() { ' ' } else { c });
    let mut label: String = characters.by_ref().take(MOST_LABEL_CHARACTERS).collect();
    label.extend(characters.next().map(|_| '…'));
    label
}

fn width_of(label: &str) -> f64 {
    label.width() as f64 * CHARACTER_WIDTH
}
