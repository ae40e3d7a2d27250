//! Gathers the terminals that the rules use, and what is ignored, for the lexer.

use cfg_base::present::text;
use cfg_base::text::Span;

use super::{Builder, Symbol};
use crate::ast::{Declaration, NameKind};
use crate::doubt::Doubt;
use crate::formats::lark::imports::Files;
use crate::formats::lark::lexing::{self, Lexeme};
use crate::formats::lark::literals::Literal;
use crate::formats::lark::names::{ModuleId, Unknown};
use crate::formats::lark::parser::{Node, NodeKind, Statement};
use crate::formats::lark::terminals::unread;
use crate::problem::Problem;

impl<'a> Builder<'a, '_> {
    pub(super) fn join_terminals(&mut self) {
        for (index, meaning) in self.names.all().filter(|(_, meaning)| meaning.is_terminal) {
            if let Ok(literal) = self.terminals.named(index) {
                self.by_literal.insert(literal, Symbol::of_terminal(meaning));
            }
        }
    }

    pub(super) fn use_named(&mut self, symbol: &Symbol, span: Span) {
        if self.used.contains_key(symbol) {
            return;
        }
        let lexeme = match self.names.index_of(&symbol.name) {
            Some(index) => self.lexeme_of(index),
            None => {
                Lexeme::new(span, Err(text!("`{name}` has a syntax error", name = symbol.name)))
            }
        };
        self.used.insert(symbol.clone(), lexeme);
    }

    pub(super) fn literal(&mut self, span: Span, literal: &Literal) -> Symbol {
        if let Some(symbol) = self.by_literal.get(literal).cloned() {
            self.use_named(&symbol, span);
            return symbol;
        }
        let Literal { is_string, value, flags } = literal;
        let is_its_own_name = *is_string
            && flags.is_empty()
            && !self.spellings.contains(value.as_str())
            && (value.len() == 1 || !value.starts_with('"'));
        let symbol = if is_its_own_name {
            Symbol::new(value, NameKind::Terminal)
        } else {
            Symbol::new(span.of(self.text), NameKind::Pattern)
        };
        self.by_literal.insert(literal.clone(), symbol.clone());
        self.used.insert(symbol.clone(), Lexeme::new(span, Ok(literal.clone())));
        symbol
    }

    pub(super) fn foreign(&mut self, span: Span) -> Symbol {
        let written = span.of(self.text);
        let name = Vec::from_iter(written.split_whitespace()).join(" ");
        let symbol = Symbol { name, kind: NameKind::Pattern };
        self.used.entry(symbol.clone()).or_insert_with(|| Lexeme::new(span, Err(unread(written))));
        symbol
    }

    pub(super) fn add_lexer(&mut self, files: &'a Files) {
        // Lark passes over the `%ignore` of an imported file.
        let ignored = files.all[0].statements.iter().filter_map(|statement| match statement {
            Statement::Ignore(node) => Some(self.ignored(node)),
            _ => None,
        });
        let mut lexemes = Vec::from_iter(ignored);
        for &stop in &files.notes.stops {
            let reason = text!(
                "only llguidance knows where a rule with `{stop}` ends",
                stop = stop.of(self.text)
            );
            lexemes.push(Lexeme::new(stop, Err(reason)));
        }
        self.declare_terminals();
        for (symbol, lexeme) in std::mem::take(&mut self.used) {
            let terminal = self.assembly.reference(lexeme.span, &symbol.name, symbol.kind).name;
            lexemes.push(Lexeme { terminal: Some(terminal), ..lexeme });
        }
        let doubt = Doubt::of_llguidance(self.text, files.notes.additions.clone());
        let is_for_llguidance = doubt.is_some();
        self.assembly.reading.doubts.extend(doubt);
        lexing::add_lexer(self.text, lexemes, is_for_llguidance, self.assembly);

        let is_news = |problem: &Problem| !self.broken.contains(problem.span.of(self.text));
        let problems = &mut self.assembly.reading.problems;
        problems.extend(self.terminals.problems.drain(..).filter(is_news));
        problems.retain(|problem| !(problem.is_refusal && is_for_llguidance));
        // Each use of a template repeats its faults.
        problems.sort_by_key(|problem| (problem.span, problem.is_refusal));
        problems.dedup_by_key(|problem| problem.span);
    }

    fn declare_terminals(&mut self) {
        for (index, meaning) in self.names.all() {
            let symbol = Symbol::of_terminal(meaning);
            // A program may want a terminal that it declares and no rule uses.
            let is_wanted = self.terminals.parts.contains(&index)
                || meaning.unknown.is_some()
                || meaning.head.start() > self.main_length;
            if self.used.contains_key(&symbol) || (meaning.is_terminal && !is_wanted) {
                let head = self.assembly.reference(meaning.head, &symbol.name, symbol.kind);
                self.assembly.reading.ast.declarations.push(Declaration::Terminal(head));
            }
        }
    }

    /// `%ignore WS` has the name and the priority of `WS`.
    fn ignored(&mut self, node: &'a Node) -> Lexeme {
        let joined = self.terminals.node(node, ModuleId::MAIN);
        if let NodeKind::Group(choices) = &node.kind
            && let [choice] = &choices[..]
            && let [Node { span, kind: NodeKind::Name }] = choice.nodes[..]
            && let Some(index) = self.names.index_of(span.of(self.text))
            && joined.is_ok()
        {
            return Lexeme { span: node.span, ..self.lexeme_of(index) };
        }
        Lexeme::new(node.span, joined)
    }

    fn lexeme_of(&mut self, index: usize) -> Lexeme {
        let meaning = &self.names.meanings[index];
        Lexeme {
            name: Some(meaning.name.clone()),
            priority: meaning.priority(),
            is_declared: matches!(meaning.unknown, Some(Unknown::Declared)),
            ..Lexeme::new(meaning.head, self.terminals.named(index))
        }
    }
}
