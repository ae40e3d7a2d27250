//! What a notation can say, and how it spells that.

mod writer;

pub(in crate::syntax) use self::writer::Writer;
use super::document::Terminal;
use crate::syntax::ast::{Count, Lexing};

pub(crate) struct Dialect {
    /// This is what `--to` takes.
    pub(crate) name: &'static str,
    pub(crate) title: &'static str,
    /// The result is read back as a file with this extension. LaTeX has no reader, and so none.
    pub(in crate::syntax) extension: Option<&'static str>,
    pub(in crate::syntax) abilities: Abilities,
    pub(in crate::syntax) naming: Naming,
    pub(in crate::syntax) marks: Punctuation,
    /// Spells a terminal where a rule uses it.
    pub(in crate::syntax) terminal: fn(&Terminal) -> String,
    /// Puts the whole file together.
    pub(in crate::syntax) write: fn(&Writer<'_>) -> String,
}

pub(in crate::syntax) struct Abilities {
    pub(in crate::syntax) tokens: Tokens,
    pub(in crate::syntax) characters: Characters,
    /// Whether a literal can be written as one. Any other becomes a pattern.
    pub(in crate::syntax) can_quote: fn(&str) -> bool,
    /// A rule can ask for the end of the input.
    pub(in crate::syntax) has_end: bool,
    pub(in crate::syntax) repeats: Repeats,
    pub(in crate::syntax) has_exceptions: bool,
    pub(in crate::syntax) left_recursion: LeftRecursion,
    pub(in crate::syntax) precedence: Precedence,
    pub(in crate::syntax) weights: Weights,
}

/// What becomes of the terminals of a token grammar.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::syntax) enum Tokens {
    /// A lexer of this kind matches their patterns.
    Lexed(Lexing),
    /// They are only read by people, so their patterns stay as they are.
    Shown,
    /// The lexer is another program, so they are only named.
    Named,
    /// There is no lexer, so they are spelled out in characters.
    Spelled,
    /// Each must be one character.
    Letters,
}

/// What the terminals of a character grammar may be.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::syntax) enum Characters {
    Patterns,
    /// They are literals and sets of characters.
    Classes,
    /// They are sets that do not overlap, which leaves a lexer no choice.
    Blocks,
    Singles,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::syntax) enum Repeats {
    /// There is no EBNF at all, and a list is right-recursive.
    None,
    /// There is none, and a list is left-recursive, which suits an LR parser.
    LeftRecursive,
    /// There are groups, `?`, `*` and `+`.
    Plain,
    /// There are counts too, if they have an upper bound.
    Bounded,
    Counted,
}

/// Which left recursion the tool takes.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::syntax) enum LeftRecursion {
    Any,
    Direct,
    None,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::syntax) enum Precedence {
    /// It has `%left` and its like.
    Declared,
    /// Of a left-recursive rule's alternatives, the earlier binds tighter.
    ByOrder,
    None,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::syntax) enum Weights {
    Any,
    /// Those of each rule must add up to 1.
    Probabilities,
    None,
}

pub(in crate::syntax) struct Naming {
    /// Makes a legal name for a rule, and returns a legal one as it is. It may return nothing.
    pub(in crate::syntax) rule: fn(&str) -> String,
    pub(in crate::syntax) terminal: fn(&str) -> String,
    /// Whether a terminal needs a name, beyond those that stand for nothing else.
    pub(in crate::syntax) needs_name: fn(&Terminal) -> bool,
    /// These names are legal in form only. Spaces part them.
    pub(in crate::syntax) reserved: &'static str,
    /// A rule's name is one capital.
    pub(in crate::syntax) uses_letters: bool,
    pub(in crate::syntax) states_file_name: bool,
    pub(in crate::syntax) start: Start,
}

/// How the tool knows where to start.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::syntax) enum Start {
    Declared,
    FirstRule,
    Named(&'static str),
    /// It is a rule that no other uses, and that asks for the end of the input.
    BeforeEnd,
}

pub(in crate::syntax) struct Punctuation {
    /// This follows the head, and includes its spaces.
    pub(in crate::syntax) arrow: &'static str,
    pub(in crate::syntax) space: &'static str,
    pub(in crate::syntax) bar: &'static str,
    pub(in crate::syntax) empty: &'static str,
    pub(in crate::syntax) terminator: &'static str,
    pub(in crate::syntax) breaks: Breaks,
    /// These open and close a comment.
    pub(in crate::syntax) comment: (&'static str, &'static str),
    pub(in crate::syntax) rule: fn(&str) -> String,
    pub(in crate::syntax) count: fn(Count) -> String,
    /// In a grammar of tokens, `[0-9]+` is read as one terminal, so a repeat is `([0-9])+`.
    pub(in crate::syntax) classes_take_counts: bool,
}

/// How a rule goes on in the next line.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::syntax) enum Breaks {
    LeadingBar,
    TrailingBar,
    /// Each line is a rule, and has no comment at its end.
    RepeatedHead,
    /// The first ends a line, and the second starts the next.
    Rows(&'static str, &'static str),
}

impl Punctuation {
    /// Most notations differ from these in little.
    pub(in crate::syntax) const USUAL: Self = Self {
        arrow: " -> ",
        space: " ",
        bar: " | ",
        empty: "",
        terminator: "",
        breaks: Breaks::LeadingBar,
        comment: ("#", ""),
        rule: str::to_owned,
        count: Count::suffix,
        classes_take_counts: false,
    };
}
