//! From text to a grammar, and back.
//!
//! Reading takes these steps, each of which sees only the ones before it:
//!
//! 1. [`tokens`] keeps the tree-sitter tree and its tokens, and redoes only the edited lines.
//! 2. [`outline`] settles the file's arrow, and so which lines are rules.
//! 3. [`bodies`] cuts each rule's text into pieces.
//! 4. [`habits`] surveys the pieces once. All the guessing happens there.
//! 5. [`lower`] builds the grammar and its [`SourceMap`] as a function of the habits.
//! 6. [`doubts`] lists the places where another reading is plausible.
//!
//! [`writer`] goes the other way: from a changed grammar to edits of the text.

pub(crate) mod writer;

mod bodies;
mod doubts;
mod ebnf;
mod format;
mod habits;
mod lower;
mod map;
mod meaning;
mod options;
mod outline;
mod runs;
mod settings_file;
mod spelling;
#[cfg(test)]
mod tests;
mod tokens;
mod words;

use std::sync::OnceLock;

use cfg_theory::{Grammar, GrammarBuilder, Origin};

pub(crate) use self::doubts::{Doubt, DoubtKind};
pub(crate) use self::format::format;
pub(crate) use self::habits::{Habits, Notation};
pub(crate) use self::map::{Alternative, Occurrence, Rule, SourceMap, Usage};
pub(crate) use self::options::{Example, Options, Target};
pub(crate) use self::tokens::{Token, TokenKind};
pub(crate) use self::words::PRIMES;
use self::{bodies::Bodies, outline::Outline, tokens::Syntax, words::Names};
use crate::limits::MAX_FILE_BYTES;
use crate::text::encoding::Charset;
use crate::text::{Edit, Lines, Locator, Span, Unit, apply_edits, is_space};

/// One version of one file, and all that was read from it.
pub(crate) struct Source {
    pub(crate) text: String,
    /// What the file can hold once it is saved.
    pub(crate) charset: Charset,
    /// Has no productions where the file has no rules.
    pub(crate) grammar: Grammar,
    pub(crate) map: SourceMap,
    pub(crate) habits: Habits,
    pub(crate) options: Options,
    pub(crate) problems: Vec<Problem>,
    pub(crate) doubts: Vec<Doubt>,
    /// Why nothing was read, if so.
    pub(crate) unread: Option<Unread>,
    is_tight: bool,
    syntax: Option<Syntax>,
    lines: OnceLock<Lines>,
}

/// A syntax error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Problem {
    pub(crate) span: Span,
    pub(crate) message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unread {
    NoRules,
    Settings,
    TooLarge,
    TooDeep(Span),
}

impl Source {
    pub(crate) fn read(text: String, charset: Charset) -> Self {
        Self::new(text, charset, None)
    }

    /// Stands for a file that is too large to load.
    pub(crate) fn too_large() -> Self {
        Self { unread: Some(Unread::TooLarge), ..Self::read(String::new(), Charset::default()) }
    }

    /// Reads a later version of this file, reusing the syntax tree around what changed.
    pub(crate) fn reread(&self, text: String) -> Self {
        Self::new(text, self.charset, self.syntax.as_ref().map(|it| (it, self.text.as_str())))
    }

    pub(crate) fn edited(&self, edits: &[Edit]) -> Self {
        self.reread(apply_edits(&self.text, edits))
    }

    /// What tree-sitter found, comments included. One token can hold several symbols.
    pub(crate) fn tokens(&self) -> &[Token] {
        self.syntax.as_ref().map_or(&[], |it| &it.tokens)
    }

    /// The tokens that start within `span`.
    pub(crate) fn tokens_in(&self, span: Span) -> &[Token] {
        let index_at = |offset| self.tokens().partition_point(|it| it.span.start() < offset);
        &self.tokens()[index_at(span.start())..index_at(span.end())]
    }

    pub(crate) fn comments_in(&self, span: Span) -> impl DoubleEndedIterator<Item = Token> {
        self.tokens_in(span).iter().copied().filter(|it| it.kind.is_comment())
    }

    pub(crate) fn whole(&self) -> Span {
        Span::at(0, self.text.len())
    }

    pub(crate) fn lines(&self) -> &Lines {
        self.lines.get_or_init(|| Lines::new(&self.text))
    }

    pub(crate) fn locator(&self, unit: Unit) -> Locator<'_> {
        Locator::new(&self.text, self.lines(), unit)
    }

    /// The line that holds `offset`, without its line end.
    pub(crate) fn line_at(&self, offset: usize) -> Span {
        self.lines().span(&self.text, self.lines().index_at(offset))
    }

    /// The indentation, if `span` starts its line.
    pub(crate) fn margin_before(&self, span: Span) -> Option<&str> {
        let before = &self.text[self.line_at(span.start()).start()..span.start()];
        before.chars().rev().all(is_space).then(|| before.trim_start_matches('\u{feff}'))
    }

    /// The file's line end.
    pub(crate) fn newline(&self) -> &'static str {
        match &self.text.as_bytes()[self.line_at(0).end()..] {
            [b'\r', b'\n', ..] => "\r\n",
            [b'\r', ..] => "\r",
            _ => "\n",
        }
    }

    pub(crate) fn has_rules(&self) -> bool {
        !self.map.rules.is_empty()
    }

    fn new(text: String, charset: Charset, earlier: Option<(&Syntax, &str)>) -> Self {
        let fits = text.len() <= MAX_FILE_BYTES;
        let syntax = fits.then(|| Syntax::parse(&text, earlier)).flatten();
        let mut builder = GrammarBuilder::default();
        let placeholder = builder.nonterminal("S", Origin::Written);
        let mut source = Self {
            text,
            charset,
            grammar: builder.finish(placeholder),
            map: SourceMap::default(),
            habits: Habits::default(),
            options: Options::default(),
            problems: Vec::new(),
            doubts: Vec::new(),
            unread: None,
            is_tight: false,
            syntax,
            lines: OnceLock::new(),
        };
        source.unread = source.fill().err();
        source
    }

    fn fill(&mut self) -> Result<(), Unread> {
        let (text, tokens) =
            (self.text.as_str(), &self.syntax.as_ref().ok_or(Unread::TooLarge)?.tokens);
        if text.chars().all(is_space) {
            return Ok(());
        }
        let mut problems = Vec::new();
        let options = Options::read(text, tokens, &mut problems);
        let outline = Outline::new(text, tokens, &mut problems);
        if outline.rules.is_empty() {
            return Err(Unread::NoRules);
        }
        let names = Names::new(text, &outline);
        let mut bodies = Bodies::new(text, tokens, &outline, &names);
        if !options.is_present && settings_file::is_likely(text, &outline, &bodies, &names) {
            return Err(Unread::Settings);
        }
        let habits = Habits::survey(text, tokens, &outline, &names, &options, &mut bodies);
        let file = lower::File { text, tokens, outline: &outline, names: &names, bodies: &bodies };
        (self.grammar, self.map) = lower::lower(file, &habits, &mut problems)?;
        problems.sort_by_key(|problem| problem.span);
        (self.habits, self.options, self.problems) = (habits, options, problems);
        self.is_tight = self.habits.notation == Notation::Compact
            && self.grammar.terminals().all(|it| self.spell(it).chars().count() == 1);
        self.doubts = doubts::find(self, &bodies);
        Ok(())
    }
}

impl std::ops::Index<Span> for Source {
    type Output = str;

    fn index(&self, span: Span) -> &str {
        span.of(&self.text)
    }
}
