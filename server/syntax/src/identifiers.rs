//! The names of rules and tokens, in the formats whose names are identifiers.
//!
//! The grammar does not hold them all. A name also stands in code, as in `$sum` and `return NUM;`, in
//! a template that is never used, and in an imported rule that another overrides. A rename that missed
//! one of those would break the file. So each such format lists them from its text, on demand.

use std::fmt::Debug;
use std::ops::Deref;

use cfg_base::present::{Text, text};
use cfg_base::text::{Edit, Span};

use crate::Source;
use crate::ast::Declaration;
use crate::files::FileId;
use crate::map::last_starting_by;

/// The identifiers of a grammar and of the files that it imports, in the order of their offsets.
pub struct Identifiers(Vec<Identifier>);

/// One place where the name of a rule or a token is written.
#[derive(Clone, Debug)]
pub struct Identifier {
    /// The name alone: the `sum` of `$sum`, and the `NUM` of `TOK_NUM`.
    pub span: Span,
    pub defines: bool,
    /// The name in the one spelling by which it is compared. ABNF's `Digits` has `digits`.
    pub(crate) name: Box<str>,
    /// The file whose name it is, in a format where each file has names of its own.
    pub(crate) home: FileId,
}

/// Where a format writes names, and which new ones its tool takes.
pub(crate) trait Namespace: Debug + Sync {
    /// Lists the identifiers in any order. The tool's own, such as `EOF`, are left out.
    fn identifiers(&self, source: &Source) -> Vec<Identifier>;

    /// Tells why `new` is not a legal name for `old`, or is taken by something other than a rule or
    /// a token, such as a label.
    fn check(&self, source: &Source, old: &Identifier, new: &str) -> Result<(), Text>;

    /// Returns the spelling by which a name is compared.
    fn canonical(&self, name: &str) -> Box<str> {
        name.into()
    }

    /// Writes `new` in place of one identifier.
    fn respell(&self, _source: &Source, old: &Identifier, new: &str) -> Vec<Edit> {
        vec![Edit::replace(old.span, new)]
    }

    /// Names the code outside the grammar's files that may use its names, if there is such a thing.
    fn outside_code(&self) -> Option<&'static str> {
        None
    }
}

impl Identifier {
    pub(crate) fn used(span: Span, name: &str) -> Self {
        Self { span, defines: false, name: name.into(), home: FileId::MAIN }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the two stand for one rule or token.
    pub(crate) fn names_the_same_as(&self, other: &Self) -> bool {
        self.name == other.name && self.home == other.home
    }
}

impl Identifiers {
    pub(crate) fn new(source: &Source) -> Self {
        let Some(namespace) = source.namespace() else { return Self(Vec::new()) };
        let mut all = namespace.identifiers(source);
        all.sort_by_key(|identifier| identifier.span);
        // Every format has the option `start`, whose names stand in a comment.
        for declaration in &source.ast.declarations {
            if let Declaration::Start(start) | Declaration::Mention(start) = declaration
                && source.options.start.is_some_and(|list| list.contains(start.span))
                && let name = namespace.canonical(&source[start.span])
                && let Some(namesake) = all.iter().find(|identifier| identifier.name == name)
            {
                all.push(Identifier { span: start.span, defines: false, ..namesake.clone() });
            }
        }
        all.sort_by_key(|identifier| identifier.span);
        all.dedup_by_key(|identifier| identifier.span);
        Self(all)
    }

    /// Returns the identifier under a cursor, or else the one that ends there.
    pub fn at(&self, offset: usize) -> Option<&Identifier> {
        last_starting_by(self, offset, |identifier| identifier.span)
            .filter(|identifier| offset <= identifier.span.end())
    }

    /// Lists every place of the name at `offset`.
    pub fn namesakes_at(&self, offset: usize) -> Vec<&Identifier> {
        let Some(one) = self.at(offset) else { return Vec::new() };
        self.iter().filter(|other| other.names_the_same_as(one)).collect()
    }
}

impl Deref for Identifiers {
    type Target = [Identifier];

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl Source {
    pub(crate) fn namespace(&self) -> Option<&'static dyn Namespace> {
        self.file_format.capabilities.namespace
    }

    /// Whether its names are [`Identifiers`]. If not, any text can be a symbol, and its
    /// [`occurrences`](Self::occurrences) are all that there is to rename.
    pub fn has_identifiers(&self) -> bool {
        self.namespace().is_some()
    }

    /// Makes the refusal of a name that something else has at `span`. `what` is such as "a label".
    pub(crate) fn name_is_taken(&self, name: &str, what: &str, span: Span) -> Text {
        let line = self.line_name(span);
        text!("`{name}` is in use already, as {what} in {line}", name, what, line)
    }
}
