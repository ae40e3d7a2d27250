//! Makes the document of a file. Helpers turn back into the EBNF and the patterns that they stand for.

use std::collections::BTreeMap;

use cfg_base::present::{Text, text};
use cfg_base::text::{Span, is_word_character};
use cfg_theory::{IdVec, NonterminalId, Symbol, TerminalId};
use regex_syntax::hir::{Hir, HirKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::dialect::Dialect;
use super::document::{Alternative, Document, Item};
use crate::Source;
use crate::lexer::Pattern;

struct Extraction<'a> {
    source: &'a Source,
    dialect: &'a Dialect,
    document: Document,
    rules: IdVec<NonterminalId, Option<usize>>,
    /// An atom of a character grammar is a terminal here.
    terminals: FxHashMap<Symbol, usize>,
}

pub(super) fn document(source: &Source, dialect: &Dialect) -> Result<Document, Text> {
    let Source { grammar, map, lexer, .. } = source;
    let mut document = Document::default();
    let mut rules = grammar.per_nonterminal(None);
    let is_written =
        |&it: &NonterminalId| !map.helpers.contains_key(&it) && !map.atoms.contains(&it);
    for head in grammar.nonterminals().filter(is_written) {
        rules[head] = Some(document.add_rule(grammar.name(head), None, Vec::new()));
    }
    document.start = rules[grammar.start()].unwrap_or_default();
    document.lexing = lexer.policy;
    let mut extraction =
        Extraction { source, dialect, document, rules, terminals: FxHashMap::default() };
    extraction.add_terminals();
    let levels = extraction.add_levels();
    let probabilities = source.probabilities();
    for production in grammar.productions() {
        let Some(rule) = extraction.rules[production.head] else { continue };
        let level = grammar.production_precedence(production.id);
        let alternative = Alternative {
            items: extraction.sequence(production.body)?,
            weight: probabilities.as_ref().map(|it| it[production.id]),
            level: level.and_then(|it| levels.binary_search(&it.level).ok()),
            span: map.production_span(production.id),
            ..Alternative::default()
        };
        extraction.document.rules[rule].alternatives.push(alternative);
    }
    Ok(extraction.document)
}

