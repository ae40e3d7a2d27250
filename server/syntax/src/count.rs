//! The bounds of a repeat, in a rule or in a pattern.

/// How often something stands. `x?` is a repeat of at most one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Count {
    pub least: u32,
    /// The upper bound, if there is one. It is at least 1, and at least `least`.
    pub most: Option<u32>,
}

impl Count {
    pub const ONCE: Self = Self { least: 1, most: Some(1) };
    pub const OPTIONAL: Self = Self { least: 0, most: Some(1) };
    pub const ANY: Self = Self { least: 0, most: None };
    pub const SOME: Self = Self { least: 1, most: None };

    /// Tells whether it is once, `?`, `*` or `+`.
    pub(crate) fn is_plain(self) -> bool {
        self.least <= 1 && self.most.is_none_or(|most| most == 1)
    }

    /// Gives the word that ends the name of a rule that is made for such a repeat.
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::ONCE => "group",
            Self::OPTIONAL => "opt",
            Self::SOME => "plus",
            _ => "list",
        }
    }

    /// Gives `?`, `*`, `+` or a count such as `{2,5}`.
    pub(crate) fn suffix(self) -> String {
        match (self.least, self.most) {
            (0, Some(1)) => "?".to_owned(),
            (0, None) => "*".to_owned(),
            (1, None) => "+".to_owned(),
            (least, None) => format!("{{{least},}}"),
            (least, Some(most)) if least == most => format!("{{{least}}}"),
            (least, Some(most)) => format!("{{{least},{most}}}"),
        }
    }

    pub(crate) fn of(repeat: &regex_syntax::hir::Repetition) -> Self {
        Self { least: repeat.min, most: repeat.max }
    }

    /// Tells how often it can stand after it has stood once, unless that was the last time.
    pub(crate) fn after_one(self) -> Option<Self> {
        let rest =
            Self { least: self.least.saturating_sub(1), most: self.most.map(|most| most - 1) };
        (rest.most != Some(0)).then_some(rest)
    }
}
