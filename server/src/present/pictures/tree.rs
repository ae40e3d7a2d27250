//! A parse tree as SVG.

use askama::Template;

use super::{WIDEST_SCALED, width_of};
use crate::present::drawing::Drawing;

const GAP: usize = 14;
const LEVEL_HEIGHT: usize = 46;
/// From the middle of a label to where its edges end.
const CLEARANCE: usize = 11;

#[derive(Template)]
#[template(path = "tree.html", whitespace = "suppress")]
struct Svg<'d> {
    drawing: &'d Drawing,
    /// Each node's label has its middle here.
    centres: Vec<(usize, usize)>,
    width: f64,
    height: usize,
}

pub(super) fn svg(drawing: &Drawing) -> askama::Result<String> {
    let (width, middles) = drawing.layout(0, |label| width_of(label) as usize + GAP);
    let levels = drawing.nodes.iter().map(|node| CLEARANCE + node.depth * LEVEL_HEIGHT);
    let height = levels.clone().max().unwrap_or(0) + CLEARANCE;
    let centres = middles.into_iter().zip(levels).collect();
    Svg { drawing, centres, width: width as f64, height }.render()
}
