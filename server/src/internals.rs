//! Ways in for the benchmarks and the fuzz targets. This is no stable interface.

pub mod fuzz;

use std::sync::Arc;

use cfg_base::limits::MAX_DIAGNOSTICS_OF_A_CODE;
use cfg_ide::sentences::Tester;
use cfg_ide::{Snapshot, diagnostics};
use cfg_syntax::{DIALECTS, FileInfo, Source};
use cfg_theory::{Budget, Grammar};

/// An open file, as the server holds it.
pub struct Document(Snapshot);

pub fn read(text: &str) -> Grammar {
    Source::read(text.to_owned(), FileInfo::default()).grammar
}

/// The extension of `name` picks the format.
pub fn read_as(name: &str, text: &str) -> Grammar {
    Source::read(text.to_owned(), FileInfo::new(name, Default::default())).grammar
}

impl Document {
    pub fn open(text: &str) -> Self {
        Self(Snapshot::new(
            Source::read(text.to_owned(), FileInfo::default()),
            Arc::default(),
            None,
        ))
    }

    /// Writes the grammar as `convert --to` would.
    pub fn converted(&self, to: &str) -> Option<String> {
        let dialect = DIALECTS.iter().find(|it| it.name == to)?;
        Some(self.0.source.convert(dialect, "G", &Default::default()).ok()?.text)
    }

    pub fn accepts(&self, text: &str) -> bool {
        let budget = &mut Budget::new(u64::MAX);
        let attempt = Tester::new(&self.0.source).attempt_text(text, 0, &|_| {}, budget);
        attempt.is_ok_and(|it| it.is_accepted())
    }

    /// All that happens between a keystroke and its diagnostics, which it counts.
    pub fn change(&mut self, text: &str) -> usize {
        let Self(earlier) = self;
        *earlier =
            Snapshot::new(earlier.source.reread(text.to_owned()), Arc::default(), Some(earlier));
        diagnostics::all(earlier, Some(MAX_DIAGNOSTICS_OF_A_CODE)).len()
    }
}
