//! One `.g4` file as it is written, before any name is looked up.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::Deref;

use cfg_base::present::{Text, text};
use cfg_base::text::Span;

use super::characters::CharacterSet;
use super::tokens::is_token_name;
use crate::ast::{Attachment, Count};
use crate::files::Import;
use crate::problem::Problem;

/// What the text of one file says. Its spans are within that text, so it serves every grammar that
/// imports the file.
#[derive(Default)]
pub(super) struct ParsedFile<'t> {
    pub(super) text: Cow<'t, str>,
    pub(super) kind: FileKind,
    /// The name in `grammar Name;`.
    pub(super) name: Option<Span>,
    /// The value of the option `tokenVocab`.
    pub(super) vocabulary: Option<Span>,
    pub(super) ignores_case: bool,
    /// The names of the grammars in `import A, B;`.
    pub(super) imports: Vec<Span>,
    /// The names in `tokens { … }`.
    pub(super) declared_tokens: Vec<Span>,
    /// The names in `channels { … }`.
    pub(super) channels: Vec<Span>,
    /// Whether code beside the rules, such as a superclass, may change the lexer's tokens.
    pub(super) has_lexer_code: bool,
    /// The name in each `mode NAME;`, which holds for the rules below it.
    pub(super) modes: Vec<Span>,
    pub(super) rules: Vec<Rule>,
    pub(super) comments: Vec<Span>,
    /// The actions, labels and their like of its parser rules.
    pub(super) attachments: Vec<Attachment>,
    /// Everything in braces, which is mostly code.
    pub(super) embedded_code: Vec<Span>,
    /// This names the kinds of thing in it that the grammar does not hold.
    pub(super) passed_over: BTreeSet<&'static str>,
    pub(super) problems: Vec<Problem>,
}

/// A parsed file as a part of one grammar.
#[derive(Clone, Copy)]
pub(super) struct File<'f> {
    pub(super) parsed: &'f ParsedFile<'f>,
    /// How it came into the grammar, or `None` for the main file.
    pub(super) origin: Option<Import>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum FileKind {
    #[default]
    Combined,
    Lexer,
    Parser,
}

pub(super) struct Rule {
    pub(super) span: Span,
    pub(super) head: Span,
    pub(super) colon: Span,
    pub(super) terminator: Option<Span>,
    pub(super) is_fragment: bool,
    /// Whether it takes arguments, as `sum[int depth]` does.
    pub(super) has_parameters: bool,
    /// The rule's own `caseInsensitive`, which overrides the file's.
    pub(super) ignores_case: Option<bool>,
    /// A syntax error leaves none, and then the names after the head are all that is known.
    pub(super) alternatives: Vec<Alternative>,
    pub(super) mentions: Vec<Span>,
}

pub(super) struct Alternative {
    /// This is the bar, colon or bracket before it.
    pub(super) lead: Span,
    pub(super) is_right_associative: bool,
    pub(super) elements: Vec<Element>,
    pub(super) commands: Vec<Command>,
    /// The name in `# Sum`.
    pub(super) label: Option<Span>,
}

/// `-> skip` or `-> type(ID)`
pub(super) struct Command {
    pub(super) name: &'static str,
    /// Where the name stands. It may have a capital there.
    pub(super) span: Span,
    pub(super) argument: Option<Span>,
}

/// Its span leaves out its label, arguments and options.
pub(super) struct Element {
    pub(super) span: Span,
    pub(super) kind: ElementKind,
    pub(super) label: Option<Label>,
    /// Whether it is a name with arguments, as `sum[0]` is.
    pub(super) has_arguments: bool,
}

/// The `left=` of `left=sum`.
#[derive(Clone, Copy)]
pub(super) struct Label {
    pub(super) name: Span,
    /// Whether it is written with `+=`.
    pub(super) is_list: bool,
}

pub(super) enum ElementKind {
    Name,
    /// These are code points, which may be surrogates.
    Literal(Vec<u32>),
    /// `[a-z]` or `'a'..'z'`
    Set(CharacterSet),
    /// `~x` and `~(x | y)`, or `.`, which leaves out nothing.
    AnyBut(Vec<Element>),
    Block(Vec<Alternative>),
    Repeat {
        operand: Box<Element>,
        count: Count,
        is_lazy: bool,
    },
    Action,
    Predicate,
}

/// A rule with the file that holds it.
#[derive(Clone, Copy)]
pub(super) struct Located<'f> {
    pub(super) file: &'f File<'f>,
    pub(super) rule: &'f Rule,
}

