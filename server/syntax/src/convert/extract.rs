//! Makes the document of a file. Helpers turn back into the EBNF and the patterns that they stand for.

use std::collections::BTreeMap;

use cfg_base::present::{Text, text};
use cfg_base::text::{Span, is_word_character};
use cfg_theory::{Grammar, Grouping, IdVec, NonterminalId, Origin, Production, Symbol, TerminalId};
use indexmap::IndexSet;
use regex_syntax::hir::{Hir, HirKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::dialect::Dialect;
use super::document::{Alternative, Document, Item};
use super::precedence::Layers;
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

/// With `layers`, the rules are theirs and not the file's.
pub(super) fn document(
    source: &Source,
    layers: Option<&Layers>,
    dialect: &Dialect,
) -> Result<Document, Text> {
    let Source { map, lexer, .. } = source;
    let grammar = layers.map_or(&source.grammar, |layers| &layers.layered.grammar);
    let mut document = Document::default();
    let mut rules = grammar.per_nonterminal(None);
    let is_written =
        |head: &NonterminalId| !map.helpers.contains_key(head) && !map.atoms.contains(head);
    for head in source.grammar.nonterminals().filter(is_written) {
        rules[head] = Some(document.add_rule(grammar.name(head), None, Vec::new()));
    }
    document.start = rules[grammar.start()].unwrap_or_default();
    document.lexing = lexer.policy;
    let mut extraction =
        Extraction { source, dialect, document, rules, terminals: FxHashMap::default() };
    extraction.add_terminals();
    let levels = extraction.add_levels();
    if layers.is_some() {
        extraction.add_layer_rules(grammar)?;
    }

    let probabilities = source.probabilities();
    let mut copied = FxHashSet::default();
    for Production { id, head, body } in grammar.productions() {
        let Some(rule) = extraction.rules[head] else { continue };
        let mut alternative = Alternative::from(extraction.sequence(body)?);
        // Of several copies of one alternative, the first gets its weight and its comments.
        let origin = layers.map_or(Some(id), |layers| layers.layered.origins[id]);
        if let Some(origin) = origin.filter(|&origin| copied.insert(origin)) {
            alternative.weight = probabilities.as_ref().map(|weights| weights[origin]);
            alternative.span = map.production_span(origin);
        }
        let rule = &mut extraction.document.rules[rule];
        if let Some(operator) = layers.and_then(|layers| layers.operators.get(&id)) {
            let is_infix = operator.has_left_operand && operator.has_right_operand;
            alternative.level = Some(operator.precedence.level as usize);
            alternative.groups_right = is_infix && operator.precedence.grouping == Grouping::Right;
            rule.is_settled = true;
        } else if let Some(precedence) = grammar.production_precedence(id) {
            alternative.level = levels.binary_search(&precedence.level).ok();
        }
        rule.alternatives.push(alternative);
    }
    Ok(extraction.document)
}

impl Extraction<'_> {
    /// Adds a rule for each new nonterminal of `layered`, and for each construct that it has changed.
    fn add_layer_rules(&mut self, layered: &Grammar) -> Result<(), Text> {
        let Source { grammar, map, .. } = self.source;
        let is_construct = |head: &NonterminalId| self.rules[*head].is_none();
        let has_changed = |&head: &NonterminalId| {
            let [before, after] = [grammar, layered].map(|each| each.alternatives(head));
            !before.map(|old| old.body).eq(after.map(|new| new.body))
        };
        let mut heads: IndexSet<_> =
            grammar.nonterminals().filter(is_construct).filter(has_changed).collect();
        // The EBNF of a construct round a changed one would bring the old rules back.
        let mut done = 0;
        while let Some(&inner) = heads.get_index(done) {
            let outer =
                grammar.uses(inner).iter().map(|place| grammar.production(place.production));
            heads.extend(outer.map(|production| production.head).filter(is_construct));
            done += 1;
        }
        heads.extend(layered.nonterminals().skip(grammar.nonterminals().len()));

        let mut counts = FxHashMap::default();
        for head in heads {
            let written = match layered.origin(head) {
                Origin::Derived { from, .. } => from,
                Origin::Written | Origin::Helper => head,
            };
            if map.is_inexact(written) {
                let exception = self.source.printer().symbol(written);
                return Err(text!("precedence acts within the exception {exception}", exception));
            }
            let round_it = || self.rules[map.rule_at(map.home_of(written).start())?.head];
            let owner = self.rules[written].or_else(round_it).unwrap_or(self.document.start);
            let owner = self.document.rules[owner].owner.unwrap_or(owner);
            let number = counts.entry(owner).and_modify(|number| *number += 1).or_insert(2);
            let name = format!("{}_{number}", self.document.rules[owner].name);
            let rule = self.document.add_rule(&name, Some(owner), Vec::new());
            self.document.rules[rule].is_settled = true;
            self.document.rules[owner].is_settled = true;
            self.rules[head] = Some(rule);
        }
        Ok(())
    }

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
            let reason = patterns.iter().find_map(|pattern| match pattern {
                Pattern::Unmatchable(reason) => Some(reason.clone()),
                Pattern::Extended(_) => Some("it has look-around, or the like".into()),
                Pattern::Recursive(_) => Some("its lexer rule is recursive".into()),
                _ => None,
            });
            if let Some(reason) = reason {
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
        self.document.terminals[index].origin = symbol.terminal();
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

/// A pattern that is not regular, or cannot be matched, is not written.
fn matches_of(pattern: &Pattern) -> Pattern {
    match pattern {
        Pattern::Unmatchable(_) | Pattern::Extended(_) | Pattern::Recursive(_) => Pattern::Opaque,
        _ => pattern.clone(),
    }
}
