//! What a file says, in the same terms for every format.
//!
//! Every list but that of the names is in file order. The alternatives of all rules, and the
//! expressions of all alternatives, stand in one list each, since a large file has hundreds of
//! thousands of them.

mod names;

use std::collections::BTreeSet;
use std::ops::Range;

use cfg_base::present::Text;
use cfg_base::text::Span;
use cfg_theory::Grouping;
use cfg_theory::lr::ConflictTotals;

pub use self::names::{Name, NameId, NameKind, NameList};

#[derive(Debug, Default)]
pub struct Ast {
    pub names: NameList,
    pub rules: Vec<Rule>,
    pub alternatives: Vec<Alternative>,
    pub expressions: Vec<Expression>,
    pub declarations: Vec<Declaration>,
    /// The format's tool starts at the rule of this name.
    pub fixed_start: Option<&'static str>,
    /// The format's tool can start at any rule, and these look meant for that. The first is the
    /// start symbol, unless the file names one.
    pub starts: Vec<NameId>,
    /// Of two that match as much, the earlier wins. So these need not be in file order.
    pub definitions: Vec<Definition>,
    pub lexing: Lexing,
    pub precedence: Precedences,
    pub expectation: Option<Expectation>,
    pub templates: Templates,
    /// The format's tool keeps an alternative that is written twice, and finds a conflict there.
    pub keeps_duplicates: bool,
    /// Its terminals are declared for a lexer too, which may need some that no rule uses.
    pub shares_terminals: bool,
    /// The text only encodes the rules. So a symbol is shown by its name, and several rules may
    /// come from one place.
    pub is_encoded: bool,
    /// These are in the order of their priority.
    pub lexer_rules: Vec<LexerRule>,
    pub operators: Vec<Operator>,
    /// Each of these alternatives, by its index, has a predicate that is taken to be true.
    pub guarded: Vec<usize>,
    /// Each of these names another file, and is the span of everything that comes from there.
    pub imports: Vec<Span>,
    /// The file has these kinds of thing, such as "actions", which the grammar does not hold.
    pub passed_over: BTreeSet<&'static str>,
    pub broken: Vec<BrokenText>,
    pub comments: Vec<Comment>,
}

/// What text a terminal matches, or what may stand between terminals.
#[derive(Debug)]
pub struct Definition {
    /// Text that is passed over has none.
    pub terminal: Option<NameId>,
    pub span: Span,
    pub matcher: Matcher,
    /// It is plain that it can match the empty text, as with `[a-z]*`, so that gets no warning.
    pub may_be_empty: bool,
}

#[derive(Clone, Debug)]
pub enum Matcher {
    Literal(String),
    /// It is in the syntax of the `regex` crate. It takes its longest match, unless it has a lazy
    /// repeat such as `.*?`.
    Regex(String),
    EndOfInput,
    /// No text can be cut into terminals as the format's tool would, and this clause tells why.
    Unmatchable(Text),
}

/// A rule that gives a name to some text. It is for people, and a [`Definition`] is for the lexer.
#[derive(Debug)]
pub struct LexerRule {
    pub name: NameId,
    pub head: Span,
    /// Other lexer rules name it here.
    pub uses: Vec<Span>,
    /// It is kept because it may be in another file.
    pub text: Box<str>,
    /// It is only a part of other rules, or the parser is not told of its matches by this name.
    pub is_withheld: bool,
}

/// An alternative of a left-recursive rule that starts or ends with the rule's head. It has at least
/// two symbols, and binds tighter than the rule's later ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    /// This is an index into [`Ast::alternatives`].
    pub alternative: usize,
    pub has_left_operand: bool,
    pub has_right_operand: bool,
    pub is_right_associative: bool,
}

/// How text is cut into terminals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Lexing {
    /// Of the terminals that can come next the longest match wins, and a literal wins a tie. A
    /// keyword does not match the start of a longer word. Unless a definition says what is passed
    /// over, white space is.
    #[default]
    Contextual,
    /// Of the terminals that can come next the longest match wins, and the earlier definition wins a
    /// tie. A pattern takes its first match, as in Python. No word is a keyword, and nothing is
    /// passed over unless a definition says so.
    FirstMatch,
    /// The lexer does not ask the parser. Of all the definitions the longest match wins, and then
    /// the first. A terminal can have several, and matches nothing without one.
    Independent,
    /// There is no lexer, and the terminals of the grammar are sets of characters.
    Characters,
}

/// A template is a rule with parameters. Each use of it is a rule of its own, on the same text.
#[derive(Debug, Default)]
pub struct Templates {
    /// These are the heads of those rules, with names such as `list{item}`.
    pub instances: Vec<NameId>,
    /// These are the symbols that the parameters stand for, where they are written.
    pub arguments: Vec<Reference>,
}

