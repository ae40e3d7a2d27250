//! A parse tree as SVG.

use askama::Template;

use super::{WIDEST_SCALED, width_of};
use crate::features::sentences::Drawing;

const GAP: f64 = 14.0;
const LEVEL_HEIGHT: usize = 46;
/// From the middle of a label to where its edges end.
const CLEARANCE: usize = 11;

#[derive(Template)]
#[template(path = "tree.html", whitespace = "suppress")]
struct Svg<'d> {
    drawing: &'d Drawing,
    /// Of each node's label.
    centres: Vec<(f64, usize)>,
    width: f64,
    height: usize,
}

pub(super) fn svg(drawing: &Drawing) -> askama::Result<String> {
    let nodes = &drawing.nodes;
    let (mut widths, mut lefts) = (vec![0.0; nodes.len()], vec![0.0; nodes.len()]);
    let spread =
        |children: &[usize], widths: &[f64]| children.iter().map(|&it| widths[it]).sum::<f64>();
    for (index, node) in nodes.iter().enumerate().rev() {
        widths[index] = spread(&node.children, &widths).max(width_of(&node.label) + GAP);
    }
    for (index, node) in nodes.iter().enumerate() {
        let mut left = lefts[index] + (widths[index] - spread(&node.children, &widths)) / 2.0;
        for &child in &node.children {
            lefts[child] = left;
            left += widths[child];
        }
    }
    let mut centres = vec![(0.0, 0); nodes.len()];
    for (index, node) in nodes.iter().enumerate().rev() {
        let half = (width_of(&node.label) + GAP) / 2.0;
        let (left, right) = (lefts[index] + half, lefts[index] + widths[index] - half);
        let x: f64 = match node.children[..] {
            [] => left,
            [_, middle, _] => centres[middle].0,
            [first, .., last] | [first @ last] => (centres[first].0 + centres[last].0) / 2.0,
        };
        centres[index] = (x.max(left).min(right).round(), CLEARANCE + node.depth * LEVEL_HEIGHT);
    }
    let width = widths.first().copied().unwrap_or_default();
    let height = centres.iter().map(|it| it.1).max().unwrap_or(0) + CLEARANCE;
    Svg { drawing, centres, width, height }.render()
}
