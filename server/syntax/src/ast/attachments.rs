//! What a format's tool lets an author attach to rules, alternatives and symbols.

use cfg_base::text::Span;

use super::Ast;

/// Text that means something to the format's tool, but is no part of the grammar, such as an action.
///
/// It is only ever kept, never interpreted. An edit must neither lose it nor part it from its owner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attachment {
    /// All its text, with its marks: `{ $$ = $1; }`, `# Many`, `first=`.
    pub span: Span,
    pub kind: AttachmentKind,
    pub owner: Owner,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AttachmentKind {
    /// Code that runs during the parse: `{ … }`, and ANTLR's `@init { … }` and `catch [ … ] { … }`.
    Action,
    /// Code that decides whether an alternative applies: `%?{ … }` and `{ … }?`.
    Predicate,
    /// A name for code to use: `sum[left]`, `left=sum` and `# Sum`.
    Label,
    /// What a rule takes or gives: `sum[0]`, `returns [int n]` and `locals [ … ]`.
    Arguments,
    /// Lark's name for an alternative's node: `-> add`.
    Alias,
    /// An instruction to the tool: `%prec X`, `%dprec 1`, `<assoc=right>`, the `?` of `?sum`.
    Option,
}

/// What an [`Attachment`] is attached to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// The rule whose head stands here.
    Rule(Span),
    /// The alternative, of a rule or a group, that follows this bar, arrow or bracket.
    Alternative(Span),
    /// The expression that stands here.
    Expression(Span),
}

impl AttachmentKind {
    /// Returns what a message calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Action => "action",
            Self::Predicate => "predicate",
            Self::Label => "label",
            Self::Arguments => "arguments",
            Self::Alias => "alias",
            Self::Option => "option",
        }
    }
}

impl Ast {
    /// Returns the attachments that start within `span`.
    pub fn attachments_in(&self, span: Span) -> &[Attachment] {
        let index_at = |offset| {
            self.attachments.partition_point(|attachment| attachment.span.start() < offset)
        };
        &self.attachments[index_at(span.start())..index_at(span.end())]
    }
}
