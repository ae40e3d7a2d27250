//! One statement of a Lark file, as it is written.

mod llguidance;

use cfg_base::present::{Text, text};
use cfg_base::text::Span;

use super::literals;
use super::tokens::Kind;
use crate::ast::{Attachment, AttachmentKind, Count, Marks, Owner};
use crate::formats::cursor::{Cursor, Token};
use crate::formats::fault::Fault;
use crate::problem::Problem;

/// What the statements of a grammar show beside themselves.
#[derive(Default)]
pub(super) struct Notes {
    /// What can be read here, though Lark refuses it.
    pub(super) refusals: Vec<Problem>,
    /// The places of llguidance's additions. With any, the grammar is not meant for Lark.
    pub(super) additions: Vec<Span>,
    /// The attributes of rules that change where their text ends, such as `lazy`.
    pub(super) stops: Vec<Span>,
}

pub(super) enum Statement {
    Definition(Definition),
    Ignore(Node),
    Declare(Vec<Span>),
    /// Each name in the module comes with the name that it gets here.
    Import {
        module: Span,
        names: Vec<(Span, Span)>,
    },
    /// `%llguidance {…}`
    Settings,
}

/// A rule, a template or a terminal.
pub(super) struct Definition {
    pub(super) mode: Mode,
    pub(super) head: Span,
    pub(super) parameters: Vec<Span>,
    pub(super) priority: i64,
    /// It has the mark `!`.
    pub(super) keeps_all_tokens: bool,
    pub(super) colon: Span,
    pub(super) choices: Vec<Sequence>,
    /// Its marks, its priority and its aliases.
    pub(super) attachments: Vec<Attachment>,
    pub(super) span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    New,
    Override,
    Extend,
}

pub(super) struct Sequence {
    /// This is the bar, the colon or the bracket before it.
    pub(super) lead: Span,
    pub(super) nodes: Vec<Node>,
    pub(super) alias: Option<Span>,
}

pub(super) struct Node {
    pub(super) span: Span,
    pub(super) kind: NodeKind,
}

pub(super) enum NodeKind {
    Name,
    /// A string, a regular expression or a range.
    Literal(literals::Literal),
    /// A template's name, and its arguments.
    Use(Span, Vec<Node>),
    Group(Vec<Sequence>),
    Repeat(Box<Node>, Count, Marks),
    /// One of llguidance's additions whose text is not known here, such as `%json {…}`.
    Foreign,
}

struct Parser<'a> {
    text: &'a str,
    cursor: Cursor<'a, Kind>,
    notes: &'a mut Notes,
}

pub(super) fn is_terminal(name: &str) -> bool {
    name.trim_start_matches('_').starts_with(|c: char| c.is_ascii_uppercase())
}

pub(super) fn statement(
    text: &str,
    tokens: &[Token<Kind>],
    notes: &mut Notes,
) -> Result<Statement, Fault> {
    let is_unclosed =
        |it: &&Token<Kind>| it.kind.is_none() && it.span.of(text).starts_with(['"', '/', '\'']);
    if let Some(token) = tokens.iter().find(is_unclosed) {
        let message = match token.span.of(text).chars().next() {
            Some('"') => text!("this string has no closing quote"),
            Some('/') => text!("this regular expression has no closing `/` in its line"),
            _ => text!("Lark's strings stand between double quotes"),
        };
        return Err(Fault::syntax(token.span, message));
    }
    for pair in tokens.windows(2) {
        // Lark's lexer takes such a `?` for the mark before the head of a rule.
        let is_mark = pair[0].is(Kind::Question)
            && text[pair[0].span.end()..].starts_with(|c: char| c.is_ascii_lowercase() || c == '_');
        let is_in_body = || {
            tokens
                .iter()
                .find(|token| token.is(Kind::Colon))
                .is_some_and(|colon| colon.span < pair[0].span)
        };
        if is_mark && is_in_body() {
            let message = text!("Lark needs a space between `?` and a name after it");
            notes.refusals.push(Problem::refusal(pair[0].span, message));
        }
    }
    let mut parser = Parser { text, cursor: Cursor::new(text, Span::default(), tokens), notes };
    let statement = parser.statement()?;
    if !parser.cursor.is_at_end() {
        return Err(parser.cursor.unexpected(text!("the end of the line")));
    }
    Ok(statement)
}

