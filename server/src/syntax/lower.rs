//! Turns an [`Ast`] into the grammar and its map. It guesses nothing, and knows no format.

mod atoms;
mod constructs;
mod exceptions;
mod precedence;
mod terminals;
mod wildcards;

use std::cell::OnceCell;

use cfg_theory::{Grammar, GrammarBuilder, Id, IdVec, NonterminalId, Origin, Symbol};
use rustc_hash::FxHashSet;

use self::atoms::Atoms;
use self::constructs::Helpers;
use self::exceptions::Bodies;
use self::terminals::Definitions;
use super::alphabet::Alphabet;
use super::ast::{self, Ast, Declaration, Expression, ExpressionKind, NameKind, Reference};
use super::map::{Alternative, KeptCopy, Occurrence, Rule, Site, SourceMap, Usage};
use super::operators::Operators;
use super::problem::ReadFailure;
use super::style::Style;
use crate::text::Span;

struct Lowering<'a> {
    text: &'a str,
    ast: &'a Ast,
    /// A helper's name is spelled in this.
    style: &'a Style,
    builder: GrammarBuilder,
    map: SourceMap,
    /// Each name of the `Ast` gets its symbol when a sound rule first uses it.
    symbols: Vec<Option<Symbol>>,
    helpers: Helpers,
    definitions: Definitions<'a>,
    alphabet: Alphabet,
    /// Only a character grammar has these.
    atoms: Option<Atoms>,
    /// Only exceptions need these.
    bodies: OnceCell<Bodies<'a>>,
    /// Only helpers need these.
    written_names: OnceCell<FxHashSet<&'a str>>,
    /// The wildcards so far have this many alternatives.
    wildcard_alternatives: usize,
    failure: Option<ReadFailure>,
}

pub(super) struct Lowered {
    pub(super) grammar: Grammar,
    pub(super) map: SourceMap,
    pub(super) alphabet: Alphabet,
    /// A limit was passed, and the rest is of no use.
    pub(super) failure: Option<ReadFailure>,
}

/// `start` overrides the file's start symbol, if a rule has it for its head.
pub(super) fn lower(text: &str, ast: &Ast, style: &Style, start: Option<&str>) -> Lowered {
    let map = SourceMap {
        rules: Vec::with_capacity(ast.rules.len()),
        alternatives: Vec::with_capacity(ast.alternatives.len()),
        occurrences: Vec::with_capacity(ast.rules.len() + ast.expressions.len()),
        places: Vec::with_capacity(ast.expressions.len()),
        is_encoded: ast.is_encoded,
        imports: ast.imports.clone(),
        ..SourceMap::default()
    };
    let builder = GrammarBuilder::with_capacity(ast.names.len(), ast.alternatives.len());
    let mut lowering = Lowering {
        text,
        ast,
        style,
        builder,
        map,
        symbols: vec![None; ast.names.len()],
        helpers: Helpers::default(),
        definitions: Definitions::new(text, ast),
        alphabet: Alphabet::new(ast.lexing),
        atoms: None,
        bodies: OnceCell::new(),
        written_names: OnceCell::new(),
        wildcard_alternatives: 0,
        failure: None,
    };
    if lowering.alphabet.is_of_characters() {
        lowering.split_characters();
    }
    // Heads come first, so that nonterminals are numbered in the order of their rules.
    let heads: Vec<_> = ast.rules.iter().map(|rule| lowering.nonterminal(rule.head)).collect();
    lowering.add_templates();
    let (mut body, mut places) = (Vec::new(), Vec::new());
    for (rule, head) in ast.rules.iter().zip(heads) {
        lowering.add_rule(rule, head);
        for alternative in &ast.alternatives[rule.alternatives.clone()] {
            lowering.add_alternative(head, alternative, &mut body, &mut places);
        }
    }
    lowering.add_helper_productions();
    let own_start = lowering.add_declarations();
    lowering.add_precedence();
    lowering.add_atom_productions();
    lowering.add_definitions();
    let Lowering { builder, mut map, alphabet, failure, .. } = lowering;
    let is_named =
        |name, it: &&Rule| builder.name(it.head) == name || it.head_span.of(text) == name;
    let usual_start = ast.fixed_start.or(ast.starts.first().map(|&it| &*ast.name(it).text));
    let start = start.or(usual_start.filter(|_| !map.states_start));
    let start = start.and_then(|name| Some(map.rules.iter().find(|it| is_named(name, it))?.head));
    map.states_start |= start.is_some();
    let grammar = builder.finish(start.unwrap_or(own_start));
    link_rules(&mut map, &grammar);
    let production_of = |index: usize| map.alternatives[index].production;
    map.operators = Operators::new(&ast.operators, production_of);
    map.guarded = ast.guarded.iter().filter_map(|&it| production_of(it)).collect();
    map.starts =
        ast.starts.iter().filter_map(|&it| grammar.nonterminal_named(&ast.name(it).text)).collect();
    for broken in &ast.broken {
        add_broken_text(&mut map, &grammar, ast, broken);
    }
    if !map.occurrences.is_sorted_by_key(|it| it.span) {
        map.occurrences.sort_by_key(|it| it.span);
    }
    map.occurrences
        .retain(|it| !it.span.is_empty() && ast.imports.binary_search(&it.span).is_err());
    if !map.instances.is_empty() || !ast.templates.arguments.is_empty() || ast.is_encoded {
        // Text that yields several rules, as a template does, stands for the first.
        map.occurrences.dedup_by_key(|it| it.span);
    }
    Lowered { grammar, map, alphabet, failure }
}

