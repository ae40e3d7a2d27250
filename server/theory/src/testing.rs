//! The algorithms are tested against these small grammars, and slow answers that follow the
//! definitions.

use std::collections::{BTreeMap, BTreeSet};

use crate::{Grammar, GrammarBuilder, Grouping, NonterminalId, Origin, Precedence, Symbol};

const GROUPINGS: [(&str, Grouping); 4] = [
    ("%left", Grouping::Left),
    ("%right", Grouping::Right),
    ("%nonassoc", Grouping::NonAssociative),
    ("%precedence", Grouping::Unspecified),
];

/// Reads lines such as `S -> a S | ε`. A word is a nonterminal if it starts with a capital.
/// Precedence is written as in Bison.
pub fn grammar(text: &str) -> Grammar {
    let mut builder = GrammarBuilder::default();
    let rules: Vec<(NonterminalId, &str)> = (text.lines())
        .filter_map(|line| line.split_once("->"))
        .map(|(head, bodies)| (builder.nonterminal(head.trim(), Origin::Written), bodies))
        .collect();
    let mut levels = BTreeMap::new();
    for (level, line) in (0..).zip(text.lines()) {
        let mut words = line.split_whitespace();
        let keyword = words.next();
        let Some(&(_, grouping)) = GROUPINGS.iter().find(|it| Some(it.0) == keyword) else {
            continue;
        };
        for word in words {
            let (terminal, precedence) = (builder.terminal(word), Precedence { level, grouping });
            builder.set_terminal_precedence(terminal, precedence);
            levels.insert(word, precedence);
        }
    }
    for &(head, bodies) in &rules {
        for body in bodies.split('|') {
            let (body, marker) = body.split_once("%prec").unwrap_or((body, ""));
            let symbol = |word: &str| match word.starts_with(char::is_uppercase) {
                true => builder.nonterminal(word, Origin::Written).into(),
                false => builder.terminal(word).into(),
            };
            let words = body.split_whitespace().filter(|&word| word != "ε");
            let body: Vec<Symbol> = words.map(symbol).collect();
            let production = builder.production(head, &body);
            if !marker.is_empty() {
                builder.set_production_precedence(production, levels.get(marker.trim()).copied());
            }
        }
    }
    builder.finish(rules[0].0)
}

/// Writes the text that [`grammar`] reads, with the start symbol's rule first.
pub fn show(grammar: &Grammar) -> String {
    let mut heads: Vec<_> = grammar.nonterminals().filter(|&it| grammar.is_defined(it)).collect();
    heads.sort_by_key(|&head| head != grammar.start());
    let rule = |head| {
        let bodies: Vec<_> = grammar.alternatives(head).map(|it| spell(grammar, it.body)).collect();
        format!("{} -> {}\n", grammar.name(head), bodies.join(" | "))
    };
    heads.into_iter().map(rule).collect()
}

/// Writes the names of `symbols` with spaces between them, or ε if there is none.
pub fn spell<S: Into<Symbol> + Copy>(grammar: &Grammar, symbols: &[S]) -> String {
    match symbols {
        [] => "ε".to_owned(),
        _ => symbols.iter().map(|&symbol| grammar.name(symbol)).collect::<Vec<_>>().join(" "),
    }
}

/// Yields grammars that are likely to hold empty rules, cycles, recursion and useless symbols.
pub fn random_grammars(seed: u64) -> impl Iterator<Item = Grammar> {
    let mut rng = fastrand::Rng::with_seed(seed);
    std::iter::repeat_with(move || {
        let heads = &["S", "A", "B", "C", "D"][..rng.usize(2..=5)];
        let words = [heads, &["a", "a", "b", "c"]].concat();
        let mut text = String::new();
        for head in heads {
            for _ in 0..rng.usize(1..=3) {
                let length = [0, 1, 1, 2, 2, 2, 3, 4][rng.usize(..8)];
                let body: Vec<_> = (0..length).map(|_| words[rng.usize(..words.len())]).collect();
                text += &format!("{head} -> {}\n", body.join(" "));
            }
        }
        grammar(&text)
    })
}

/// Yields the texts of such grammars, with precedence for some terminals and productions.
pub fn random_texts_with_precedence(seed: u64) -> impl Iterator<Item = String> {
    let mut rng = fastrand::Rng::with_seed(seed);
    random_grammars(seed).map(move |plain| {
        let (mut text, mut terminals) = (String::new(), ["a", "b", "c"]);
        rng.shuffle(&mut terminals);
        for (index, terminal) in terminals[..rng.usize(1..=3)].iter().enumerate() {
            if index == 0 || rng.usize(..4) > 0 {
                text += &format!("\n{}", GROUPINGS[rng.usize(..4)].0);
            }
            text += &format!(" {terminal}");
        }
        for production in plain.productions() {
            text +=
                &format!("\n{} -> {}", plain.name(production.head), spell(&plain, production.body));
            if rng.usize(..3) == 0 {
                text += &format!(" %prec {}", terminals[rng.usize(..3)]);
            }
        }
        text
    })
}

/// Makes the text of one rule of infix, prefix, postfix and ternary operators, in random levels.
/// Some operators have a `%prec`, and now and then a sign has no level.
pub fn random_operator_text(rng: &mut fastrand::Rng) -> String {
    let mut signs = ["+", "-", "*", "!", "?", ":"];
    rng.shuffle(&mut signs);
    let mut text = String::new();
    for sign in &signs[usize::from(rng.usize(..5) == 0)..] {
        if text.is_empty() || rng.usize(..3) > 0 {
            let (keyword, _) = GROUPINGS[[0, 0, 0, 0, 1, 1, 1, 2, 3][rng.usize(..9)]];
            text += &format!("\n{keyword}");
        }
        text += &format!(" {sign}");
    }
    let mut bodies = ["E + E", "E - E", "E * E", "- E", "* E", "E !", "E ? E : E"];
    rng.shuffle(&mut bodies);
    text += "\nE -> n";
    for body in &bodies[..rng.usize(2..=4)] {
        text += &format!(" | {body}");
        if rng.usize(..6) == 0 {
            text += &format!(" %prec {}", signs[rng.usize(1..signs.len())]);
        }
    }
    text + "\n"
}

/// Finds every sentence of at most `max_length` terminals, by name so that grammars can be
/// compared.
pub fn sentences(grammar: &Grammar, max_length: usize) -> BTreeSet<Vec<String>> {
    let mut known = grammar.per_nonterminal(BTreeSet::<Vec<Symbol>>::new());
    let mut grew = true;
    while grew {
        grew = false;
        for production in grammar.productions() {
            let mut prefixes = BTreeSet::from([Vec::new()]);
            for &symbol in production.body {
                let single = BTreeSet::from([vec![symbol]]);
                let tails = symbol.nonterminal().map_or(&single, |it| &known[it]);
                prefixes = (prefixes.iter())
                    .flat_map(|prefix| tails.iter().map(move |tail| [&prefix[..], tail]))
                    .filter(|[prefix, tail]| prefix.len() + tail.len() <= max_length)
                    .map(|parts| parts.concat())
                    .collect();
            }
            for sentence in prefixes {
                grew |= known[production.head].insert(sentence);
            }
        }
    }
    let names = |it: &Vec<Symbol>| it.iter().map(|&word| grammar.name(word).to_owned()).collect();
    known[grammar.start()].iter().map(names).collect()
}
