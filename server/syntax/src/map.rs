//! Where each part of the grammar stands in the text.

use std::ops::Range;

use cfg_base::text::Span;
use cfg_theory::{
    Grammar, IdVec, NonterminalId, Place, ProductionId, Symbol, TerminalId, TerminalSet,
};
use indexmap::{IndexMap, IndexSet};
use regex_syntax::hir::Hir;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::ast::{Count, Marks, Tag, TagKind};
use super::operators::Operators;

/// The way back from a [`Grammar`] to the file that it was lowered from.
///
/// Every list is in file order. A *helper* is a nonterminal that lowering made up, such as the one
/// that stands for `x*`.
#[derive(Debug, Default)]
pub struct SourceMap {
    // Where things stand.
    /// The rules of the `Ast`, in the same order.
    pub rules: Vec<Rule>,
    /// The alternatives of the `Ast`, in the same order. Those within EBNF brackets are not among them.
    pub alternatives: Vec<Alternative>,
    /// The symbol of each name of the `Ast`, or `None` if only broken text uses that name.
    pub(crate) symbols: Vec<Option<Symbol>>,
    pub(crate) productions: IdVec<ProductionId, Site>,
    /// The span of each symbol of each body. A production's [`Site`] tells where its own begin.
    pub(crate) places: Vec<Span>,
    /// The first occurrence of each terminal.
    pub(crate) terminals: IdVec<TerminalId, Span>,
    /// The first head of each nonterminal, or its first occurrence if it has no rule.
    pub(crate) nonterminals: IdVec<NonterminalId, Span>,
    /// The index in `rules` of each nonterminal's first rule.
    pub(crate) first_rules: IdVec<NonterminalId, Option<u32>>,
    /// The offset at which the first imported file starts, if there is any.
    pub(crate) imports_start: Option<usize>,
    /// See [`crate::FileFormat::is_encoded`].
    pub(crate) is_encoded: bool,

    // What lowering made up.
    /// The EBNF construct of each helper. An inner construct comes before the one round it.
    pub helpers: IndexMap<NonterminalId, Construct, FxBuildHasher>,
    /// The exceptions `a - b` that are analysed as just `a`, and so derive too much.
    pub inexact: IndexMap<NonterminalId, Span, FxBuildHasher>,
    /// How many helpers stand for actions in the middle of an alternative.
    pub actions: usize,
    /// The nonterminals that are uses of templates.
    pub(crate) instances: FxHashSet<NonterminalId>,
    /// The helpers that spell out the literals and patterns of a character grammar. Their
    /// productions come after all the others.
    pub atoms: IndexSet<NonterminalId, FxBuildHasher>,
    /// What each atom matches, except for those that are states of an automaton.
    pub(crate) atom_patterns: FxHashMap<NonterminalId, Hir>,
    /// How to show each terminal that is a set of characters which the file does not spell itself.
    pub(crate) spellings: FxHashMap<TerminalId, Box<str>>,

    // What the file says beside its productions.
    /// The symbols that any declaration names.
    pub in_declarations: FxHashSet<Symbol>,
    /// The terminals that are declared as such, as with `%token`.
    pub declared: TerminalSet,
    /// The terminals that are written as a pattern, such as `[a-z]`.
    pub patterns: TerminalSet,
    pub operators: Operators,
    /// The productions that have a predicate, which is taken to be true.
    pub guarded: FxHashSet<ProductionId>,
    pub has_weights: bool,

    /// The start symbols besides the grammar's own. All are judged, and what they reach is of use.
    pub starts: Vec<NonterminalId>,
    /// Whether the file, its tool or the user names the start symbol.
    pub states_start: bool,
    /// Where none of them does, and the first rule is not the one that is meant, this tells which is.
    pub start_guess: Option<StartGuess>,

    // What is amiss.
    /// The alternatives that repeat an earlier one, each by its index and with that one's production.
    pub(crate) duplicates: Vec<(usize, ProductionId)>,
    /// The duplicates that the format's tool keeps, which so have productions of their own.
    pub copies: Vec<KeptCopy>,
    /// The nonterminals with a syntax error in a rule, each with those that the faulty text names.
    pub broken: IndexMap<NonterminalId, Vec<NonterminalId>, FxBuildHasher>,
    /// The broken texts that can only add to the rules of their own head, however they are mended.
    pub(crate) confined: Vec<Span>,
}

/// An [`super::ast::Rule`] with its head in the grammar.
#[derive(Debug)]
pub struct Rule {
    pub head: NonterminalId,
    pub span: Span,
    pub head_span: Span,
    pub arrow: Span,
    pub terminator: Option<Span>,
    pub alternatives: Range<usize>,
    /// The index of the next rule with the same head.
    pub(crate) next_of_head: Option<u32>,
}

