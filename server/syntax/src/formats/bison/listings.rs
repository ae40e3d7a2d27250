//! The directives that list symbols, such as `%type <n> sum atom` and `%destructor { … } sum`.

use cfg_base::text::Span;
use cfg_theory::{NonterminalId, Origin, Role, Symbol};
use rustc_hash::FxHashMap;

use super::tokens::{Kind, is_symbol};
use crate::Source;
use crate::edit::{Patch, Plan};
use crate::formats::cursor::tokenize;

/// One such directive.
struct Listing {
    /// All of it, with the `;` that may end it.
    span: Span,
    /// Whether a tag gives the type of the symbols after it. In `%destructor` it is a member itself.
    declares_types: bool,
    /// Its symbols, cut before each tag.
    runs: Vec<Run>,
}

struct Run {
    tag: Option<Span>,
    members: Vec<Span>,
}

const WITH_TYPES: [&str; 9] = [
    "%type",
    "%nterm",
    "%token",
    "%term",
    "%left",
    "%right",
    "%nonassoc",
    "%binary",
    "%precedence",
];
const WITH_CODE: [&str; 2] = ["%destructor", "%printer"];

/// Returns the tag of each symbol that has one, such as `<n>`.
pub(super) fn value_types(source: &Source) -> FxHashMap<Symbol, &str> {
    let mut types = FxHashMap::default();
    for listing in listings(source).iter().filter(|listing| listing.declares_types) {
        for Run { tag, members } in &listing.runs {
            let symbols = members.iter().filter_map(|&member| symbol_at(source, member));
            types.extend(symbols.filter_map(|symbol| Some((symbol, &source[(*tag)?]))));
        }
    }
    types
}

/// A variant joins its origin in every list, a deleted rule leaves them all, and a part that hands
/// a value on gets a type.
pub(super) fn update(plan: &Plan<'_>, patch: &mut Patch<'_>) {
    let source = plan.editor.source();
    let mut variants: FxHashMap<NonterminalId, Vec<&str>> = FxHashMap::default();
    for (added, name) in plan.additions() {
        variants.entry(plan.original(added)).or_default().push(name);
    }
    let nonterminal_at = |member: Span| symbol_at(source, member)?.nonterminal();
    let variants_at = |member: Span| variants.get(&nonterminal_at(member)?);
    let is_deleted = |member: Span| {
        nonterminal_at(member)
            .is_some_and(|head| source.grammar.is_defined(head) && !plan.grammar.is_defined(head))
    };
    let goes = |&member: &Span| is_deleted(member) && variants_at(member).is_none();
    let all = listings(source);
    for listing in &all {
        let is_emptied = |run: &Run| {
            if run.tag.is_some() && !listing.declares_types {
                return false;
            }
            !run.members.is_empty() && run.members.iter().all(goes)
        };
        if !listing.runs.is_empty() && listing.runs.iter().all(is_emptied) {
            patch.remove_directive(listing.span);
            continue;
        }
        for run in &listing.runs {
            if let Some(tag) = run.tag.filter(|_| is_emptied(run)) {
                remove_word(source, patch, tag);
            }
            for &member in &run.members {
                match variants_at(member).map(|names| names.join(" ")) {
                    Some(names) if is_deleted(member) => patch.replace(member, names),
                    Some(names) => patch.insert(member.end(), format!(" {names}")),
                    None if is_deleted(member) => remove_word(source, patch, member),
                    None => {}
                }
            }
        }
    }
    declare_parts(plan, patch, &all);
}

/// Without an action, an alternative has the value of its first symbol. Where that is now within a
/// part, the part must have its type.
fn declare_parts(plan: &Plan<'_>, patch: &mut Patch<'_>, listings: &[Listing]) {
    let (source, grammar) = (plan.editor.source(), plan.grammar);
    let types = value_types(source);
    let is_part = |id| {
        matches!(grammar.origin(id), Origin::Derived { role: Role::Part | Role::Terminal(_), .. })
    };
    let first_of = |part| grammar.alternatives(part).next()?.body.first().copied();
    let type_of = |symbol: Symbol| {
        let firsts = std::iter::successors(Some(symbol), |outer| {
            first_of(outer.nonterminal().filter(|&id| is_part(id))?)
        });
        let first = firsts.take(grammar.nonterminals().len()).last()?;
        types.get(&first.nonterminal().map_or(first, |id| plan.original(id).into()))
    };
    // Between rules a directive would need a `;`, so the new ones follow the last one above them.
    let rules_start =
        source.map.rules.iter().find(|rule| !rule.head_span.is_empty()).map(|rule| rule.span);
    let Some(above) = listings.iter().rfind(|listing| Some(listing.span) < rules_start) else {
        return;
    };
    let mut lines = Vec::new();
    for (part, name) in plan.additions().filter(|&(added, _)| is_part(added)) {
        let gives_value = grammar.uses(part).iter().any(|place| {
            place.position == 0
                && type_of(grammar.production(place.production).head.into()).is_some()
        });
        lines.extend(
            type_of(part.into()).filter(|_| gives_value).map(|tag| format!("%type {tag} {name}")),
        );
    }
    patch.insert_below(above.span.end(), &lines);
}

/// Takes the blanks before it too, or its line if it has one to itself.
fn remove_word(source: &Source, patch: &mut Patch<'_>, word: Span) {
    if source.margin_before(word).is_some()
        && source[source.line_at(word.start())].trim() == &source[word]
    {
        return patch.remove_directive(word);
    }
    let start = source.text[..word.start()].trim_end_matches([' ', '\t', ',']).len();
    let start = if source.margin_before(word).is_some() { word.start() } else { start };
    patch.replace(Span::new(start, word.end()), String::new());
}

fn symbol_at(source: &Source, member: Span) -> Option<Symbol> {
    source
        .occurrences()
        .at(member.start())
        .filter(|found| found.span == member)
        .map(|found| found.symbol)
}

fn listings(source: &Source) -> Vec<Listing> {
    let mut found: Vec<Listing> = Vec::new();
    let mut is_open = false;
    for token in tokenize::<Kind>(&source.text) {
        let (Some(kind), span) = (token.kind, token.span) else { continue };
        if kind == Kind::Directive {
            let declares_types = WITH_TYPES.contains(&&source[span]);
            is_open = declares_types || WITH_CODE.contains(&&source[span]);
            found.extend(is_open.then(|| Listing { span, declares_types, runs: Vec::new() }));
        }
        let Some(listing) = found.last_mut().filter(|_| is_open) else { continue };
        match kind {
            Kind::Comment => continue,
            Kind::Directive | Kind::Code | Kind::Number => {}
            Kind::Tag => listing.runs.push(Run { tag: Some(span), members: Vec::new() }),
            Kind::Semicolon => is_open = false,
            _ if is_symbol(kind) => match listing.runs.last_mut() {
                Some(run) => run.members.push(span),
                None => listing.runs.push(Run { tag: None, members: vec![span] }),
            },
            _ => {
                is_open = false;
                continue;
            }
        }
        listing.span = listing.span.cover(span);
    }
    found
}
