//! What a grammar that is copied from a lecture spells out itself: the numbers of its rules, the
//! rule that augments it, and the end of input. None of these changes the grammar, only how tables
//! and traces show it.

use cfg_base::text::Span;
use cfg_theory::{Grammar, Id, IdVec, ProductionId, Symbol, TerminalId};
use rustc_hash::FxHashSet;

use super::ast::TagKind;
use super::{PRIMES, Source};

pub struct Lecture {
    /// This `$` ends each alternative of the start symbol, and stands nowhere else.
    pub end_marker: Option<TerminalId>,
    /// This is `E' -> E` or `S -> E $`, the only rule of a start symbol that no other rule uses.
    pub augmentation: Option<ProductionId>,
    /// This is empty unless the file numbers its rules.
    written_numbers: IdVec<ProductionId, String>,
}

impl Lecture {
    pub(crate) fn new(source: &Source) -> Self {
        let end_marker = end_marker(&source.grammar);
        let augmentation = augmentation(&source.grammar, end_marker);
        let written_numbers = written_numbers(source, augmentation).unwrap_or_default();
        Self { end_marker, augmentation, written_numbers }
    }

    /// Without written ones, the numbers count from 1. An augmentation that comes first is 0.
    pub fn number(&self, production: ProductionId) -> String {
        let first = usize::from(self.augmentation != Some(ProductionId::new(0)));
        let counted = || (first + production.index()).to_string();
        self.written_numbers.get(production).cloned().unwrap_or_else(counted)
    }
}

fn end_marker(grammar: &Grammar) -> Option<TerminalId> {
    let (marker, start) = (grammar.terminal_named("$")?, grammar.start());
    let is_in_its_place = grammar.productions().all(|it| {
        let first = it.body.iter().position(|&it| it == marker.into());
        if it.head == start {
            first.is_some_and(|at| at + 1 == it.body.len())
        } else {
            first.is_none()
        }
    });
    (is_in_its_place && grammar.is_defined(start) && grammar.uses(start).is_empty())
        .then_some(marker)
}

fn augmentation(grammar: &Grammar, end_marker: Option<TerminalId>) -> Option<ProductionId> {
    let start = grammar.start();
    let mut alternatives = grammar.alternatives(start);
    let only = alternatives.next().filter(|_| alternatives.next().is_none())?;
    let is_typed = match only.body {
        [Symbol::Nonterminal(_)] => grammar.name(start).ends_with(PRIMES),
        [Symbol::Nonterminal(_), _] => end_marker.is_some(),
        _ => false,
    };
    (is_typed && grammar.uses(start).is_empty()).then_some(only.id)
}

/// The alternatives of rule 2 are 2a, 2b and so on. The helpers' productions go on counting.
fn written_numbers(
    source: &Source,
    augmentation: Option<ProductionId>,
) -> Option<IdVec<ProductionId, String>> {
    let Source { map, grammar, .. } = source;
    let number_in = |span: Span| {
        let mut runs =
            source[span].split(|c: char| !c.is_ascii_digit()).filter(|it| !it.is_empty());
        runs.next().filter(|_| runs.next().is_none())?.parse::<u32>().ok()
    };
    let (mut numbers, mut largest) = (IdVec::filled(grammar.productions().len(), None), 0);
    for rule in &map.rules {
        let label = Span::new(rule.span.start(), rule.head_span.start().max(rule.span.start()));
        let alternatives = &map.alternatives[rule.alternatives.clone()];
        for (index, alternative) in alternatives.iter().enumerate() {
            let Some(production) = alternative.production else { continue };
            let (number, letter) = match alternative.tag {
                Some(tag) if tag.kind == TagKind::Weight && tag.span < rule.head_span => {
                    return None;
                }
                Some(tag) if tag.kind == TagKind::Number => (number_in(tag.span)?, None),
                _ if label.is_empty() && Some(production) == augmentation => (0, None),
                _ if alternatives.len() == 1 => (number_in(label)?, None),
                _ => (number_in(label)?, Some(('a'..='z').nth(index)?)),
            };
            largest = largest.max(u64::from(number));
            numbers[production].get_or_insert(format!("{number}{}", String::from_iter(letter)));
        }
    }
    let mut further = (largest + 1..).map(|it| it.to_string());
    let numbers: IdVec<_, _> =
        numbers.values().map(|it| it.clone().or_else(|| further.next())).collect::<Option<_>>()?;
    (numbers.values().collect::<FxHashSet<_>>().len() == numbers.len()).then_some(numbers)
}

#[cfg(test)]
mod tests {
    use crate::testing::read;

    fn numbers(text: &str) -> String {
        let source = read(text);
        let numbers = source.grammar.productions().map(|it| source.lecture().number(it.id));
        numbers.collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn written_numbers_are_shown_if_they_tell_all_productions_apart() {
        assert_eq!(numbers("(3) S -> a S\n(5) S -> b\n"), "3 5");
        assert_eq!(numbers("1. S -> a S | T\n2. T -> b\n"), "1a 1b 2");
        assert_eq!(numbers("%left N\n4. E -> - E %prec N\n6. E -> n\n"), "4 6");
        assert_eq!(numbers("S -> a S (7) | b (4)\n"), "7 4");
        assert_eq!(numbers("E' -> E\nE -> E a | b\n"), "0 1 2");
        assert_eq!(numbers("(1) S -> a S\n(1) S -> b\n"), "1 2");
        assert_eq!(numbers("S -> 'a' S [0.5] | 'b' [0.5]\n"), "1 2");
    }

    #[test]
    fn only_a_final_dollar_of_the_start_rule_ends_the_input() {
        let has_marker = |text| read(text).lecture().end_marker.is_some();
        assert!(has_marker("S -> E $\nE -> E + a | a\n"));
        assert!(!has_marker("S -> E $\nE -> $ a | a\n"));
        assert!(!has_marker("S -> a $ | b\n"));
        assert!(!has_marker("S -> a S $ | $\n"));
    }
}
