//! Turns indentation into tokens, as Lark's indenter for Python does.

use std::collections::VecDeque;

use cfg_base::text::Span;
use cfg_theory::{Symbol, TerminalId};
use rustc_hash::FxHashMap;

use super::Word;
use crate::lexer::{Layout, Lexer};

/// Stands between the lexer and the parser, for one text.
pub(super) struct Indenter {
    layouts: FxHashMap<TerminalId, Layout>,
    indent: TerminalId,
    dedent: TerminalId,
    /// The indentation of each open block, from the outermost.
    blocks: Vec<usize>,
    open_brackets: usize,
    /// What the parser gets next.
    pub(super) ready: VecDeque<Word>,
    /// A line is indented less than its block, and like none of the blocks round that.
    pub(super) is_misaligned: bool,
}

const TAB_WIDTH: usize = 8;

impl Indenter {
    /// Returns `None` unless the lexer has one.
    pub(super) fn new(lexer: &Lexer) -> Option<Self> {
        let rules = lexer.rules.iter();
        let layouts: FxHashMap<_, _> =
            rules.filter_map(|rule| rule.terminal.zip(rule.command.layout)).collect();
        let terminal_for = |wanted| Some(*layouts.iter().find(|entry| *entry.1 == wanted)?.0);
        Some(Self {
            indent: terminal_for(Layout::Indent)?,
            dedent: terminal_for(Layout::Dedent)?,
            layouts,
            blocks: Vec::new(),
            open_brackets: 0,
            ready: VecDeque::new(),
            is_misaligned: false,
        })
    }

    /// Takes the next word that the lexer has read, or `None` at the end of the text.
    pub(super) fn feed(&mut self, word: Option<Word>, text: &str) {
        let Some(word) = word else { return self.close_blocks(0, text.len()) };
        let terminal = word.symbol.and_then(Symbol::terminal);
        match terminal.and_then(|terminal| self.layouts.get(&terminal)) {
            Some(Layout::Open) => self.open_brackets += 1,
            Some(Layout::Close) => self.open_brackets = self.open_brackets.saturating_sub(1),
            Some(Layout::LineEnd) if self.open_brackets > 0 => return,
            Some(Layout::LineEnd) => {
                self.ready.push_back(word);
                return self.start_line(word.span, text);
            }
            _ => {}
        }
        self.ready.push_back(word);
    }

    /// Closes the blocks that are indented more than `width`.
    fn close_blocks(&mut self, width: usize, offset: usize) {
        while self.blocks.pop_if(|block| *block > width).is_some() {
            self.ready
                .push_back(Word { span: Span::empty(offset), symbol: Some(self.dedent.into()) });
        }
    }

    /// The token for a line end also holds the indentation of the next line.
    fn start_line(&mut self, line_end: Span, text: &str) {
        let Some((_, margin)) = line_end.of(text).rsplit_once('\n') else { return };
        let width = margin.matches(' ').count() + TAB_WIDTH * margin.matches('\t').count();
        let offset = line_end.end();
        if width > self.width() {
            self.blocks.push(width);
            self.ready
                .push_back(Word { span: Span::empty(offset), symbol: Some(self.indent.into()) });
        }
        self.close_blocks(width, offset);
        if width != self.width() {
            self.is_misaligned = true;
            let length = text[offset..].chars().next().map_or(0, char::len_utf8);
            self.ready.push_back(Word { span: Span::at(offset, length), symbol: None });
        }
    }

    fn width(&self) -> usize {
        self.blocks.last().copied().unwrap_or(0)
    }
}
