//! Turns the parser rules into those of the `Ast`. Labels, actions and predicates are left out.

use cfg_base::text::Span;

use super::file::{Alternative, Element, ElementKind, Located};
use super::tokens::is_token_name;
use super::vocabulary::Vocabulary;
use crate::ast::{
    BrokenText, Expression, ExpressionKind, Marks, NameKind, Operator, Reference, Repeat,
};
use crate::formats::assembly::{Assembly, Choice, group};

struct Translation<'a, 'f, 't> {
    located: Located<'f>,
    vocabulary: &'a mut Vocabulary<'f>,
    assembly: &'a mut Assembly<'t>,
}

pub(super) fn add_all<'f>(
    rules: &[Located<'f>],
    vocabulary: &mut Vocabulary<'f>,
    assembly: &mut Assembly<'_>,
) {
    let mut in_file_order = rules.to_vec();
    in_file_order.sort_by_key(|it| it.file.place(it.rule.head));
    for located in in_file_order {
        Translation { located, vocabulary, assembly }.add_rule();
    }
}

impl<'f> Translation<'_, 'f, '_> {
    fn add_rule(&mut self) {
        let Located { file, rule } = self.located;
        let head = self.name(rule.head);
        if rule.alternatives.is_empty() {
            let mentions = rule.mentions.iter().map(|&it| self.name(it)).collect();
            let span = file.place(Span::new(rule.head.start(), rule.span.end()));
            let text = BrokenText { span, head: Some(head), starts_rule: true, mentions };
            return self.assembly.add_broken(text);
        }
        let ast = &mut self.assembly.reading.ast;
        let first = ast.alternatives.len();
        let operators: Vec<_> =
            (first..).zip(&rule.alternatives).filter_map(|it| operator(self.located, it)).collect();
        if operators.iter().any(|it| it.has_left_operand) {
            ast.operators.extend(operators);
        }
        for (index, alternative) in (first..).zip(&rule.alternatives) {
            let is_predicate = |it: &&Element| matches!(it.kind, ElementKind::Predicate);
            if alternative.all_elements().iter().any(is_predicate) {
                ast.guarded.push(index);
            }
        }
        let choices = self.choices(&rule.alternatives);
        let colon = file.place(rule.colon);
        self.assembly.add_rule(head, colon, choices, rule.terminator.map(|it| file.place(it)));
    }

    fn choices(&mut self, alternatives: &'f [Alternative]) -> Vec<Choice> {
        let mut choices = Vec::new();
        for Alternative { lead, elements, .. } in alternatives {
            let symbols = elements.iter().filter(|it| !it.is_code());
            let sequence = symbols.map(|it| self.expression(it)).collect();
            choices.push(Choice { lead: self.located.file.place(*lead), sequence });
        }
        choices
    }

    fn expression(&mut self, element: &'f Element) -> Expression {
        let span = self.located.file.place(element.span);
        let kind = match &element.kind {
            ElementKind::Name if !is_token_name(self.located.text_of(element.span)) => {
                return self.name(element.span).into();
            }
            ElementKind::Name | ElementKind::Literal(_) => {
                return self.vocabulary.terminal(self.located, element, self.assembly).into();
            }
            ElementKind::Block(alternatives) => return group(span, self.choices(alternatives)),
            ElementKind::AnyBut(members) => {
                ExpressionKind::AnyBut(members.iter().map(|it| self.expression(it)).collect())
            }
            &ElementKind::Repeat { ref operand, count, is_lazy } => {
                let marks = if is_lazy { Marks::LazySuffix } else { Marks::Suffix };
                let operand = self.expression(operand);
                ExpressionKind::Repeat(Box::new(Repeat { operand, count, marks }))
            }
            ElementKind::Set(_) | ElementKind::Action | ElementKind::Predicate => {
                ExpressionKind::Empty
            }
        };
        Expression { span, kind }
    }

    fn name(&mut self, span: Span) -> Reference {
        let name = self.located.text_of(span);
        let kind = if is_token_name(name) { NameKind::Opaque } else { NameKind::Nonterminal };
        self.assembly.reference(self.located.file.place(span), name, kind)
    }
}

/// ANTLR sees an operand only in the rule's bare name. Code may follow it, but not precede it.
fn operator(located: Located<'_>, (index, written): (usize, &Alternative)) -> Option<Operator> {
    let is_operand = |it: &Element| {
        matches!(it.kind, ElementKind::Name) && located.text_of(it.span) == located.name()
    };
    let mut symbols = written.elements.iter().filter(|it| !it.is_code());
    symbols.next()?;
    let has_left_operand = located.starts_with_itself(written);
    let has_right_operand = is_operand(symbols.next_back()?);
    (has_left_operand || has_right_operand).then_some(Operator {
        alternative: index,
        has_left_operand,
        has_right_operand,
        is_right_associative: written.is_right_associative,
    })
}
