//! The formats that grammars are kept in. Each one turns a text into a [`Reading`].

pub(super) mod cfg;

use super::FileInfo;
use super::ast::Ast;
use super::doubt::Doubt;
use super::options::Options;
use super::problem::{Problem, ReadFailure};
use super::style::Style;
use crate::limits::MAX_FILE_BYTES;

/// What a format keeps of a file, in order to read its next version and to edit it.
pub(super) enum Format {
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
    pub(super) format: Option<Format>,
}

/// `earlier` is another version of the file, with its text.
pub(super) fn read(text: &str, file: FileInfo, earlier: Option<(&Format, &str)>) -> Reading {
    if text.len() > MAX_FILE_BYTES {
        return Reading::too_large();
    }
    cfg::read(text, file, earlier.map(|(Format::Cfg(file), text)| (file, text)))
}

impl Reading {
    pub(super) fn too_large() -> Self {
        Self { failure: Some(ReadFailure::TooLarge), ..Self::default() }
    }
}
