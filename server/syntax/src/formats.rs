//! The formats that grammars are kept in. Each one turns a text into a [`Reading`].

pub(crate) mod cfg;
pub(crate) mod dialects;

mod abnf;
mod antlr;
mod assembly;
mod bison;
mod cursor;
mod fault;
mod jflap;
mod lark;

use std::ops::Range;

use cfg_base::limits::MAX_FILE_BYTES;
use cfg_base::text::Difference;

use super::FileInfo;
use super::ast::Ast;
use super::doubt::Doubt;
use super::options::{Options, Target};
use super::problem::{Problem, ReadFailure};
use super::style::Style;

/// The first reads whatever is in none of the others.
pub static FORMATS: &[&FileFormat] = &[
    &cfg::FORMAT,
    &cfg::GBNF,
    &abnf::FORMAT,
    &bison::FORMAT,
    &antlr::FORMAT,
    &lark::FORMAT,
    &jflap::FORMAT,
];

pub struct FileFormat {
    /// This is what `--from` takes.
    pub name: &'static str,
    pub title: &'static str,
    /// This is the tool that the format belongs to, or else it is empty.
    pub tool: &'static str,
    /// A file with one of these is in this format, whatever it holds.
    pub extensions: &'static [&'static str],
    /// Its tool builds this kind of parser.
    pub target: Option<Target>,
    /// Its tool does not mind what these diagnostics find, so they need `target ll1`, or a
    /// severity in the settings.
    pub quiet: &'static [&'static str],
    /// Its tool refuses what these find.
    pub refused: &'static [&'static str],
    /// Whether a text under some other name can only be meant in this format.
    is_plainly: fn(&str) -> bool,
    read: fn(&str, &FileInfo, Option<Earlier<'_>>) -> Reading,
}

/// Another version of the file.
#[derive(Clone, Copy)]
pub(crate) struct Earlier<'a> {
    pub(crate) text: &'a str,
    pub(crate) ast: &'a Ast,
    pub(crate) retained: &'a Retained,
    /// This leads from its text to the new one.
    pub(crate) difference: Difference,
}

/// What a format keeps of a file, in order to read its next version and to edit it.
pub(crate) enum Retained {
    Cfg(cfg::CfgFile),
}

/// All that a format makes of a text.
#[derive(Default)]
pub(crate) struct Reading {
    pub(crate) ast: Ast,
    pub(crate) style: Style,
    pub(crate) options: Options,
    pub(crate) problems: Vec<Problem>,
    pub(crate) doubts: Vec<Doubt>,
    pub(crate) failure: Option<ReadFailure>,
    pub(crate) format: Option<Retained>,
    /// If there is such a range, the rules before and after it are those at either end of the earlier
    /// version, with the same ids for their names. They have no syntax error, and no rule has EBNF.
    pub(crate) changed_rules: Option<Range<usize>>,
}

pub(crate) fn read(
    text: &str,
    file: &FileInfo,
    earlier: Option<Earlier<'_>>,
) -> (&'static FileFormat, Reading) {
    if text.len() > MAX_FILE_BYTES {
        return (FORMATS[0], Reading::too_large());
    }
    let plain = || FORMATS.iter().copied().find(|it| (it.is_plainly)(text));
    let format = file.format.or_else(plain).unwrap_or(FORMATS[0]);
    (format, (format.read)(text, file, earlier))
}

/// Such a text stays in the `.cfg` format, whichever other one it looks like.
fn is_clean_cfg(text: &str) -> bool {
    let reading = (cfg::FORMAT.read)(text, &FileInfo::default(), None);
    reading.failure.is_none() && reading.problems.is_empty() && reading.doubts.is_empty()
}

impl FileFormat {
    /// Tells whether this is `.cfg`, where the text decides how it is read.
    pub fn infers_notation(&self) -> bool {
        self.name == cfg::FORMAT.name
    }
}

impl Reading {
    pub(crate) fn too_large() -> Self {
        Self { failure: Some(ReadFailure::TooLarge), ..Self::default() }
    }
}
