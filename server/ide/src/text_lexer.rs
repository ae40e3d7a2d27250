//! Cuts real text into terminals, for a parser that tells which ones can come.

mod independent;

use std::cell::OnceCell;

use cfg_base::text::{Span, is_space, is_word_character};
use cfg_syntax::Source;
use cfg_syntax::alphabet::characters::Partition;
use cfg_syntax::alphabet::{Automaton, Pattern, ThreadMatcher, is_keyword};
use cfg_syntax::ast::Lexing;
use cfg_theory::sentences::Lexer;
use cfg_theory::{Budget, Lookahead, Stopped, Symbol, TerminalId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    /// It counts from the start of the sentence.
    pub span: Span,
    /// A word that the grammar does not have has none.
    pub symbol: Option<Symbol>,
}

/// It is prepared once for a grammar, and learns more as it is used.
pub(crate) struct Matchers<'s> {
    /// Of two that match as much, the earlier wins.
    candidates: Vec<Candidate<'s>>,
    /// For each byte, and then for the end, this has the candidates that can match there.
    starting: Vec<OnceCell<Box<[usize]>>>,
    /// The terminals of a character grammar are the first ones, and are these blocks.
    blocks: Option<Partition>,
    /// The lexer does not ask the parser what can come.
    is_independent: bool,
    /// This terminal stands for the end of input.
    end: Option<TerminalId>,
}

struct Candidate<'s> {
    /// Text that is passed over has none.
    terminal: Option<TerminalId>,
    matcher: Matcher<'s>,
}

enum Matcher<'s> {
    Literal(&'s str),
    /// It does not match the start of a longer word.
    Keyword(&'s str),
    Regex(Box<Automaton>),
    Threads(Box<ThreadMatcher>),
    EndOfInput,
    /// It takes one character at a time, so that a terminal can be a line end.
    WhiteSpace,
}

pub(crate) struct TextLexer<'a, 's> {
    matchers: &'a mut Matchers<'s>,
    text: &'a str,
    offset: usize,
    /// The last one has no symbol, or one that cannot come, if the parser stopped before the end.
    pub(crate) words: Vec<Word>,
    /// An independent lexer has found this terminal, of this length, at `offset`.
    ahead: Option<(TerminalId, usize)>,
    /// It hears how many bytes have been read.
    progress: &'a dyn Fn(usize),
}

/// Progress is told after this many words.
const WORDS_PER_REPORT: usize = 1 << 14;

impl<'s> Matchers<'s> {
    pub(crate) fn new(source: &'s Source) -> Self {
        let Source { grammar, alphabet, .. } = source;
        let blocks = alphabet.is_of_characters().then(|| {
            Partition::of_blocks(
                grammar.terminals().map_while(|it| alphabet.characters_of(it)).collect(),
            )
        });
        let is_block = |it: TerminalId| blocks.is_some() && alphabet.characters_of(it).is_some();
        let mut candidates = Vec::new();
        let is_ordered = matches!(alphabet.lexing, Lexing::FirstMatch | Lexing::Independent);
        for terminal in grammar.terminals().filter(|&it| !is_block(it) && !is_ordered) {
            let text = match alphabet.pattern_of(terminal) {
                Some(Pattern::Literal(text)) => text,
                Some(Pattern::Regex(_)) => continue,
                _ => grammar.name(terminal),
            };
            let matcher =
                if is_keyword(text) { Matcher::Keyword(text) } else { Matcher::Literal(text) };
            candidates.push(Candidate { terminal: Some(terminal), matcher });
        }
        let mut entries = Vec::from_iter(&alphabet.entries);
        if !alphabet.has_independent_lexer() {
            entries.sort_by_key(|it| it.terminal.is_none());
        }
        let is_independent = alphabet.has_independent_lexer();
        for entry in entries.into_iter().filter(|it| !it.terminal.is_some_and(is_block)) {
            let matcher = match &entry.pattern {
                Pattern::Literal(text) if entry.terminal.is_none() || is_ordered => {
                    Some(Matcher::Literal(text))
                }
                Pattern::Regex(hir) if is_independent && ThreadMatcher::is_needed_for(hir) => {
                    ThreadMatcher::new(hir).map(|it| Matcher::Threads(Box::new(it)))
                }
                Pattern::Regex(hir) => {
                    Automaton::under(alphabet.lexing, hir).map(|it| Matcher::Regex(Box::new(it)))
                }
                Pattern::EndOfInput => Some(Matcher::EndOfInput),
                Pattern::Literal(_) | Pattern::Unmatchable(_) => None,
            };
            candidates
                .extend(matcher.map(|matcher| Candidate { terminal: entry.terminal, matcher }));
        }
        if alphabet.skips_white_space() {
            candidates.push(Candidate { terminal: None, matcher: Matcher::WhiteSpace });
        }
        let end = grammar.terminals().find(|&it| alphabet.is_end(it));
        Self { candidates, starting: vec![OnceCell::new(); 257], blocks, is_independent, end }
    }

    pub(crate) fn lexer<'a>(
        &'a mut self,
        text: &'a str,
        progress: &'a dyn Fn(usize),
    ) -> TextLexer<'a, 's> {
        let has_mark =
            self.blocks.is_none() && !self.is_independent && text.starts_with('\u{feff}');
        let offset = if has_mark { '\u{feff}'.len_utf8() } else { 0 };
        TextLexer { matchers: self, text, offset, words: Vec::new(), ahead: None, progress }
    }
}

