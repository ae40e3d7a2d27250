//! The report as one page. The templates escape every string, and the pictures their own.

use askama::Template;

use super::model::{Block, Report, Shape, Tone};
use super::text::{Inline, Text, TokenKind};

#[derive(Template)]
#[template(path = "report.html", whitespace = "suppress")]
pub(super) struct Page<'r> {
    pub(super) report: &'r Report,
}

#[derive(Template)]
#[template(path = "block.html", whitespace = "suppress")]
struct HtmlBlock<'r> {
    block: &'r Block,
}

#[derive(Template)]
#[template(path = "text.html", whitespace = "suppress")]
struct HtmlText<'r> {
    text: &'r Text,
}

impl Block {
    fn html(&self) -> HtmlBlock<'_> {
        HtmlBlock { block: self }
    }
}

impl Text {
    fn html(&self) -> HtmlText<'_> {
        HtmlText { text: self }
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