impl Lowering<'_> {
    /// The arguments come before the rules, so that no symbol is spelled as a parameter.
    fn add_templates(&mut self) {
        for name in &self.ast.templates.instances {
            self.map.instances.extend(self.symbols[name.0 as usize].and_then(Symbol::nonterminal));
        }
        for &argument in &self.ast.templates.arguments {
            self.add_occurrence(argument, Usage::Body);
        }
    }

    fn add_rule(&mut self, rule: &ast::Rule, head: NonterminalId) {
        let ast::Rule { span, arrow, terminator, .. } = *rule;
        let head_span = rule.head.span;

        self.map.occurrences.push(Occurrence {
            span: head_span,
            symbol: head.into(),
            usage: Usage::Head,
        });
        let alternatives = rule.alternatives.clone();
        self.map.rules.push(Rule {
            head,
            span,
            head_span,
            arrow,
            terminator,
            alternatives,
            next_of_head: None,
        });
    }

    /// `body` and `places` are only there to be reused.
    fn add_alternative(
        &mut self,
        head: NonterminalId,
        written: &ast::Alternative,
        body: &mut Vec<Symbol>,
        places: &mut Vec<Span>,
    ) {
        let ast::Alternative { lead, span, tag, .. } = *written;
        let mut alternative = Alternative { lead, span, tag, production: None };
        if let Some(expressions) = self.ast.body(written) {
            body.clear();
            places.clear();
            let mut rest = expressions;
            while let [Expression { span, kind: ExpressionKind::Symbol(name) }, later @ ..] = rest {
                body.push(self.add_occurrence(Reference { span: *span, name: *name }, Usage::Body));
                places.push(*span);
                rest = later;
            }
            // The written symbols get their ids before the helpers do.
            rest.iter().for_each(|it| self.add_occurrences(it));
            for expression in rest {
                if let Some(symbol) = self.symbol_for(expression) {
                    body.push(symbol);
                    places.push(expression.span);
                }
            }
            let site = alternative.visible_span();
            let known = self.map.productions.len();
            let mut production = self.add_production(head, body, site, places);
            if self.ast.keeps_duplicates && production.index() < known {
                // Productions are a set. An LR parser reduces a marker at the end of the copy in
                // just the cells where it would reduce the copy, so the conflicts are the same.
                let name = format!("$copy{}", self.map.copies.len() + 1);
                let marker = self.marker(&name, site);
                let index = self.map.alternatives.len();
                self.map.copies.push(KeptCopy { index, original: production, marker });
                body.push(marker.into());
                places.push(site);
                production = self.add_production(head, body, site, places);
            }
            alternative.production = Some(production);
        }
        self.map.has_weights |= alternative.weight().is_some();
        self.map.alternatives.push(alternative);
    }

    fn add_production(
        &mut self,
        head: NonterminalId,
        body: &[Symbol],
        span: Span,
        places: &[Span],
    ) -> cfg_theory::ProductionId {
        let id = self.builder.production(head, body);
        if id.index() == self.map.productions.len() {
            self.map.productions.push(Site { span, first_place: self.map.places.len() as u32 });
            self.map.places.extend_from_slice(places);
        }
        id
    }

    fn add_occurrences(&mut self, expression: &Expression) {
        expression.walk(&mut |&Expression { span, ref kind }| {
            if let ExpressionKind::Symbol(name) = *kind {
                self.add_occurrence(Reference { span, name }, Usage::Body);
            }
        });
    }

    #[inline]
    fn add_occurrence(&mut self, reference: Reference, usage: Usage) -> Symbol {
        let symbol = self.symbol(reference);
        if usage != Usage::Body {
            self.map.in_declarations.insert(symbol);
        }
        if !symbol.nonterminal().is_some_and(|it| self.map.atoms.contains(&it)) {
            self.map.occurrences.push(Occurrence { span: reference.span, symbol, usage });
        }
        symbol
    }

    /// Returns the start symbol.
    fn add_declarations(&mut self) -> NonterminalId {
        let mut stated = None;
        for &declaration in &self.ast.declarations {
            match declaration {
                Declaration::Start(name) => {
                    stated = self.add_occurrence(name, Usage::Start).nonterminal()
                }
                Declaration::Nonterminal(name) | Declaration::Mention(name) => {
                    self.add_occurrence(name, Usage::Listing);
                }
                Declaration::Terminal(name) => {
                    if let Symbol::Terminal(terminal) =
                        self.add_occurrence(name, Usage::Declaration)
                    {
                        self.map.declared.insert(terminal);
                    }
                }
            }
        }
        self.map.states_start = stated.is_some();
        let half_typed =
            self.ast.broken.iter().filter(|it| it.starts_rule).filter_map(|it| it.head);
        let first =
            half_typed.chain(self.ast.rules.first().map(|it| it.head)).min_by_key(|it| it.span);
        match (stated, first) {
            (Some(start), _) => start,
            (None, Some(first)) => self.nonterminal(first),
            // A grammar needs a start symbol, even where the file has no rules.
            (None, None) => self.nonterminal_named("S", Origin::Written, Span::default()),
        }
    }

    #[inline]
    fn symbol(&mut self, reference: Reference) -> Symbol {
        self.symbols[reference.name.0 as usize].unwrap_or_else(|| self.new_symbol(reference))
    }

    fn new_symbol(&mut self, reference: Reference) -> Symbol {
        let name = self.ast.name(reference.name);
        let symbol = match name.kind {
            NameKind::Nonterminal => {
                self.nonterminal_named(&name.text, Origin::Written, reference.span).into()
            }
            kind => match self.atom_for(reference) {
                Some(symbol) => symbol,
                None => self.terminal_named(&name.text, kind, reference.span).into(),
            },
        };
        self.symbols[reference.name.0 as usize] = Some(symbol);
        symbol
    }

    fn nonterminal(&mut self, head: Reference) -> NonterminalId {
        let known = self.symbol(head).nonterminal();
        let name = &self.ast.name(head.name).text;
        known.unwrap_or_else(|| self.nonterminal_named(name, Origin::Written, head.span))
    }

    /// A written name such as `<x?>` can look like a helper's, which then takes a prime.
    fn helper_named(&mut self, name: &str, home: Span) -> NonterminalId {
        let written = self.written_names.get_or_init(|| {
            let nonterminals = self.ast.names.iter().filter(|it| it.kind == NameKind::Nonterminal);
            nonterminals.map(|it| &*it.text).collect()
        });
        let mut name = name.to_owned();
        while written.contains(name.as_str()) {
            name.push('\'');
        }
        self.nonterminal_named(&name, Origin::Helper, home)
    }

    fn nonterminal_named(&mut self, name: &str, origin: Origin, home: Span) -> NonterminalId {
        let nonterminal = self.builder.nonterminal(name, origin);
        if nonterminal.index() == self.map.nonterminals.len() {
            self.map.nonterminals.push(home);
        }
        nonterminal
    }
}

