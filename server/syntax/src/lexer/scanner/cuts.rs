//! Every way to cut a text into terminals, as Lark's dynamic lexer offers them to its parser.
//!
//! Each terminal that can come is tried, and has one match at a place. Skipping is a choice too: a
//! line end may be a `NEWLINE` and may be ignored white space. A *place* is the offset at which a
//! word ends, or the text starts.

use cfg_base::text::Span;
use cfg_theory::sentences::{self, Lattice, Outlook};
use cfg_theory::{Budget, Lookahead, Stopped, Symbol, TerminalId};

use super::scan::WORDS_PER_REPORT;
use super::{Scanner, Word};
use crate::lexer::Mode;

pub struct Cuts<'a, 's> {
    scanner: &'a mut Scanner<'s>,
    text: &'a str,
    /// Hears how many bytes have been read.
    progress: &'a dyn Fn(usize),
    places_seen: usize,
    /// The offsets that skipping leads to from the last place, in order, starting with that place.
    starts: Vec<usize>,
    /// The words that can follow the last place.
    next: Vec<(TerminalId, Span)>,
    /// What a parser was given that takes one terminal at a time.
    pub words: Vec<Word>,
    /// Such a parser was stopped, since it had a choice of words.
    pub has_forked: bool,
}

impl<'s> Scanner<'s> {
    pub fn cuts<'a>(&'a mut self, text: &'a str, progress: &'a dyn Fn(usize)) -> Cuts<'a, 's> {
        Cuts {
            scanner: self,
            text,
            progress,
            places_seen: 0,
            starts: Vec::new(),
            next: Vec::new(),
            words: Vec::new(),
            has_forked: false,
        }
    }
}

impl Cuts<'_, '_> {
    /// Finds words with these terminals that end at the place `end`, or else take up the whole text.
    pub fn words_for(
        &mut self,
        terminals: impl IntoIterator<Item = TerminalId>,
        end: Option<usize>,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Word>>, Stopped> {
        // Each word that was found, with the index of the one before it. The first stands for none.
        let mut found = vec![(Word { span: Span::empty(0), symbol: None }, 0)];
        let mut latest = 0..1;
        for terminal in terminals {
            for before in latest.clone() {
                self.look(found[before].0.span.end(), |tried| tried == terminal, budget)?;
                budget.spend(self.next.len() * (found.len() - latest.end))?;
                for &(_, span) in &self.next {
                    if found[latest.end..].iter().all(|(word, _)| word.span.end() != span.end()) {
                        found.push((Word { span, symbol: Some(terminal.into()) }, before));
                    }
                }
            }
            latest = latest.end..found.len();
        }
        for last in latest {
            let place = found[last].0.span.end();
            self.look(place, |_| false, budget)?;
            if end.map_or(self.reach() == self.text.len(), |end| end == place) {
                let indices = std::iter::successors(Some(last), |&index| Some(found[index].1));
                let mut words: Vec<_> =
                    indices.take_while(|&index| index > 0).map(|index| found[index].0).collect();
                words.reverse();
                return Ok(Some(words));
            }
        }
        Ok(None)
    }

    /// Describes what stands after a place where no word fits, unless the text ends there.
    pub fn stray_word(
        &mut self,
        place: usize,
        budget: &mut Budget,
    ) -> Result<Option<Word>, Stopped> {
        self.look(place, |_| false, budget)?;
        let offset = self.reach();
        let mut scan = self.scanner.scan(self.text, self.progress);
        (offset < self.text.len()).then(|| scan.stray_word_at(offset, budget)).transpose()
    }

    /// Finds the `starts` and the `next` words of a place.
    fn look(
        &mut self,
        place: usize,
        mut can_come: impl FnMut(TerminalId) -> bool,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let Self { scanner, text, starts, next, .. } = self;
        starts.clear();
        next.clear();
        starts.push(if place == 0 { scanner.start_of(text) } else { place });
        let mut done = 0;
        while let Some(&start) = starts.get(done) {
            done += 1;
            let Some(&byte) = text.as_bytes().get(start) else { break };
            let count = scanner.starting_at(Mode::INITIAL, Some(byte)).len();
            budget.spend(1 + count / 4 + next.len())?;
            for position in 0..count {
                let index = scanner.starting_at(Mode::INITIAL, Some(byte))[position];
                let candidate = &mut scanner.candidates[index];
                let terminal = candidate.rule.terminal;
                if !terminal.is_none_or(&mut can_come) {
                    continue;
                }
                let Some(length @ 1..) = candidate.length_at(text, start, budget)? else {
                    continue;
                };
                let end = start + length;
                if let Some(terminal) = terminal {
                    if !next.iter().any(|&(other, span)| other == terminal && span.end() == end) {
                        next.push((terminal, Span::new(start, end)));
                    }
                } else if let Err(position) = starts.binary_search(&end) {
                    starts.insert(position, end);
                }
            }
        }
        Ok(())
    }

    /// Returns how far skipping gets from the last place.
    fn reach(&self) -> usize {
        self.starts.last().copied().unwrap_or(0)
    }

    fn report(&mut self, place: usize) {
        self.places_seen += 1;
        if self.places_seen.is_multiple_of(WORDS_PER_REPORT) {
            (self.progress)(place);
        }
    }
}

impl Lattice for Cuts<'_, '_> {
    fn outlook(
        &mut self,
        place: usize,
        can_come: &mut dyn FnMut(TerminalId) -> bool,
        budget: &mut Budget,
    ) -> Result<Outlook, Stopped> {
        self.report(place);
        self.look(place, can_come, budget)?;
        let steps = self.next.iter().map(|&(terminal, span)| (terminal, span.end())).collect();
        Ok(Outlook { steps, reach: self.reach(), is_at_end: self.reach() == self.text.len() })
    }
}

/// Most texts have only one cut that the parser can follow, and need no lattice.
impl sentences::Lexer for Cuts<'_, '_> {
    fn next(
        &mut self,
        can_come: &mut dyn FnMut(Lookahead) -> bool,
        budget: &mut Budget,
    ) -> Result<Option<Lookahead>, Stopped> {
        let place = self.words.last().map_or(0, |word| word.span.end());
        self.report(place);
        self.look(place, |terminal| can_come(terminal.into()), budget)?;
        let can_end = self.reach() == self.text.len() && can_come(Lookahead::End);
        match (&self.next[..], can_end) {
            ([], true) => return Ok(Some(Lookahead::End)),
            (&[(terminal, span)], false) => {
                self.words.push(Word { span, symbol: Some(Symbol::from(terminal)) });
                return Ok(Some(terminal.into()));
            }
            ([], false) => {
                let stray = self.stray_word(place, budget)?;
                self.words.extend(stray);
            }
            _ => self.has_forked = true,
        }
        Ok(None)
    }

    fn is_contextual(&self) -> bool {
        true
    }
}