/// An [`super::ast::Alternative`] with its production in the grammar.
#[derive(Clone, Copy, Debug)]
pub struct Alternative {
    pub lead: Span,
    pub span: Span,
    pub tag: Option<Tag>,
    /// Its production, or `None` if it has a syntax error. A duplicate has that of the first.
    pub production: Option<ProductionId>,
}

/// A later rule that looks like the start symbol. It is taken for that, unless the format's tool
/// always starts at the first rule.
#[derive(Clone, Copy, Debug)]
pub struct StartGuess {
    pub first: NonterminalId,
    pub likely: NonterminalId,
}

/// An alternative that repeats an earlier one, in a format whose tool keeps both.
#[derive(Clone, Copy, Debug)]
pub struct KeptCopy {
    /// Its index in [`SourceMap::alternatives`].
    pub index: usize,
    pub original: ProductionId,
    /// The helper that ends its production and tells it from the original. It derives only ε.
    pub marker: NonterminalId,
}

/// The EBNF that a helper nonterminal stands for. Equal constructs share a helper.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Construct {
    pub alternatives: Vec<Vec<Symbol>>,
    pub count: Count,
    /// How the repeat is written, or `None` for a plain group or an exception.
    pub(crate) marks: Option<Marks>,
    pub(crate) is_parenthesised: bool,
    /// The right sides of an exception. They are in none of its productions.
    pub(crate) excluded: Vec<Symbol>,
}

/// Where a production is first written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    /// The alternative, or its bar or arrow if nothing is written in it.
    pub(crate) span: Span,
    /// The index in [`SourceMap::places`] of its first symbol.
    pub(crate) first_place: u32,
}

impl Alternative {
    /// Covers a tag too, unless that stands before the head.
    pub fn with_tag(&self) -> Span {
        let after = self.tag.filter(|tag| tag.span.start() >= self.span.end());
        after.map_or(self.span, |tag| self.span.cover(tag.span))
    }

    pub fn weight(&self) -> Option<Span> {
        self.tag.filter(|tag| tag.kind == TagKind::Weight).map(|tag| tag.span)
    }

    /// Returns something to point at, also where nothing is written.
    pub fn visible_span(&self) -> Span {
        self.span.or(self.lead)
    }
}

impl Construct {
    /// Whether it is a group, an option, `x*` or `x+`, and neither a count nor an exception.
    pub fn is_plain(&self) -> bool {
        self.count.is_plain() && self.excluded.is_empty()
    }

    /// Whether the format's tool is asked to choose between its trees.
    pub fn is_lazy(&self) -> bool {
        self.marks == Some(Marks::LazySuffix)
    }

    /// Writes it as EBNF. `sequence` writes a string of symbols.
    pub(crate) fn spell(&self, bar: &str, sequence: impl Fn(&[Symbol]) -> String) -> String {
        let Self { count, marks, .. } = *self;
        let choices: Vec<_> = self.alternatives.iter().map(|it| sequence(it)).collect();
        let mut inside = choices.join(bar);
        if self.is_parenthesised {
            inside = format!("( {inside} )");
        }
        match (marks, count) {
            (None, _) => {
                self.excluded.iter().fold(inside, |kept, &it| kept + " - " + &sequence(&[it]))
            }
            (Some(Marks::Suffix), _) => inside + &count.suffix(),
            (Some(Marks::LazySuffix), _) => inside + &count.suffix() + "?",
            (Some(Marks::ColonSuffix), _) => inside + ":" + &count.suffix(),
            (Some(Marks::Bounds), Count { least, most }) if most == Some(least) => {
                format!("{least}{inside}")
            }
            (Some(Marks::Bounds), Count { least, most }) => {
                let [least, most] = [Some(least).filter(|&it| it > 0), most]
                    .map(|it| it.map(|it| it.to_string()).unwrap_or_default());
                format!("{least}*{most}{inside}")
            }
            (Some(Marks::Tilde), Count { least, most: Some(most) }) if least < most => {
                format!("{inside}~{least}..{most}")
            }
            (Some(Marks::Tilde), _) => format!("{inside}~{}", count.least),
            (Some(Marks::Prefix), _) => format!("{} * {inside}", count.least),
            (Some(Marks::Brackets), Count::OPTIONAL) => format!("[ {inside} ]"),
            (Some(Marks::Brackets), Count::ANY) => format!("{{ {inside} }}"),
            (Some(Marks::Brackets), _) => format!("{{ {inside} }}+"),
        }
    }
}

