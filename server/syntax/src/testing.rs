//! Fixtures for the tests of this crate and of those that build on it.

use cfg_theory::{Draft, Grammar, Role, Symbol};

use crate::{FileInfo, Source};

pub fn read(text: &str) -> Source {
    Source::read(text.to_owned(), FileInfo::default())
}

/// The extension of `name` picks the format.
pub fn read_as(name: &str, text: &str) -> Source {
    Source::read(text.to_owned(), FileInfo::new(name, Default::default()))
}

/// Gives a line for each syntax error, with the text that it points at.
pub fn problems_of(source: &Source) -> String {
    source.problems.iter().map(|it| format!("{}: {}\n", &source[it.span], it.message)).collect()
}

/// One rule a line, with every terminal quoted.
pub fn plain_form(source: &Source) -> String {
    let grammar = &source.grammar;
    let symbol = |&symbol: &Symbol| match symbol {
        Symbol::Terminal(_) => format!("'{}'", grammar.name(symbol)),
        Symbol::Nonterminal(_) => grammar.name(symbol).to_owned(),
    };
    let body = |body: &[Symbol]| match body {
        [] => "ε".to_owned(),
        _ => body.iter().map(symbol).collect::<Vec<_>>().join(" "),
    };
    let rule = |head| {
        let bodies: Vec<_> = grammar.alternatives(head).map(|it| body(it.body)).collect();
        format!("{} -> {}", grammar.name(head), bodies.join(" | "))
    };
    grammar
        .nonterminals()
        .filter(|&it| grammar.is_defined(it))
        .map(rule)
        .collect::<Vec<_>>()
        .join("\n")
}

/// `text` with a few characters replaced by something that the reader treats specially.
pub fn random_edit(rng: &mut fastrand::Rng, text: &str) -> String {
    const TYPED: &str = "A~B ~ a~'~\"x\"~\"~ | ~|~\n~\r\n~\r~\n  ~ -> ~->~ = ~:~\nB -> ~ε~😀~é~\u{301}~#~ # ~//~/*~*/~(~)~[~]~{~}~\
        *~+~;~.~<~>~<a b>~\\~-~1~(1)~ [0.5]~[a-z]~%start ~%token ~\n%left ~ %prec a~# cfg: ~notation ebnf~notation compact~’~\u{a0}~\0~e~~~";
    let cuts: Vec<_> = text.char_indices().map(|it| it.0).chain([text.len()]).collect();
    let at = rng.usize(..cuts.len());
    let end = cuts[(at + rng.usize(..3)).min(cuts.len() - 1)];
    let typed = rng.choice(TYPED.split('~').collect::<Vec<_>>()).unwrap();
    [&text[..cuts[at]], typed, &text[end..]].concat()
}

/// Returns the file's grammar with a change that is spelled out by hand.
///
/// `rules` such as `S -> a N; N -> ε` replace those of their heads. `N` is new, and `S ->` deletes.
pub fn changed(source: &Source, rules: &str) -> Grammar {
    let old = source.rewritable();
    let mut draft = Draft::of(&old);
    let first_head = rules.split(' ').next().and_then(|name| old.nonterminal_named(name));
    let origin = first_head.unwrap_or(old.start());
    let new = draft.fresh(origin, Role::Tail);
    let nonterminal =
        |name: &str| if name == "N" { Some(new) } else { old.nonterminal_named(name) };
    let symbol = |name: &str| {
        nonterminal(name).map(Symbol::from).or(old.terminal_named(name).map(Symbol::from))
    };
    for (head, bodies) in rules.split("; ").filter_map(|rule| rule.split_once(" ->")) {
        let bodies = bodies.split('|').filter(|body| !body.is_empty());
        draft[nonterminal(head).unwrap()] =
            bodies.map(|body| body.split_whitespace().filter_map(symbol).collect()).collect();
    }
    draft.finish()
}