impl Extraction<'_> {
    /// They keep the order of their definitions.
    fn add_terminals(&mut self) {
        let Source { grammar, lexer, ast, .. } = self.source;
        let mut patterns = indexmap::IndexMap::<TerminalId, Vec<&Pattern>>::new();
        let mut ignored = Vec::new();
        for entry in &lexer.rules {
            match (entry.terminal, &entry.pattern) {
                (Some(terminal), pattern) => patterns.entry(terminal).or_default().push(pattern),
                (None, pattern) => ignored.extend(matches_of(pattern).hir()),
            }
        }
        ignored.retain(|it| *it.kind() != HirKind::Empty);
        self.document.ignored = (!lexer.skips_white_space()).then_some(ignored);
        for terminal in grammar.terminals() {
            patterns.entry(terminal).or_default();
        }
        let defined = ast.definitions.iter().rev();
        let spans: FxHashMap<_, _> =
            defined.filter_map(|it| Some((ast.name(it.terminal?).text, it.span))).collect();
        let mut literals = FxHashSet::default();
        for (terminal, patterns) in patterns {
            let name = grammar.name(terminal);
            let mut matches = match patterns[..] {
                [] if lexer.opaque.contains(terminal) => Pattern::Opaque,
                [] => Pattern::Literal(name.to_owned()),
                [only] => matches_of(only),
                _ => {
                    let choices: Option<_> =
                        patterns.iter().map(|it| matches_of(it).hir()).collect();
                    choices.map_or(Pattern::Opaque, |it| Pattern::Regex(Hir::alternation(it)))
                }
            };
            // Two terminals stay two, even if they match one text.
            if let Pattern::Literal(text) = &matches
                && !literals.insert(text.clone())
            {
                matches = Pattern::Regex(Hir::literal(text.as_bytes()));
            }
            if let Some(Pattern::Unmatchable(reason)) =
                patterns.iter().find(|it| matches!(it, Pattern::Unmatchable(_)))
            {
                let terminal = self.source.printer().symbol(terminal);
                self.document.note(text!("{terminal} gets no pattern: {reason}", terminal, reason));
            }
            self.add_terminal(
                terminal.into(),
                matches,
                spans.get(name).copied().unwrap_or_default(),
            );
        }
    }

    fn add_terminal(&mut self, symbol: Symbol, matches: Pattern, span: Span) -> usize {
        let name = self.source.grammar.name(symbol);
        let is_word = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && name.chars().all(|c| is_word_character(c) || c == '-');
        let name = match matches {
            Pattern::Regex(_) if is_word => name,
            Pattern::Regex(_) | Pattern::Literal(_) => "",
            _ => name,
        };
        let index = self.document.add_terminal(name, matches);
        self.document.terminals[index].span = span;
        self.terminals.insert(symbol, index);
        index
    }

    /// Returns the grammar's number for each level that is in use.
    fn add_levels(&mut self) -> Vec<u32> {
        let grammar = &self.source.grammar;
        let mut levels = BTreeMap::new();
        for terminal in grammar.terminals() {
            if let Some(own) = grammar.terminal_precedence(terminal) {
                let level = levels.entry(own.level).or_insert((own.grouping, Vec::new()));
                level.1.push(self.terminals[&terminal.into()]);
            }
        }
        let numbers = levels.keys().copied().collect();
        self.document.levels = levels.into_values().collect();
        numbers
    }

    fn sequence(&mut self, symbols: &[Symbol]) -> Result<Vec<Item>, Text> {
        let mut items = Vec::new();
        for &symbol in symbols {
            items.extend(self.items(symbol)?);
        }
        Ok(items)
    }

    fn items(&mut self, symbol: Symbol) -> Result<Vec<Item>, Text> {
        let Source { grammar, map, .. } = self.source;
        if let Some(&terminal) = self.terminals.get(&symbol) {
            return Ok(vec![Item::Terminal(terminal)]);
        }
        let Symbol::Nonterminal(head) = symbol else { return Ok(Vec::new()) };
        if let Some(rule) = self.rules[head] {
            return Ok(vec![Item::Rule(rule)]);
        }
        let Some(construct) = map.helpers.get(&head) else {
            let hir = map.atom_patterns.get(&head).cloned().unwrap_or_else(Hir::fail);
            if *hir.kind() == HirKind::Empty {
                return Ok(Vec::new());
            }
            return Ok(vec![Item::Terminal(self.add_terminal(
                symbol,
                Pattern::of(hir),
                Span::default(),
            ))]);
        };
        let mut choices: Vec<&[Symbol]> =
            construct.alternatives.iter().map(Vec::as_slice).collect();
        let mut excluded = map.excluded_by(head);
        if !excluded.is_empty() && !self.dialect.abilities.has_exceptions {
            if map.is_inexact(head) {
                return Err(text!(
                    "{title} has no exceptions, and {exception} takes away more than single characters",
                    title = self.dialect.title,
                    exception = self.source.printer().symbol(head),
                ));
            }
            choices = grammar.alternatives(head).map(|it| it.body).collect();
            excluded = &[];
        }
        if choices.is_empty() {
            return Err(text!("{it} matches nothing", it = self.source.printer().symbol(head)));
        }
        let choices = choices.into_iter().map(|it| self.sequence(it)).collect::<Result<_, _>>()?;
        if excluded.is_empty() {
            return Ok(Item::repeat(choices, construct.count));
        }
        let excluded = excluded.iter().map(|&it| Ok(Item::one(self.items(it)?)));
        Ok(Item::exception(choices, excluded.collect::<Result<_, Text>>()?))
    }
}

/// A pattern that cannot be matched is not written either.
fn matches_of(pattern: &Pattern) -> Pattern {
    match pattern {
        Pattern::Unmatchable(_) => Pattern::Opaque,
        _ => pattern.clone(),
    }
}
