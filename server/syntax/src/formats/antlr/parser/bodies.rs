//! Reads what follows the colon of a lexer rule or a parser rule.

use cfg_base::present::text;
use cfg_base::text::Span;

use crate::ast::{Attachment, AttachmentKind, Count, Owner};
use crate::formats::antlr::characters::{self, CharacterSet};
use crate::formats::antlr::file::{Alternative, Command, Element, ElementKind, Label};
use crate::formats::antlr::tokens::{Kind, is_token_name};
use crate::formats::cursor::Cursor;
use crate::formats::fault::Fault;

#[derive(Clone, Copy)]
pub(super) struct Bodies<'a> {
    pub(super) text: &'a str,
    pub(super) is_of_lexer: bool,
}

const COMMANDS: [&str; 7] = ["skip", "more", "popMode", "type", "channel", "mode", "pushMode"];

/// Reads the value of an option.
pub(super) fn value(cursor: &mut Cursor<'_, Kind>) -> Result<Span, Fault> {
    if let Some(kind @ (Kind::Literal | Kind::Braces | Kind::Number)) = cursor.peek() {
        return cursor.expect(kind, text!("a value"));
    }
    let mut span = cursor.expect(Kind::Name, text!("a value"))?;
    while cursor.eat(Kind::Dot).is_some() {
        span = span.cover(cursor.expect(Kind::Name, text!("a name"))?);
    }
    Ok(span)
}

