//! What the sections share, and how they keep within their room.
//!
//! Every list passes through [`Context::fit`]. It stops once the list has filled its room, and
//! names the command that prints the rest, so that no grammar makes a page slow or huge.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};

use cfg_theory::analysis::Analysis;
use cfg_theory::classes::Classes;
use cfg_theory::{Grammar, NonterminalId, Production};

use super::model::{Block, Row, Table, Weigh};
use super::sections::LrParser;
use super::{Format, Request, Topic};
use crate::features::Snapshot;
use crate::features::classes::classify;
use crate::syntax::Source;

/// For one list, in about bytes of HTML.
const ROOM: usize = 200_000;
/// Nobody reads a grammar this large in one page, so its lists are only a sample.
const MANY_PRODUCTIONS: usize = 1000;
const SAMPLE_ROOM: usize = 40_000;
const SECTION_ROOM: usize = 50_000_000;
/// So much work takes up as much room as one byte does.
const STEPS_PER_BYTE: usize = 25;

pub(super) struct Context<'s> {
    pub(super) snapshot: &'s Snapshot,
    pub(super) source: &'s Source,
    pub(super) grammar: &'s Grammar,
    pub(super) analysis: &'s Analysis,
    pub(super) request: Request<'s>,
    pub(super) parser: OnceCell<Option<LrParser<'s>>>,
    classes: OnceCell<Classes>,
    topic: Cell<Topic>,
    /// Since the last list: whether something was cut short, and the steps that were spent.
    was_cut: Cell<bool>,
    steps: Cell<usize>,
}

impl<'s> Context<'s> {
    pub(super) fn new(snapshot: &'s Snapshot, request: Request<'s>) -> Self {
        Self {
            snapshot,
            source: &snapshot.source,
            grammar: snapshot.grammar(),
            analysis: &snapshot.analysis,
            request,
            parser: OnceCell::new(),
            classes: OnceCell::new(),
            topic: Cell::new(Topic::Summary),
            was_cut: Cell::new(false),
            steps: Cell::new(0),
        }
    }

    pub(super) fn write(&self, topic: Topic) -> Vec<Block> {
        self.topic.set(topic);
        let mut blocks = topic.write(self);
        if self.request.skip > 0 {
            let note =
                format!("Each list starts at its entry {}.", self.request.skip.saturating_add(1));
            blocks.insert(0, Block::paragraph(note));
        }
        blocks.extend(self.note_of_cuts());
        blocks
    }

    pub(super) fn classes(&self) -> &Classes {
        self.classes.get_or_init(|| classify(self.snapshot))
    }

    /// Whether one section was asked for, in full.
    pub(super) fn is_in_full(&self) -> bool {
        self.request.section.is_some()
    }

    pub(super) fn is_large(&self) -> bool {
        self.grammar.productions().len() >= MANY_PRODUCTIONS
    }

    /// The nonterminals that the request is about.
    pub(super) fn nonterminals(&self) -> Vec<NonterminalId> {
        self.request
            .nonterminal
            .map_or_else(|| self.grammar.nonterminals().collect(), |it| vec![it])
    }

