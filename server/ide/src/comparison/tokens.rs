//! Comparing two token grammars, as sequences of terminals.

use cfg_base::present::{Text, text, unquoted};
use cfg_syntax::Source;
use cfg_syntax::alphabet::Pattern;
use cfg_syntax::ast::Lexing;
use cfg_theory::sentences::Which;
use cfg_theory::{Budget, Id, IdVec, TerminalId};
use regex_syntax::hir::HirKind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::search::{self, Compared, Surplus};
use super::{Verdict, plain};
use crate::sentences::Lexicon;

/// What a terminal matches.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Match {
    /// A terminal without a definition matches its name.
    Text(String),
    Patterns(Vec<String>),
}

/// Which terminal of the first file each one of the second stands for.
struct Pairing<'s> {
    sources: [&'s Source; 2],
    matches: [IdVec<TerminalId, Match>; 2],
    partners: IdVec<TerminalId, Option<TerminalId>>,
}

pub(super) fn compare(
    sources @ [first, second]: [&Source; 2],
    max_length: usize,
    budget: &mut Budget,
) -> Result<Verdict, Text> {
    let pairing = Pairing::new(sources)?;
    let grammars = [
        plain::grammar(first, second, |it| pairing.number(0, it).to_string()),
        plain::grammar(second, first, |it| pairing.number(1, it).to_string()),
    ];
    let spell = |only_in: Which, sentence: &[TerminalId]| {
        let owner = sources[only_in as usize];
        let names = sentence.iter().map(|&it| owner.grammar.name(it).to_owned()).collect();
        let typed = Lexicon::new(owner).write(sentence);
        let text = match sentence {
            [] => String::new(),
            _ => unquoted(&typed).unwrap_or_else(|| typed.clone()),
        };
        Surplus::Sentence { names, text, typed }
    };
    let compared = search::decide(grammars.each_ref(), &spell, max_length, budget)?;
    if let Compared::Different { .. } = compared {
        let is_real = |side: usize, text: &str| !search::accepts(sources[1 - side], text);
        let compared = compared.confirmed(is_real).map_err(|typed| {
            text!("both files accept `{typed}`, but as different terminals", typed)
        })?;
        return Ok(Verdict { compared, lexer_difference: None });
    }
    Ok(Verdict { compared, lexer_difference: pairing.lexer_difference(budget) })
}

impl<'s> Pairing<'s> {
    /// Pairs terminals by what they match, and what is left by name.
    fn new(sources @ [first, second]: [&'s Source; 2]) -> Result<Self, Text> {
        let matches = sources.map(matches_of);
        let namesake = |it| first.grammar.terminal_named(second.grammar.name(it));
        let alike = |it| namesake(it).filter(|&own| matches[0][own] == matches[1][it]);
        let mut partners: IdVec<_, _> = second.grammar.terminals().map(alike).collect();
        let mut taken: FxHashSet<_> = partners.values().flatten().copied().collect();

        let mut by_match = FxHashMap::default();
        for own in first.grammar.terminals().filter(|it| !taken.contains(it)) {
            by_match.entry(&matches[0][own]).or_insert(own);
        }
        for terminal in second.grammar.terminals() {
            if partners[terminal].is_none() {
                partners[terminal] = by_match.remove(&matches[1][terminal]);
                taken.extend(partners[terminal]);
            }
        }

        for terminal in second.grammar.terminals() {
            let is_free = |own: &_| partners[terminal].is_none() && !taken.contains(own);
            let Some(own) = namesake(terminal).filter(is_free) else { continue };
            let is_opaque =
                first.alphabet.opaque.contains(own) || second.alphabet.opaque.contains(terminal);
            match (&matches[0][own], &matches[1][terminal]) {
                (Match::Patterns(_), Match::Patterns(_)) => {
                    let name = first.printer().symbol(own);
                    return Err(text!("{name} has another pattern in each file", name));
                }
                (Match::Text(_), Match::Text(_)) if !is_opaque => {}
                _ => partners[terminal] = Some(own),
            }
        }
        Ok(Self { sources, matches, partners })
    }

    /// Partners have the same number, and no others.
    fn number(&self, side: usize, terminal: TerminalId) -> usize {
        match side {
            0 => terminal.index(),
            _ => {
                self.partners[terminal].map_or(self.matches[0].len() + terminal.index(), Id::index)
            }
        }
    }

    /// Tells why the same sequences of terminals may not be the same texts, as a clause.
    fn lexer_difference(&self, budget: &Budget) -> Option<Text> {
        let [first, second] = self.sources;
        let unlike = self.partners.iter().find_map(|(terminal, partner)| {
            partner.filter(|&own| self.matches[0][own] != self.matches[1][terminal])
        });
        if let Some(name) = unlike.map(|it| first.printer().symbol(it)) {
            return Some(text!("the lexers differ in what {name} matches", name));
        }
        if let Some(obstacle) = self.sources.iter().find_map(|it| it.alphabet.obstacle()) {
            return Some(text!("the lexers cannot be compared: {obstacle}", obstacle));
        }
        if first.skipped() != second.skipped() {
            return Some("the lexers differ in what they pass over".into());
        }
        if first.alphabet.lexing == second.alphabet.lexing && self.ranking(0).eq(self.ranking(1)) {
            return None;
        }
        let has_keywords = self.sources.iter().any(|it| it.alphabet.lexing == Lexing::Contextual);
        let choice = self.sources.iter().find_map(|it| it.lexer_choice(has_keywords, budget))?;
        Some(text!("{choice}, and the lexers may choose differently", choice))
    }

    /// Lists the definitions whose order settles a tie.
    fn ranking(&self, side: usize) -> impl Iterator<Item = (Option<usize>, &Pattern)> {
        let alphabet = &self.sources[side].alphabet;
        let literals_win = alphabet.lexing == Lexing::Contextual;
        let entries = alphabet.entries.iter().filter(move |it| match it.pattern {
            Pattern::Literal(_) => !literals_win || it.terminal.is_none(),
            Pattern::EndOfInput => false,
            Pattern::Regex(_) | Pattern::Unmatchable(_) => true,
        });
        entries.map(move |it| (it.terminal.map(|it| self.number(side, it)), &it.pattern))
    }
}

fn matches_of(source: &Source) -> IdVec<TerminalId, Match> {
    let Source { grammar, alphabet, .. } = source;
    let patterns = alphabet.patterns_by_terminal(grammar);
    let match_of = |terminal| {
        let name = grammar.name(terminal);
        let spell = |pattern: &&Pattern| match pattern {
            Pattern::EndOfInput => String::new(),
            _ => pattern.hir().map_or_else(|| format!("unknown {name}"), |it| format!("/{it}/")),
        };
        match &patterns[terminal][..] {
            [] if !alphabet.withheld.contains(terminal) => Match::Text(name.to_owned()),
            [Pattern::Literal(text)] => Match::Text(text.clone()),
            [Pattern::Regex(hir)] => match hir.kind() {
                HirKind::Literal(it) => Match::Text(String::from_utf8_lossy(&it.0).into_owned()),
                _ => Match::Patterns(vec![format!("/{hir}/")]),
            },
            patterns => Match::Patterns(patterns.iter().map(spell).collect()),
        }
    };
    grammar.terminals().map(match_of).collect()
}
