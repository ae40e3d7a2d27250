//! The kinds of arrow.

/// They are declared in the order in which they win a tie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Arrow {
    #[default]
    Pointed,
    Backus,
    ColonEquals,
    ColonDoubleEquals,
    Colon,
    Equals,
    TwoColons,
    /// It is what a PDF or a word processor makes of an arrow.
    Pasted,
    Latex,
    Greater,
    /// The first word of a line is the head.
    None,
}

impl Arrow {
    pub(super) const ALL: [Self; 10] = [
        Self::Pointed,
        Self::Backus,
        Self::ColonEquals,
        Self::ColonDoubleEquals,
        Self::Colon,
        Self::Equals,
        Self::TwoColons,
        Self::Pasted,
        Self::Latex,
        Self::Greater,
    ];

    pub(super) fn spellings(self) -> &'static [&'static str] {
        match self {
            Self::Pointed => &["->", "→", "-->", "⟶", "=>"],
            Self::Backus => &["::="],
            Self::ColonEquals => &[":="],
            Self::ColonDoubleEquals => &[":=="],
            Self::Colon => &[":"],
            Self::Equals => &["="],
            Self::TwoColons => &["::"],
            // The last is the arrow of the Wingdings font.
            Self::Pasted => {
                &["⇒", "⟹", "–>", "—>", "−>", "--->", "==>", "➔", "➝", "↦", "🡪", "\u{f0e0}"]
            }
            Self::Latex => &[r"\to", r"\rightarrow", r"\longrightarrow", r"\Rightarrow"],
            Self::Greater => &[">"],
            Self::None => &[],
        }
    }

    /// Returns the spellings that are worth offering to someone who types a rule.
    pub(super) fn usual_spellings(self) -> &'static [&'static str] {
        let count = if self == Self::Pointed { 2 } else { 1 };
        self.spellings().get(..count).unwrap_or_default()
    }

    /// Settings files and programs use these too.
    pub(super) fn is_weak(self) -> bool {
        matches!(
            self,
            Self::ColonEquals | Self::Colon | Self::Equals | Self::TwoColons | Self::Greater
        )
    }

    /// Returns its length, if it starts `line` in place of a bar. An `=` there is a terminal.
    pub(super) fn repeated_in(self, line: &str) -> Option<usize> {
        let can_repeat = !self.is_weak() || (self == Self::Colon && line.starts_with(": "));
        self.length_in(line).filter(|_| can_repeat)
    }

    /// Whether it reads as "is defined as". Authors slip from one of these to another.
    pub(super) fn is_defining(self) -> bool {
        matches!(
            self,
            Self::Backus
                | Self::ColonEquals
                | Self::ColonDoubleEquals
                | Self::Equals
                | Self::TwoColons
        )
    }

    pub(super) fn is_pointing(self) -> bool {
        matches!(self, Self::Pointed | Self::Pasted | Self::Latex)
    }

    pub(super) fn spelled(text: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|arrow| arrow.spellings().contains(&text))
    }

    /// Returns the longest arrow that `text` starts with, and its length.
    pub(super) fn starting(text: &str) -> Option<(Self, usize)> {
        if text.starts_with(|c: char| c.is_ascii_alphanumeric() || c == ' ') {
            return None;
        }
        let found = Self::ALL.into_iter().filter_map(|arrow| Some((arrow, arrow.length_in(text)?)));
        found.max_by_key(|&(_, length)| length)
    }

    /// Returns the length of this arrow, if `text` starts with it.
    pub(super) fn length_in(self, text: &str) -> Option<usize> {
        let is_whole = |rest: &str| match self {
            Self::Latex => !rest.starts_with(char::is_alphabetic),
            Self::Equals => !rest.starts_with('='),
            _ => true,
        };
        let found =
            self.spellings().iter().filter(|&it| text.strip_prefix(it).is_some_and(is_whole));
        found.map(|it| it.len()).max()
    }
}