    /// The productions that the request is about.
    pub(super) fn productions(&self) -> Vec<Production<'s>> {
        match self.request.nonterminal {
            Some(head) => self.grammar.alternatives(head).collect(),
            None => self.grammar.productions().collect(),
        }
    }

    /// How many of `total` things within one entry to show, where a page has room for `most`.
    pub(super) fn shown(&self, total: usize, most: usize) -> usize {
        if self.is_in_full() || total <= most {
            return total;
        }
        self.was_cut.set(true);
        most
    }

    /// Counts work against the room of the current list.
    pub(super) fn charge(&self, steps: usize) {
        self.steps.set(self.steps.get().saturating_add(steps));
    }

    /// Makes entries until the room is full. The note says which `things` are left out.
    pub(super) fn fit<I: Iterator, T: Weigh>(
        &self,
        things: &str,
        items: impl IntoIterator<IntoIter = I>,
        make: impl FnMut(I::Item) -> T,
    ) -> (Vec<T>, Option<Block>) {
        self.fit_shares(1, things, items, make)
    }

    /// For a list that deserves the room of several on a page.
    pub(super) fn fit_shares<I: Iterator, T: Weigh>(
        &self,
        shares: usize,
        things: &str,
        items: impl IntoIterator<IntoIter = I>,
        mut make: impl FnMut(I::Item) -> T,
    ) -> (Vec<T>, Option<Block>) {
        let share = if self.is_large() { SAMPLE_ROOM } else { ROOM };
        let room = if self.is_in_full() { SECTION_ROOM } else { shares * share };
        let mut items = items.into_iter().skip(self.request.skip).peekable();
        let (mut entries, mut used) = (Vec::new(), 0);
        while let Some(entry) = items.next_if(|_| used < room).map(&mut make) {
            used += entry.weight() + self.steps.take() / STEPS_PER_BYTE;
            entries.push(entry);
        }
        if items.peek().is_none() {
            return (entries, self.note_of_cuts());
        }
        self.was_cut.set(false);
        let what = match items.size_hint() {
            (left, Some(most)) if left == most => {
                format!("{left} of the {} {things}", self.request.skip + entries.len() + left)
            }
            _ => format!("the rest of the {things}"),
        };
        let skip = if self.is_in_full() { self.request.skip + entries.len() } else { 0 };
        (entries, Some(Block::Omission { what, command: self.section_command(skip) }))
    }

    /// `table` with a row for each item that fits, and a note on those that do not.
    pub(super) fn fill<I: Iterator>(
        &self,
        table: Table,
        things: &str,
        items: impl IntoIterator<IntoIter = I>,
        make: impl FnMut(I::Item) -> Row,
    ) -> Vec<Block> {
        let (rows, note) = self.fit(things, items, make);
        let table = (!rows.is_empty()).then_some(Block::Table(Table { rows, ..table }));
        table.into_iter().chain(note).collect()
    }

    /// Says that the current section, asked for alone, has `what`.
    pub(super) fn omission(&self, what: impl Into<String>) -> Block {
        Block::Omission { what: what.into(), command: self.section_command(0) }
    }

    /// `cfg-lsp NAME FILE ARGUMENTS`, ready to paste into a shell.
    pub(super) fn command(&self, name: &str, arguments: &[&str]) -> String {
        let path = self.request.path;
        let guard = if path.starts_with('-') && path != "-" { "./" } else { "" };
        let path = format!("{guard}{path}");
        let words = ["cfg-lsp", name, &path].into_iter().chain(arguments.iter().copied());
        words.map(quoted).collect::<Vec<_>>().join(" ")
    }

    fn note_of_cuts(&self) -> Option<Block> {
        self.was_cut.take().then(|| self.omission("the parts cut short with “…”"))
    }

    fn section_command(&self, skip: usize) -> String {
        let (topic, Request { sentence, nonterminal, format, .. }) =
            (self.topic.get(), self.request);
        let options = [
            nonterminal.map(|it| format!("--symbol={}", self.grammar.name(it))),
            sentence.filter(|_| topic == Topic::Sentences).map(|it| format!("--sentence={it}")),
            (skip > 0).then(|| format!("--skip={skip}")),
        ];
        let mut arguments = vec!["--section", topic.name()];
        arguments.extend(options.iter().flatten().map(String::as_str));
        // Markdown reads well in a terminal, but has the lesser pictures.
        let page = format!("{}.html", topic.name());
        arguments.extend(match (format, topic) {
            (Format::Html, Topic::Diagrams | Topic::Finite) => ["-o", &page],
            _ => ["--format", "markdown"],
        });
        self.command("report", &arguments)
    }
}

fn quoted(word: &str) -> Cow<'_, str> {
    let is_plain = |c: char| c.is_alphanumeric() || "-_./=:".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.into();
    }
    format!("'{}'", super::text::one_line(word).replace('\'', r"'\''")).into()
}
