//! A parse tree in the user's spelling, and its picture in text.

use unicode_width::UnicodeWidthStr;

use super::formula::{SymbolKind, shortened};

/// A labelled tree that is ready to be drawn, with its nodes in preorder.
#[derive(Clone, Debug, Default)]
pub struct Drawing {
    pub nodes: Vec<DrawnNode>,
}

#[derive(Clone, Debug)]
pub struct DrawnNode {
    pub label: String,
    pub depth: usize,
    /// Indices into [`Drawing::nodes`].
    pub children: Vec<usize>,
    /// Neither ε nor the text that a pattern matched has one.
    pub(super) kind: Option<SymbolKind>,
    /// The line of its rule, from 1.
    pub(super) line: Option<usize>,
}

const GAP: usize = 2;
/// An indented tree numbers the levels below this one, or its size would be quadratic in its depth.
const DEEPEST_INDENT: usize = 32;
const MOST_LABEL_CHARACTERS: usize = 60;

impl Drawing {
    /// Draws from the top down as in a textbook if that fits in `width` columns, or else indented.
    pub fn text(&self, width: usize) -> String {
        let (whole, centres) = self.layout(GAP, UnicodeWidthStr::width);
        if whole <= width { self.top_down(&centres) } else { self.indented() }.join("\n")
    }

    /// Returns the width of the picture from the top down, and the middle of each label, in any unit.
    pub fn layout(&self, gap: usize, width_of: impl Fn(&str) -> usize) -> (usize, Vec<usize>) {
        let spread = |node: &DrawnNode, widths: &[usize]| {
            node.children
                .iter()
                .map(|&child| widths[child] + gap)
                .sum::<usize>()
                .saturating_sub(gap)
        };
        let [mut widths, mut lefts, mut centres] = [(); 3].map(|()| vec![0; self.nodes.len()]);
        for (index, node) in self.nodes.iter().enumerate().rev() {
            widths[index] = width_of(&node.label).max(spread(node, &widths)).max(1);
        }
        for (index, node) in self.nodes.iter().enumerate() {
            let mut left = lefts[index] + (widths[index] - spread(node, &widths)) / 2;
            for &child in &node.children {
                lefts[child] = left;
                left += widths[child] + gap;
            }
        }
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let label = width_of(&node.label).max(1);
            let leftmost = lefts[index] + (label - 1) / 2;
            let centre: usize = match node.children[..] {
                [] => leftmost,
                [_, middle, _] => centres[middle],
                [first, .., last] | [first @ last] => (centres[first] + centres[last]) / 2,
            };
            centres[index] = centre.clamp(leftmost, leftmost + widths[index] - label);
        }
        (widths.first().copied().unwrap_or(0), centres)
    }

    /// Puts the tree on one line, as `[S a [S ε] b]`, and cut after `most_nodes`.
    pub fn bracketed(&self, most_nodes: usize) -> String {
        let mut words = Vec::new();
        for (index, node) in self.nodes.iter().enumerate().take(most_nodes) {
            let next_depth = self.nodes.get(index + 1).map_or(0, |next| next.depth);
            words.push(match node.depth.checked_sub(next_depth) {
                None => format!("[{}", node.label),
                Some(closed) => format!("{}{}", node.label, "]".repeat(closed)),
            });
        }
        words.extend((self.nodes.len() > most_nodes).then(|| "…".to_owned()));
        words.join(" ")
    }

    pub(super) fn add(&mut self, parent: Option<usize>, label: &str) -> usize {
        let index = self.nodes.len();
        let depth = parent.map_or(0, |parent| {
            self.nodes[parent].children.push(index);
            self.nodes[parent].depth + 1
        });
        let label = shortened(label, MOST_LABEL_CHARACTERS).replace(char::is_whitespace, " ");
        // A leaf belongs to the rule that it stands in.
        let line = parent.and_then(|it| self.nodes[it].line);
        self.nodes.push(DrawnNode { label, depth, children: Vec::new(), kind: None, line });
        index
    }

    fn top_down(&self, centres: &[usize]) -> Vec<String> {
        let deepest = self.nodes.iter().map(|node| node.depth).max().unwrap_or(0);
        let mut lines = vec![String::new(); 2 * deepest + 1];
        let mut put = |line: usize, column: usize, text: &str| {
            let padding = " ".repeat(column.saturating_sub(lines[line].width()));
            lines[line] += &(padding + text);
        };
        for (index, node) in self.nodes.iter().enumerate() {
            put(
                2 * node.depth,
                centres[index] - node.label.width().saturating_sub(1) / 2,
                &node.label,
            );
            let below: Vec<_> = node.children.iter().map(|&child| centres[child]).collect();
            if let Some(&first) = below.first() {
                put(
                    2 * node.depth + 1,
                    first.min(centres[index]),
                    &branches(centres[index], &below),
                );
            }
        }
        lines
    }

    fn indented(&self) -> Vec<String> {
        let mut is_last = vec![true; self.nodes.len()];
        for node in &self.nodes {
            node.children.iter().rev().skip(1).for_each(|&child| is_last[child] = false);
        }
        let mut rails: Vec<&str> = Vec::new();
        let line = |(node, is_last): (&DrawnNode, bool)| {
            let Some(above) = node.depth.checked_sub(1) else { return node.label.clone() };
            rails.truncate(above);
            let indent = rails[..above.min(DEEPEST_INDENT)].concat();
            rails.push(if is_last { "   " } else { "│  " });
            match (above < DEEPEST_INDENT, is_last) {
                (true, true) => format!("{indent}└─ {}", node.label),
                (true, false) => format!("{indent}├─ {}", node.label),
                (false, _) => format!("{indent}(level {}) {}", node.depth, node.label),
            }
        };
        self.nodes.iter().zip(is_last).map(line).collect()
    }
}

/// Draws the line that joins a parent's column to those of its children, of which there is at least one.
fn branches(parent: usize, children: &[usize]) -> String {
    let (first, last) = (children[0].min(parent), children[children.len() - 1].max(parent));
    let piece = |column| {
        let [alone, at_first, at_last, between] =
            match (column == parent, children.binary_search(&column).is_ok()) {
                (true, true) => ['│', '├', '┤', '┼'],
                (true, false) => ['│', '└', '┘', '┴'],
                (false, true) => ['│', '┌', '┐', '┬'],
                (false, false) => ['─'; 4],
            };
        match (column == first, column == last) {
            (true, true) => alone,
            (true, false) => at_first,
            (false, true) => at_last,
            (false, false) => between,
        }
    };
    (first..=last).map(piece).collect()
}
