//! The lines of a file, each with the headings that it could have.

use std::ops::Range;

use super::arrow::Arrow;
use super::conventions::Conventions;
use super::headings::{self, Heading, Shape};
use super::tokens::{Token, TokenKind};
use super::words::{Word, is_fraction, is_one_capital, is_whole_number};
use crate::text::{Span, is_space, words_in};

pub(super) struct Lines<'t> {
    pub(super) text: &'t str,
    pub(super) tokens: &'t [Token],
    /// These are the lines that hold more than comments.
    pub(super) all: Vec<Line>,
}

/// A plain heading counts as one line, even where its arrow starts the next.
pub(super) struct Line {
    pub(super) tokens: Range<usize>,
    /// It leaves out the comments at either end.
    pub(super) span: Span,
    pub(super) indent: usize,
    /// This is the one that tree-sitter found, until the conventions have settled which holds.
    pub(super) heading: Option<Heading>,
    /// This one holds only under some convention.
    pub(super) loose_heading: Option<Box<Heading>>,
}

impl Line {
    /// Returns the heading that it has under the most generous conventions.
    pub(super) fn any_heading(&self) -> Option<&Heading> {
        self.loose_heading.as_deref().or(self.heading.as_ref())
    }

    fn starting_at(text: &str, tokens: &[Token], first: usize) -> Self {
        let (mut last, mut heading) = (first, None);
        for (index, token) in (first + 1..).zip(&tokens[first + 1..]) {
            if token.kind == TokenKind::Arrow {
                heading = plain_heading(text, tokens[first], tokens[last], token.span);
            } else if token.starts_line {
                break;
            }
            if !token.kind.is_comment() {
                last = index;
            }
        }
        let span = tokens[first].span.cover(tokens[last].span);
        let indent = indent_before(text, span.start());
        Self { tokens: first..last + 1, span, indent, heading, loose_heading: None }
    }

    /// The arrow may be on the `next` line.
    fn seek_loose_heading(&mut self, text: &str, tokens: &[Token], next: Option<Span>) {
        if self.heading.is_some_and(|it| !it.kind.is_weak())
            || tokens[self.tokens.start].kind == TokenKind::Bar
        {
            return;
        }
        let next = next.filter(|&next| !is_blank_line_in(self.span.gap_to(next).of(text)));
        let found = headings::find(text, next.map_or(self.span, |next| self.span.cover(next)));
        // In `P: S -> a`, tree-sitter has taken the label for a head.
        let is_news = |it: &Heading| {
            self.heading.is_none_or(|plain| it.head.span.start() > plain.arrow.start())
        };
        self.loose_heading =
            found.filter(|it| self.span.contains(it.head.span) && is_news(it)).map(Box::new);
    }
}

impl<'t> Lines<'t> {
    pub(super) fn new(text: &'t str, tokens: &'t [Token]) -> Self {
        let mut all: Vec<Line> = Vec::with_capacity(tokens.len() / 3);
        let mut rest = 0;
        while let Some(comments) = tokens[rest..].iter().position(|it| !it.kind.is_comment()) {
            let line = Line::starting_at(text, tokens, rest + comments);
            rest = line.tokens.end;
            if let Some(above) = all.last_mut() {
                above.seek_loose_heading(text, tokens, Some(line.span));
            }
            all.push(line);
        }
        if let Some(last) = all.last_mut() {
            last.seek_loose_heading(text, tokens, None);
        }
        Self { text, tokens, all }
    }

    /// Takes each loose heading that the conventions allow.
    pub(super) fn settle_headings(&mut self, conventions: &Conventions) {
        for line in &mut self.all {
            let Some(loose) = line.loose_heading.take() else { continue };
            let is_allowed = match loose.shape {
                Shape::Name => true,
                Shape::Spaced => conventions.spaced_names && !loose.may_have_context(self.text),
                Shape::Marked => conventions.any_heads && !loose.may_have_context(self.text),
            };
            if is_allowed && (conventions.labels || loose.label.is_none()) {
                line.heading = Some(*loose);
            }
        }
    }