/// All that a file says about precedence. It means what it does in Bison.
#[derive(Debug, Default)]
pub struct Precedences {
    /// The loosest comes first, so these need not be in file order.
    pub levels: Vec<Level>,
    /// Each of these alternatives, by its index in [`Ast::alternatives`], does not take the level
    /// of its last terminal.
    pub alternatives: Vec<(usize, OwnLevel)>,
}

/// Terminals that bind equally tightly, as those of one `%left` do.
#[derive(Debug)]
pub struct Level {
    pub span: Span,
    pub grouping: Grouping,
    /// The first level of a terminal holds. One that also stands in a rule, at the same span, is
    /// still one occurrence.
    pub terminals: Vec<Reference>,
}

#[derive(Clone, Copy, Debug)]
pub enum OwnLevel {
    /// It has the level of this terminal, if that has one, as after `%prec`.
    Like(Reference),
    /// It has no level at all.
    None,
}

/// The author knows of so many LR conflicts and accepts them, as with `%expect`.
#[derive(Clone, Copy, Debug)]
pub struct Expectation {
    pub span: Span,
    pub totals: ConflictTotals,
}

/// A name where it stands, with its quotes or brackets. One that is only implied has an empty span.
#[derive(Clone, Copy, Debug)]
pub struct Reference {
    pub span: Span,
    pub name: NameId,
}

#[derive(Debug)]
pub struct Rule {
    /// It reaches from the label or head to the terminator or the last symbol.
    pub span: Span,
    pub head: Reference,
    /// It is empty in a file without arrows.
    pub arrow: Span,
    pub terminator: Option<Span>,
    /// These are indices into [`Ast::alternatives`], and there is at least one.
    pub alternatives: Range<usize>,
}

#[derive(Debug)]
pub struct Alternative {
    /// This is the bar before it, even if that is only decoration, or else the arrow.
    pub lead: Span,
    /// It covers the symbols or the spelling of ε. Where nothing is written, it is `lead`'s end.
    pub span: Span,
    pub tag: Option<Tag>,
    /// These are indices into [`Ast::expressions`]. A syntax error leaves none.
    pub body: Option<Range<u32>>,
}

/// What follows an alternative's symbols: a weight, a rule's number or `%prec`.
#[derive(Clone, Copy, Debug)]
pub struct Tag {
    pub span: Span,
    pub kind: TagKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TagKind {
    Weight,
    Number,
    Precedence,
}

#[derive(Debug)]
pub struct Expression {
    pub span: Span,
    pub kind: ExpressionKind,
}

/// A format nests these no deeper than [`cfg_base::limits::MAX_NESTING`] brackets.
#[derive(Debug)]
pub enum ExpressionKind {
    Symbol(NameId),
    Empty,
    /// A choice between sequences.
    Group(Box<[Vec<Expression>]>),
    Repeat(Box<Repeat>),
    Exception(Box<Exception>),
    /// Code in the middle of an alternative. An LR parser runs it by reducing an empty rule.
    Action,
    /// Any one terminal that the lexer makes, except for these.
    AnyBut(Box<[Expression]>),
}

#[derive(Debug)]
pub struct Repeat {
    pub operand: Expression,
    pub count: Count,
    pub marks: Marks,
}

/// `kept - excluded`
#[derive(Debug)]
pub struct Exception {
    pub kept: Expression,
    pub excluded: Vec<Expression>,
}

/// How often something stands. `x?` is a repeat of at most one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Count {
    pub least: u32,
    /// It is at least 1, and at least `least`.
    pub most: Option<u32>,
}

/// How a repeat is written. That changes nothing about its meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Marks {
    /// `x?`, `x*`, `x+` and `x{2,5}`
    Suffix,
    /// `x??`, `x*?` and `x+?`, which ask the format's tool for the tree with the fewest rounds
    LazySuffix,
    /// `x:?`, `x:*` and `x:+`
    ColonSuffix,
    /// `[ x ]`, `{ x }` and `{ x }+`
    Brackets,
    /// `3 * x`
    Prefix,
    /// `*x`, `1*x`, `2*5x` and `3x`
    Bounds,
    /// `x~3` and `x~2..5`
    Tilde,
}

#[derive(Clone, Copy, Debug)]
pub enum Declaration {
    /// The last one holds.
    Start(Reference),
    Terminal(Reference),
    /// A list of nonterminals names it, which gives it no rule.
    Nonterminal(Reference),
    /// It says nothing about the grammar, as when a symbol is given a type.
    Mention(Reference),
}

