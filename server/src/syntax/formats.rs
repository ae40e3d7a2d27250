//! The formats that grammars are kept in. Each one turns a text into a [`Reading`].

pub(super) mod cfg;
pub(super) mod dialects;

mod abnf;
mod antlr;
mod assembly;
mod bison;
mod cursor;
mod fault;
mod jflap;
mod lark;

use std::ops::Range;

use super::FileInfo;
use super::ast::Ast;
use super::doubt::Doubt;
use super::options::{Options, Target};
use super::problem::{Problem, ReadFailure};
use super::style::Style;
use crate::limits::MAX_FILE_BYTES;
use crate::text::Difference;

/// The first reads whatever is in none of the others.
pub(crate) static FORMATS: &[&FileFormat] = &[
    &cfg::FORMAT,
    &cfg::GBNF,
    &abnf::FORMAT,
    &bison::FORMAT,
    &antlr::FORMAT,
    &lark::FORMAT,
    &jflap::FORMAT,
];

pub(crate) struct FileFormat {
    /// This is what `--from` takes.
    pub(crate) name: &'static str,
    pub(crate) title: &'static str,
    /// This is the tool that the format belongs to, or else it is empty.
    pub(crate) tool: &'static str,
    /// A file with one of these is in this format, whatever it holds.
    pub(crate) extensions: &'static [&'static str],
    /// Its tool builds this kind of parser.
    pub(crate) target: Option<Target>,
    /// Its tool does not mind what these diagnostics find, so they need `target ll1`, or a
    /// severity in the settings.
    pub(crate) quiet: &'static [&'static str],
    /// Its tool refuses what these find.
    pub(crate) refused: &'static [&'static str],
    /// Whether a text under some other name can only be meant in this format.
    is_plainly: fn(&str) -> bool,
    read: fn(&str, &FileInfo, Option<Earlier<'_>>) -> Reading,
}

/// Another version of the file.
#[derive(Clone, Copy)]
pub(super) struct Earlier<'a> {
    pub(super) text: &'a str,
    pub(super) ast: &'a Ast,
    pub(super) retained: &'a Retained,
    /// This leads from its text to the new one.
    pub(super) difference: Difference,
}

/// What a format keeps of a file, in order to read its next version and to edit it.
pub(super) enum Retained {
    Cfg(cfg::CfgFile),
}

/// All that a format makes of a text.
#[derive(Default)]
pub(super) struct Reading {
    pub(super) ast: Ast,
    pub(super) style: Style,
    pub(super) options: Options,
    pub(super) problems: Vec<Problem>,
    pub(super) doubts: Vec<Doubt>,
    pub(super) failure: Option<ReadFailure>,
    pub(super) format: Option<Retained>,
    /// If there is such a range, the rules before and after it are those at either end of the earlier
    /// version, with the same ids for their names. They have no syntax error, and no rule has EBNF.
    pub(super) changed_rules: Option<Range<usize>>,
}

pub(super) fn read(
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
    pub(crate) fn infers_notation(&self) -> bool {
        self.name == cfg::FORMAT.name
    }
}

impl Reading {
    pub(super) fn too_large() -> Self {
        Self { failure: Some(ReadFailure::TooLarge), ..Self::default() }
    }
}
