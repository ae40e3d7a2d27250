//! What the names of terminals match, and the terminals of a token grammar.

use cfg_base::limits::MAX_SIZE_OF_PATTERNS;
use cfg_base::text::Span;
use cfg_theory::{Id, TerminalId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowering;
use crate::ast::{Ast, Definition, Name, NameKind, Reference};
use crate::lexer::{self, Compiled, Pattern, Rule};

/// The checked definitions of a file.
pub(super) struct Definitions<'a> {
    all: Vec<Compiled>,
    /// The index of each name's first definition, which is the one that holds.
    indices: FxHashMap<&'a str, usize>,
}

impl<'a> Definitions<'a> {
    pub(super) fn new(text: &str, ast: &'a Ast) -> Self {
        let numbered = ast.definitions.iter().enumerate().rev();
        let indices =
            numbered.filter_map(|(index, it)| Some((ast.name(it.terminal?).text, index))).collect();
        let mut room = MAX_SIZE_OF_PATTERNS;
        let compile = |definition: &Definition| {
            let needs_text = definition.terminal.is_some() && !definition.may_be_empty;
            let written = definition.span.of(text);
            lexer::compile(&definition.pattern, written, needs_text, ast.lexing, &mut room)
        };
        Self { all: ast.definitions.iter().map(compile).collect(), indices }
    }

    /// Returns what the name matches, or `None` for an opaque terminal.
    pub(super) fn pattern_of(&self, name: Name<'_>) -> Option<Pattern> {
        match self.indices.get(name.text) {
            Some(&index) => Some(self.all[index].pattern.clone()),
            None if name.kind == NameKind::Terminal => Some(Pattern::Literal(name.text.to_owned())),
            None => None,
        }
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn terminal_named(&mut self, name: &str, kind: NameKind, home: Span) -> TerminalId {
        let terminal = self.builder.terminal(name);
        if terminal.index() == self.map.terminals.len() {
            self.map.terminals.push(home);
            if kind == NameKind::Pattern {
                self.map.patterns.insert(terminal);
            }
            if kind != NameKind::Terminal && !self.definitions.indices.contains_key(name) {
                self.lexer.opaque.insert(terminal);
            }
        }
        terminal
    }

    /// A lexer that does not ask the parser also makes the terminals that no rule has.
    fn add_unused_terminals(&mut self) {
        // A terminal is shown as it is first written, which for Flex must be its name and not its pattern.
        let rules = self.ast.lexer_rules.iter().rev();
        let heads: FxHashMap<_, _> = rules.map(|rule| (rule.name.0, rule.head)).collect();
        for &Definition { terminal, span, .. } in &self.ast.definitions {
            if let Some(name) = terminal {
                let span = heads.get(&name.0).copied().unwrap_or(span);
                self.symbol(Reference { span, name });
            }
        }
        for name in self.withheld_names() {
            if let Some(terminal) = self.builder.terminal_named(name) {
                self.lexer.withheld.insert(terminal);
            }
        }
    }

    /// Lists the names that have a lexer rule, though the lexer never makes a terminal of that name.
    pub(super) fn withheld_names(&self) -> FxHashSet<&'a str> {
        let rules = self.ast.lexer_rules.iter().filter(|it| it.is_withheld);
        let names = rules.map(|it| self.ast.name(it.name).text);
        names.filter(|it| !self.definitions.indices.contains_key(it)).collect()
    }

    /// Tells the lexer what each terminal matches. A character grammar keeps only what it lacks.
    pub(super) fn add_definitions(&mut self) {
        let is_independent = !self.ast.lexing.asks_parser;
        if is_independent {
            self.add_unused_terminals();
        }
        let compiled = std::mem::take(&mut self.definitions.all);
        for (index, (written, Compiled { pattern, fault })) in
            self.ast.definitions.iter().zip(compiled).enumerate()
        {
            self.lexer.faults.extend(fault.map(|it| (written.span, it)));
            let is_wanted = !self.lexer.is_of_characters()
                || matches!(pattern, Pattern::Unmatchable(_) | Pattern::EndOfInput);
            let rule = |terminal| Rule {
                terminal,
                pattern,
                modes: written.modes.clone(),
                command: written.command.clone(),
                rank: written.rank.clone(),
            };
            match written.terminal.map(|it| self.ast.name(it).text) {
                None if is_wanted => self.lexer.add(rule(None)),
                Some(name)
                    if is_wanted && (is_independent || self.definitions.indices[name] == index) =>
                {
                    if let Some(terminal) = self.builder.terminal_named(name) {
                        self.lexer.add(rule(Some(terminal)));
                    }
                }
                _ => {}
            }
        }
    }
}
