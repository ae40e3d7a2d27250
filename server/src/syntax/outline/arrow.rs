//! The kinds of arrow. A file keeps to one.

/// In the order in which they win a tie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Arrow {
    #[default]
    Pointed,
    Backus,
    ColonEquals,
    ColonDoubleEquals,
    Colon,
    Equals,
}

impl Arrow {
    pub(super) const ALL: [Self; 6] = [
        Self::Pointed,
        Self::Backus,
        Self::ColonEquals,
        Self::ColonDoubleEquals,
        Self::Colon,
        Self::Equals,
    ];

    pub(crate) fn spellings(self) -> &'static [&'static str] {
        match self {
            Self::Pointed => &["->", "-->", "→", "⟶", "=>"],
            Self::Backus => &["::="],
            Self::ColonEquals => &[":="],
            Self::ColonDoubleEquals => &[":=="],
            Self::Colon => &[":"],
            Self::Equals => &["="],
        }
    }

    /// Settings files and programs use these too.
    pub(crate) fn is_weak(self) -> bool {
        matches!(self, Self::ColonEquals | Self::Colon | Self::Equals)
    }

    pub(super) fn spelled(text: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|arrow| arrow.spellings().contains(&text))
    }
}
