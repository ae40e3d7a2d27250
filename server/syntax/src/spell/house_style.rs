//! What a format tells the formatter: where its tokens and rules are, and how its manual lays them out.

use cfg_base::text::Span;

/// The layout of a tool's own grammars. It holds wherever a file has no habit of its own.
pub(crate) struct HouseStyle {
    /// Cuts a text with the format's own lexer.
    pub(crate) outline: fn(&str) -> Outline,
    /// How a rule of several lines starts, or `None` if line ends mean something and must stay.
    pub(crate) opening: Option<Opening>,
    /// The indentation of the line below the head, if the alternatives start there. It is at least 2.
    pub(crate) indent: &'static str,
    /// What stands between a head and an arrow on its line.
    pub(crate) before_arrow: &'static str,
    /// Whether the arrows of consecutive rules stand in one column.
    pub(crate) aligns_arrows: bool,
}

/// Where a rule's arrow and first alternative stand.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Opening {
    /// Both are on the head's line: `sum: term`.
    Inline,
    /// The arrow ends the head's line: `sum:`, and then `  term`.
    Below,
    /// The arrow starts the next line: `sum`, and then `    : term`.
    Hanging,
}

/// The tokens and rules of a whole file.
pub(crate) struct Outline {
    /// Every token and comment, in any order.
    pub(crate) tokens: Vec<Token>,
    /// The statements in file order. Those without an arrow are no rules, and are ignored.
    pub(crate) rules: Vec<OutlinedRule>,
}

pub(crate) struct OutlinedRule {
    pub(crate) span: Span,
    /// Whether it defines a terminal. Many files lay those rules out differently from the others.
    pub(crate) is_lexical: bool,
}

/// Text within which the formatter changes nothing.
#[derive(Clone, Copy)]
pub(crate) struct Token {
    pub(crate) span: Span,
    pub(crate) kind: TokenKind,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum TokenKind {
    /// A bullet, number or title before the head.
    Label,
    Arrow,
    Bar,
    Terminator,
    /// An opening bracket.
    Open,
    /// A closing bracket.
    Close,
    /// Code in braces.
    Action,
    /// The mark of what follows an alternative: the `#` of `# Sum`, or the `->` of `-> skip`.
    Tag,
    Comment,
    /// A mark such as Bison's `%%`, which may take in the rest of the file.
    Section,
    /// Text that the format's lexer refuses.
    Invalid,
    Other,
}

impl TokenKind {
    pub(crate) fn is_comment(self) -> bool {
        self == Self::Comment
    }
}
