//! Ways in for the benchmarks and the fuzz targets. This is no stable interface.

pub mod fuzz;

use std::sync::Arc;

use cfg_theory::Grammar;

use crate::features::{Snapshot, diagnostics};
use crate::limits::MAX_DIAGNOSTICS_OF_A_CODE;
use crate::syntax::{FileInfo, Source};

/// An open file, as the server holds it.
pub struct Document(Snapshot);

pub fn read(text: &str) -> Grammar {
    Source::read(text.to_owned(), FileInfo::default()).grammar
}

impl Document {
    pub fn open(text: &str) -> Self {
        Self(Snapshot::new(
            Source::read(text.to_owned(), FileInfo::default()),
            Arc::default(),
            None,
        ))
    }

    /// All that happens between a keystroke and its diagnostics, which it counts.
    pub fn change(&mut self, text: &str) -> usize {
        let Self(earlier) = self;
        *earlier =
            Snapshot::new(earlier.source.reread(text.to_owned()), Arc::default(), Some(earlier));
        diagnostics::all(earlier, Some(MAX_DIAGNOSTICS_OF_A_CODE)).len()
    }
}
