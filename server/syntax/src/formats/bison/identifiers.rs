//! Where Bison's names stand: in rules and declarations, in `$sum` and `@sum`, and in C code.

mod generated;

use cfg_base::present::{Text, text};
use cfg_base::text::{Edit, Span};
use rustc_hash::FxHashMap;

use self::generated::Generated;
use super::references::is_in_name;
use crate::Source;
use crate::ast::{AttachmentKind, Owner};
use crate::edit::{CodeReference, Referent};
use crate::identifiers::{Identifier, Namespace};

#[derive(Debug)]
pub(super) struct Names;

/// The names that the actions of one alternative can use.
struct Scope<'s> {
    /// The symbols without a label, each at its first place. A label hides its symbol's own name.
    symbols: FxHashMap<&'s str, Span>,
    labels: FxHashMap<&'s str, Span>,
    actions: Vec<Span>,
}

/// The tokens that Bison declares itself.
const OWN_TOKENS: [&str; 5] = ["error", "YYerror", "YYEOF", "YYUNDEF", "YYEMPTY"];

impl Namespace for Names {
    fn identifiers(&self, source: &Source) -> Vec<Identifier> {
        let mut found = Vec::new();
        // Whether each name is that of a token.
        let mut symbols = FxHashMap::default();
        for occurrence in source.occurrences().iter() {
            let name = &source[occurrence.span];
            if is_name(name) && !OWN_TOKENS.contains(&name) {
                let defines = occurrence.usage.defines();
                found.push(Identifier { defines, ..Identifier::used(occurrence.span, name) });
                symbols.insert(name, occurrence.symbol.terminal().is_some());
            }
        }
        let mut in_code = Vec::new();
        for scope in scopes(source) {
            let references = scope.actions.iter().flat_map(|&code| references(&source.text, code));
            in_code.extend(references.filter(|&span| scope.means_a_symbol(&source[span], span)));
        }
        // What a rule with a syntax error hides is not known.
        let broken = source.ast.broken.iter();
        in_code.extend(broken.flat_map(|broken| references(&source.text, broken.span)));
        in_code.retain(|&span| symbols.contains_key(&source[span]));
        in_code.extend(Generated::of(source).uses(&symbols));
        found.extend(in_code.into_iter().map(|span| Identifier::used(span, &source[span])));
        found
    }

    fn check(&self, source: &Source, old: &Identifier, new: &str) -> Result<(), Text> {
        if !is_name(new) {
            return Err(text!(
                "a name in Bison has ASCII letters, digits, `_`, `.` and `-`, and starts with no digit or `-`"
            ));
        }
        if OWN_TOKENS.contains(&new) {
            return Err(text!("`{new}` is one of Bison's own tokens", new));
        }
        for scope in scopes(source).filter(|scope| scope.symbols.contains_key(&*old.name)) {
            if let Some(&label) = scope.labels.get(new) {
                return Err(source.name_is_taken(new, "a named reference", label));
            }
        }
        let symbol = source.occurrences().iter().find(|found| source[found.span] == *old.name);
        let is_token = symbol.is_some_and(|found| found.symbol.terminal().is_some());
        Generated::of(source).check(&old.name, new, is_token)
    }

    /// `$a.b` would be the member `b` of `$a`, so such a name needs brackets: `$[a.b]`.
    fn respell(&self, source: &Source, old: &Identifier, new: &str) -> Vec<Edit> {
        let needs_brackets = new.contains(['.', '-'])
            && source.occurrences().at(old.span.start()).is_none()
            && source
                .text
                .get(..old.span.start())
                .is_some_and(|text| text.ends_with(['$', '@', '>']));
        vec![Edit::replace(old.span, if needs_brackets { format!("[{new}]") } else { new.into() })]
    }

    fn outside_code(&self) -> Option<&'static str> {
        Some("a lexer that is not paired with the grammar")
    }
}

impl Scope<'_> {
    /// Whether the reference to `name` at `span` is to a symbol. An action sees only what precedes it.
    fn means_a_symbol(&self, name: &str, span: Span) -> bool {
        let has = |names: &FxHashMap<&str, Span>| names.get(name).is_some_and(|&at| at < span);
        has(&self.symbols) && !has(&self.labels)
    }
}

/// Lists the scope of each alternative that has an action.
fn scopes(source: &Source) -> impl Iterator<Item = Scope<'_>> {
    let ast = &source.ast;
    let mut labels = FxHashMap::default();
    let mut actions: FxHashMap<Span, Vec<Span>> = FxHashMap::default();
    for attachment in &ast.attachments {
        match (attachment.kind, attachment.owner) {
            (AttachmentKind::Label, Owner::Rule(owner) | Owner::Expression(owner)) => {
                labels.insert(owner, attachment.span);
            }
            (AttachmentKind::Action | AttachmentKind::Predicate, Owner::Alternative(lead)) => {
                actions.entry(lead).or_default().push(attachment.span);
            }
            _ => {}
        }
    }
    let alternatives = ast.rules.iter().flat_map(|rule| {
        ast.alternatives[rule.alternatives.clone()].iter().map(|written| (rule.head.span, written))
    });
    alternatives.filter_map(move |(head, alternative)| {
        let actions = actions.remove(&alternative.lead)?;
        let body = ast.body(alternative)?.iter().map(|expression| expression.span);

        let mut scope =
            Scope { symbols: FxHashMap::default(), labels: FxHashMap::default(), actions };
        for owner in [head].into_iter().chain(body) {
            match labels.get(&owner) {
                Some(&label) => {
                    let name = source[label].trim_matches(|c| !is_in_name(c));
                    scope.labels.entry(name).or_insert(label)
                }
                None => scope.symbols.entry(&source[owner]).or_insert(owner),
            };
        }
        Some(scope)
    })
}

/// Finds the names in `$sum`, `@sum`, `$<type>sum` and `$[sum.a]`.
fn references(text: &str, code: Span) -> Vec<Span> {
    let name_in = |reference: CodeReference<'_>| match reference.target {
        Referent::Name(name) => {
            let bracket = usize::from(reference.span.len() > name.len());
            Some(Span::at(reference.span.start() + bracket, name.len()))
        }
        Referent::Head | Referent::Number(_) => None,
    };
    super::references::in_code(text, code).into_iter().filter_map(name_in).collect()
}

fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| !c.is_ascii_digit() && c != '-') && text.chars().all(is_in_name)
}