impl SourceMap {
    pub fn rules_of(&self, head: NonterminalId) -> impl Iterator<Item = &Rule> + Clone {
        let rule_at = |index: Option<u32>| Some(&self.rules[index? as usize]);
        let first = self.first_rules.get(head).copied().flatten();
        std::iter::successors(rule_at(first), move |rule| rule_at(rule.next_of_head))
    }

    /// Finds a head by its name, or by its spelling, such as `<name>`.
    pub(crate) fn head_named(
        &self,
        name: &str,
        grammar: &Grammar,
        text: &str,
    ) -> Option<NonterminalId> {
        let is_named =
            |rule: &&Rule| [grammar.name(rule.head), rule.head_span.of(text)].contains(&name);
        self.rules.iter().find(is_named).map(|rule| rule.head)
    }

    pub fn has_rule(&self, head: NonterminalId) -> bool {
        self.first_rules.get(head).is_some_and(Option::is_some)
    }

    /// Whether it has no rule, not even a half-typed one.
    pub fn is_undefined(&self, grammar: &Grammar, nonterminal: NonterminalId) -> bool {
        !grammar.is_defined(nonterminal) && !self.broken.contains_key(&nonterminal)
    }

    /// Returns how to show a symbol: as written, or by its tidy `name` if it is a helper or a pattern.
    pub(crate) fn spell<'a>(
        &'a self,
        symbol: Symbol,
        name: &'a str,
        text_of: impl FnOnce(Span) -> &'a str,
    ) -> &'a str {
        match symbol {
            Symbol::Terminal(it) if self.spellings.contains_key(&it) => &self.spellings[&it],
            Symbol::Terminal(it) if self.patterns.contains(it) => name,
            Symbol::Nonterminal(it)
                if self.helpers.contains_key(&it) || self.atoms.contains(&it) =>
            {
                name
            }
            Symbol::Nonterminal(it) if self.instances.contains(&it) => name,
            _ if self.is_encoded || self.home_of(symbol).is_empty() => name,
            _ => text_of(self.home_of(symbol)),
        }
    }

    pub(crate) fn is_atom(&self, symbol: Symbol) -> bool {
        symbol.nonterminal().is_some_and(|it| self.atoms.contains(&it))
    }

    pub fn is_inexact(&self, helper: NonterminalId) -> bool {
        self.inexact.contains_key(&helper)
    }

    /// Returns the right sides of the exception that `helper` stands for.
    pub fn excluded_by(&self, helper: NonterminalId) -> &[Symbol] {
        self.helpers.get(&helper).map_or(&[], |it| &it.excluded)
    }

    pub fn alternatives_of(&self, rule: &Rule) -> &[Alternative] {
        &self.alternatives[rule.alternatives.clone()]
    }

    /// Returns the alternatives that repeat an earlier one, each by its index and with its production.
    pub fn duplicates(&self) -> impl Iterator<Item = (usize, ProductionId)> {
        self.duplicates.iter().copied().filter(|&(index, id)| {
            !self.guarded.contains(&id)
                && self.production_span(id) != self.alternatives[index].visible_span()
        })
    }

    /// Returns a nonterminal's first head, or a helper's first text, or else the symbol's first occurrence.
    pub fn home_of(&self, symbol: impl Into<Symbol>) -> Span {
        let span = match symbol.into() {
            Symbol::Terminal(terminal) => self.terminals.get(terminal),
            Symbol::Nonterminal(nonterminal) => self.nonterminals.get(nonterminal),
        };
        span.copied().unwrap_or_default()
    }

    pub fn production_span(&self, production: ProductionId) -> Span {
        self.productions[production].span
    }

    pub fn place_span(&self, place: Place) -> Span {
        self.places[self.productions[place.production].first_place as usize + place.position]
    }

    pub fn alternatives_in(&self, span: Span) -> &[Alternative] {
        touching(&self.alternatives, span, |it| it.span)
    }

    pub fn rule_at(&self, offset: usize) -> Option<&Rule> {
        last_starting_by(&self.rules, offset, |it| it.span).filter(|it| offset <= it.span.end())
    }

    /// Returns the alternative at a cursor, counting from its bar or arrow.
    pub fn alternative_at(&self, offset: usize) -> Option<&Alternative> {
        last_starting_by(self.alternatives_of(self.rule_at(offset)?), offset, |it| it.lead)
    }
}

pub(crate) fn touching<T>(items: &[T], window: Span, span: impl Fn(&T) -> Span) -> &[T] {
    let from = &items[items.partition_point(|it| span(it).end() < window.start())..];
    &from[..from.partition_point(|it| span(it).start() <= window.end())]
}

pub(crate) fn last_starting_by<T>(
    items: &[T],
    offset: usize,
    span: impl Fn(&T) -> Span,
) -> Option<&T> {
    items[..items.partition_point(|it| span(it).start() <= offset)].last()
}
