//! What the names of terminals match, and the terminals of a token grammar.

use cfg_theory::{Id, TerminalId};
use rustc_hash::FxHashMap;

use super::Lowering;
use crate::syntax::alphabet::{self, Compiled, Pattern};
use crate::syntax::ast::{Ast, Name, NameKind};
use crate::text::Span;

/// The checked definitions of a file.
pub(super) struct Definitions<'a> {
    all: Vec<Compiled>,
    /// The first definition of a name holds.
    indices: FxHashMap<&'a str, usize>,
}

impl<'a> Definitions<'a> {
    pub(super) fn new(text: &str, ast: &'a Ast) -> Self {
        let numbered = ast.definitions.iter().enumerate().rev();
        let indices = numbered
            .filter_map(|(index, it)| Some((&*ast.name(it.terminal?).text, index)))
            .collect();
        Self { all: alphabet::compile_all(text, ast), indices }
    }

    /// An opaque terminal has none.
    pub(super) fn pattern_of(&self, name: &Name) -> Option<Pattern> {
        match self.indices.get(&*name.text) {
            Some(&index) => Some(self.all[index].pattern.clone()),
            None if name.kind == NameKind::Terminal => {
                Some(Pattern::Literal(name.text.to_string()))
            }
            None => None,
        }
    }
}

impl Lowering<'_> {
    pub(super) fn terminal_named(&mut self, name: &str, kind: NameKind, home: Span) -> TerminalId {
        let terminal = self.builder.terminal(name);
        if terminal.index() == self.map.terminals.len() {
            self.map.terminals.push(home);
            if kind == NameKind::Pattern {
                self.map.patterns.insert(terminal);
            }
            if kind != NameKind::Terminal && !self.definitions.indices.contains_key(name) {
                self.alphabet.opaque.insert(terminal);
            }
        }
        terminal
    }

    /// Tells the alphabet what each terminal matches. A character grammar keeps only what it lacks.
    pub(super) fn add_definitions(&mut self) {
        let compiled = std::mem::take(&mut self.definitions.all);
        for (index, (written, Compiled { pattern, fault })) in
            self.ast.definitions.iter().zip(compiled).enumerate()
        {
            self.alphabet.faults.extend(fault.map(|it| (written.span, it)));
            let is_wanted = !self.alphabet.is_of_characters()
                || matches!(pattern, Pattern::Unmatchable(_) | Pattern::EndOfInput);
            match written.terminal.map(|it| &*self.ast.name(it).text) {
                None if is_wanted => self.alphabet.add(None, pattern),
                Some(name) if is_wanted && self.definitions.indices[name] == index => {
                    if let Some(terminal) = self.builder.terminal_named(name) {
                        self.alphabet.add(Some(terminal), pattern);
                    }
                }
                _ => {}
            }
        }
    }
}