/// Text with a syntax error. It brings no symbols of its own, but still refers to those that exist.
#[derive(Debug)]
pub struct BrokenText {
    pub span: Span,
    /// This is the name whose rule it may be part of.
    pub head: Option<Reference>,
    /// Only the arrow is amiss, so the head counts as defined here.
    pub starts_rule: bool,
    pub mentions: Vec<Reference>,
}

#[derive(Clone, Copy, Debug)]
pub struct Comment {
    pub span: Span,
    /// This is what stands between its marks.
    pub inside: Span,
}

impl Ast {
    pub fn name(&self, id: NameId) -> Name<'_> {
        self.names.get(id)
    }

    pub fn body(&self, alternative: &Alternative) -> Option<&[Expression]> {
        let Range { start, end } = alternative.body.clone()?;
        Some(&self.expressions[start as usize..end as usize])
    }

    pub(crate) fn add_name(&mut self, text: &str, kind: NameKind) -> NameId {
        self.names.push(Name { text, kind })
    }
}

impl BrokenText {
    pub(crate) fn has_head_at(&self, span: Span) -> bool {
        self.head.is_some_and(|it| it.span == span)
    }
}

impl Expression {
    /// Makes a symbol, or without a name ε.
    pub(crate) fn plain(span: Span, name: Option<NameId>) -> Self {
        match name {
            Some(name) => Self { span, kind: ExpressionKind::Symbol(name) },
            None => Self { span, kind: ExpressionKind::Empty },
        }
    }

    /// Only a symbol has one.
    pub(crate) fn name(&self) -> Option<NameId> {
        match self.kind {
            ExpressionKind::Symbol(name) => Some(name),
            _ => None,
        }
    }

    /// Visits each name in this expression, in file order.
    #[inline]
    pub(crate) fn each_reference(&self, visit: &mut impl FnMut(Reference)) {
        let mut visit = |it: &Self| {
            if let ExpressionKind::Symbol(name) = it.kind {
                visit(Reference { span: it.span, name });
            }
        };
        // A recursive call is not inlined, and most expressions need none.
        match self.kind {
            ExpressionKind::Symbol(_) => visit(self),
            _ => self.walk(&mut visit),
        }
    }

    /// Visits this expression, and then all within it in file order.
    pub fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        match &self.kind {
            ExpressionKind::Symbol(_) | ExpressionKind::Empty | ExpressionKind::Action => {}
            ExpressionKind::Group(choices) => {
                choices.iter().flatten().for_each(|it| it.walk(visit))
            }
            ExpressionKind::Repeat(repeat) => repeat.operand.walk(visit),
            ExpressionKind::AnyBut(excluded) => excluded.iter().for_each(|it| it.walk(visit)),
            ExpressionKind::Exception(exception) => {
                exception.kept.walk(visit);
                exception.excluded.iter().for_each(|it| it.walk(visit));
            }
        }
    }
}

impl Count {
    pub const ONCE: Self = Self { least: 1, most: Some(1) };
    pub const OPTIONAL: Self = Self { least: 0, most: Some(1) };
    pub const ANY: Self = Self { least: 0, most: None };
    pub const SOME: Self = Self { least: 1, most: None };

    /// Tells whether it is once, `?`, `*` or `+`.
    pub(crate) fn is_plain(self) -> bool {
        self.least <= 1 && self.most.is_none_or(|it| it == 1)
    }

    /// Gives the word that ends the name of a rule that is made for such a repeat.
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::ONCE => "group",
            Self::OPTIONAL => "opt",
            Self::SOME => "plus",
            _ => "list",
        }
    }

    /// Gives `?`, `*`, `+` or a count such as `{2,5}`.
    pub(crate) fn suffix(self) -> String {
        match (self.least, self.most) {
            (0, Some(1)) => "?".to_owned(),
            (0, None) => "*".to_owned(),
            (1, None) => "+".to_owned(),
            (least, None) => format!("{{{least},}}"),
            (least, Some(most)) if least == most => format!("{{{least}}}"),
            (least, Some(most)) => format!("{{{least},{most}}}"),
        }
    }

    /// Tells how often it can stand after it has stood once, unless that was the last time.
    pub(crate) fn after_one(self) -> Option<Self> {
        let rest = Self { least: self.least.saturating_sub(1), most: self.most.map(|it| it - 1) };
        (rest.most != Some(0)).then_some(rest)
    }
}

impl Comment {
    /// Whether it has a closing mark, so that more can follow it on its line.
    pub fn is_closed(self) -> bool {
        self.inside.end() < self.span.end()
    }
}