impl Bodies<'_> {
    pub(super) fn of_rule(self, cursor: &mut Cursor<'_, Kind>) -> Result<Vec<Alternative>, Fault> {
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || cursor.eat(Kind::Bar).is_some() {
            let mut alternative = self.alternative(cursor)?;
            if self.is_of_lexer && cursor.eat(Kind::Arrow).is_some() {
                let arrow = cursor.previous;
                alternative.commands = self.commands(cursor)?;
                if !alternatives.is_empty() || cursor.peek() == Some(Kind::Bar) {
                    let message = "a rule with commands has one alternative; put these in brackets";
                    return Err(Fault::syntax(arrow, message));
                }
            } else if !self.is_of_lexer
                && let Some(hash) = cursor.eat(Kind::Hash)
            {
                alternative.label = Some(cursor.expect(Kind::Name, text!("a label"))?);
                cursor.attach(hash, AttachmentKind::Label, Owner::Alternative(alternative.lead));
            }
            alternatives.push(alternative);
        }
        Ok(alternatives)
    }

    fn commands(self, cursor: &mut Cursor<'_, Kind>) -> Result<Vec<Command>, Fault> {
        let mut commands = Vec::new();
        while commands.is_empty() || cursor.eat(Kind::Comma).is_some() {
            let span = cursor.expect(Kind::Name, text!("a command, such as `skip`"))?;
            let mut argument = None;
            // ANTLR also takes a command with a capital.
            let written = span.of(self.text);
            let known = COMMANDS
                .into_iter()
                .find(|it| it.eq_ignore_ascii_case(written) && it[1..] == written[1..]);
            let name =
                known.ok_or_else(|| Fault::syntax(span, "ANTLR has no such lexer command"))?;
            if !["skip", "more", "popMode"].contains(&name) {
                cursor.expect(Kind::Open, text!("`(`"))?;
                argument = Some(value(cursor)?);
                cursor.expect(Kind::Close, text!("`)`"))?;
            }
            commands.push(Command { name, span, argument });
        }
        Ok(commands)
    }

    fn alternative(self, cursor: &mut Cursor<'_, Kind>) -> Result<Alternative, Fault> {
        let (lead, mut elements) = (cursor.previous, Vec::new());
        let is_right_associative = self.element_options(cursor, Owner::Alternative(lead))?;
        while !cursor.is_at_end()
            && !matches!(
                cursor.peek(),
                Some(Kind::Bar | Kind::Close | Kind::Semicolon | Kind::Arrow | Kind::Hash)
            )
        {
            elements.push(self.element(cursor, lead)?);
        }
        Ok(Alternative { lead, is_right_associative, elements, commands: Vec::new(), label: None })
    }

    /// Reads `<name = value, …>`, and tells whether that has `assoc = right`.
    fn element_options(self, cursor: &mut Cursor<'_, Kind>, owner: Owner) -> Result<bool, Fault> {
        let mut is_right = false;
        let Some(opening) = cursor.eat(Kind::Less) else { return Ok(is_right) };
        while cursor.eat(Kind::Greater).is_none() {
            let name = cursor.expect(Kind::Name, text!("an option or `>`"))?.of(self.text);
            if cursor.eat(Kind::Equals).is_some() {
                is_right |= (name, value(cursor)?.of(self.text)) == ("assoc", "right");
            }
            cursor.eat(Kind::Comma);
        }
        cursor.attach(opening, AttachmentKind::Option, owner);
        Ok(is_right)
    }

    /// `lead` is the bar, colon or bracket before its alternative.
    fn element(self, cursor: &mut Cursor<'_, Kind>, lead: Span) -> Result<Element, Fault> {
        if let Some(span) = cursor.eat(Kind::Braces) {
            let (kind, attached) = match cursor.eat(Kind::Question) {
                Some(_) => (ElementKind::Predicate, AttachmentKind::Predicate),
                None => (ElementKind::Action, AttachmentKind::Action),
            };
            cursor.attach(span, attached, Owner::Alternative(lead));
            self.element_options(cursor, Owner::Alternative(lead))?;
            return Ok(Element::new(span, kind));
        }
        let mut label = None;
        let mut label_span = None;
        if cursor.peek_second() == Some(Kind::Equals) {
            let name = cursor.expect(Kind::Name, text!("a label"))?;
            let sign = cursor.expect(Kind::Equals, text!("`=`"))?;
            label = Some(Label { name, is_list: sign.of(self.text) == "+=" });
            label_span = Some(name.cover(sign));
        }
        let operand = Element { label, ..self.operand(cursor)? };
        let owner = Owner::Expression(operand.span);
        cursor.attachments.extend(label_span.map(|span| Attachment {
            span,
            kind: AttachmentKind::Label,
            owner,
        }));
        let (suffix, count) = match cursor.peek() {
            Some(suffix @ Kind::Question) => (suffix, Count::OPTIONAL),
            Some(suffix @ Kind::Star) => (suffix, Count::ANY),
            Some(suffix @ Kind::Plus) => (suffix, Count::SOME),
            _ => return Ok(operand),
        };
        cursor.eat(suffix);
        let is_lazy = cursor.eat(Kind::Question).is_some();
        let span = operand.span.cover(cursor.previous);
        Ok(Element::new(span, ElementKind::Repeat { operand: operand.into(), count, is_lazy }))
    }

    fn operand(self, cursor: &mut Cursor<'_, Kind>) -> Result<Element, Fault> {
        if let Some(opening) = cursor.eat(Kind::Open) {
            let kind = ElementKind::Block(self.block(cursor)?);
            return Ok(Element::new(opening.cover(cursor.previous), kind));
        }
        if let Some(tilde) = cursor.eat(Kind::Tilde) {
            let is_list = cursor.eat(Kind::Open).is_some();
            let mut members = vec![self.member(cursor)?];
            while is_list && cursor.eat(Kind::Close).is_none() {
                cursor.expect(Kind::Bar, text!("`|` or `)`"))?;
                members.push(self.member(cursor)?);
            }
            let kind = ElementKind::AnyBut(members);
            return Ok(Element::new(tilde.cover(cursor.previous), kind));
        }
        if let Some(span) = cursor.eat(Kind::Dot) {
            self.element_options(cursor, Owner::Expression(span))?;
            return Ok(Element::new(span, ElementKind::AnyBut(Vec::new())));
        }
        self.atom(cursor)
    }

    /// Reads what follows the opening bracket, with the closing one.
    fn block(self, cursor: &mut Cursor<'_, Kind>) -> Result<Vec<Alternative>, Fault> {
        cursor.enter()?;
        let owner = Owner::Alternative(cursor.previous);
        while let Some(first) = cursor.eat_word("options").or_else(|| cursor.eat(Kind::At)) {
            let is_action = first.of(self.text) == "@";
            if is_action {
                cursor.expect(Kind::Name, text!("the name of an action"))?;
            }
            cursor.expect(Kind::Braces, text!("a block in braces"))?;
            cursor.attach(
                first,
                if is_action { AttachmentKind::Action } else { AttachmentKind::Option },
                owner,
            );
        }
        cursor.eat(Kind::Colon);
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || cursor.eat(Kind::Bar).is_some() {
            alternatives.push(self.alternative(cursor)?);
        }
        cursor.leave();
        cursor.expect(Kind::Close, text!("`)`"))?;
        Ok(alternatives)
    }

    /// Reads something that `~` leaves out.
    fn member(self, cursor: &mut Cursor<'_, Kind>) -> Result<Element, Fault> {
        let member = self.atom(cursor)?;
        let (is_single, unit) = match &member.kind {
            ElementKind::Literal(codes) if self.is_of_lexer => (codes.len() == 1, "characters"),
            ElementKind::Name if self.is_of_lexer => (false, "characters, and no rules"),
            ElementKind::Name => (is_token_name(member.span.of(self.text)), "tokens"),
            _ => return Ok(member),
        };
        let message = text!("`~` can only leave out single {unit}", unit);
        if is_single { Ok(member) } else { Err(Fault::syntax(member.span, message)) }
    }

    fn atom(self, cursor: &mut Cursor<'_, Kind>) -> Result<Element, Fault> {
        let atom = if let Some(span) = cursor.eat(Kind::Name) {
            if self.is_of_lexer && !is_token_name(span.of(self.text)) {
                return Err(Fault::syntax(span, "a lexer rule cannot use a parser rule"));
            }
            let arguments = cursor.eat(Kind::Arguments);
            if let Some(arguments) = arguments {
                cursor.attach(arguments, AttachmentKind::Arguments, Owner::Expression(span));
            }
            Element { has_arguments: arguments.is_some(), ..Element::new(span, ElementKind::Name) }
        } else if let Some(span) = cursor.eat(Kind::Set) {
            let set = characters::set(span.of(self.text)).map_err(|it| Fault::syntax(span, it))?;
            Element::new(span, ElementKind::Set(set))
        } else {
            self.literal_or_range(cursor)?
        };
        if matches!(atom.kind, ElementKind::Set(_)) && !self.is_of_lexer {
            return Err(Fault::syntax(atom.span, "only a lexer rule can have a set of characters"));
        }
        self.element_options(cursor, Owner::Expression(atom.span))?;
        Ok(atom)
    }

    fn literal_or_range(self, cursor: &mut Cursor<'_, Kind>) -> Result<Element, Fault> {
        let (start, first) = self.literal(cursor)?;
        if cursor.eat(Kind::Range).is_none() {
            return Ok(Element::new(start, ElementKind::Literal(first)));
        }
        let (end, last) = self.literal(cursor)?;
        let (span, range) = match (&first[..], &last[..]) {
            (&[first], &[last]) => (start.cover(end), characters::range(first, last)),
            _ => (start.cover(end), Err("each end of a range is one character")),
        };
        let ranges = vec![range.map_err(|it| Fault::syntax(span, it))?];
        Ok(Element::new(span, ElementKind::Set(CharacterSet { ranges, properties: Vec::new() })))
    }

    fn literal(self, cursor: &mut Cursor<'_, Kind>) -> Result<(Span, Vec<u32>), Fault> {
        let span = cursor.expect(Kind::Literal, text!("a name, a closed `'literal'` or `(`"))?;
        Ok((span, characters::literal(span.of(self.text)).map_err(|it| Fault::syntax(span, it))?))
    }
}
