//! The tokens of a format that has a lexer of its own, for a parser that descends recursively.

use cfg_base::limits::MAX_NESTING;
use cfg_base::present::{Text, shortened, text};
use cfg_base::text::{Span, is_space};
use logos::Logos;

use super::fault::Fault;
use crate::ast::{Attachment, AttachmentKind, Owner};
use crate::lexer::characters::is_visible;
use crate::problem::ReadFailure;

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<K> {
    /// Text that is no token of the format has none.
    pub(super) kind: Option<K>,
    pub(super) span: Span,
}

pub(super) struct Cursor<'a, K> {
    text: &'a str,
    rest: &'a [Token<K>],
    /// This is the token that was passed last.
    pub(super) previous: Span,
    /// The actions, labels and their like that were passed.
    pub(super) attachments: Vec<Attachment>,
    depth: usize,
}

pub(super) fn tokenize<'t, K: Logos<'t, Source = str, Extras: Default>>(
    text: &'t str,
) -> Vec<Token<K>> {
    let tokens = K::lexer(text).spanned();
    tokens
        .map(|(kind, range)| Token { kind: kind.ok(), span: Span::new(range.start, range.end) })
        .collect()
}

impl<K: PartialEq> Token<K> {
    pub(super) fn is(&self, kind: K) -> bool {
        self.kind == Some(kind)
    }
}

impl<'a, K: Copy + PartialEq> Cursor<'a, K> {
    /// `before` is what precedes the tokens, which an error points at if there are none.
    pub(super) fn new(text: &'a str, before: Span, tokens: &'a [Token<K>]) -> Self {
        Self { text, rest: tokens, previous: before, attachments: Vec::new(), depth: 0 }
    }

    /// Records the text from the token `first` to the one that was passed last as an attachment.
    pub(super) fn attach(&mut self, first: Span, kind: AttachmentKind, owner: Owner) {
        self.attachments.push(Attachment { span: first.cover(self.previous), kind, owner });
    }

    /// Returns a cursor at the same token, to read what follows a second time.
    pub(super) fn fork(&self) -> Self {
        Self { attachments: Vec::new(), ..*self }
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.rest.is_empty()
    }

    pub(super) fn peek(&self) -> Option<K> {
        self.rest.first()?.kind
    }

    pub(super) fn peek_second(&self) -> Option<K> {
        self.rest.get(1)?.kind
    }

    /// Passes the next token if it is spelled so.
    pub(super) fn eat_word(&mut self, word: &str) -> Option<Span> {
        self.eat(self.rest.first().filter(|it| it.span.of(self.text) == word)?.kind?)
    }

    /// Passes the next token if it is of this kind.
    pub(super) fn eat(&mut self, kind: K) -> Option<Span> {
        self.previous = self.rest.first().filter(|it| it.is(kind))?.span;
        self.rest = &self.rest[1..];
        Some(self.previous)
    }

    /// `what` tells what should stand here, as in "`)`" or "a name".
    pub(super) fn expect(&mut self, kind: K, what: Text) -> Result<Span, Fault> {
        self.eat(kind).ok_or_else(|| self.unexpected(what))
    }

    pub(super) fn unexpected(&self, what: Text) -> Fault {
        match self.rest.first() {
            None => Fault::syntax(self.previous, text!("expected {what} after this", what)),
            Some(token) => {
                let found = describe(token.span.of(self.text));
                Fault::syntax(
                    token.span,
                    text!("expected {what}, but this is {found}", what, found),
                )
            }
        }
    }

    /// Every recursion of a parser goes between this and [`Self::leave`], which bounds its stack.
    pub(super) fn enter(&mut self) -> Result<(), Fault> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            Err(Fault::Limit(ReadFailure::TooDeep(self.previous)))
        } else {
            Ok(())
        }
    }

    pub(super) fn leave(&mut self) {
        self.depth -= 1;
    }
}

/// A character that cannot be seen is named.
fn describe(token: &str) -> Text {
    let Some(c) = token.chars().next().filter(|&c| !is_visible(c)) else {
        return text!("`{token}`", token = shortened(token, 20));
    };
    let kind = match c {
        '\u{a0}' => "a no-break space",
        '\r' | '\n' => return "the end of the line".into(),
        _ if is_space(c) => "an unusual space",
        _ => "an invisible character",
    };
    format!("{kind} (U+{:04X})", u32::from(c)).into()
}