/// Reports text that can be read, where `what` completes "ANTLR refuses".
pub(super) fn refusal(span: Span, what: Text) -> Problem {
    Problem::refusal(span, text!("ANTLR refuses {what}.", what))
}

impl FileKind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Combined => "combined",
            Self::Lexer => "lexer",
            Self::Parser => "parser",
        }
    }
}

impl File<'_> {
    /// Turns a span of this file's own text into one of the grammar. All spans of the `Ast` are such.
    pub(super) fn place(&self, span: Span) -> Span {
        span.after(self.origin.map_or(0, |origin| origin.offset))
    }

    /// Makes a syntax error at a span of this file's own text.
    pub(super) fn problem(&self, span: Span, message: Text) -> Problem {
        Problem::new(self.place(span), message)
    }
}

impl<'f> Deref for File<'f> {
    type Target = ParsedFile<'f>;

    fn deref(&self) -> &Self::Target {
        self.parsed
    }
}

impl<'f> Located<'f> {
    pub(super) fn name(self) -> &'f str {
        self.text_of(self.rule.head)
    }

    pub(super) fn text_of(self, span: Span) -> &'f str {
        span.of(&self.file.text)
    }

    pub(super) fn is_of_lexer(self) -> bool {
        is_token_name(self.name())
    }

    /// Whether one of its alternatives has a left operand, as `sum '+' sum` has in `sum`.
    pub(super) fn starts_with_itself(self, alternative: &Alternative) -> bool {
        alternative.elements.first().is_some_and(|first| {
            matches!(first.kind, ElementKind::Name) && self.text_of(first.span) == self.name()
        })
    }

    /// Lists the elements at any depth, in file order.
    pub(super) fn elements(self) -> Vec<&'f Element> {
        self.rule.alternatives.iter().flat_map(Alternative::all_elements).collect()
    }

    /// Lists the names in its body, even if that has a syntax error.
    pub(super) fn names(self) -> Vec<Span> {
        let names = self.elements().into_iter().filter(|it| matches!(it.kind, ElementKind::Name));
        names.map(|it| it.span).chain(self.rule.mentions.iter().copied()).collect()
    }
}

impl Rule {
    /// Returns the literal that a parser rule can write for this lexer rule's name, as with
    /// `PLUS : '+' ;`. ANTLR sees that only in a few simple shapes.
    pub(super) fn alias(&self) -> Option<&Element> {
        let [Alternative { elements, commands, .. }] = &self.alternatives[..] else { return None };
        let (literal, code) = elements.split_first()?;
        let is_simple = match code {
            [] => {
                let with_argument = commands.iter().filter(|command| command.argument.is_some());
                commands.len() <= 2 && with_argument.count() <= 1
            }
            [only] => only.is_code() && commands.is_empty(),
            _ => false,
        };
        let is_plain = !self.is_fragment && self.ignores_case.is_none();
        (is_simple && is_plain && matches!(literal.kind, ElementKind::Literal(_)))
            .then_some(literal)
    }

    /// Whether a lexer rule's name is that of a token, which `type(…)` can then name.
    pub(super) fn defines_token(&self) -> bool {
        let mut commands = self.alternatives.iter().flat_map(|alternative| &alternative.commands);
        let is_retyped = commands.any(|command| ["type", "more"].contains(&command.name));
        !self.is_fragment && (!is_retyped || self.alias().is_some())
    }
}

impl Alternative {
    /// Lists the elements at any depth, in file order.
    pub(super) fn all_elements(&self) -> Vec<&Element> {
        let (mut all, mut pending) = (Vec::new(), Vec::from_iter(self.elements.iter().rev()));
        while let Some(element) = pending.pop() {
            all.push(element);
            match &element.kind {
                ElementKind::AnyBut(members) => pending.extend(members.iter().rev()),
                ElementKind::Block(alternatives) => {
                    pending.extend(alternatives.iter().flat_map(|it| &it.elements).rev())
                }
                ElementKind::Repeat { operand, .. } => pending.push(operand),
                _ => {}
            }
        }
        all
    }
}

impl Element {
    pub(super) fn new(span: Span, kind: ElementKind) -> Self {
        Self { span, kind, label: None, has_arguments: false }
    }

    pub(super) fn is_code(&self) -> bool {
        matches!(self.kind, ElementKind::Action | ElementKind::Predicate)
    }
}
