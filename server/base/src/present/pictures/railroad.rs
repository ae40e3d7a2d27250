//! Railroad diagrams. Whoever builds a track bounds its depth, so these may recurse.

use railroad::{
    Choice, Comment, Diagram, Empty, Node, NonTerminal, Optional, Repeat, Sequence, SimpleEnd,
    SimpleStart, Stack, Terminal,
};
use unicode_width::UnicodeWidthStr;

use super::label;

/// A longer sequence goes on below, in pixels.
const WIDEST_ROW: i64 = 640;

#[derive(Debug)]
pub enum Track {
    Terminal(String),
    Nonterminal(String),
    /// Stands for symbols that are left out.
    Ellipsis,
    Sequence(Vec<Track>),
    Choice(Vec<Track>),
    Optional(Box<Track>),
    /// Once or more.
    Repeat(Box<Track>),
}

impl Track {
    pub fn terminal(name: &str) -> Self {
        Self::Terminal(label(name))
    }

    pub fn nonterminal(name: &str) -> Self {
        Self::Nonterminal(label(name))
    }

    pub(super) fn svg(&self) -> String {
        let whole: Vec<Box<dyn Node>> =
            vec![Box::new(SimpleStart), self.node(), Box::new(SimpleEnd)];
        let mut diagram = Diagram::new(Sequence::new(whole));
        // One attribute only: the library writes several in no fixed order.
        let width = diagram.width().to_string();
        diagram.attr("width".to_owned()).or_insert(width);
        diagram.to_string()
    }

    pub(super) fn text(&self) -> String {
        let mut lines = self.lines();
        for (index, line) in lines.iter_mut().enumerate() {
            *line = if index == 0 {
                format!("●─{line}─●")
            } else {
                format!("  {}", line.trim_end())
            };
        }
        lines.join("\n")
    }

    fn node(&self) -> Box<dyn Node> {
        match self {
            Self::Terminal(name) => Box::new(Terminal::new(name.clone())),
            Self::Nonterminal(name) => Box::new(NonTerminal::new(name.clone())),
            Self::Ellipsis => Box::new(Comment::new("…".to_owned())),
            Self::Sequence(parts) if parts.is_empty() => Box::new(Empty),
            Self::Sequence(parts) => wrapped(parts.iter().map(Self::node)),
            Self::Choice(choices) => {
                Box::new(Choice::new(choices.iter().map(Self::node).collect()))
            }
            Self::Optional(inner) => Box::new(Optional::new(inner.node())),
            Self::Repeat(inner) => Box::new(Repeat::new(inner.node(), Empty)),
        }
    }

    /// All equally wide, with the way in and out on the first.
    fn lines(&self) -> Vec<String> {
        match self {
            Self::Terminal(name) => vec![format!("─( {name} )─")],
            Self::Nonterminal(name) => vec![format!("─[ {name} ]─")],
            Self::Ellipsis => vec!["─ … ─".to_owned()],
            Self::Sequence(parts) => {
                side_by_side(&parts.iter().map(Self::lines).collect::<Vec<_>>())
            }
            Self::Choice(choices) => {
                branching(&choices.iter().map(Self::lines).collect::<Vec<_>>())
            }
            Self::Optional(inner) => branching(&[inner.lines(), vec![String::new()]]),
            Self::Repeat(inner) => branching(&[inner.lines(), vec!["─◂".to_owned()]]),
        }
    }
}

fn wrapped(nodes: impl Iterator<Item = Box<dyn Node>>) -> Box<dyn Node> {
    let (mut full, mut row) = (Vec::new(), Sequence::default());
    for (index, node) in nodes.enumerate() {
        if index > 0 && row.width() + node.width() > WIDEST_ROW {
            full.push(std::mem::take(&mut row));
        }
        row.push(node);
    }
    if full.is_empty() {
        return Box::new(row);
    }
    full.push(row);
    Box::new(Stack::new(full))
}

fn side_by_side(parts: &[Vec<String>]) -> Vec<String> {
    let line = |row: usize| {
        let piece = |part: &Vec<String>| {
            part.get(row).cloned().unwrap_or_else(|| " ".repeat(part[0].width()))
        };
        parts.iter().map(piece).collect()
    };
    (0..parts.iter().map(Vec::len).max().unwrap_or(1)).map(line).collect()
}

fn branching(branches: &[Vec<String>]) -> Vec<String> {
    let width = branches.iter().map(|branch| branch[0].width()).max().unwrap_or(0);
    let mut lines = Vec::new();
    for (index, branch) in branches.iter().enumerate() {
        let is_last = index + 1 == branches.len();
        for (row, line) in branch.iter().enumerate() {
            let (left, filler, right) = match (index, row, is_last) {
                (0, 0, _) => ("─┬", "─", "┬─"),
                (_, 0, false) => (" ├", "─", "┤ "),
                (_, 0, true) => (" └", "─", "┘ "),
                (_, _, false) => (" │", " ", "│ "),
                (_, _, true) => ("  ", " ", "  "),
            };
            let padding = filler.repeat(width.saturating_sub(line.width()));
            lines.push(format!("{left}{line}{padding}{right}"));
        }
    }
    lines
}