impl Definition {
    /// Lists the names in its body, also those of templates and parameters.
    pub(super) fn names(&self) -> Vec<Span> {
        let mut names = Vec::new();
        for node in self.choices.iter().flat_map(|choice| &choice.nodes) {
            node.walk(&mut |part| match part.kind {
                NodeKind::Name => names.push(part.span),
                NodeKind::Use(template, _) => names.push(template),
                _ => {}
            });
        }
        names
    }
}

impl Node {
    /// Visits this node, and then all within it.
    pub(super) fn walk<'n>(&'n self, visit: &mut impl FnMut(&'n Self)) {
        visit(self);
        match &self.kind {
            NodeKind::Name | NodeKind::Literal(_) | NodeKind::Foreign => {}
            NodeKind::Use(_, arguments) => arguments.iter().for_each(|it| it.walk(visit)),
            NodeKind::Group(choices) => {
                choices.iter().flat_map(|it| &it.nodes).for_each(|it| it.walk(visit));
            }
            NodeKind::Repeat(operand, ..) => operand.walk(visit),
        }
    }
}

impl Parser<'_> {
    fn statement(&mut self) -> Result<Statement, Fault> {
        if self.settings() {
            return Ok(Statement::Settings);
        }
        let Some(directive) = self.cursor.eat(Kind::Directive) else {
            return self.definition(Mode::New);
        };
        match directive.of(self.text) {
            "%override" => self.definition(Mode::Override),
            "%extend" => self.definition(Mode::Extend),
            "%import" => self.import(),
            "%ignore" if self.cursor.is_at_end() => {
                Err(self.cursor.unexpected(text!("a terminal")))
            }
            "%ignore" => {
                let choices = self.choices()?;
                self.refuse_aliases(&choices, "what is ignored");
                let span = Span::new(directive.start(), self.cursor.previous.end());
                Ok(Statement::Ignore(Node { span, kind: NodeKind::Group(choices) }))
            }
            "%declare" => {
                let mut names = vec![self.name(text!("a name"))?];
                while !self.cursor.is_at_end() {
                    names.push(self.name(text!("a name"))?);
                }
                Ok(Statement::Declare(names))
            }
            _ => Err(Fault::syntax(
                directive,
                text!("expected `%import`, `%ignore`, `%declare`, `%override` or `%extend`"),
            )),
        }
    }

    fn import(&mut self) -> Result<Statement, Fault> {
        let dot = self.cursor.eat(Kind::Dot);
        let mut last = self.name(text!("a module, such as `common`"))?;
        let (first, mut module) = (dot.unwrap_or(last), None);
        while self.cursor.eat(Kind::Dot).is_some() {
            module = Some(first.cover(last));
            last = self.name(text!("a name"))?;
        }
        if self.cursor.eat(Kind::OpenGroup).is_some() {
            let names = self.list(|it| it.name(text!("a name")))?;
            self.cursor.expect(Kind::CloseGroup, text!("`,` or `)`"))?;
            let names = names.into_iter().map(|it| (it, it)).collect();
            return Ok(Statement::Import { module: first.cover(last), names });
        }
        let module = module.ok_or_else(|| self.cursor.unexpected(text!("`.` and a name")))?;
        let has_alias = self.cursor.eat(Kind::Arrow).is_some();
        let alias = if has_alias { self.name(text!("a name"))? } else { last };
        Ok(Statement::Import { module, names: vec![(last, alias)] })
    }

    fn definition(&mut self, mode: Mode) -> Result<Statement, Fault> {
        // These marks only shape the tree that Lark builds.
        let mark = || self.cursor.eat(Kind::Bang).or_else(|| self.cursor.eat(Kind::Question));
        let marks = std::iter::from_fn(mark).reduce(Span::cover);
        let head = self.name(text!("a rule, such as `list: item (\",\" item)*`"))?;
        if let Some(rest) = self.eat_name() {
            let message = match head.touches(rest) {
                true => text!("a rule's name is all in lower case, and a terminal's in capitals"),
                false => text!("expected `:` after this; only a line that starts with `|` goes on"),
            };
            return Err(Fault::syntax(head, message));
        }
        let owner = Owner::Rule(head);
        self.cursor.attachments.extend(marks.map(|span| Attachment {
            span,
            kind: AttachmentKind::Option,
            owner,
        }));
        self.attributes(owner)?;
        let mut parameters = Vec::new();
        if !is_terminal(head.of(self.text)) && self.cursor.eat(Kind::OpenArguments).is_some() {
            parameters =
                self.list(|it| it.cursor.expect(Kind::Rule, text!("a name in lower case")))?;
            self.cursor.expect(Kind::CloseArguments, text!("`,` or `}}`"))?;
        }
        let mut priority = 0;
        if let Some(dot) = self.cursor.eat(Kind::Dot) {
            let number = self.cursor.expect(Kind::Number, text!("a priority, such as `2`"))?;
            priority = number.of(self.text).parse().unwrap_or(i64::MAX);
            self.cursor.attach(dot, AttachmentKind::Option, owner);
        }
        let colon = self.cursor.expect(Kind::Colon, text!("`:`"))?;
        let choices = self.choices()?;
        self.check_shaping(marks, head, &choices);
        let span = head.cover(self.cursor.previous);
        let keeps_all_tokens = marks.is_some_and(|marks| marks.of(self.text).contains('!'));
        let attachments = std::mem::take(&mut self.cursor.attachments);
        let definition = Definition {
            mode,
            head,
            parameters,
            priority,
            keeps_all_tokens,
            colon,
            choices,
            attachments,
            span,
        };
        Ok(Statement::Definition(definition))
    }

    /// Notes the marks and aliases that Lark refuses in a definition.
    fn check_shaping(&mut self, marks: Option<Span>, head: Span, choices: &[Sequence]) {
        let name = head.of(self.text);
        if is_terminal(name) {
            self.refuse_aliases(choices, "a terminal");
        } else if name.starts_with('_') {
            self.refuse_aliases(choices, "a rule that it inlines");
        }
        let Some(marks) = marks else { return };
        let message = match Span::new(marks.start(), head.start()).of(self.text) {
            _ if is_terminal(name) => text!("Lark allows `?` and `!` only before a rule"),
            "?" | "!?" | "?!" if name.starts_with('_') => {
                text!("Lark always inlines `{name}`, and refuses a `?` before it", name)
            }
            "!" | "?" | "!?" | "?!" => return,
            _ => text!("Lark allows each of `?` and `!` once, right before the name"),
        };
        self.notes.refusals.push(Problem::refusal(marks, message));
    }

    fn refuse_aliases(&mut self, choices: &[Sequence], place: &'static str) {
        for alias in choices.iter().filter_map(|choice| choice.alias) {
            let message = text!("Lark allows no alias in {place}", place);
            self.notes.refusals.push(Problem::refusal(alias, message));
        }
    }

    fn choices(&mut self) -> Result<Vec<Sequence>, Fault> {
        let mut choices = Vec::new();
        while choices.is_empty() || self.cursor.eat(Kind::Bar).is_some() {
            let (lead, mut nodes) = (self.cursor.previous, Vec::new());
            let ends = [Kind::Bar, Kind::Arrow, Kind::CloseGroup, Kind::CloseOption].map(Some);
            while !self.cursor.is_at_end() && !ends.contains(&self.cursor.peek()) {
                nodes.push(self.intersection()?);
            }
            let mut alias = None;
            if let Some(arrow) = self.cursor.eat(Kind::Arrow) {
                alias = Some(self.cursor.expect(Kind::Rule, text!("an alias in lower case"))?);
                self.cursor.attach(arrow, AttachmentKind::Alias, Owner::Alternative(lead));
            }
            choices.push(Sequence { lead, nodes, alias });
        }
        Ok(choices)
    }

    fn repeat(&mut self) -> Result<Node, Fault> {
        let operand = self.atom()?;
        let (count, marks) = if self.cursor.eat(Kind::Question).is_some() {
            (Count::OPTIONAL, Marks::Suffix)
        } else if self.cursor.eat(Kind::Star).is_some() {
            (Count::ANY, Marks::Suffix)
        } else if self.cursor.eat(Kind::Plus).is_some() {
            (Count::SOME, Marks::Suffix)
        } else if let Some(tilde) = self.cursor.eat(Kind::Tilde) {
            let least = self.count()?;
            let most = if self.cursor.eat(Kind::Dots).is_some() { self.count()? } else { least };
            if most < least {
                let span = tilde.cover(self.cursor.previous);
                return Err(Fault::syntax(span, "the least count is greater than the most"));
            }
            (Count { least, most: Some(most) }, Marks::Tilde)
        } else if self.is_at_bounds() {
            (self.bounds()?, Marks::Suffix)
        } else {
            return Ok(operand);
        };
        let span = operand.span.cover(self.cursor.previous);
        Ok(Node { span, kind: NodeKind::Repeat(Box::new(operand), count, marks) })
    }

    fn count(&mut self) -> Result<u32, Fault> {
        let number = self.cursor.expect(Kind::Number, text!("a count, as in `x~3` or `x~2..5`"))?;
        if number.of(self.text).starts_with('-') {
            return Err(Fault::syntax(number, "a count cannot be negative"));
        }
        // A number too large to hold is past the limit anyway.
        Ok(number.of(self.text).parse().unwrap_or(u32::MAX))
    }

    fn atom(&mut self) -> Result<Node, Fault> {
        if self.cursor.eat(Kind::OpenGroup).is_some() {
            return self.bracketed(Kind::CloseGroup, ')');
        }
        if self.cursor.eat(Kind::OpenOption).is_none() {
            return self.value();
        }
        let group = self.bracketed(Kind::CloseOption, ']')?;
        let span = group.span;
        Ok(Node { span, kind: NodeKind::Repeat(Box::new(group), Count::OPTIONAL, Marks::Brackets) })
    }

    fn bracketed(&mut self, closing: Kind, mark: char) -> Result<Node, Fault> {
        let opening = self.cursor.previous;
        self.cursor.enter()?;
        let choices = self.choices()?;
        self.cursor.leave();
        self.refuse_aliases(&choices, "brackets");
        let span = opening.cover(self.cursor.expect(closing, text!("`{mark}`", mark))?);
        Ok(Node { span, kind: NodeKind::Group(choices) })
    }

    fn value(&mut self) -> Result<Node, Fault> {
        let literal = |span, literal: Result<_, Text>| {
            let literal = literal.map_err(|message| Fault::syntax(span, message))?;
            Ok(Node { span, kind: NodeKind::Literal(literal) })
        };
        if let Some(node) = self.foreign_value() {
            return Ok(node);
        }
        if let Some(span) = self.cursor.eat(Kind::Regex) {
            return literal(span, literals::regex(span.of(self.text)));
        }
        if let Some(first) = self.cursor.eat(Kind::String) {
            if self.cursor.eat(Kind::Dots).is_none() {
                return literal(first, literals::string(first.of(self.text)));
            }
            let last = self.cursor.expect(Kind::String, text!("a string"))?;
            let range = literals::range(first.of(self.text), last.of(self.text));
            return literal(first.cover(last), range);
        }
        let name = self.name(text!("a name, a string, a regular expression or a bracket"))?;
        if is_terminal(name.of(self.text))
            || self.is_at_bounds()
            || self.cursor.eat(Kind::OpenArguments).is_none()
        {
            return Ok(Node { span: name, kind: NodeKind::Name });
        }
        self.cursor.enter()?;
        let arguments = self.list(Self::value)?;
        self.cursor.leave();
        let closing = self.cursor.expect(Kind::CloseArguments, text!("`,` or `}}`"))?;
        Ok(Node { span: name.cover(closing), kind: NodeKind::Use(name, arguments) })
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
        let mut items = vec![item(self)?];
        while self.cursor.eat(Kind::Comma).is_some() {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn name(&mut self, what: Text) -> Result<Span, Fault> {
        self.eat_name().ok_or_else(|| self.cursor.unexpected(what))
    }

    fn eat_name(&mut self) -> Option<Span> {
        self.cursor.eat(Kind::Rule).or_else(|| self.cursor.eat(Kind::Terminal))
    }
}
