//! A rule of a lexer: what it matches, in which modes, and what it does then.

use cfg_base::present::Text;
use cfg_theory::TerminalId;
use regex_syntax::hir::{ClassUnicode, Hir, HirKind, Look};

use super::characters;
use super::recursive::Term;

#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    /// The terminal that the parser gets, or `None` for text that is skipped or only starts a token.
    pub terminal: Option<TerminalId>,
    pub pattern: Pattern,
    /// The modes in which the rule is tried.
    pub modes: Vec<Mode>,
    pub command: Command,
    pub rank: Rank,
}

/// What a lexer that takes the first match must know of a rule, to tell keywords from names.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rank {
    pub priority: i64,
    /// Its text, if it is written as a string such as `"if"` or `"if"i`.
    pub string: Option<String>,
    /// It is written with the flag `i`.
    pub ignores_case: bool,
}

/// What a terminal matches.
///
/// A format gives a regular expression as a `String` in the syntax of the `regex` crate. Once that
/// has been checked, it is a `Hir`.
#[derive(Clone, Debug, PartialEq)]
pub enum Pattern<R = Hir> {
    Literal(String),
    Regex(R),
    /// It has look-around or another [`Extension`](super::Extension), and so needs backtracking.
    Extended(R),
    /// The first of these rules, which use each other.
    Recursive(Vec<Term<R>>),
    EndOfInput,
    /// The file does not say, as with a bare `%token NUMBER`.
    Opaque,
    /// It cannot be matched as the format's tool would match it, and the clause tells why.
    Unmatchable(Text),
}

/// A state of the lexer, with rules of its own, such as the inside of a string. Flex calls it a
/// start condition. The modes of a file are numbered from [`Mode::INITIAL`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mode(pub usize);

/// What a rule does with its match, beyond handing it over or skipping it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Command {
    /// The match is only the start of a token, which a later match ends. This is ANTLR's `more`.
    pub continues: bool,
    /// The whole token is to be hidden from the parser, or not. The last match that says holds.
    pub hides: Option<bool>,
    /// These are made in order, after the match.
    pub mode_changes: Vec<ModeChange>,
    /// The rule has an action or a predicate that may do more than this command says. Code is never
    /// run, so a text that is rejected at or after such a match gets no verdict.
    pub has_code: bool,
    /// The rule is never tried itself, but is another outcome of the match of the rule before it,
    /// as with a Flex action that has several `return`s. The first outcome that can come is taken.
    pub is_other_outcome: bool,
    pub context: Option<Context>,
    pub stop: Option<Stop>,
    pub layout: Option<Layout>,
}

/// What a terminal is to an indenter, which turns indentation into tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// It ends a line, and holds the indentation of the next.
    LineEnd,
    /// It opens a bracket, within which line ends are dropped.
    Open,
    Close,
    /// It has no text, and is made where a block starts.
    Indent,
    Dedent,
}

/// Text that counts for the length of a match, but is then left for the next one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Context {
    /// This must follow the pattern, as `"("` must in Flex's `[a-z]+/"("`.
    Trailing(Hir),
    /// All but so many characters of the match, as with Flex's `yyless(1)`.
    AllBut(usize),
}

/// Why a lexer reads no further after a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The parser is told that the text ends here, as by Flex's `return 0`.
    End,
    /// The parser is given a token that its grammar does not have.
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModeChange {
    /// Replaces the present mode.
    Set(Mode),
    /// Enters a mode, and remembers the present one.
    Push(Mode),
    /// Returns to the mode that was remembered last.
    Pop,
}

/// The mode that a lexer is in, and those that it can return to.
#[derive(Clone, Default)]
pub(super) struct ModeStack {
    pub(super) current: Mode,
    pub(super) remembered: Vec<Mode>,
}

impl ModeStack {
    /// Makes the command's changes. Returns `false` if it leaves a mode, and none is remembered.
    pub(super) fn follow(&mut self, command: &Command) -> bool {
        for &change in &command.mode_changes {
            self.current = match change {
                ModeChange::Set(mode) => mode,
                ModeChange::Push(mode) => {
                    self.remembered.push(self.current);
                    mode
                }
                ModeChange::Pop => match self.remembered.pop() {
                    Some(mode) => mode,
                    None => return false,
                },
            };
        }
        true
    }
}

impl Rule {
    /// Makes a rule of the initial mode, with no command.
    pub(crate) fn plain(terminal: Option<TerminalId>, pattern: Pattern) -> Self {
        Self {
            terminal,
            pattern,
            modes: vec![Mode::INITIAL],
            command: Command::default(),
            rank: Rank::default(),
        }
    }

    /// Returns the pattern with its trailing context, if it has any.
    pub(crate) fn pattern_in_context(&self) -> Option<Hir> {
        let Some(Context::Trailing(context)) = &self.command.context else { return None };
        Some(Hir::concat(vec![self.pattern.hir()?, context.clone()]))
    }

    /// Whether it matches just the end of the text, as Flex's `<<EOF>>` does.
    pub(super) fn is_for_the_end(&self) -> bool {
        matches!(&self.pattern, Pattern::Regex(hir) if *hir.kind() == HirKind::Look(Look::End))
    }

    pub(super) fn is_plain(&self) -> bool {
        self.modes == [Mode::INITIAL] && self.command == Command::default()
    }

    /// Lists the modes that it is in, and those that it leads to.
    pub(super) fn all_modes(&self) -> impl Iterator<Item = Mode> {
        let targets = self.command.mode_changes.iter().filter_map(|&change| match change {
            ModeChange::Set(mode) | ModeChange::Push(mode) => Some(mode),
            ModeChange::Pop => None,
        });
        self.modes.iter().copied().chain(targets)
    }
}

impl Mode {
    /// The mode at the start of a text, and the only one of most lexers.
    pub const INITIAL: Self = Self(0);
}

impl Pattern {
    /// Makes a literal of a regular expression that has just one text.
    pub(crate) fn of(hir: Hir) -> Self {
        match hir.kind() {
            HirKind::Literal(literal) => Self::Literal(String::from_utf8_lossy(&literal.0).into()),
            _ => Self::Regex(hir),
        }
    }

    /// Returns it as a regular expression, if it matches known text.
    pub fn hir(&self) -> Option<Hir> {
        match self {
            Self::Literal(text) => Some(Hir::literal(text.as_bytes())),
            Self::Regex(hir) => Some(hir.clone()),
            _ => None,
        }
    }

    /// Returns its characters, if it always matches just one.
    pub(crate) fn as_class(&self) -> Option<ClassUnicode> {
        let positions = match self {
            Self::Literal(text) => characters::of_literal(text),
            Self::Regex(hir) => characters::positions(hir)?,
            _ => return None,
        };
        <[_; 1]>::try_from(positions).ok().map(|[only]| only)
    }
}
