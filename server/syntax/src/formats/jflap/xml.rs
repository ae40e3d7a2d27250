//! Reads XML within limits, and finds its text in the file.

use cfg_base::limits::{MAX_ATTRIBUTES, MAX_NESTING};
use cfg_base::present::text;
use cfg_base::text::Span;
use roxmltree::{Document, Error, Node, TextPos};

use crate::formats::fault::Fault;
use crate::problem::ReadFailure;

/// An element that holds only text.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    pub(super) text: &'a str,
    /// This covers the text, or else the empty element.
    pub(super) span: Span,
    written: &'a str,
}

/// A document type is refused, and so there are no entities but XML's own five.
pub(super) fn parse(text: &str) -> Result<Document<'_>, Fault> {
    check_limits(text)?;
    Document::parse(text).map_err(|error| {
        let offset = match error {
            Error::DtdDetected => text.find("<!DOCTYPE").unwrap_or(0),
            Error::UnclosedRootNode | Error::UnexpectedEndOfStream => text.trim_end().len(),
            _ => offset_of(text, error.pos()),
        };
        let span = Span::at(offset, text[offset..].chars().next().map_or(0, char::len_utf8));
        match error {
            Error::DtdDetected => Fault::syntax(
                span,
                "a document type is not read, since its entities could expand without bound",
            ),
            _ => Fault::syntax(
                span,
                text!("this is not well-formed XML: {error}", error = error.to_string()),
            ),
        }
    })
}

pub(super) fn span_of(node: Node<'_, '_>) -> Span {
    Span::new(node.range().start, node.range().end)
}

/// Covers an element's `<` and name.
pub(super) fn name_span(element: Node<'_, '_>) -> Span {
    let written = span_of(element).of(element.document().input_text());
    let length = written.find(|c: char| c.is_whitespace() || "/>".contains(c));
    Span::at(element.range().start, length.unwrap_or(written.len()))
}

pub(super) fn children<'a, 't>(
    parent: Node<'a, 't>,
    name: &'static str,
) -> impl Iterator<Item = Node<'a, 't>> {
    parent.children().filter(move |it| it.has_tag_name(name))
}

impl<'a> Field<'a> {
    pub(super) fn of(parent: Node<'a, '_>, name: &'static str) -> Option<Self> {
        let element = children(parent, name).next()?;
        let inside = element.children().find(|it| it.is_text());
        let span = span_of(inside.unwrap_or(element));
        let text = inside.and_then(|it| it.text()).unwrap_or_default();
        Some(Self { text, span, written: span.of(parent.document().input_text()) })
    }

    /// Each comes with its own span, such as that of `&lt;`. In a CDATA section, all have the field's.
    pub(super) fn characters(self) -> Vec<(char, Span)> {
        let (mut found, mut at) = (Vec::new(), 0);
        for character in self.text.chars() {
            let rest = &self.written[at..];
            let length = match rest.starts_with('&') {
                true => rest.find(';').map(|it| it + 1),
                false => rest.starts_with(character).then_some(character.len_utf8()),
            };
            let Some(length) = length else {
                return self.text.chars().map(|it| (it, self.span)).collect();
            };
            found.push((character, Span::at(self.span.start() + at, length)));
            at += length;
        }
        found
    }
}

/// The parser descends recursively and compares all attributes of a tag in pairs, so this runs first.
fn check_limits(text: &str) -> Result<(), Fault> {
    let (mut at, mut depth) = (0, 0usize);
    while let Some(gap) = text[at..].find('<') {
        let (start, rest) = (at + gap, &text[at + gap..]);
        let marks = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>"), ("</", ">")];
        if let Some((opening, closing)) = marks.into_iter().find(|it| rest.starts_with(it.0)) {
            let Some(inside) = rest[opening.len()..].find(closing) else { break };
            depth = depth.saturating_sub(usize::from(opening == "</"));
            at = start + opening.len() + inside + closing.len();
            continue;
        }
        let (tag, attributes) = start_tag(rest);
        let span = Span::at(start, tag.len());
        depth += usize::from(!tag.ends_with("/>") && !tag.starts_with("<!"));
        if depth > MAX_NESTING {
            return Err(Fault::Limit(ReadFailure::TooDeep(span)));
        }
        if attributes > MAX_ATTRIBUTES {
            let message = text!(
                "this tag has more attributes than the limit of {limit}",
                limit = MAX_ATTRIBUTES
            );
            return Err(Fault::syntax(Span::at(start, 1), message));
        }
        at = span.end();
    }
    Ok(())
}

/// Returns the tag that `text` starts with, and the number of its attributes.
fn start_tag(text: &str) -> (&str, usize) {
    let (mut quote, mut attributes) = (None, 0);
    for (at, byte) in text.bytes().enumerate() {
        match (quote, byte) {
            (None, b'>') => return (&text[..=at], attributes),
            (None, b'"' | b'\'') => (quote, attributes) = (Some(byte), attributes + 1),
            (Some(opening), _) if byte == opening => quote = None,
            _ => {}
        }
    }
    (text, attributes)
}

fn offset_of(text: &str, position: TextPos) -> usize {
    let lines = text.split_inclusive('\n').take((position.row as usize).saturating_sub(1));
    let line_start: usize = lines.map(str::len).sum();
    let before = text[line_start..].chars().take((position.col as usize).saturating_sub(1));
    line_start + before.map(char::len_utf8).sum::<usize>()
}
