//! What the commands' JSON has in common.

use std::io::{self, BufWriter, Write};

use cfg_theory::{Grammar, Symbol, TerminalId};
use serde::Serialize;

/// `{"terminal": name}` or `{"nonterminal": name}`
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum JsonSymbol<'g> {
    Terminal(&'g str),
    Nonterminal(&'g str),
}

pub(super) fn symbol(grammar: &Grammar, symbol: Symbol) -> JsonSymbol<'_> {
    match symbol {
        Symbol::Terminal(_) => JsonSymbol::Terminal(grammar.name(symbol)),
        Symbol::Nonterminal(_) => JsonSymbol::Nonterminal(grammar.name(symbol)),
    }
}

pub(super) fn names(
    grammar: &Grammar,
    terminals: impl IntoIterator<Item = TerminalId>,
) -> Vec<&str> {
    terminals.into_iter().map(|it| grammar.name(it)).collect()
}

/// On one line.
pub(super) fn print(value: &impl Serialize) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    serde_json::to_writer(&mut out, value)?;
    writeln!(out)?;
    out.flush()
}
