//! A parse tree as SVG.

use askama::Template;

use super::{WIDEST_SCALED, width_of};
use crate::present::drawing::{Drawing, DrawnNode};
use crate::present::formula::SymbolKind;

const GAP: usize = 14;
const LEVEL_HEIGHT: usize = 46;
/// From the middle of a label to where its edges end.
const CLEARANCE: usize = 11;
/// Nobody can follow the edges of a wider tree, so it is drawn as an outline.
const WIDEST_FROM_THE_TOP: usize = 1200;
const INDENT: usize = 18;
const ROW_HEIGHT: usize = 2 * CLEARANCE;

#[derive(Template)]
#[template(path = "tree.html", whitespace = "suppress")]
struct Svg<'d> {
    drawing: &'d Drawing,
    /// Each node's label has its middle here, or in an outline its start.
    places: Vec<(usize, usize)>,
    is_outline: bool,
    width: f64,
    height: usize,
}

pub(super) fn svg(drawing: &Drawing) -> askama::Result<String> {
    let label_width = |label: &str| width_of(label) as usize + GAP;
    let (mut width, middles) = drawing.layout(0, label_width);
    let is_outline = width > WIDEST_FROM_THE_TOP;
    let place = |(index, node): (usize, &DrawnNode)| match is_outline {
        true => (node.depth * INDENT, CLEARANCE + index * ROW_HEIGHT),
        false => (middles[index], CLEARANCE + node.depth * LEVEL_HEIGHT),
    };
    let places: Vec<_> = drawing.nodes.iter().enumerate().map(place).collect();
    if is_outline {
        let ends = drawing.nodes.iter().zip(&places).map(|(it, (x, _))| x + label_width(&it.label));
        width = ends.max().unwrap_or(0);
    }
    let height = places.iter().map(|it| it.1).max().unwrap_or(0) + CLEARANCE;
    Svg { drawing, places, is_outline, width: width as f64, height }.render()
}

impl Svg<'_> {
    /// Gives the path of all the edges.
    fn edges(&self) -> String {
        let edge = |(x, y): (usize, usize), (child_x, child_y): (usize, usize)| {
            let below = y + CLEARANCE;
            match self.is_outline {
                true => format!("M{},{below}V{child_y}H{}", x + INDENT / 4, child_x - INDENT / 4),
                false => format!("M{x},{below}L{child_x},{}", child_y - CLEARANCE),
            }
        };
        let nodes = self.drawing.nodes.iter().zip(&self.places);
        nodes
            .flat_map(|(node, &own)| node.children.iter().map(move |&it| (own, self.places[it])))
            .map(|(parent, child)| edge(parent, child))
            .collect()
    }
}

impl DrawnNode {
    fn class(&self) -> &'static str {
        match self.kind {
            Some(SymbolKind::Terminal) => "leaf",
            Some(SymbolKind::Nonterminal | SymbolKind::Construct) => "branch",
            None => "matched",
        }
    }
}
