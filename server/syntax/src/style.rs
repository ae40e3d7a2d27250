//! The little that features need to know about how a file is written.

#[derive(Clone, Debug)]
pub struct Style {
    pub notation: Notation,
    pub bare_names: BareNames,
    pub quotes_terminals: bool,
    /// This stands between the symbols of a sequence.
    pub separator: &'static str,
    /// This stands between the alternatives of a group.
    pub bar: &'static str,
    /// Symbols are shown without the separator, as in `aSb`.
    pub is_tight: bool,
    /// These are the ways to write the file's arrow.
    pub arrows: &'static [&'static str],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Notation {
    #[default]
    Spaced,
    Compact,
    Ebnf,
}

/// What a name is that has no rule, no quotes and no declaration.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum BareNames {
    Terminals,
    /// It is an undefined nonterminal if it is capitalised like some head.
    #[default]
    LikeHeads,
    /// It is an undefined nonterminal unless it is all in capitals, as `NUMBER` is.
    CapitalsAreTerminals,
    Nonterminals,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            notation: Notation::default(),
            bare_names: BareNames::default(),
            quotes_terminals: false,
            separator: " ",
            bar: " | ",
            is_tight: false,
            arrows: &["->", "→"],
        }
    }
}

impl Notation {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Spaced => "spaced",
            Self::Compact => "compact",
            Self::Ebnf => "ebnf",
        }
    }
}