impl Matcher<'_> {
    /// There is no byte at the end of the text.
    fn may_start_at(&mut self, byte: Option<u8>) -> bool {
        match (self, byte) {
            (Self::Literal(text) | Self::Keyword(text), _) => {
                byte.is_some() && text.bytes().next() == byte
            }
            (Self::Regex(automaton), _) => byte.is_none_or(|it| automaton.may_start_at(it)),
            (Self::Threads(matcher), _) => byte.is_some_and(|it| matcher.may_start_at(it)),
            (Self::EndOfInput, _) => byte.is_none(),
            (Self::WhiteSpace, _) => byte.is_some_and(|it| !it.is_ascii_graphic()),
        }
    }

    fn length_at(
        &mut self,
        text: &str,
        offset: usize,
        budget: &mut Budget,
    ) -> Result<Option<usize>, Stopped> {
        let rest = &text[offset..];
        Ok(match self {
            Self::Literal(literal) => rest.starts_with(*literal).then_some(literal.len()),
            Self::Keyword(keyword) => {
                let after = rest.strip_prefix(*keyword);
                after.filter(|it| !it.starts_with(is_word_character)).map(|_| keyword.len())
            }
            Self::Regex(automaton) => automaton.match_at(text, offset, budget)?,
            Self::Threads(matcher) => matcher.match_start_of(rest, budget)?,
            Self::EndOfInput => Some(0),
            Self::WhiteSpace => rest.chars().next().filter(|&c| is_space(c)).map(char::len_utf8),
        })
    }
}

impl Lexer for TextLexer<'_, '_> {
    fn next(
        &mut self,
        can_come: &mut dyn FnMut(Lookahead) -> bool,
        budget: &mut Budget,
    ) -> Result<Option<Lookahead>, Stopped> {
        if self.matchers.is_independent {
            return self.next_independently(can_come, budget);
        }
        loop {
            let is_at_end = self.offset == self.text.len();
            if is_at_end && (!self.is_contextual() || can_come(Lookahead::End)) {
                return Ok(Some(Lookahead::End));
            }
            match self.best_match(can_come, budget)?.or_else(|| self.block()) {
                Some((None, length)) => self.offset += length,
                Some((Some(terminal), length)) => {
                    self.push(Some(terminal), length);
                    return Ok(Some(terminal.into()));
                }
                None if is_at_end => return Ok(Some(Lookahead::End)),
                None => {
                    self.push_stop(budget)?;
                    return Ok(None);
                }
            }
        }
    }

    fn is_contextual(&self) -> bool {
        match self.matchers.is_independent {
            true => self.offset == self.text.len(),
            false => !self.matchers.candidates.is_empty(),
        }
    }
}

impl TextLexer<'_, '_> {
    /// Whether the whole text is this one terminal.
    pub(crate) fn is_just(
        &mut self,
        terminal: TerminalId,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let next = self.next(&mut |it| it == terminal.into(), budget)?;
        Ok(next == Some(terminal.into()) && self.offset == self.text.len())
    }

    /// Returns the terminal, unless the text is passed over, and the length.
    pub(crate) fn best_match(
        &mut self,
        can_come: &mut dyn FnMut(Lookahead) -> bool,
        budget: &mut Budget,
    ) -> Result<Option<(Option<TerminalId>, usize)>, Stopped> {
        let Matchers { candidates, starting, is_independent, .. } = &mut *self.matchers;
        let byte = self.text.as_bytes().get(self.offset).copied();
        let indices = starting[byte.map_or(256, usize::from)].get_or_init(|| {
            (0..candidates.len()).filter(|&it| candidates[it].matcher.may_start_at(byte)).collect()
        });
        budget.spend(1 + indices.len() / 4)?;
        let mut best: Option<(_, usize)> = None;
        for &index in indices {
            let Candidate { terminal, matcher } = &mut candidates[index];
            let mut can_come = || terminal.is_none_or(|it| can_come(it.into()));
            // A pattern that cannot come might run on to the end of the text, and from every word.
            if matches!(matcher, Matcher::Regex(_)) && !can_come() {
                continue;
            }
            let Some(length) = matcher.length_at(self.text, self.offset, budget)? else { continue };
            let moves_on = length > 0
                || (!*is_independent
                    && terminal
                        .is_some_and(|it| !has_matched_nothing(&self.words, it, self.offset)));
            if moves_on && best.is_none_or(|it| length > it.1) && can_come() {
                best = Some((*terminal, length));
            }
        }
        Ok(best)
    }

    fn block(&self) -> Option<(Option<TerminalId>, usize)> {
        let (blocks, c) =
            (self.matchers.blocks.as_ref()?, self.text[self.offset..].chars().next()?);
        Some((Some(cfg_theory::Id::new(blocks.block_of(c)?)), c.len_utf8()))
    }

    /// Notes what stands where nothing that can come does: some other terminal, or else a word.
    fn push_stop(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        let rest = &self.text[self.offset..];
        let word = rest.len() - rest.trim_start_matches(is_word_character).len();
        let word = if self.matchers.blocks.is_some() { 0 } else { word };
        let length = word.max(rest.chars().next().map_or(0, char::len_utf8));
        match self.best_match(&mut |_| true, budget)? {
            Some((terminal, matched)) if matched >= length => self.push(terminal, matched),
            _ => self.push(None, length),
        }
        Ok(())
    }

    fn push(&mut self, terminal: Option<TerminalId>, length: usize) {
        self.words
            .push(Word { span: Span::at(self.offset, length), symbol: terminal.map(Into::into) });
        self.offset += length;
        if self.words.len().is_multiple_of(WORDS_PER_REPORT) {
            (self.progress)(self.offset);
        }
    }
}

/// A terminal matches the empty text only once at one place, so that the lexer gets on.
fn has_matched_nothing(words: &[Word], terminal: TerminalId, offset: usize) -> bool {
    let mut here = words.iter().rev().take_while(|it| it.span == Span::empty(offset));
    here.any(|it| it.symbol == Some(terminal.into()))
}
