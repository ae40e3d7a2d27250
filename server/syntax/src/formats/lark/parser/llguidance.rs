//! What llguidance adds to Lark's notation, for grammars that steer a language model.

use cfg_base::present::text;

use super::{Node, NodeKind, Parser};
use crate::ast::{AttachmentKind, Count, Owner};
use crate::formats::fault::Fault;
use crate::formats::lark::literals::Literal;
use crate::formats::lark::tokens::Kind;

impl Parser<'_> {
    /// Passes `%llguidance {…}`, if that is the statement.
    pub(super) fn settings(&mut self) -> bool {
        let settings = self.cursor.eat(Kind::Foreign);
        self.notes.additions.extend(settings);
        settings.is_some()
    }

    /// Passes the attributes after a head, such as `[capture, stop="."]`.
    pub(super) fn attributes(&mut self, owner: Owner) -> Result<(), Fault> {
        let Some(opening) = self.cursor.eat(Kind::OpenOption) else { return Ok(()) };
        let names = self.list(|parser| {
            let name = parser.cursor.expect(Kind::Rule, text!("an attribute, such as `lazy`"))?;
            if parser.cursor.eat(Kind::Equals).is_some() {
                if parser.cursor.eat(Kind::Number).is_some() {
                    // A fraction, as in `temperature=0.5`.
                    parser.cursor.eat(Kind::Dot).and_then(|_| parser.cursor.eat(Kind::Number));
                } else if parser.cursor.eat_word("\"\"").is_none() {
                    parser.value()?;
                }
            }
            Ok(name)
        })?;
        self.cursor.expect(Kind::CloseOption, text!("`,` or `]`"))?;
        self.cursor.attach(opening, AttachmentKind::Option, owner);
        self.notes.additions.push(opening.cover(self.cursor.previous));
        let stops =
            names.iter().filter(|name| ["lazy", "stop", "suffix"].contains(&name.of(self.text)));
        self.notes.stops.extend(stops);
        Ok(())
    }

    /// Reads a part of a body, or the intersection of several as in `/[a-z]+/ & ~"if"`.
    pub(super) fn intersection(&mut self) -> Result<Node, Fault> {
        let negation = self.cursor.eat(Kind::Tilde);
        let first = self.repeat()?;
        if negation.is_none() && self.cursor.peek() != Some(Kind::And) {
            return Ok(first);
        }
        while self.cursor.eat(Kind::And).is_some() {
            self.cursor.eat(Kind::Tilde);
            self.repeat()?;
        }
        let span = negation.unwrap_or(first.span).cover(self.cursor.previous);
        self.notes.additions.push(span);
        Ok(Node { span, kind: NodeKind::Foreign })
    }

    /// Whether a count such as `{1,3}` comes next, and not the arguments of a template.
    pub(super) fn is_at_bounds(&self) -> bool {
        self.cursor.peek() == Some(Kind::OpenArguments)
            && matches!(self.cursor.peek_second(), Some(Kind::Number | Kind::Comma))
    }

    /// Reads `{2}`, `{1,3}`, `{1,}` or `{,3}`.
    pub(super) fn bounds(&mut self) -> Result<Count, Fault> {
        let opening = self.cursor.expect(Kind::OpenArguments, text!("`{{`"))?;
        let least = self.bound()?;
        let most = if self.cursor.eat(Kind::Comma).is_some() { self.bound()? } else { least };
        let closing = self.cursor.expect(Kind::CloseArguments, text!("`}}`"))?;
        if most.is_some() && most < least {
            let message = "the least count is greater than the most";
            return Err(Fault::syntax(opening.cover(closing), message));
        }
        self.notes.additions.push(opening.cover(closing));
        Ok(Count { least: least.unwrap_or(0), most })
    }

    fn bound(&mut self) -> Result<Option<u32>, Fault> {
        (self.cursor.peek() == Some(Kind::Number)).then(|| self.count()).transpose()
    }

    /// A special token stands for its own spelling, unless it is given by number, as in `<[7]>`.
    pub(super) fn foreign_value(&mut self) -> Option<Node> {
        let span = self.cursor.eat(Kind::Special).or_else(|| self.cursor.eat(Kind::Foreign))?;
        self.notes.additions.push(span);
        let written = span.of(self.text);
        let kind = if written.starts_with('<') && !written.starts_with("<[") {
            NodeKind::Literal(Literal { is_string: true, ..Literal::of_regex(written.to_owned()) })
        } else {
            NodeKind::Foreign
        };
        Some(Node { span, kind })
    }
}
