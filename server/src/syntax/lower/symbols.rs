//! Gives ids to symbols, working out each distinct word only once.

use std::ops::Range;

use cfg_theory::{GrammarBuilder, Id, IdVec, NonterminalId, Origin, Symbol, TerminalId};

use super::File;
use crate::syntax::bodies::{Piece, span_of};
use crate::syntax::meaning::{self, Meaning};
use crate::syntax::words::name_of;
use crate::syntax::{Habits, Notation, SourceMap, TokenKind, ebnf};
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Element {
    Symbol(Symbol),
    Empty,
    Operator(char),
}

pub(super) struct Symbols<'a> {
    pub(super) builder: GrammarBuilder,
    file: File<'a>,
    habits: &'a Habits,
    /// For each word that has been read, its part of `elements`.
    readings: Vec<Option<Range<usize>>>,
    /// The spans count from the start of the word.
    elements: Vec<(Span, Element)>,
    terminals: IdVec<TerminalId, Span>,
    nonterminals: IdVec<NonterminalId, Span>,
}

impl Element {
    pub(super) fn symbol(self) -> Option<Symbol> {
        match self {
            Self::Symbol(symbol) => Some(symbol),
            Self::Empty | Self::Operator(_) => None,
        }
    }
}

impl<'a> Symbols<'a> {
    pub(super) fn new(file: File<'a>, habits: &'a Habits) -> Self {
        Self {
            builder: GrammarBuilder::with_capacity(
                file.names.heads.len(),
                file.outline.rules.len(),
            ),
            file,
            habits,
            readings: vec![None; file.bodies.words.len()],
            elements: Vec::with_capacity(file.bodies.words.len()),
            terminals: IdVec::default(),
            nonterminals: IdVec::default(),
        }
    }

    /// The head of each rule.
    pub(super) fn heads(&mut self) -> Vec<NonterminalId> {
        let File { text, outline, .. } = self.file;
        let mut previous = ("", NonterminalId::new(0));
        let heads = outline.rules.iter().map(|rule| {
            let written = rule.head.span.of(text);
            if written != previous.0 {
                previous = (written, self.nonterminal(&name_of(rule.head, text), rule.head.span));
            }
            previous.1
        });
        heads.collect()
    }

    /// Appends what the pieces of one alternative stand for.
    pub(super) fn read(&mut self, pieces: &[Piece], elements: &mut Vec<(Span, Element)>) {
        if self.habits.notation != Notation::Ebnf {
            return self.read_sequence(pieces, true, elements);
        }
        // A word for empty may be all of an alternative inside brackets, too.
        let text = self.file.text;
        let is_border =
            |it: &Piece| it.kind == TokenKind::Bar || ebnf::depth_change(it.span.of(text)) != 0;
        let mut starts_alternative = true;
        for stretch in pieces.split_inclusive(is_border) {
            let inside = stretch.len() - usize::from(stretch.last().is_some_and(is_border));
            let (sequence, border) = stretch.split_at(inside);
            let change = border.first().map_or(0, |it| ebnf::depth_change(it.span.of(text)));
            self.read_sequence(sequence, starts_alternative && change <= 0, elements);
            self.read_sequence(border, false, elements);
            starts_alternative = change >= 0;
        }
    }

    pub(super) fn terminal(&mut self, name: &str, span: Span) -> TerminalId {
        let terminal = self.builder.terminal(name);
        if terminal.index() == self.terminals.len() {
            self.terminals.push(span);
        }
        terminal
    }

    pub(super) fn nonterminal(&mut self, name: &str, span: Span) -> NonterminalId {
        self.nonterminal_from(name, Origin::Written, span)
    }

    pub(super) fn nonterminal_from(
        &mut self,
        name: &str,
        origin: Origin,
        span: Span,
    ) -> NonterminalId {
        let nonterminal = self.builder.nonterminal(name, origin);
        if nonterminal.index() == self.nonterminals.len() {
            self.nonterminals.push(span);
        }
        nonterminal
    }

    /// As the file first writes it.
    pub(super) fn spelling(&self, symbol: Symbol, is_helper: bool) -> &str {
        match symbol {
            _ if is_helper => self.builder.name(symbol),
            Symbol::Terminal(terminal) => self.terminals[terminal].of(self.file.text),
            Symbol::Nonterminal(nonterminal) => self.nonterminals[nonterminal].of(self.file.text),
        }
    }

    pub(super) fn finish(self, map: SourceMap) -> (GrammarBuilder, SourceMap) {
        (
            self.builder,
            SourceMap { terminals: self.terminals, nonterminals: self.nonterminals, ..map },
        )
    }

    fn read_sequence(
        &mut self,
        pieces: &[Piece],
        is_whole_alternative: bool,
        elements: &mut Vec<(Span, Element)>,
    ) {
        let Some(span) = span_of(pieces) else { return };
        let written = span.of(self.file.text);
        let is_empty = || {
            self.file.names.spells_empty(written) || (written == "e" && self.habits.lone_e_is_empty)
        };
        if is_whole_alternative && is_empty() {
            return elements.push((span, Element::Empty));
        }
        for &piece in pieces {
            let reading =
                self.readings[piece.word as usize].clone().unwrap_or_else(|| self.read_word(piece));
            elements.extend(
                self.elements[reading]
                    .iter()
                    .map(|&(span, it)| (span.after(piece.span.start()), it)),
            );
        }
    }

    fn read_word(&mut self, piece: Piece) -> Range<usize> {
        let start = self.elements.len();
        for (span, meaning) in
            meaning::of(piece.kind, piece.span.of(self.file.text), self.habits, self.file.names)
        {
            let in_file = span.after(piece.span.start());
            let element = match meaning {
                Meaning::Terminal(name) => Element::Symbol(self.terminal(&name, in_file).into()),
                Meaning::Nonterminal(name) => {
                    Element::Symbol(self.nonterminal(&name, in_file).into())
                }
                Meaning::Empty => Element::Empty,
                Meaning::Operator(operator) => Element::Operator(operator),
            };
            self.elements.push((span, element));
        }
        self.readings[piece.word as usize].insert(start..self.elements.len()).clone()
    }
}
