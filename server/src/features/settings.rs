//! What a user sets in the editor, for all files.

use std::collections::BTreeMap;

use super::diagnostics::Severity;
use crate::syntax::Target;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Settings {
    /// For files that name none.
    pub(crate) target: Option<Target>,
    /// By diagnostic code. `None` turns the code off.
    pub(crate) severities: BTreeMap<&'static str, Option<Severity>>,
    pub(crate) hints: Hints,
    /// Multiplies the budget of the ambiguity search.
    pub(crate) effort: u32,
}

/// Which inlay hints to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Hints {
    pub(crate) nullable: bool,
    pub(crate) predict_sets: bool,
    pub(crate) rule_numbers: bool,
    pub(crate) examples: bool,
}

impl Default for Settings {
    fn default() -> Self {
        let hints =
            Hints { nullable: true, predict_sets: false, rule_numbers: false, examples: true };
        Self { target: None, severities: BTreeMap::new(), hints, effort: 1 }
    }
}
