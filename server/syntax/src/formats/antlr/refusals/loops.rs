//! Loops and recursion that might never end.
//!
//! All that matters is what can be empty and what can come first. So the rules become a grammar with
//! two terminals, one for `EOF` and one for any other token or character.

use cfg_base::present::text;
use cfg_base::text::Span;
use cfg_theory::analysis::{Lookaheads, Nullable, Recursion, Usefulness};
use cfg_theory::{GrammarBuilder, NonterminalId, Origin, Symbol, TerminalId};
use rustc_hash::FxHashSet;

use super::Checker;
use crate::formats::antlr::file::{Alternative, Element, ElementKind, Located};
use crate::formats::antlr::tokens::is_token_name;

/// The grammar that stands for the rules.
struct Outline<'f> {
    builder: GrammarBuilder,
    end: TerminalId,
    other: TerminalId,
    helpers: usize,
    /// Each loop with its rule, its place and one round of it.
    loops: Vec<(Located<'f>, Span, Vec<Symbol>)>,
}

impl<'f> Checker<'_, 'f> {
    /// Returns the names of the left-recursive lexer rules.
    pub(super) fn check_loops(&mut self) -> FxHashSet<&'f str> {
        let mut builder = GrammarBuilder::default();
        let [end, other] = ["EOF", "other"].map(|name| builder.terminal(name));
        let start = builder.nonterminal("", Origin::Written);
        let mut outline = Outline { builder, end, other, helpers: 0, loops: Vec::new() };
        let lexer_heads =
            Vec::from_iter(self.lexer_rules.iter().map(|&rule| outline.add_rule(rule)));
        for &located in self.parser_rules {
            outline.add_rule(located);
            self.check_operands(located);
        }
        let grammar = outline.builder.finish(start);
        let nullable = Nullable::new(&grammar);
        let lookaheads = Lookaheads::new(&grammar, &nullable, &Usefulness::new(&grammar));

        for (located, span, round) in outline.loops {
            if located.is_of_lexer() && nullable.all(&round) {
                self.refuse(located.file, span, text!("a loop over what can be empty"));
            } else if lookaheads.first_of(&round).contains(end) {
                self.refuse(located.file, span, text!("a loop over what can start with `EOF`"));
            }
        }
        let recursion = Recursion::left(&grammar, &nullable);
        let mut left_recursive = FxHashSet::default();
        for (&located, head) in self.lexer_rules.iter().zip(lexer_heads) {
            if recursion.contains(head) {
                let name = located.name();
                left_recursive.insert(name);
                self.refuse(
                    located.file,
                    located.rule.head,
                    text!("the lexer rule `{name}`, which can start with itself", name),
                );
            }
        }
        left_recursive
    }

    /// ANTLR turns direct left recursion into a first operand and a loop over the operators.
    fn check_operands(&mut self, located: Located<'f>) {
        let Located { file, rule } = located;
        let is_operator = |alternative| located.starts_with_itself(alternative);
        if !rule.alternatives.is_empty() && rule.alternatives.iter().all(is_operator) {
            let what = text!(
                "`{name}`, since each of its alternatives starts with `{name}`",
                name = located.name()
            );
            self.refuse(file, rule.head, what);
        }
        let operands = rule.alternatives.iter().filter(|&alternative| is_operator(alternative));
        let operands = operands.map(|alternative| &alternative.elements[0]);
        if let Some(first) = operands.clone().next()
            && operands.clone().all(|operand| operand.has_arguments)
        {
            self.refuse(file, first.span, text!("left recursion with arguments"));
        }
    }
}

impl<'f> Outline<'f> {
    fn add_rule(&mut self, located: Located<'f>) -> NonterminalId {
        let head = self.builder.nonterminal(located.name(), Origin::Written);
        for alternative in &located.rule.alternatives {
            let body = self.sequence(located, alternative);
            self.builder.production(head, &body);
            if !located.is_of_lexer()
                && located.starts_with_itself(alternative)
                && let Some(operator) = alternative.elements.get(1)
            {
                self.loops.push((located, operator.span, body[1..].to_vec()));
            }
        }
        head
    }

    fn sequence(&mut self, located: Located<'f>, alternative: &Alternative) -> Vec<Symbol> {
        let symbols = alternative.elements.iter().filter(|element| !element.is_code());
        symbols.map(|element| self.symbol(located, element)).collect()
    }

    fn symbol(&mut self, located: Located<'f>, element: &Element) -> Symbol {
        match &element.kind {
            ElementKind::Name => match located.text_of(element.span) {
                "EOF" => self.end.into(),
                name if is_token_name(name) && !located.is_of_lexer() => self.other.into(),
                name => self.builder.nonterminal(name, Origin::Written).into(),
            },
            ElementKind::Block(alternatives) => {
                let bodies =
                    Vec::from_iter(alternatives.iter().map(|inner| self.sequence(located, inner)));
                self.choice(&bodies)
            }
            ElementKind::Repeat { operand, count, .. } => {
                let round = self.symbol(located, operand);
                if count.most.is_none() {
                    self.loops.push((located, element.span, vec![round]));
                }
                // More rounds than one change neither what can be empty nor what can come first.
                if count.least == 0 { self.choice(&[vec![round], Vec::new()]) } else { round }
            }
            _ => self.other.into(),
        }
    }

    fn choice(&mut self, bodies: &[Vec<Symbol>]) -> Symbol {
        self.helpers += 1;
        let head = self.builder.nonterminal(&self.helpers.to_string(), Origin::Written);
        for body in bodies {
            self.builder.production(head, body);
        }
        head.into()
    }
}
