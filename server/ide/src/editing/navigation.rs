//! Where a symbol is defined and used, in a grammar's main file and in those that it imports.

use cfg_base::text::Span;
use cfg_syntax::ast::LexerRule;
use cfg_syntax::{Occurrence, Usage};
use cfg_theory::{NonterminalId, Symbol};
use indexmap::IndexMap;

use super::examples;
use crate::Snapshot;

/// A place that names a symbol or a lexer rule.
pub struct Mention {
    pub span: Span,
    pub defines: bool,
}

/// This looks also within an `accept` or `reject` line.
pub fn symbol_at(snapshot: &Snapshot, offset: usize) -> Option<Occurrence> {
    let cursor = Span::empty(offset);
    let in_example = || in_examples(snapshot, cursor).filter(|it| it.span.touches(cursor)).last();
    snapshot.source.occurrences().at(offset).copied().or_else(in_example)
}

/// Returns every symbol that touches `span`, in file order.
pub fn symbols_in(snapshot: &Snapshot, span: Span) -> Vec<Occurrence> {
    let mut found = snapshot.source.occurrences().touching(span).to_vec();
    found.extend(in_examples(snapshot, span).filter(|it| it.span.touches(span)));
    found.sort_by_key(|it| it.span);
    found
}

/// The references come in file order, and include the definitions.
pub fn references(snapshot: &Snapshot, symbol: Symbol) -> Vec<Occurrence> {
    let mut found: Vec<_> = snapshot.source.occurrences().of(symbol).copied().collect();
    found.extend(in_examples(snapshot, snapshot.source.whole()).filter(|it| it.symbol == symbol));
    found.sort_by_key(|it| it.span);
    found
}

/// Returns the head of every rule, or the `%token` declaration. A terminal without one has its first use.
pub fn definitions(snapshot: &Snapshot, symbol: Symbol) -> Vec<Span> {
    let map = &snapshot.source.map;
    let mut found: Vec<_> = snapshot
        .source
        .occurrences()
        .of(symbol)
        .filter(|it| it.usage.defines())
        .map(|it| it.span)
        .collect();
    if found.is_empty() && symbol.terminal().is_some() {
        found.push(map.home_of(symbol));
    }
    found
}

/// Returns every place of the symbol or the lexer rule at `offset`, in file order.
pub fn mentions_at(snapshot: &Snapshot, offset: usize) -> Option<Vec<Mention>> {
    let (symbol, rules) = named_at(snapshot, offset)?;
    let written = symbol.into_iter().flat_map(|it| references(snapshot, it));
    let mut found: Vec<_> =
        written.map(|it| Mention { span: it.span, defines: it.usage.defines() }).collect();
    for rule in rules {
        found.push(Mention { span: rule.head, defines: true });
        found.extend(rule.uses.iter().map(|&span| Mention { span, defines: false }));
    }
    found.sort_by_key(|it| it.span);
    Some(found)
}

/// Returns where the symbol or the lexer rule at `offset` is defined.
pub fn definitions_at(snapshot: &Snapshot, offset: usize) -> Option<Vec<Span>> {
    Some(match named_at(snapshot, offset)? {
        (Some(symbol), rules) if rules.is_empty() => definitions(snapshot, symbol),
        (_, rules) => rules.iter().map(|it| it.head).collect(),
    })
}

/// A token is a symbol and has a lexer rule, while a fragment has only the rule.
fn named_at(snapshot: &Snapshot, offset: usize) -> Option<(Option<Symbol>, Vec<&LexerRule>)> {
    let source = &*snapshot.source;
    if let Some((_, rule)) = source.lexer_rule_at(offset) {
        let name = source.ast.name(rule.name).text;
        let symbol = source.grammar.terminal_named(name).map(Symbol::from);
        return Some((symbol, source.lexer_rules_named(name).collect()));
    }
    let symbol = symbol_at(snapshot, offset)?.symbol;
    let rules = symbol.terminal().into_iter().flat_map(|it| source.lexer_rules_of(it));
    Some((Some(symbol), rules.collect()))
}

/// Returns the heads whose rules use `used`, each with the places where they do.
pub fn users(snapshot: &Snapshot, used: NonterminalId) -> IndexMap<NonterminalId, Vec<Span>> {
    let map = &snapshot.source.map;
    let uses = snapshot.source.occurrences().of(used).filter(|it| it.usage == Usage::Body);
    grouped(uses.filter_map(|it| Some((map.rule_at(it.span.start())?.head, it.span))))
}

/// Returns the nonterminals in the rules of `head`, each with its places there.
pub fn used_by(snapshot: &Snapshot, head: NonterminalId) -> IndexMap<NonterminalId, Vec<Span>> {
    let map = &snapshot.source.map;
    let uses = map
        .rules_of(head)
        .flat_map(|rule| snapshot.source.occurrences().touching(rule.span))
        .filter(|it| it.usage == Usage::Body);
    grouped(uses.filter_map(|it| Some((it.symbol.nonterminal()?, it.span))))
}

fn grouped(
    pairs: impl Iterator<Item = (NonterminalId, Span)>,
) -> IndexMap<NonterminalId, Vec<Span>> {
    let mut groups: IndexMap<_, Vec<_>> = IndexMap::new();
    pairs.for_each(|(key, span)| groups.entry(key).or_default().push(span));
    groups
}

fn in_examples(snapshot: &Snapshot, span: Span) -> impl Iterator<Item = Occurrence> {
    let lines = snapshot.source.options.examples.iter().filter(move |it| it.sentence.touches(span));
    lines.flat_map(|it| examples::symbols(&snapshot.source, it)).map(|(span, symbol)| Occurrence {
        span,
        symbol,
        usage: Usage::Example,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{fixture, marked};

    fn check(text: &str, find: fn(&Snapshot, Symbol) -> Vec<Span>, expected: &str) {
        let (snapshot, cursor) = fixture(text);
        let symbol = symbol_at(&snapshot, cursor.start()).unwrap().symbol;
        assert_eq!(marked(&snapshot, find(&snapshot, symbol)), expected);
    }

    fn all(snapshot: &Snapshot, symbol: Symbol) -> Vec<Span> {
        references(snapshot, symbol).iter().map(|it| it.span).collect()
    }

    #[test]
    fn inside_a_compact_run_and_a_directive() {
        check("%start S\nS -> a$0Sb\nS -> ε # S", all, "%start «S»\n«S» -> a«S»b\n«S» -> ε # S");
        check("%start $0S\nS -> aSb\nS -> ε", definitions, "%start S\n«S» -> aSb\n«S» -> ε");
    }

    #[test]
    fn a_terminal_is_not_the_nonterminal_of_its_name() {
        check(
            "S -> only$0 | \"only\"\nonly -> 'only'",
            all,
            "S -> «only» | \"only\"\n«only» -> 'only'",
        );
    }

    #[test]
    fn calls_reach_into_ebnf_groups() {
        let callers = |snapshot: &Snapshot, symbol: Symbol| {
            users(snapshot, symbol.nonterminal().unwrap())
                .keys()
                .map(|&it| snapshot.source.map.home_of(it))
                .collect()
        };
        check(
            "a = { \"+\" b } ;\n$0b = c ;\nc = \"x\" ;",
            callers,
            "«a» = { \"+\" b } ;\nb = c ;\nc = \"x\" ;",
        );
        let callees = |snapshot: &Snapshot, symbol: Symbol| {
            used_by(snapshot, symbol.nonterminal().unwrap()).into_values().flatten().collect()
        };
        check("$0a = { \"+\" b } ;\nb = a ;", callees, "a = { \"+\" «b» } ;\nb = a ;");
    }
}
