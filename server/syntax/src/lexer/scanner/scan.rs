//! One pass over a text, which hands the parser a terminal at a time.

use cfg_base::text::{Span, is_word_character};
use cfg_theory::{Budget, Id, Lookahead, Stopped, Symbol, TerminalId, sentences};

use super::Word;
use super::indenter::Indenter;
use super::{Match, Scanner};
use crate::lexer::rule::{ModeStack, Stop};
use crate::lexer::{Mode, ModeChange, Rule, Selection};

pub struct Scan<'a, 's> {
    scanner: &'a mut Scanner<'s>,
    text: &'a str,
    offset: usize,
    modes: ModeStack,
    indenter: Option<Indenter>,
    /// How many matches in a row have taken no text, other than to leave a mode.
    empty_matches: usize,
    /// An independent lexer stays one word ahead, so as to know when the text ends.
    ahead: Option<Word>,
    /// Hears how many bytes have been read.
    progress: &'a dyn Fn(usize),
    /// What the parser was given. If it stopped early, the last word is the one that it refused.
    pub words: Vec<Word>,
    /// The last place where a terminal with unknown text could have come, and that terminal.
    pub unknown: Option<(usize, TerminalId)>,
    /// The last word is a match whose rule leaves a mode, though none was entered.
    has_no_mode_left: bool,
    /// The first match whose rule has code.
    pub unrun_code: Option<Span>,
    /// Each offset at which a rule changed the mode, with the new mode.
    pub mode_history: Vec<(usize, Mode)>,
    /// The modes whose rules for the end of the text have been tried.
    ended_modes: Vec<Mode>,
    /// A rule has told the parser that the text ends.
    is_cut_short: bool,
}

const BYTE_ORDER_MARK: char = '\u{feff}';

/// Progress is told after this many words.
pub(super) const WORDS_PER_REPORT: usize = 1 << 14;

/// Matches that take no text could go on for ever, as in `line : WORD (NEWLINE | EOF)` under
/// `line*`, or between two modes that lead to each other. They stop after this many in a row.
const MOST_EMPTY_MATCHES: usize = 100;

impl<'s> Scanner<'s> {
    /// Returns the offset past a byte order mark. The rules of an independent lexer get their chance
    /// at the mark first.
    pub(super) fn start_of(&self, text: &str) -> usize {
        let skips_mark = self.blocks.is_none() && self.lexer.policy.asks_parser;
        if skips_mark && text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len_utf8() } else { 0 }
    }

    pub fn scan<'a>(&'a mut self, text: &'a str, progress: &'a dyn Fn(usize)) -> Scan<'a, 's> {
        Scan {
            offset: self.start_of(text),
            indenter: Indenter::new(self.lexer),
            scanner: self,
            text,
            modes: ModeStack::default(),
            empty_matches: 0,
            ahead: None,
            progress,
            words: Vec::new(),
            unknown: None,
            has_no_mode_left: false,
            unrun_code: None,
            mode_history: Vec::new(),
            ended_modes: Vec::new(),
            is_cut_short: false,
        }
    }
}

impl sentences::Lexer for Scan<'_, '_> {
    fn next(
        &mut self,
        can_come: &mut dyn FnMut(Lookahead) -> bool,
        budget: &mut Budget,
    ) -> Result<Option<Lookahead>, Stopped> {
        let word = if self.indenter.is_some() {
            self.read_indented(can_come, budget)?
        } else if self.asks_parser() {
            self.read_in_context(can_come, budget)?
        } else {
            self.read_independently(can_come, budget)?
        };
        let Some(word) = word else { return Ok(Some(Lookahead::End)) };
        self.words.push(word);
        if self.words.len().is_multiple_of(WORDS_PER_REPORT) {
            (self.progress)(self.offset);
        }
        Ok(word.symbol.and_then(Symbol::terminal).map(Lookahead::from))
    }

    fn is_contextual(&self) -> bool {
        if self.asks_parser() { !self.scanner.candidates.is_empty() } else { self.ahead.is_none() }
    }

    fn asks_table(&self) -> bool {
        self.scanner.lexer.policy.selection == Selection::First
    }
}

impl Scan<'_, '_> {
    /// Whether the whole text is this one terminal.
    pub fn is_just(&mut self, terminal: TerminalId, budget: &mut Budget) -> Result<bool, Stopped> {
        let next = sentences::Lexer::next(self, &mut |next| next == terminal.into(), budget)?;
        Ok(next == Some(terminal.into()) && self.offset == self.text.len())
    }

