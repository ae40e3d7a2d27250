//! Blocks as one page of HTML. The templates escape every string, and the pictures their own.

use askama::Template;
use rustc_hash::FxHashSet;

use super::blocks::{Block, Page, Shape, Table, Tone};
use super::formula::{Formula, SymbolKind};
use super::text::{Inline, Text};
use super::weight::Weigh;

/// A table that is heavier, or has a longer word, scrolls within itself.
const HEAVIEST_UNROLLED: usize = 12_000;
const LONGEST_WORD_UNROLLED: usize = 24;

#[derive(Template)]
#[template(path = "report.html", whitespace = "suppress")]
struct HtmlPage<'r> {
    report: &'r Page,
    anchors: FxHashSet<&'r str>,
}

#[derive(Template)]
#[template(path = "block.html", whitespace = "suppress")]
struct HtmlBlock<'r> {
    page: &'r HtmlPage<'r>,
    block: &'r Block,
}

#[derive(Template)]
#[template(path = "text.html", whitespace = "suppress")]
struct HtmlText<'r> {
    page: &'r HtmlPage<'r>,
    text: &'r Text,
}

pub fn page(page: &Page) -> askama::Result<String> {
    HtmlPage::new(page).render()
}

/// Renders blocks for a page that someone else makes, with the report's style sheet.
pub fn fragment(blocks: &[Block]) -> askama::Result<String> {
    let blank = Page { title: String::new(), labels: Vec::new(), sections: Vec::new() };
    let page = HtmlPage::new(&blank);
    blocks.iter().map(|it| page.block(it).render()).collect()
}

impl<'r> HtmlPage<'r> {
    fn new(report: &'r Page) -> Self {
        let mut anchors = FxHashSet::default();
        for block in report.sections.iter().flat_map(|section| &section.blocks) {
            match block {
                Block::Table(it) => {
                    anchors.extend(it.rows.iter().filter_map(|row| row.anchor.as_deref()))
                }
                Block::Cards(cards) => {
                    anchors.extend(cards.iter().map(|card| card.anchor.as_str()))
                }
                _ => {}
            }
        }
        Self { report, anchors }
    }

    fn block(&'r self, block: &'r Block) -> HtmlBlock<'r> {
        HtmlBlock { page: self, block }
    }

    fn text(&'r self, text: &'r Text) -> HtmlText<'r> {
        HtmlText { page: self, text }
    }

    /// There is none where the place that it leads to is left out.
    fn link(&self, formula: &'r Formula) -> Option<&'r str> {
        formula.link.as_deref().filter(|anchor| self.anchors.contains(anchor))
    }
}

impl Table {
    fn is_unrolled(&self) -> bool {
        let can_wrap =
            |text: &Text| text.plain().split(' ').all(|it| it.len() <= LONGEST_WORD_UNROLLED);
        self.shape == Shape::List
            && self.rows.weight() <= HEAVIEST_UNROLLED
            && self.rows.iter().flat_map(|row| &row.cells).all(|cell| can_wrap(&cell.text))
    }
}

impl askama::filters::HtmlSafe for HtmlBlock<'_> {}
impl askama::filters::HtmlSafe for HtmlText<'_> {}

impl Shape {
    fn class(self) -> &'static str {
        match self {
            Self::List => "list",
            Self::Grid => "grid",
            Self::Triangle => "grid triangle",
        }
    }
}

impl Tone {
    fn class(self) -> Option<&'static str> {
        match self {
            Self::Plain => None,
            Self::Good => Some("good"),
            Self::Quiet => Some("quiet"),
            Self::Conflict => Some("conflict"),
        }
    }
}
