//! Lines and columns. LF, CRLF and CR each end a line.

use std::ops::Range;

use super::{Difference, Span};

/// Where each line of a text starts.
#[derive(Debug, PartialEq)]
pub struct Lines {
    starts: Vec<usize>,
}

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unit {
    Byte,
    #[default]
    Utf16,
    Character,
}

/// Turns offsets into lines and columns. It counts on from its last answer, so that many places on
/// one long line take linear time.
pub struct Locator<'s> {
    text: &'s str,
    lines: &'s Lines,
    unit: Unit,
    offset: usize,
    line: usize,
    column: usize,
}

impl Lines {
    pub fn new(text: &str) -> Self {
        Self { starts: std::iter::once(0).chain(starts_after(text, 0..text.len())).collect() }
    }

    /// Gives the lines of `text`, which has this difference from the text of these lines.
    pub fn edited(&self, text: &str, difference: Difference) -> Self {
        // The byte before the change may be a CR that gains or loses its LF.
        let from = difference.new.start().saturating_sub(1);
        let mut starts = Vec::with_capacity(self.starts.len() + 1);
        starts.extend_from_slice(&self.starts[..=self.index_at(from)]);
        starts.extend(starts_after(text, from..difference.new.end()));
        let later = &self.starts[self.index_at(difference.old.end()) + 1..];
        starts.extend(later.iter().map(|it| it.wrapping_add_signed(difference.shift())));
        Self { starts }
    }

    /// Returns the number of the line, from 0.
    pub fn index_at(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset) - 1
    }

    /// Returns where a line starts, or `None` past the last one.
    pub fn start(&self, index: usize) -> Option<usize> {
        self.starts.get(index).copied()
    }

    /// Returns a line without its line end, or the end of the text past the last line.
    pub fn span(&self, text: &str, index: usize) -> Span {
        let start_of = |index| self.start(index).unwrap_or(text.len());
        let line = &text[start_of(index)..start_of(index + 1)];
        Span::at(start_of(index), line.trim_end_matches(['\n', '\r']).len())
    }
}

impl Unit {
    pub fn length_of(self, text: &str) -> usize {
        match self {
            Self::Utf16 if !text.is_ascii() => text.encode_utf16().count(),
            Self::Byte | Self::Utf16 => text.len(),
            Self::Character => text.chars().count(),
        }
    }
}

impl<'s> Locator<'s> {
    pub fn new(text: &'s str, lines: &'s Lines, unit: Unit) -> Self {
        Self { text, lines, unit, offset: 0, line: 0, column: 0 }
    }

    /// Returns the line and the column, both from 0.
    pub fn locate(&mut self, offset: usize) -> (usize, usize) {
        let Self { text, lines, unit, .. } = *self;
        let line = lines.index_at(offset);
        if line != self.line {
            (self.offset, self.line, self.column) = (lines.starts[line], line, 0);
        }
        self.column += unit.length_of(Span::new(self.offset, offset).of(text));
        self.column -= unit.length_of(Span::new(offset, self.offset).of(text));
        self.offset = offset;
        (self.line, self.column)
    }
}

/// Finds the start of the line after each line end in `range`.
fn starts_after(text: &str, range: Range<usize>) -> impl Iterator<Item = usize> {
    let (bytes, start) = (text.as_bytes(), range.start);
    let ends = memchr::memchr2_iter(b'\n', b'\r', &bytes[range]).map(move |at| start + at);
    ends.filter(|&at| !bytes[at..].starts_with(b"\r\n")).map(|at| at + 1)
}

/// Tells where `offset` is as people count: from 1, and in characters.
pub fn line_and_column(text: &str, offset: usize) -> (usize, usize) {
    let lines = Lines::new(&text[..offset]);
    let index = lines.index_at(offset);
    (index + 1, text[lines.start(index).unwrap_or(0)..offset].chars().count() + 1)
}
