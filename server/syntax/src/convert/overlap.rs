//! Whether it matters which lexer cuts a text into terminals.
//!
//! Say a text can be cut into a sentence in some way. If no terminal matches the text of another, or
//! runs on past its end into what can follow that, then the longest match at each place is the one
//! of that way. So any lexer finds it, and so does a grammar of characters with no lexer at all.

use cfg_base::present::{Text, shortened, text};
use cfg_theory::analysis::{Lookaheads, Nullable, Usefulness};
use cfg_theory::{Budget, Stopped, TerminalId};
use regex_syntax::hir::{ClassUnicode, Hir, HirKind};

use super::regex;
use crate::Source;
use crate::alphabet::{self, Pattern, characters, is_keyword};

/// A terminal, or else text that is passed over.
struct Lexeme {
    terminal: Option<TerminalId>,
    hir: Hir,
    first: ClassUnicode,
}

/// Returns a clause about two terminals that only a lexer keeps apart, if there may be any.
///
/// `has_keywords` tells whether a lexer in question keeps a word from matching the start of another.
pub(super) fn find(source: &Source, has_keywords: bool, budget: &mut Budget) -> Option<Text> {
    search(source, has_keywords, budget)
        .unwrap_or_else(|_| Some("the terminals are too many to tell whether any overlap".into()))
}

fn search(
    source: &Source,
    has_keywords: bool,
    budget: &mut Budget,
) -> Result<Option<Text>, Stopped> {
    let (grammar, lexemes) = (&source.grammar, lexemes_of(source));
    let nullable = Nullable::new(grammar);
    let usefulness = Usefulness::new(grammar);
    let lookaheads = Lookaheads::new(grammar, &nullable, &usefulness);
    let describe = |lexeme: &Lexeme| match lexeme.terminal {
        Some(terminal) => source.printer().symbol(terminal).into(),
        None => text!("`/{it}/`", it = shortened(&regex::spell(&lexeme.hir), 40)),
    };
    let word = regex::shorthand('w');
    for (index, lexeme) in lexemes.iter().enumerate() {
        budget.spend(lexemes.len() + grammar.size() / 8)?;
        if lexeme.hir.properties().minimum_len() == Some(0) {
            return Ok(Some(text!("{it} can match the empty text", it = describe(lexeme))));
        }
        let followers =
            lexeme.terminal.map(|it| lookaheads.follow_of_terminal(grammar, &usefulness, it));
        let mut next = ClassUnicode::empty();
        for (other_index, other) in lexemes.iter().enumerate() {
            let can_follow = match (&followers, other.terminal) {
                (Some(followers), Some(terminal)) => followers.contains(terminal),
                // Two runs of spaces in a row are one longer run.
                _ => other_index != index || run_of(&lexeme.hir).is_none(),
            };
            if can_follow {
                next.union(&other.first);
            }
        }
        let literal = lexeme.terminal.and_then(|it| source.alphabet.literal_of(grammar, it));
        if has_keywords && literal.is_some_and(is_keyword) && characters::meet(&next, &word) {
            return Ok(Some(text!("a word can follow the word {it}", it = describe(lexeme))));
        }
        for (other_index, other) in lexemes.iter().enumerate() {
            if !characters::meet(&lexeme.first, &other.first) {
                continue;
            }
            let is_same = other_index == index;
            let (one, another) = (describe(lexeme), describe(other));
            match alphabet::rivalry(&lexeme.hir, &other.hir, &next, !is_same, budget)? {
                false => {}
                true if is_same => {
                    return Ok(Some(text!("{one} can run on into what follows it", one)));
                }
                true => {
                    return Ok(Some(text!("{another} can match where {one} does", one, another)));
                }
            }
        }
    }
    Ok(None)
}

/// Returns the set, if the pattern is just one or more of its characters.
pub(super) fn run_of(hir: &Hir) -> Option<&Hir> {
    let HirKind::Repetition(repeat) = hir.kind() else { return None };
    let is_one = super::regex::is_one_character(&repeat.sub);
    (is_one && repeat.greedy && repeat.min <= 1 && repeat.max.is_none()).then_some(&repeat.sub)
}

fn lexemes_of(source: &Source) -> Vec<Lexeme> {
    let Source { grammar, alphabet, .. } = source;
    let mut patterns = Vec::new();
    for entry in &alphabet.entries {
        match &entry.pattern {
            Pattern::Literal(text) => {
                patterns.push((entry.terminal, Hir::literal(text.as_bytes())))
            }
            // Passing over nothing changes nothing.
            Pattern::Regex(hir) if entry.terminal.is_none() => {
                let hir = regex::without_empty(hir).unwrap_or_else(|| hir.clone());
                patterns.extend((*hir.kind() != HirKind::Empty).then_some((None, hir)));
            }
            Pattern::Regex(hir) => patterns.push((entry.terminal, hir.clone())),
            Pattern::EndOfInput | Pattern::Unmatchable(_) => {}
        }
    }
    for terminal in grammar.terminals() {
        if alphabet.pattern_of(terminal).is_none() && !alphabet.opaque.contains(terminal) {
            patterns.push((Some(terminal), Hir::literal(grammar.name(terminal).as_bytes())));
        }
    }
    if alphabet.skips_white_space() {
        patterns.push((None, regex::white_space()));
    }
    let lexeme = |(terminal, hir)| Lexeme { terminal, first: characters::first_of(&hir), hir };
    patterns.into_iter().map(lexeme).collect()
}
