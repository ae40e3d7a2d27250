//! Where each part of the grammar stands in the text.

use std::ops::Range;

use cfg_theory::{
    Grammar, Id, IdVec, NonterminalId, Place, ProductionId, Symbol, TerminalId, TerminalSet,
};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::ebnf::Construct;
use crate::text::Span;

/// Every list is in file order.
#[derive(Debug, Default)]
pub(crate) struct SourceMap {
    pub(crate) rules: Vec<Rule>,
    /// Those of all rules; not those inside EBNF brackets.
    pub(crate) alternatives: Vec<Alternative>,
    /// Every symbol as written, also in directives and on broken lines. Never a helper.
    pub(crate) occurrences: Vec<Occurrence>,
    /// An inner construct comes before the one round it.
    pub(crate) helpers: IndexMap<NonterminalId, Construct, FxBuildHasher>,
    /// The nonterminals with a syntax error in a rule, each with those that the faulty text names.
    pub(crate) broken: IndexMap<NonterminalId, Vec<NonterminalId>, FxBuildHasher>,
    /// The terminals that `%token` lists.
    pub(crate) declared: TerminalSet,
    pub(crate) has_weights: bool,
    pub(super) productions: IdVec<ProductionId, Site>,
    pub(super) places: Vec<Span>,
    pub(super) terminals: IdVec<TerminalId, Span>,
    pub(super) nonterminals: IdVec<NonterminalId, Span>,
    /// For each nonterminal, indices into `rules`.
    pub(super) first_rules: IdVec<NonterminalId, Option<u32>>,
}

#[derive(Debug)]
pub(crate) struct Rule {
    pub(crate) head: NonterminalId,
    /// From the label or head to the terminator or the last symbol.
    pub(crate) span: Span,
    pub(crate) head_span: Span,
    pub(crate) arrow: Span,
    pub(crate) terminator: Option<Span>,
    /// Indices into [`SourceMap::alternatives`]. Never empty.
    pub(crate) alternatives: Range<usize>,
    pub(super) next_of_head: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Alternative {
    /// The bar before it, even if that is only decoration; else the arrow.
    pub(crate) lead: Span,
    /// The symbols, or the spelling of empty. Where nothing is written, the end of `lead`.
    pub(crate) span: Span,
    /// A weight or a number.
    pub(crate) weight: Option<Span>,
    /// `None` where it has a syntax error. A repeat has the id of the first.
    pub(crate) production: Option<ProductionId>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Occurrence {
    /// With its quotes or brackets.
    pub(crate) span: Span,
    pub(crate) symbol: Symbol,
    pub(crate) usage: Usage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Usage {
    Head,
    Body,
    Start,
    Declaration,
    /// In an `accept` or `reject` line. The map does not list these.
    Example,
}

/// Where a production is first written.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    /// Never empty: an alternative with nothing in it has its bar or arrow.
    pub(super) span: Span,
    pub(super) first_place: u32,
}

impl Usage {
    pub(crate) fn defines(self) -> bool {
        matches!(self, Self::Head | Self::Declaration)
    }
}

impl Alternative {
    pub(crate) fn with_weight(&self) -> Span {
        self.weight.map_or(self.span, |weight| self.span.cover(weight))
    }

    /// Something to point at, also where nothing is written.
    pub(crate) fn visible_span(&self) -> Span {
        if self.span.is_empty() { self.lead } else { self.span }
    }
}

impl SourceMap {
    pub(crate) fn rules_of(&self, head: NonterminalId) -> impl Iterator<Item = &Rule> + Clone {
        let rule_at = |index: Option<u32>| Some(&self.rules[index? as usize]);
        let first = self.first_rules.get(head).copied().flatten();
        std::iter::successors(rule_at(first), move |rule| rule_at(rule.next_of_head))
    }

    /// A half-typed rule defines its head too.
    pub(crate) fn is_undefined(&self, grammar: &Grammar, nonterminal: NonterminalId) -> bool {
        !grammar.is_defined(nonterminal) && !self.broken.contains_key(&nonterminal)
    }

    /// For `x*` and `x+`, returns the helper `x*`, which goes round.
    pub(crate) fn loop_of(&self, helper: NonterminalId) -> Option<NonterminalId> {
        let construct = self.helpers.get(&helper)?;
        match (construct.bracket, construct.operator) {
            (Some('{'), _) | (_, Some('*')) => Some(helper),
            (_, Some('+')) => Some(NonterminalId::new(helper.index() - 1)),
            _ => None,
        }
    }

    pub(crate) fn alternatives_of(&self, rule: &Rule) -> &[Alternative] {
        &self.alternatives[rule.alternatives.clone()]
    }

    /// The alternatives that repeat an earlier one, each by its index and with its production.
    pub(crate) fn repeats(&self) -> impl Iterator<Item = (usize, ProductionId)> {
        let mut distinct = 0;
        let productions = self
            .alternatives
            .iter()
            .enumerate()
            .filter_map(|(index, it)| Some((index, it.production?)));
        productions.filter(move |(_, id)| {
            let is_new = id.index() == distinct;
            distinct += usize::from(is_new);
            !is_new
        })
    }

    /// A nonterminal's first head, or a helper's first text; else the symbol's first occurrence.
    pub(crate) fn home_of(&self, symbol: impl Into<Symbol>) -> Span {
        let span = match symbol.into() {
            Symbol::Terminal(terminal) => self.terminals.get(terminal),
            Symbol::Nonterminal(nonterminal) => self.nonterminals.get(nonterminal),
        };
        span.copied().unwrap_or_default()
    }

    pub(crate) fn production_span(&self, production: ProductionId) -> Span {
        self.productions[production].span
    }

    pub(crate) fn place_span(&self, place: Place) -> Span {
        self.places[self.productions[place.production].first_place as usize + place.position]
    }

    pub(crate) fn occurrences_of(
        &self,
        symbol: impl Into<Symbol>,
    ) -> impl Iterator<Item = &Occurrence> + Clone {
        let symbol = symbol.into();
        self.occurrences.iter().filter(move |it| it.symbol == symbol)
    }

    pub(crate) fn occurrences_in(&self, span: Span) -> &[Occurrence] {
        touching(&self.occurrences, span, |it| it.span)
    }

    pub(crate) fn alternatives_in(&self, span: Span) -> &[Alternative] {
        touching(&self.alternatives, span, |it| it.span)
    }

    /// The symbol under a cursor, or else the one that ends there.
    pub(crate) fn occurrence_at(&self, offset: usize) -> Option<&Occurrence> {
        last_starting_by(&self.occurrences, offset, |it| it.span)
            .filter(|it| offset <= it.span.end())
    }

    pub(crate) fn rule_at(&self, offset: usize) -> Option<&Rule> {
        last_starting_by(&self.rules, offset, |it| it.span).filter(|it| offset <= it.span.end())
    }

    /// The alternative at a cursor, counting from its bar or arrow.
    pub(crate) fn alternative_at(&self, offset: usize) -> Option<&Alternative> {
        last_starting_by(self.alternatives_of(self.rule_at(offset)?), offset, |it| it.lead)
    }
}

fn touching<T>(items: &[T], window: Span, span: impl Fn(&T) -> Span) -> &[T] {
    let from = &items[items.partition_point(|it| span(it).end() < window.start())..];
    &from[..from.partition_point(|it| span(it).start() <= window.end())]
}

fn last_starting_by<T>(items: &[T], offset: usize, span: impl Fn(&T) -> Span) -> Option<&T> {
    items[..items.partition_point(|it| span(it).start() <= offset)].last()
}