fn link_rules(map: &mut SourceMap, grammar: &Grammar) {
    map.first_rules = IdVec::filled(grammar.nonterminals().len(), None);
    for (index, rule) in map.rules.iter_mut().enumerate().rev() {
        rule.next_of_head = map.first_rules[rule.head].replace(index as u32);
    }
}

fn add_broken_text(map: &mut SourceMap, grammar: &Grammar, ast: &Ast, broken: &ast::BrokenText) {
    let existing = |reference: Reference| match ast.name(reference.name) {
        ast::Name { text, kind: NameKind::Nonterminal } => {
            grammar.nonterminal_named(text).map(Symbol::from)
        }
        ast::Name { text, .. } => grammar.terminal_named(text).map(Symbol::from),
    };
    let mut mentioned = Vec::new();
    for &mention in &broken.mentions {
        let Some(symbol) = existing(mention) else { continue };
        let is_head =
            symbol.nonterminal().is_some() && broken.head.is_some_and(|it| it.span == mention.span);
        let usage = if is_head { Usage::Head } else { Usage::Body };

        map.occurrences.push(Occurrence { span: mention.span, symbol, usage });
        mentioned.extend(symbol.nonterminal().filter(|_| !is_head));
    }
    let Some(Symbol::Nonterminal(head)) = broken.head.and_then(existing) else { return };
    map.broken.entry(head).or_default().extend(mentioned);
    let is_first = map.rules.first().is_some_and(|it| broken.span.start() < it.span.start());
    if !is_first || map.states_start || head == grammar.start() {
        map.confined.push(broken.span);
    }
}
