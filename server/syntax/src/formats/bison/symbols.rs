//! Which symbol a name, a character or a string stands for.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::Declarations;
use super::literals::{text_of, untranslated};
use super::statements::Statement;
use super::tokens::Kind;
use crate::ast::{NameKind, Reference};
use crate::formats::assembly::Assembly;
use crate::formats::cursor::Token;
use crate::formats::fault::Fault;
use crate::lexer::Pattern;

pub(super) struct Symbols<'t> {
    text: &'t str,
    heads: FxHashSet<&'t str>,
    /// A token and its alias have equal entries.
    terminals: FxHashMap<Spelling<'t>, Terminal>,
    names: FxHashSet<String>,
}

/// To Bison, `a`, `'a'` and `"a"` are three tokens.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Spelling<'t> {
    Name(&'t str),
    Character(char),
    /// It has its quotes and escapes.
    String(&'t str),
}

/// What tells a symbol from all others, however it is spelled.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Identity<'a> {
    Terminal(&'a str),
    Nonterminal(&'a str),
}

#[derive(Clone)]
struct Terminal {
    name: String,
    kind: NameKind,
    matcher: Option<Pattern<String>>,
}

impl<'t> Symbols<'t> {
    pub(super) fn new(
        text: &'t str,
        all: &[Token<Kind>],
        rules: &[Statement<'_>],
        declarations: &Declarations,
    ) -> Self {
        let heads = rules.iter().filter(|it| it[0].is(Kind::Name)).map(|it| it[0].span.of(text));
        let mut symbols = Self {
            text,
            heads: heads.collect(),
            terminals: FxHashMap::default(),
            names: FxHashSet::default(),
        };
        symbols.add_own_tokens();
        let declared =
            declarations.tokens.iter().chain(declarations.levels.iter().flat_map(|it| &it.tokens));
        let after_prec = all.windows(2).filter(|it| it[0].is(Kind::Prec)).map(|it| it[1]);
        // Names come first, then characters, so that each keeps its plain name where it can.
        let names =
            declared.clone().map(|it| it.symbol).chain(after_prec).filter(|it| it.is(Kind::Name));
        for token in names.chain(all.iter().copied().filter(|it| it.is(Kind::Character))) {
            symbols.add_terminal(token);
        }
        for token in declared {
            if token.is_end
                && let Some(terminal) = symbols.terminal_mut(token.symbol)
            {
                terminal.matcher = Some(Pattern::EndOfInput);
            }
            if let Some(alias) = token.alias {
                symbols.add_alias(token.symbol, alias);
            }
        }
        for &token in all.iter().filter(|it| it.is(Kind::String)) {
            symbols.add_terminal(token);
        }
        symbols
    }

    pub(super) fn is_head(&self, token: Token<Kind>) -> bool {
        self.heads.contains(token.span.of(self.text))
    }

    pub(super) fn is_terminal(&self, token: Token<Kind>) -> bool {
        self.spelling(token).is_ok_and(|it| self.terminals.contains_key(&it))
    }

    pub(super) fn has_character(&self, character: char) -> bool {
        self.terminals.contains_key(&Spelling::Character(character))
    }

    /// A faulty literal has none.
    pub(super) fn identity(&self, token: Token<Kind>) -> Option<Identity<'_>> {
        Some(match self.terminals.get(&self.spelling(token).ok()?) {
            Some(terminal) => Identity::Terminal(&terminal.name),
            None => Identity::Nonterminal(token.span.of(self.text)),
        })
    }

    /// A name that is no token is a nonterminal, with or without a rule.
    pub(super) fn refer(
        &self,
        assembly: &mut Assembly<'_>,
        token: Token<Kind>,
    ) -> Result<Reference, Fault> {
        let span = token.span;
        let spelling = self.spelling(token).map_err(|it| Fault::syntax(span, it))?;
        Ok(match self.terminals.get(&spelling) {
            Some(Terminal { name, kind, matcher: Some(matcher) }) => {
                assembly.terminal(span, name, *kind, matcher.clone())
            }
            Some(Terminal { name, kind, matcher: None }) => assembly.reference(span, name, *kind),
            None => assembly.reference(span, span.of(self.text), NameKind::Nonterminal),
        })
    }

    fn spelling(&self, token: Token<Kind>) -> Result<Spelling<'t>, &'static str> {
        let written = token.span.of(self.text);
        Ok(match token.kind {
            Some(Kind::Character) => {
                Spelling::Character(text_of(written)?.chars().next().unwrap_or_default())
            }
            Some(Kind::String) => {
                text_of(written).map(|_| Spelling::String(untranslated(written)))?
            }
            _ => Spelling::Name(written),
        })
    }

    fn terminal_mut(&mut self, token: Token<Kind>) -> Option<&mut Terminal> {
        self.terminals.get_mut(&self.spelling(token).ok()?)
    }

    /// Bison declares these itself.
    fn add_own_tokens(&mut self) {
        for (written, name, matcher) in [
            ("error", "error", None),
            ("YYerror", "error", None),
            ("YYUNDEF", "YYUNDEF", None),
            ("YYEOF", "YYEOF", Some(Pattern::EndOfInput)),
        ] {
            if !self.heads.contains(written) {
                self.names.insert(name.to_owned());
                let terminal = Terminal { name: name.to_owned(), kind: NameKind::Opaque, matcher };
                self.terminals.insert(Spelling::Name(written), terminal);
            }
        }
    }

    /// A literal is named by its text, and keeps its quotes where another token has that name.
    fn add_terminal(&mut self, token: Token<Kind>) {
        let Ok(spelling) = self.spelling(token) else { return };
        let (written, is_head) = (token.span.of(self.text), self.is_head(token));
        let Entry::Vacant(entry) = self.terminals.entry(spelling) else { return };
        let (text, kind) = match spelling {
            Spelling::Name(_) if is_head => return,
            Spelling::Name(name) => (name.to_owned(), NameKind::Opaque),
            _ => (text_of(written).unwrap_or_default(), NameKind::Terminal),
        };
        let mut name = text.clone();
        if name.is_empty() || self.names.contains(&name) {
            name = written.to_owned();
        }
        while !self.names.insert(name.clone()) {
            name.push('\'');
        }
        let matcher = (name != text && !text.is_empty()).then_some(Pattern::Literal(text));
        entry.insert(Terminal { name, kind, matcher });
    }

    /// An alias that some token has already stays that one's.
    fn add_alias(&mut self, token: Token<Kind>, alias: Token<Kind>) {
        let Some(spelling) =
            self.spelling(alias).ok().filter(|it| !self.terminals.contains_key(it))
        else {
            return;
        };
        let text = text_of(alias.span.of(self.text)).unwrap_or_default();
        let Some(terminal) = self.terminal_mut(token) else { return };
        if terminal.kind == NameKind::Opaque && terminal.matcher.is_none() && !text.is_empty() {
            terminal.matcher = Some(Pattern::Literal(text));
        }
        let terminal = terminal.clone();
        self.terminals.insert(spelling, terminal);
    }
}