    /// Whether the text is cut into just these terminals, if any terminal can come anywhere.
    pub fn is_cut_into(
        &mut self,
        terminals: impl IntoIterator<Item = TerminalId>,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        for expected in terminals.into_iter().map(Lookahead::from).chain([Lookahead::End]) {
            if sentences::Lexer::next(self, &mut |_| true, budget)? != Some(expected) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Tells why the lexer itself has refused the last word, as a clause.
    pub fn fault(&self) -> Option<&'static str> {
        if self
            .indenter
            .as_ref()
            .is_some_and(|indenter| indenter.is_misaligned && indenter.ready.is_empty())
        {
            return Some("its indentation is that of no open block");
        }
        self.has_no_mode_left.then_some("its lexer rule leaves a mode, but none was entered")
    }

    pub(super) fn stray_word_at(
        &mut self,
        offset: usize,
        budget: &mut Budget,
    ) -> Result<Word, Stopped> {
        self.offset = offset;
        self.stray_word(budget)
    }

    fn asks_parser(&self) -> bool {
        self.scanner.lexer.policy.asks_parser
    }

    fn read_indented(
        &mut self,
        can_come: &mut dyn FnMut(Lookahead) -> bool,
        budget: &mut Budget,
    ) -> Result<Option<Word>, Stopped> {
        while self.indenter.as_ref().is_some_and(|indenter| indenter.ready.is_empty()) {
            let word = self.read(can_come, budget)?;
            if let Some(indenter) = &mut self.indenter {
                indenter.feed(word, self.text);
            }
            if word.is_none() {
                break;
            }
        }
        Ok(self.indenter.as_mut().and_then(|indenter| indenter.ready.pop_front()))
    }

    fn read_in_context(
        &mut self,
        can_come: &mut dyn FnMut(Lookahead) -> bool,
        budget: &mut Budget,
    ) -> Result<Option<Word>, Stopped> {
        let word = self.read(can_come, budget)?;
        let Scanner { lexer, unknown, .. } = &*self.scanner;
        if unknown.is_empty() {
            return Ok(word);
        }
        // A text that writes an opaque terminal's name means that terminal. At the end, only a
        // character grammar can have one more, since no token is empty.
        let is_settled = word.map_or(!lexer.is_of_characters(), |word| {
            word.symbol.and_then(Symbol::terminal).is_some_and(|read| lexer.opaque.contains(read))
        });
        if !is_settled {
            budget.spend(unknown.len() / 4)?;
            let offset = word.map_or(self.offset, |word| word.span.start());
            let rival = unknown.iter().find(|&&terminal| can_come(terminal.into()));
            self.unknown = rival.map(|&terminal| (offset, terminal)).or(self.unknown);
        }
        Ok(word)
    }

    /// Asks the parser only which outcome of a match it wants, and how often it wants the terminal
    /// for the end of input.
    fn read_independently(
        &mut self,
        can_come: &mut dyn FnMut(Lookahead) -> bool,
        budget: &mut Budget,
    ) -> Result<Option<Word>, Stopped> {
        if self.scanner.has_outcomes {
            // The parser cannot yet tell what it wants of the word after this one.
            if let Some(word) = self.read(can_come, budget)? {
                return Ok(Some(word));
            }
        } else if self.words.is_empty() {
            self.ahead = self.read(&mut |_| true, budget)?;
        }
        if let Some(word) = self.ahead.take() {
            if word.symbol.is_some() {
                self.ahead = self.read(&mut |_| true, budget)?;
            }
            return Ok(Some(word));
        }
        self.empty_matches += 1;
        let is_wanted = |&end: &TerminalId| {
            self.empty_matches <= MOST_EMPTY_MATCHES
                && !can_come(Lookahead::End)
                && can_come(end.into())
        };
        let end = self.scanner.end.filter(is_wanted);
        Ok(end.map(|end| Word { span: Span::empty(self.offset), symbol: Some(end.into()) }))
    }

    /// Reads the next token, past any skipped text. Returns `None` at the end of the text.
    fn read(
        &mut self,
        can_come: &mut dyn FnMut(Lookahead) -> bool,
        budget: &mut Budget,
    ) -> Result<Option<Word>, Stopped> {
        // These two describe the token so far, which may take several matches.
        let mut start = self.offset;
        let mut is_hidden = false;
        loop {
            let is_at_end = self.offset == self.text.len();
            if self.is_cut_short || (is_at_end && start == self.offset && self.may_finish(can_come))
            {
                return Ok(None);
            }
            let found = self.best_match(start, can_come, budget)?;
            self.ended_modes.extend(is_at_end.then_some(self.modes.current));
            let Some(found) = found else {
                // Like ANTLR, this drops a token that the end of the text leaves unfinished.
                if is_at_end {
                    return Ok(None);
                }
                if let Some(block) = self.block() {
                    return Ok(Some(block));
                }
                if self.offset == 0 && !self.asks_parser() && self.text.starts_with(BYTE_ORDER_MARK)
                {
                    self.offset = BYTE_ORDER_MARK.len_utf8();
                    start = self.offset;
                    continue;
                }
                return self.stray_word(budget).map(Some);
            };
            let Rule { terminal, command, .. } = self.scanner.rule_of(found);
            let end = self.text.len().min(self.offset + found.length);
            let leaves_mode = matches!(command.mode_changes[..], [ModeChange::Pop]);
            self.empty_matches =
                if end > self.offset { 0 } else { self.empty_matches + usize::from(!leaves_mode) };
            if command.has_code {
                self.unrun_code.get_or_insert(Span::new(self.offset, end));
            }
            self.offset = end;
            let span = Span::new(start, end);
            if !command.mode_changes.is_empty() {
                self.has_no_mode_left = !self.modes.follow(command);
                self.mode_history.push((end, self.modes.current));
            }
            if self.has_no_mode_left || command.stop == Some(Stop::Error) {
                return Ok(Some(Word { span, symbol: None }));
            }
            self.is_cut_short = command.stop == Some(Stop::End);
            is_hidden = command.hides.unwrap_or(is_hidden);
            match *terminal {
                _ if command.continues => {}
                Some(terminal) if !is_hidden => {
                    return Ok(Some(Word { span, symbol: Some(terminal.into()) }));
                }
                _ => {
                    start = self.offset;
                    is_hidden = false;
                }
            }
        }
    }

    /// Whether no rule is to be tried at the end of the text.
    fn may_finish(&self, can_come: &mut dyn FnMut(Lookahead) -> bool) -> bool {
        if self.asks_parser() {
            self.scanner.candidates.is_empty() || can_come(Lookahead::End)
        } else if self.scanner.lexer.policy.has_end_rules {
            self.ended_modes.contains(&self.modes.current)
        } else {
            !self.text.is_empty() || self.empty_matches > 0
        }
    }

    /// `start` is where the token began.
    fn best_match(
        &mut self,
        start: usize,
        can_come: &mut dyn FnMut(Lookahead) -> bool,
        budget: &mut Budget,
    ) -> Result<Option<Match>, Stopped> {
        let asks_parser = self.asks_parser();
        let Self { ref words, text, offset, .. } = *self;
        if !asks_parser && self.empty_matches >= MOST_EMPTY_MATCHES {
            return Ok(None);
        }
        // An empty match must get somewhere: to another mode, to the end of a token that has begun,
        // or to a terminal that the parser wants and has not had at this place.
        let is_new = |terminal: TerminalId| {
            let mut here = words.iter().rev().take_while(|word| word.span == Span::empty(offset));
            here.all(|word| word.symbol != Some(terminal.into()))
        };
        let has_end_rules = self.scanner.lexer.policy.has_end_rules;
        let is_first_end = !self.ended_modes.contains(&self.modes.current);
        let may_be_empty = |rule: &Rule| {
            if has_end_rules {
                return is_first_end && rule.is_for_the_end();
            }
            if asks_parser {
                return rule.terminal.is_some_and(is_new);
            }
            !rule.command.mode_changes.is_empty() || (start < offset && !rule.command.continues)
        };
        let can_come = &mut |terminal: TerminalId| can_come(terminal.into());
        let is_tried = &mut |terminal| !asks_parser || can_come(terminal);
        let mode = self.modes.current;
        let found = self.scanner.best_match(text, offset, mode, is_tried, may_be_empty, budget)?;
        found.map(|found| self.scanner.settle(found, text, offset, can_come, budget)).transpose()
    }

    /// Reads one character as a terminal of a character grammar.
    fn block(&mut self) -> Option<Word> {
        let c = self.text[self.offset..].chars().next()?;
        let block = TerminalId::new(self.scanner.blocks.as_ref()?.block_of(c)?);
        let span = Span::at(self.offset, c.len_utf8());
        self.offset = span.end();
        Some(Word { span, symbol: Some(block.into()) })
    }

    /// Describes text that no rule may match here: as a terminal that cannot come, if it is one.
    fn stray_word(&mut self, budget: &mut Budget) -> Result<Word, Stopped> {
        let rest = &self.text[self.offset..];
        let mut length = rest.chars().next().map_or(0, char::len_utf8);
        if self.asks_parser() && self.scanner.blocks.is_none() {
            length = length.max(rest.len() - rest.trim_start_matches(is_word_character).len());
        }
        let found = self.best_match(self.offset, &mut |_| true, budget)?;
        let found = found.filter(|found| found.length >= length);
        Ok(Word {
            span: Span::at(self.offset, found.map_or(length, |found| found.length)),
            symbol: found.and_then(|found| self.scanner.rule_of(found).terminal).map(Symbol::from),
        })
    }
}
