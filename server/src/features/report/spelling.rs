//! Symbols, productions and sets as formulas, in the user's own spelling.

use cfg_theory::{Id, Lookahead, NonterminalId, Place, Production, ProductionId, Symbol};

use super::context::Context;
use super::text::{Formula, Text, Token, TokenKind};
use crate::text::Span;

/// Past these, a page cuts a name, a message, a string of symbols and a list short.
const MOST_CHARACTERS: usize = 120;
const MOST_MESSAGE_CHARACTERS: usize = 2000;
const MOST_SYMBOLS: usize = 40;
const MOST_MEMBERS: usize = 150;
/// What stays of a list that is cut.
const SAMPLE_MEMBERS: usize = 12;

impl Context<'_> {
    pub(super) fn token(&self, symbol: impl Into<Symbol>) -> Token {
        let symbol = symbol.into();
        let kind = match symbol {
            Symbol::Terminal(_) => TokenKind::Terminal,
            _ if self.source.is_helper(symbol) => TokenKind::Construct,
            Symbol::Nonterminal(_) => TokenKind::Nonterminal,
        };
        Token::new(kind, &self.shortened(self.source.spell(symbol)))
    }

    pub(super) fn shortened(&self, text: &str) -> String {
        self.cut(text, MOST_CHARACTERS)
    }

    fn cut(&self, text: &str, most: usize) -> String {
        match text.char_indices().nth(most) {
            Some((end, _)) if self.shown(text.len(), end) == end => format!("{}…", &text[..end]),
            _ => text.to_owned(),
        }
    }

    /// A nonterminal stands for its first rule.
    pub(super) fn symbol(&self, symbol: impl Into<Symbol>) -> Formula {
        let symbol = symbol.into();
        let line = symbol.nonterminal().map(|it| self.line_of(self.source.map.home_of(it)));
        Formula { line, ..self.token(symbol).into() }
    }

    pub(super) fn lookahead(&self, lookahead: Lookahead) -> Formula {
        match lookahead {
            Lookahead::Terminal(terminal) => self.symbol(terminal),
            Lookahead::End => self.source.spell_lookahead(lookahead).into(),
        }
    }

    pub(super) fn symbols(&self, symbols: &[Symbol]) -> Formula {
        self.string(symbols.iter().map(|&it| self.token(it).into()))
    }

    /// With spaces between its parts, and ε for none.
    pub(super) fn string(&self, parts: impl ExactSizeIterator<Item = Formula>) -> Formula {
        let (total, shown) = (parts.len(), self.shown(parts.len(), MOST_SYMBOLS));
        let string = parts.take(shown).reduce(|string, part| string + " " + part);
        string.unwrap_or_else(|| "ε".into()) + if shown < total { " …" } else { "" }
    }

    pub(super) fn production(&self, production: Production<'_>) -> Formula {
        self.with_head(production, self.symbols(production.body))
    }

    /// The production of `place`, with the symbols at `place` and `also` stressed.
    pub(super) fn production_at(&self, place: Place, also: Option<Place>) -> Formula {
        let production = self.grammar.production(place.production);
        let body = production.body.iter().enumerate().map(|(position, &symbol)| {
            let is_stressed = [Some(place), also].contains(&Some(Place { position, ..place }));
            Token { is_stressed, ..self.token(symbol) }.into()
        });
        self.with_head(production, self.string(body))
    }

    pub(super) fn with_head(&self, production: Production<'_>, body: Formula) -> Formula {
        self.rule(self.token(production.head), body).at(self.line_of_production(production.id))
    }

    pub(super) fn rule(&self, head: Token, body: Formula) -> Formula {
        Formula::from(head) + format!(" {} ", self.source.arrow()) + body
    }

    /// As the list of productions numbers it.
    pub(super) fn number(&self, production: ProductionId) -> Formula {
        Formula::from((production.index() + 1).to_string()).at(self.line_of_production(production))
    }

    pub(super) fn numbered(&self, production: ProductionId) -> Formula {
        let formula = self.production(self.grammar.production(production));
        (Formula::from(format!("({}) ", production.index() + 1)) + formula)
            .at(self.line_of_production(production))
    }

    /// `total` members with `separator` between them, or ∅.
    pub(super) fn members<T: Into<Text>>(
        &self,
        members: impl IntoIterator<Item = T>,
        total: usize,
        separator: impl Into<Text>,
    ) -> Text {
        if total == 0 {
            return "∅".into();
        }
        Text::joined(self.first_of(members, total), separator)
    }

    /// The first of `total` members, and a last one that counts those which are cut.
    pub(super) fn first_of<T: Into<Text>>(
        &self,
        members: impl IntoIterator<Item = T>,
        total: usize,
    ) -> Vec<Text> {
        let most_uncut = if self.is_large() { 2 * SAMPLE_MEMBERS } else { MOST_MEMBERS };
        let most = if total > most_uncut { SAMPLE_MEMBERS } else { total };
        let shown = self.shown(total, most);
        let rest = (shown < total).then(|| format!("… {} more", total - shown).into());
        members.into_iter().take(shown).map(Into::into).chain(rest).collect()
    }

    /// `A, B, C`
    pub(super) fn names(&self, nonterminals: &[NonterminalId]) -> Text {
        self.members(nonterminals.iter().map(|&it| self.symbol(it)), nonterminals.len(), ", ")
    }

    /// `{a, b, c}`
    pub(super) fn set(&self, symbols: &[impl Into<Symbol> + Copy]) -> Text {
        let members = self.members(symbols.iter().map(|&it| self.symbol(it)), symbols.len(), ", ");
        if symbols.is_empty() { members } else { Text::from("{") + members + "}" }
    }

    /// From another feature's wording, with the symbols between backticks.
    pub(super) fn message(&self, message: &str) -> Text {
        Text::message(&self.cut(message, MOST_MESSAGE_CHARACTERS))
    }

    /// `line 7`
    pub(super) fn line(&self, line: usize) -> Formula {
        Formula::from(format!("line {line}")).at(line)
    }

    pub(super) fn line_of(&self, span: Span) -> usize {
        self.source.lines().index_at(span.start()) + 1
    }

    pub(super) fn line_of_production(&self, production: ProductionId) -> usize {
        self.line_of(self.source.map.production_span(production))
    }
}
