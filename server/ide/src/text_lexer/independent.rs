//! Lexing that does not ask the parser, except for how often it wants the end of input.

use cfg_theory::{Budget, Lookahead, Stopped, TerminalId};

use super::TextLexer;

/// The end of input can be matched again and again, as by `line : WORD (NEWLINE | EOF)` and then by
/// `file : line* EOF`. A rule that repeats it for ever is stopped after this many.
const MOST_ENDS: usize = 100;

impl TextLexer<'_, '_> {
    /// Whether the text is cut into just these terminals.
    pub(crate) fn is_cut_into(
        &mut self,
        terminals: impl IntoIterator<Item = TerminalId>,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        for expected in terminals.into_iter().map(Lookahead::from).chain([Lookahead::End]) {
            if self.next_independently(&mut |_| true, budget)? != Some(expected) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// It stays one terminal ahead, so as to know whether it will have to ask the parser.
    pub(super) fn next_independently(
        &mut self,
        can_come: &mut dyn FnMut(Lookahead) -> bool,
        budget: &mut Budget,
    ) -> Result<Option<Lookahead>, Stopped> {
        if self.words.is_empty() {
            self.look_ahead(budget)?;
        }
        if let Some((terminal, length)) = self.ahead.take() {
            self.push(Some(terminal), length);
            self.look_ahead(budget)?;
            return Ok(Some(terminal.into()));
        }
        if let Some(stray) = self.text[self.offset..].chars().next() {
            self.push(None, stray.len_utf8());
            return Ok(None);
        }
        let ends = self.words.iter().rev().take_while(|it| it.span.is_empty()).count();
        match self.matchers.end {
            Some(end) if ends < MOST_ENDS && !can_come(Lookahead::End) && can_come(end.into()) => {
                self.push(Some(end), 0);
                Ok(Some(end.into()))
            }
            _ => Ok(Some(Lookahead::End)),
        }
    }

    /// Passes over what is skipped, and over a byte order mark that no rule matches.
    fn look_ahead(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        while self.offset < self.text.len() && self.ahead.is_none() {
            // A match of the end of input is one byte longer than its text.
            let left = self.text.len() - self.offset;
            match self.best_match(&mut |_| true, budget)?.map(|it| (it.0, it.1.min(left))) {
                Some((Some(terminal), length)) => self.ahead = Some((terminal, length)),
                Some((None, length)) => self.offset += length,
                None if self.offset == 0 && self.text.starts_with('\u{feff}') => {
                    self.offset = '\u{feff}'.len_utf8()
                }
                None => break,
            }
        }
        Ok(())
    }
}
