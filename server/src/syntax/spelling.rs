//! Symbols and productions in the user's own spelling, for people to read.

use cfg_theory::{Lookahead, Origin, Production, Symbol, TerminalId};

use super::{Notation, Source};

/// Longer sequences are cut, so that no message grows with the grammar.
const MOST_SYMBOLS_SHOWN: usize = 24;

impl Source {
    /// With its quotes or brackets. A helper is the EBNF text that it stands for.
    pub(crate) fn spell(&self, symbol: impl Into<Symbol>) -> &str {
        let symbol = symbol.into();
        let home = self.map.home_of(symbol);
        if self.is_helper(symbol) || home.is_empty() {
            self.grammar.name(symbol)
        } else {
            &self[home]
        }
    }

    /// Cut if it is long.
    pub(crate) fn spell_body(&self, body: &[Symbol]) -> String {
        let is_tight = self.habits.notation == Notation::Compact
            && body
                .iter()
                .take(MOST_SYMBOLS_SHOWN)
                .all(|&it| it.terminal().is_none() || self.spell(it).len() == 1);
        joined(
            body.iter().map(|&symbol| self.spell(symbol)),
            if is_tight { "" } else { " " },
            MOST_SYMBOLS_SHOWN,
        )
    }

    /// Cut if it is long.
    pub(crate) fn spell_production(&self, production: Production<'_>) -> String {
        format!(
            "{} {} {}",
            self.spell(production.head),
            self.arrow(),
            self.spell_body(production.body)
        )
    }

    /// With a space between all symbols, to show how the text was read.
    pub(crate) fn spell_whole_production(&self, production: Production<'_>) -> String {
        let body = joined(production.body.iter().map(|&it| self.spell(it)), " ", usize::MAX);
        format!("{} {} {body}", self.spell(production.head), self.arrow())
    }

    /// As one would type it: without quotes. Cut if it is long.
    pub(crate) fn spell_sentence(&self, sentence: &[TerminalId]) -> String {
        joined(
            sentence.iter().map(|&terminal| self.grammar.name(terminal)),
            " ",
            MOST_SYMBOLS_SHOWN,
        )
    }

    /// The end of input is `$`, or `⊣` where `$` is a terminal.
    pub(crate) fn spell_lookahead(&self, lookahead: Lookahead) -> &str {
        match lookahead {
            Lookahead::Terminal(terminal) => self.spell(terminal),
            Lookahead::End if self.grammar.terminal_named("$").is_some() => "⊣",
            Lookahead::End => "$",
        }
    }

    pub(crate) fn arrow(&self) -> &str {
        self.map.rules.first().map_or("->", |rule| &self[rule.arrow])
    }

    pub(crate) fn is_helper(&self, symbol: impl Into<Symbol>) -> bool {
        symbol.into().nonterminal().is_some_and(|it| self.grammar.origin(it) == Origin::Helper)
    }
}

fn joined<'a>(
    words: impl ExactSizeIterator<Item = &'a str>,
    separator: &str,
    most: usize,
) -> String {
    let ending = match words.len() {
        0 => "ε",
        length if length <= most => "",
        _ => " …",
    };
    words.take(most).collect::<Vec<_>>().join(separator) + ending
}