    /// In a file without arrows, every line that starts with a name is a rule.
    pub(super) fn settle_arrow(&mut self, arrow: Arrow) {
        if arrow == Arrow::None {
            for index in 0..self.all.len() {
                self.all[index].heading = self.heading_without_arrow(&self.all[index]);
            }
        }
    }

    pub(super) fn heading_without_arrow(&self, line: &Line) -> Option<Heading> {
        let words =
            words_in(self.text_of(line)).map(|it| Word::at(it.after(line.span.start()), self.text));
        let is_number = |it: &Word| {
            is_whole_number(it.span.of(self.text)) || is_fraction(it.span.of(self.text))
        };
        let mut words = words.peekable();
        let label = words.next_if(is_number).map(|it| it.span);
        let head = words.next().filter(|it| it.can_be_head(self.text))?;
        let arrow = Span::empty(head.span.end());
        Some(Heading { label, head, arrow, kind: Arrow::None, shape: Shape::Name })
    }

    /// Among rules such as `S -> aSBc`, the `aB` of `aB -> ab` is two symbols, and not a name.
    pub(super) fn reject_heads_with_context(&mut self) {
        let (text, tokens) = (self.text, self.tokens);
        let head_of = |line: &Line| line.heading.map(|it| it.head.span.of(text));
        let is_mixed =
            |head: &str| head.starts_with(char::is_lowercase) && head.contains(char::is_uppercase);
        let is_one_word = |line: &Line| {
            !tokens[line.tokens.clone()]
                .windows(2)
                .any(|pair| pair.iter().all(|it| it.kind == TokenKind::Name))
        };
        let mut heads = self.all.iter().filter_map(head_of);
        if heads.clone().next().is_some_and(is_one_capital)
            && heads.clone().all(|head| head.len() <= 3)
            && heads.any(is_mixed)
            && self.all.iter().all(is_one_word)
        {
            for line in self.all.iter_mut().filter(|line| !head_of(line).is_none_or(is_one_capital))
            {
                line.heading = None;
            }
        }
    }

    pub(super) fn text_of(&self, line: &Line) -> &'t str {
        line.span.of(self.text)
    }

    /// Returns the tokens that are no comments.
    pub(super) fn code_of(
        &self,
        line: &Line,
    ) -> impl DoubleEndedIterator<Item = Token> + Clone + use<'t> {
        self.tokens[line.tokens.clone()].iter().copied().filter(|it| !it.kind.is_comment())
    }

    pub(super) fn last_text_of(&self, line: &Line) -> &'t str {
        self.tokens[line.tokens.end - 1].span.of(self.text)
    }

    pub(super) fn quotes_anything(&self) -> bool {
        self.tokens.iter().any(|it| it.kind == TokenKind::Quoted)
    }
}

/// Whether `text` holds a whole line with nothing on it.
pub(super) fn is_blank_line_in(text: &str) -> bool {
    let line_end = if text.contains('\n') { '\n' } else { '\r' };
    let mut lines = text.split(line_end);
    lines.next();
    lines.next_back();
    lines.any(|line| line.chars().all(is_space))
}

/// Whether the line is like `[section]`, as in a settings file.
pub(super) fn starts_section(line: &str) -> bool {
    line.starts_with('[') && line.contains(']')
}

fn plain_heading(text: &str, first: Token, head: Token, arrow: Span) -> Option<Heading> {
    let kind = Arrow::spelled(arrow.of(text)).filter(|_| Word::from(head).can_be_head(text))?;
    let label = (first != head).then_some(first.span);
    Some(Heading { label, head: head.into(), arrow, kind, shape: Shape::Name })
}

fn indent_before(text: &str, offset: usize) -> usize {
    let is_line_end = |&byte: &u8| byte == b'\n' || byte == b'\r';
    let line_start = text.as_bytes()[..offset].iter().rposition(is_line_end).map_or(0, |it| it + 1);
    let margin = text[line_start..offset].chars().filter(|&c| c != '\u{feff}');
    margin.take_while(|&c| is_space(c)).count()
}
