//! The lines of a file, each with the headings that it could have.

use std::ops::Range;

use cfg_base::text::{Span, is_space, words_in};

use super::arrow::Arrow;
use super::conventions::Conventions;
use super::headings::{self, Heading, Shape};
use super::tokens::{Change, Token, TokenKind, any_is_quoted, line_start, moved_indices};
use super::words::{Word, is_fraction, is_one_capital, is_whole_number};

pub(super) struct Lines<'t> {
    pub(super) text: &'t str,
    pub(super) tokens: &'t [Token],
    /// These are the lines that hold more than comments.
    pub(super) all: Vec<Line>,
    are_as_found: bool,
}

/// A plain heading counts as one line, even where its arrow starts the next.
#[derive(Debug)]
pub(super) struct Line {
    pub(super) tokens: Range<usize>,
    /// It leaves out the comments at either end.
    pub(super) span: Span,
    pub(super) indent: usize,
    /// It has punctuation or a cluster, without which it needs no closer look.
    pub(super) has_marks: bool,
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
        let has_marks = tokens[first..=last].iter().any(|it| it.kind.may_hold_marks());
        Self { tokens: first..last + 1, span, indent, has_marks, heading, loose_heading: None }
    }

    /// A line that is as it was found has no loose heading.
    fn moved(&self, bytes: isize, tokens: isize) -> Self {
        let heading = self.heading.map(|it| Heading {
            label: it.label.map(|label| label.moved(bytes)),
            head: it.head.moved(bytes),
            arrow: it.arrow.moved(bytes),
            ..it
        });
        let (tokens, span) = (moved_indices(&self.tokens, tokens), self.span.moved(bytes));
        Self { tokens, span, heading, loose_heading: None, ..*self }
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
    /// Takes over the `earlier` lines that stand clear of the change.
    pub(super) fn new(
        text: &'t str,
        tokens: &'t [Token],
        earlier: Option<(&[Line], &Change)>,
    ) -> Self {
        let mut all = Vec::with_capacity(earlier.map_or(tokens.len() / 3, |it| it.0.len() + 16));
        if let Some((old, change)) = earlier {
            // The last of these may go on into the change, and the one above it looks ahead.
            let before = old.partition_point(|it| it.tokens.end <= change.old_tokens.start);
            all.extend(old[..before.saturating_sub(2)].iter().map(|it| it.moved(0, 0)));
        }
        let (kept, mut rest) = (all.len(), all.last().map_or(0, |it: &Line| it.tokens.end));
        let mut found = kept;
        while let Some(comments) = tokens[rest..].iter().position(|it| !it.kind.is_comment()) {
            let first = rest + comments;
            all.push(Line::starting_at(text, tokens, first));
            (rest, found) = (all[found].tokens.end, found + 1);
            if let Some(later) = earlier.and_then(|(old, change)| lines_after(first, old, change)) {
                all.extend(later);
                break;
            }
        }
        for index in kept..found {
            let next = all.get(index + 1).map(|it| it.span);
            all[index].seek_loose_heading(text, tokens, next);
        }
        Self { text, tokens, all, are_as_found: true }
    }

    /// Gives them to the next version, unless a convention has had a say in them.
    pub(super) fn into_reusable(self) -> Vec<Line> {
        if self.are_as_found { self.all } else { Vec::new() }
    }

    /// Takes each loose heading that the conventions allow.
    pub(super) fn settle_headings(&mut self, conventions: &Conventions) {
        for line in &mut self.all {
            let Some(loose) = line.loose_heading.take() else { continue };
            self.are_as_found = false;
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
            self.are_as_found = false;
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

    /// Leaves only the headings whose head is one capital.
    pub(super) fn reject_longer_heads(&mut self) {
        let text = self.text;
        self.are_as_found = false;
        for line in &mut self.all {
            line.heading.take_if(|heading| !is_one_capital(heading.head.span.of(text)));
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
        any_is_quoted(self.tokens)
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

/// Lists the lines after the one that starts at the token `first`, if that is past the change and
/// started a line before it too.
fn lines_after(first: usize, old: &[Line], change: &Change) -> Option<impl Iterator<Item = Line>> {
    let old_first = first.checked_sub(change.new_tokens.end)? + change.old_tokens.end;
    let index = old.binary_search_by_key(&old_first, |it| it.tokens.start).ok()?;
    let (bytes, tokens) = (change.text.shift(), change.token_shift());
    Some(old[index + 1..].iter().map(move |it| it.moved(bytes, tokens)))
}

fn plain_heading(text: &str, first: Token, head: Token, arrow: Span) -> Option<Heading> {
    let kind = Arrow::spelled(arrow.of(text)).filter(|_| Word::from(head).can_be_head(text))?;
    let label = (first != head).then_some(first.span);
    Some(Heading { label, head: head.into(), arrow, kind, shape: Shape::Name })
}

fn indent_before(text: &str, offset: usize) -> usize {
    let margin = text[line_start(text, offset)..offset].chars().filter(|&c| c != '\u{feff}');
    margin.take_while(|&c| is_space(c)).count()
}

#[cfg(test)]
mod tests {
    use cfg_base::text::Difference;

    use super::*;
    use crate::formats::cfg::tokens::{Parse, Switches};
    use crate::testing::random_edit;

    #[test]
    fn the_lines_after_an_edit_equal_fresh_ones() {
        let (mut rng, mut reused) = (fastrand::Rng::with_seed(1), 0);
        let text = "A -> a # c\n  | b\n\n B\n-> c, d\n/* c */ (1) C -> e\nf\n".repeat(3);
        let old = Parse::new(&text, Switches::USUAL, None).unwrap();
        let earlier = Lines::new(&text, &old.tokens, None).all;
        assert!(earlier.iter().all(|it| it.loose_heading.is_none()));
        for _ in 0..2000 {
            let edited = random_edit(&mut rng, &text);
            let difference = Difference::between(&text, &edited);
            let new =
                Parse::new(&edited, Switches::USUAL, Some((&old, &text, difference))).unwrap();
            let change = new.change.as_ref().unwrap();
            let [after, fresh] = [Some((&earlier[..], change)), None]
                .map(|earlier| format!("{:?}", Lines::new(&edited, &new.tokens, earlier).all));
            assert_eq!(after, fresh, "{edited:?}");
            reused += usize::from(change.old_tokens.len() * 2 < old.tokens.len());
        }
        assert!(reused > 1000, "{reused}");
    }
}
