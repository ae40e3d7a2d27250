//! The lists of symbols that a file keeps beside its rules, and its start symbol.

use cfg_base::text::Span;

use super::header::{self, Set};
use super::skeleton::{DefinitionText, Skeleton};
use super::tokens::TokenKind;
use super::words::Word;
use crate::options::{Options, start_names};

#[derive(Default)]
pub(super) struct Listings {
    pub(super) all: Vec<Listing>,
    /// No edit adds to these or removes from them.
    pub(super) definitions: Vec<DefinitionText>,
    /// Each statement of the start symbols. The last one holds.
    pub(super) starts: Vec<Vec<Word>>,
    /// This number tells how many rules follow.
    pub(super) rule_count: Option<Span>,
    /// These sets of a header are neither the terminals nor the nonterminals.
    pub(super) other_sets: Vec<Span>,
}

pub(super) struct Listing {
    pub(super) kind: ListingKind,
    pub(super) form: ListingForm,
    pub(super) members: Vec<Word>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ListingKind {
    Terminals,
    Nonterminals,
}

#[derive(Clone, Copy)]
pub(super) enum ListingForm {
    /// It is a `%token` line or a `tokens` option, which can go with its last member.
    Directive {
        whole: Span,
    },
    Set {
        inside: Span,
    },
    /// Each member has a line, below the line with their number.
    Counted {
        count: Span,
    },
}

impl Listings {
    pub(super) fn new(
        text: &str,
        skeleton: &Skeleton,
        options: &Options,
        has_rule: impl Fn(&str) -> bool,
    ) -> Self {
        let mut listings = Self::default();
        let directive = |whole, members| Listing {
            kind: ListingKind::Terminals,
            form: ListingForm::Directive { whole },
            members,
        };
        for (whole, members) in &skeleton.token_lines {
            listings.all.push(directive(*whole, members.clone()));
        }
        for (comment, members) in &options.tokens {
            listings
                .all
                .push(directive(*comment, members.iter().map(|&it| Word::at(it, text)).collect()));
        }
        listings.definitions.extend(&skeleton.definitions);
        listings.definitions.extend(options.definitions.iter().map(|&(name, span)| {
            DefinitionText {
                name: name.map(|it| Word::at(it, text)),
                pattern: Some(Word { span, kind: TokenKind::Pattern }),
            }
        }));
        let is_head =
            |written: &str| has_rule(&Word::at(Span::at(0, written.len()), written).name(written));
        let has_rule = |word: &Word| has_rule(&word.name(text));
        for &line in &skeleton.header {
            for set in header::sets_in(text, line) {
                let (form, inside) = (ListingForm::Set { inside: set.inside }, set.inside);
                match kind_of(text, &set, has_rule) {
                    Some(kind) => listings.all.push(Listing { kind, form, members: set.members }),
                    None => listings.other_sets.push(inside),
                }
            }
            let start = header::start_candidates(text, line).into_iter().find(has_rule);
            listings.starts.extend(start.map(|start| vec![start]));
        }
        if let Some(lists) = &skeleton.counted_lists {
            let kinds = [
                (ListingKind::Terminals, &lists.terminals),
                (ListingKind::Nonterminals, &lists.nonterminals),
            ];
            for (kind, (count, members)) in kinds {
                let form = ListingForm::Counted { count: *count };
                listings.all.push(Listing { kind, form, members: members.clone() });
            }
            listings.starts.push(vec![lists.start]);
            listings.rule_count = Some(lists.rule_count);
        }
        listings.starts.extend(skeleton.starts.iter().map(|&start| vec![start]));
        if let Some(list) = options.start {
            let names = start_names(text, list, is_head);
            listings.starts.push(names.into_iter().map(|name| Word::at(name, text)).collect());
        }
        listings
    }
}

fn kind_of(text: &str, set: &Set, has_rule: impl Fn(&Word) -> bool) -> Option<ListingKind> {
    if set.members.iter().any(&has_rule) {
        // The whole vocabulary, `V = {S, a, b}`, is neither.
        let may_be_nonterminal = |it: &Word| {
            has_rule(it)
                || it.kind == TokenKind::AngleName
                || it.span.of(text).starts_with(char::is_uppercase)
        };
        return set.members.iter().all(may_be_nonterminal).then_some(ListingKind::Nonterminals);
    }
    let names_terminals = |name: Span| {
        let name =
            name.of(text).to_lowercase().replace(|c: char| c == '_' || c.is_ascii_digit(), "");
        let last = name.rsplit(' ').next().unwrap_or_default();
        ["t", "vt", "σ", "∑", "sigma", "e"].contains(&last) || name.starts_with("termin")
    };
    let has_gap = set.members.iter().any(|it| it.span.of(text).contains(".."));
    (set.name.is_none_or(names_terminals) && !has_gap).then_some(ListingKind::Terminals)
}
