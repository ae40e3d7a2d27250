//! Terminals are synonyms if each can take the other's place in any production of two grammars, as
//! the nouns of a lexicon can. A sentence that tells the grammars apart still does so with a
//! synonym in it, so a search needs only one of them.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::{Grammar, Symbol};

/// A context is a grammar's index, a head with what stands before a place, and what stands after.
type Context = (usize, usize, usize);

/// Drops the productions with a terminal that is a synonym of an earlier one. Ids of symbols stay.
pub(super) fn without_synonyms(grammars: [&Grammar; 2]) -> [Grammar; 2] {
    let mut contexts = IndexMap::<&str, Vec<Context>, FxBuildHasher>::default();
    for (side, grammar) in grammars.into_iter().enumerate() {
        add_contexts(grammar, side, &mut contexts);
    }
    let (mut seen, mut kept) = (FxHashSet::default(), FxHashSet::default());
    for (name, mut own) in contexts {
        own.sort_unstable();
        own.dedup();
        if seen.insert(own) {
            kept.insert(name);
        }
    }
    grammars.map(|grammar| {
        let is_kept = |it: &Symbol| it.terminal().is_none_or(|it| kept.contains(grammar.name(it)));
        let mut builder = grammar.rebuild();
        for production in grammar.productions().filter(|it| it.body.iter().all(is_kept)) {
            builder.production(production.head, production.body);
        }
        builder.finish(grammar.start())
    })
}

fn add_contexts<'g>(
    grammar: &'g Grammar,
    side: usize,
    contexts: &mut IndexMap<&'g str, Vec<Context>, FxBuildHasher>,
) {
    // Each string gets a number, from that of the string without its last symbol.
    let mut numbers = FxHashMap::default();
    let mut longer = |string: usize, symbol: Symbol| {
        let next = numbers.len() + 1;
        *numbers.entry((string, symbol)).or_insert(next)
    };
    for production in grammar.productions() {
        if seen_through(grammar, production.head.into()).terminal().is_some() {
            continue;
        }
        let body: Vec<_> = production.body.iter().map(|&it| seen_through(grammar, it)).collect();
        let mut after = vec![0; body.len() + 1];
        for (position, &symbol) in body.iter().enumerate().rev() {
            after[position] = longer(after[position + 1], symbol);
        }
        let mut before = longer(0, production.head.into());
        for (position, &symbol) in body.iter().enumerate() {
            if let Some(terminal) = symbol.terminal() {
                let context = (side, before, after[position + 1]);
                contexts.entry(grammar.name(terminal)).or_default().push(context);
            }
            before = longer(before, symbol);
        }
    }
}

/// Some lexicons give each word a nonterminal of its own, which stands for the word.
fn seen_through(grammar: &Grammar, symbol: Symbol) -> Symbol {
    let Some(head) = symbol.nonterminal().filter(|&it| it != grammar.start()) else {
        return symbol;
    };
    let mut bodies = grammar.alternatives(head).map(|it| it.body);
    match (bodies.next(), bodies.next()) {
        (Some(&[word @ Symbol::Terminal(_)]), None) => word,
        _ => symbol,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grammar, show};

    #[test]
    fn words_are_one_only_if_both_grammars_treat_them_alike() {
        let first = grammar("S -> N run\nN -> cat | Dog | rat\nDog -> dog");
        let second = grammar("S -> N run | rat\nN -> cat | dog | rat");
        let [_, second] = without_synonyms([&first, &second]);
        assert_eq!(show(&second), "S -> N run | rat\nN -> cat | rat\n");
    }
}
