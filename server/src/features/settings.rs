//! What a user sets in the editor, for all files.

use std::collections::BTreeMap;

use crate::syntax::Target;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Settings {
    /// This holds for files that name none.
    pub(crate) target: Option<Target>,
    /// The key is a diagnostic code, and `None` turns it off.
    pub(crate) severities: BTreeMap<&'static str, Option<Severity>>,
    pub(crate) hints: Hints,
    /// This multiplies the budget of the ambiguity search.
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Severity {
    Error,
    Warning,
    Information,
    Hint,
}

impl Severity {
    pub(crate) const ALL: [Self; 4] = [Self::Error, Self::Warning, Self::Information, Self::Hint];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Information => "information",
            Self::Hint => "hint",
        }
    }
}

impl Default for Settings {
    fn default() -> Self {
        let hints =
            Hints { nullable: true, predict_sets: false, rule_numbers: false, examples: true };
        Self { target: None, severities: BTreeMap::new(), hints, effort: 1 }
    }
}
