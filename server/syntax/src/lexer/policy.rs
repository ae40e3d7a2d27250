//! The ways in which one tool's lexer differs from another's.

use regex_syntax::hir::{Hir, Look};

use super::regex::is_lazy;

/// How a lexer chooses between its rules. Code asks these questions, and never which tool it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Policy {
    /// There is no lexer: the grammar's terminals are sets of characters.
    pub is_scannerless: bool,
    /// Only the terminals that the parser can take next are tried, so `if` may be a name where no
    /// keyword fits. A lexer that does not ask is *independent*. It tries all its rules, which may
    /// be several for one terminal, and makes no terminal that has none.
    pub asks_parser: bool,
    pub selection: Selection,
    /// Which of one pattern's matches counts.
    pub extent: Extent,
    /// A literal wins a tie with a pattern. Otherwise, and between patterns, the earlier rule does.
    pub literals_win_ties: bool,
    /// A literal word does not match the start of a longer word: `if` is not found in `iffy`.
    pub has_keywords: bool,
    /// White space is skipped, unless a rule says what is.
    pub skips_white_space: bool,
    /// A terminal's pattern may match the empty text, as `[a-z]*` does.
    pub allows_empty_matches: bool,
    /// Rules for the end of the text, such as Flex's `<<EOF>>`, are tried there once in each mode.
    pub has_end_rules: bool,
    /// The tests of neighbouring text that the tool can write, such as `\b`. `None` allows all.
    looks: Option<&'static [Look]>,
}

/// Which rule is taken, where several match at one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    Longest,
    /// The earliest, as in Lark's contextual lexer.
    First,
    /// Each of them, as in Lark's dynamic lexer. The parser follows all the cuts, which
    /// [`Cuts`](super::Cuts) offers. A [`Scan`](super::Scan) gives only that of the longest matches.
    Every,
}

/// How far a pattern matches, where it could end at several places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// `a|ab` takes all of `ab`. A pattern with a lazy repeat such as `.*?` takes its first match.
    Longest,
    /// `a|ab` takes only the `a`, as a backtracking matcher like Python's does.
    First,
    /// Like `Longest`, but a lazy repeat cuts short only the choice that it stands in.
    LongestPerChoice,
}

impl Policy {
    pub const CFG: Self = Self {
        is_scannerless: false,
        asks_parser: true,
        selection: Selection::Longest,
        extent: Extent::Longest,
        literals_win_ties: true,
        has_keywords: true,
        skips_white_space: true,
        allows_empty_matches: true,
        has_end_rules: false,
        looks: None,
    };

    pub const CHARACTERS: Self =
        Self { is_scannerless: true, has_keywords: false, skips_white_space: false, ..Self::CFG };

    pub const LARK: Self = Self {
        is_scannerless: false,
        asks_parser: true,
        selection: Selection::Every,
        extent: Extent::First,
        literals_win_ties: false,
        has_keywords: false,
        skips_white_space: false,
        allows_empty_matches: false,
        has_end_rules: false,
        looks: Some(&[
            Look::Start,
            Look::StartLF,
            Look::EndLF,
            Look::WordAscii,
            Look::WordAsciiNegate,
        ]),
    };

    pub const LARK_CONTEXTUAL: Self = Self { selection: Selection::First, ..Self::LARK };

    pub const LLGUIDANCE: Self = Self {
        literals_win_ties: false,
        has_keywords: false,
        skips_white_space: false,
        ..Self::CFG
    };

    pub const ANTLR: Self = Self {
        asks_parser: false,
        selection: Selection::Longest,
        extent: Extent::LongestPerChoice,
        looks: Some(&[]),
        ..Self::LARK
    };

    pub const FLEX: Self = Self {
        extent: Extent::Longest,
        has_end_rules: true,
        looks: Some(&[Look::StartLF, Look::End]),
        ..Self::ANTLR
    };

    /// Whether the tool can write every test of neighbouring text that the pattern has.
    pub(crate) fn can_look_like(self, hir: &Hir) -> bool {
        let mut looks = hir.properties().look_set().iter();
        self.looks.is_none_or(|known| looks.all(|look| known.contains(&look)))
    }
}

impl Default for Policy {
    fn default() -> Self {
        Self::CFG
    }
}

impl Extent {
    /// Whether an automaton for the pattern stops at its first match.
    pub(super) fn takes_first(self, hir: &Hir) -> bool {
        self == Self::First || is_lazy(hir)
    }
}
