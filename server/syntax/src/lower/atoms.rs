//! The symbols of a character grammar.
//!
//! Its terminals are the blocks of a partition of the characters, so no two of them overlap. A
//! literal of one character is a block. Any other literal or pattern is an *atom*: a helper that
//! derives each of its texts in exactly one way.

use cfg_base::limits::MAX_ATOM_SYMBOLS;
use cfg_base::text::Span;
use cfg_theory::{Id, NonterminalId, Symbol, TerminalId};
use indexmap::IndexMap;
use regex_syntax::hir::{Class, ClassUnicode, Hir};

use super::Lowering;
use crate::ast::{NameKind, Reference};
use crate::lexer::characters::{self, Partition};
use crate::lexer::{Automaton, Pattern, Rule};
use crate::problem::ReadFailure;

pub(super) struct Atoms {
    partition: Partition,
    /// They wait until all the others have their numbers.
    productions: Vec<(NonterminalId, Vec<Symbol>)>,
    size: usize,
}

impl Lowering<'_> {
    /// Makes the blocks the first terminals.
    pub(super) fn split_characters(&mut self) {
        let terminals = self.ast.names.iter().filter(|it| it.kind != NameKind::Nonterminal);
        let sets: Vec<_> = (terminals.filter_map(|it| self.definitions.pattern_of(it)))
            .flat_map(|pattern| match pattern {
                Pattern::Literal(text) => characters::of_literal(&text),
                Pattern::Regex(hir) => characters::sets_in(&hir),
                _ => Vec::new(),
            })
            .collect();
        let Some(partition) = Partition::new(&sets, MAX_ATOM_SYMBOLS) else {
            return self.failure = Some(ReadFailure::TooManyCharacters(Span::default()));
        };
        for block in &partition.blocks {
            let (name, pattern) = match characters::only_member(block) {
                Some(only) => (only.to_string(), Pattern::Literal(only.to_string())),
                None => (
                    characters::spell(block),
                    Pattern::Regex(Hir::class(Class::Unicode(block.clone()))),
                ),
            };
            let terminal = self.terminal_named(&name, NameKind::Terminal, Span::default());
            self.map.spellings.insert(terminal, characters::spell(block).into());
            self.lexer.add(Rule::plain(Some(terminal), pattern));
        }
        self.atoms = Some(Atoms { partition, productions: Vec::new(), size: 0 });
    }

    /// Returns nothing in a token grammar, and for a terminal that is no text.
    pub(super) fn atom_for(&mut self, Reference { span, name }: Reference) -> Option<Symbol> {
        self.atoms.as_ref().filter(|_| self.failure.is_none())?;
        let (name, written) = (self.ast.name(name), span.of(self.text));
        let atom_name = if name.kind == NameKind::Pattern { name.text } else { written };
        match self.definitions.pattern_of(name)? {
            Pattern::Literal(text) if text.chars().count() == 1 => {
                let block = self.builder.terminal_named(&text)?;
                if self.map.spellings.remove(&block).is_some() {
                    self.map.terminals[block] = span;
                }
                Some(block.into())
            }
            Pattern::Literal(text) => {
                Some(self.row(atom_name, &characters::of_literal(&text), span).into())
            }
            Pattern::Regex(hir) => Some(match characters::positions(&hir) {
                Some(positions) => self.row(atom_name, &positions, span).into(),
                None => self.regex(atom_name, &hir, span).into(),
            }),
            _ => None,
        }
    }

    pub(super) fn add_atom_productions(&mut self) {
        for (head, body) in self.atoms.take().map(|it| it.productions).unwrap_or_default() {
            let home = self.map.home_of(head);
            self.add_production(head, &body, home, &vec![home; body.len()]);
        }
    }

    /// Makes the atom for so many characters in a row.
    pub(super) fn row(
        &mut self,
        name: &str,
        positions: &[ClassUnicode],
        home: Span,
    ) -> NonterminalId {
        let (atom, is_new) = self.atom_named(name, home);
        if !is_new {
            return atom;
        }
        let sets = positions.iter().map(|it| Hir::class(Class::Unicode(it.clone())));
        self.map.atom_patterns.insert(atom, Hir::concat(sets.collect()));
        match positions {
            [only] => self.blocks_in(only).into_iter().for_each(|it| self.add_to(atom, vec![it])),
            _ => {
                let body = positions.iter().map(|set| match self.blocks_in(set)[..] {
                    [only] => only,
                    _ => self.row(&characters::spell(set), std::slice::from_ref(set), home).into(),
                });
                let body = body.collect();
                self.add_to(atom, body);
            }
        }
        atom
    }

    /// Each state of the deterministic automaton is a nonterminal, so that a text has one tree.
    fn regex(&mut self, name: &str, hir: &Hir, home: Span) -> NonterminalId {
        let (atom, is_new) = self.atom_named(name, home);
        let Some(mut automaton) = Automaton::new(hir).filter(|_| is_new) else { return atom };
        self.map.atom_patterns.insert(atom, hir.clone());
        let blocks = self.atoms.iter().flat_map(|it| &it.partition.blocks);
        let members: Vec<_> = blocks.map(|it| it.ranges()[0].start()).collect();
        let mut states: IndexMap<_, _> =
            automaton.start(None).map(|it| (it, atom)).into_iter().collect();
        let mut done = 0;
        while let Some((&state, &head)) = states.get_index(done).filter(|_| self.failure.is_none())
        {
            done += 1;
            if automaton.accepts(state) {
                self.add_to(head, Vec::new());
            }
            for (block, &member) in members.iter().enumerate() {
                if automaton.has_forgotten() {
                    self.failure = Some(ReadFailure::TooManyCharacters(home));
                    break;
                }
                let Some(next) = automaton.after(state, member) else { continue };
                // The automaton goes one character past a match, only to tell of that match.
                if !states.contains_key(&next)
                    && !automaton.accepts(next)
                    && members.iter().all(|&it| automaton.after(next, it).is_none())
                {
                    continue;
                }
                let number = states.len();
                let rest = *states
                    .entry(next)
                    .or_insert_with(|| self.atom_named(&format!("{name}#{number}"), home).0);
                self.add_to(head, vec![TerminalId::new(block).into(), rest.into()]);
            }
        }
        atom
    }

    fn atom_named(&mut self, name: &str, home: Span) -> (NonterminalId, bool) {
        let atom = self.helper_named(name, home);
        (atom, self.map.atoms.insert(atom))
    }

    fn blocks_in(&self, set: &ClassUnicode) -> Vec<Symbol> {
        let blocks = self.atoms.iter().flat_map(|it| it.partition.blocks_in(set));
        blocks.map(|it| TerminalId::new(it).into()).collect()
    }

    fn add_to(&mut self, atom: NonterminalId, body: Vec<Symbol>) {
        let Some(atoms) = &mut self.atoms else { return };
        atoms.size += 1 + body.len();
        match atoms.size > MAX_ATOM_SYMBOLS {
            true => self.failure = Some(ReadFailure::TooManyCharacters(self.map.home_of(atom))),
            false => atoms.productions.push((atom, body)),
        }
    }
}
