//! Terminals that match the same text, as `"if"` and `NAME` do. A lexer that offers the parser every
//! match leaves the choice between them to the grammar.

use cfg_base::limits::MAX_SAMPLES;
use cfg_theory::{Budget, Stopped, TerminalId};
use fastrand::Rng;

use super::backtracking::outline;
use super::{Pattern, Scanner, share_a_text};
use crate::Source;

/// Lists each pattern with the literals that it matches, and the earlier patterns that it may share
/// a text with.
pub fn homonyms(
    source: &Source,
    budget: &mut Budget,
) -> Result<Vec<(TerminalId, Vec<TerminalId>)>, Stopped> {
    let mut scanner = Scanner::new(source);
    let (mut literals, mut patterns) = (Vec::new(), Vec::new());
    for terminal in source.grammar.terminals() {
        match source.lexer.pattern_of(terminal) {
            Some(Pattern::Literal(text)) => literals.push((terminal, text)),
            Some(Pattern::Regex(hir) | Pattern::Extended(hir)) => {
                patterns.push((terminal, outline(hir)))
            }
            _ => {}
        }
    }
    let mut found = Vec::new();
    for (index, (terminal, hir)) in patterns.iter().enumerate() {
        let mut others = Vec::new();
        for &(literal, text) in &literals {
            if scanner.is_match(text, *terminal, budget)? {
                others.push(literal);
            }
        }
        for (earlier, other) in &patterns[..index] {
            if share_a_text(hir, other, budget)? {
                others.push(*earlier);
            }
        }
        found.extend((!others.is_empty()).then_some((*terminal, others)));
    }
    Ok(found)
}

/// Finds a text that can be cut into either string of terminals, word for word, as far as samples show.
pub fn common_text(
    source: &Source,
    [one, other]: [&[TerminalId]; 2],
    budget: &mut Budget,
) -> Result<Option<String>, Stopped> {
    let Source { grammar, lexer, .. } = source;
    let mut scanner = Scanner::new(source);
    let mut words = Vec::new();
    'words: for (&first, &second) in one.iter().zip(other) {
        for round in 0..MAX_SAMPLES {
            for (sampled, tested) in [(first, second), (second, first)] {
                let mut rng = Rng::with_seed(round as u64);
                let word = lexer.sample_of(grammar, sampled, (round > 0).then_some(&mut rng));
                if scanner.is_match(&word, tested, budget)? {
                    words.push(word);
                    continue 'words;
                }
            }
        }
        return Ok(None);
    }
    for text in [words.join(" "), words.concat()] {
        let mut cuts = scanner.cuts(&text, &|_| {});
        if cuts.words_for(one.iter().copied(), None, budget)?.is_some()
            && cuts.words_for(other.iter().copied(), None, budget)?.is_some()
        {
            return Ok(Some(text));
        }
    }
    Ok(None)
}

impl Scanner<'_> {
    /// Whether the terminal's match is all of `text`.
    fn is_match(
        &mut self,
        text: &str,
        terminal: TerminalId,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let words = self.cuts(text, &|_| {}).words_for([terminal], None, budget)?;
        Ok(words.is_some_and(|words| words[0].span.len() == text.len()))
    }
}
