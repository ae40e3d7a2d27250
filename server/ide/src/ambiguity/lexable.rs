//! A lexer that does not ask the parser cannot make every string of terminals. Two trees for such a
//! string are no ambiguity of the file.

use cfg_base::limits::MAX_SAMPLES;
use cfg_syntax::lexer::Pattern;
use cfg_syntax::{Source, same_symbols};
use cfg_theory::ambiguity::Witness;
use cfg_theory::{Budget, Grammar, Origin, Stopped, Symbol, TerminalId};
use fastrand::Rng;
use rustc_hash::FxHashMap;

use cfg_syntax::lexer::Scanner;

pub(super) struct Lexable<'s> {
    source: &'s Source,
    /// `None` where a phrase cannot be lexed faithfully on its own.
    scanner: Option<Scanner<'s>>,
}

impl<'s> Lexable<'s> {
    /// Returns nothing unless the file has such a lexer.
    pub(super) fn new(source: &'s Source) -> Option<Self> {
        let lexer = Some(&source.lexer).filter(|lexer| !lexer.policy.asks_parser)?;
        Some(Self {
            source,
            scanner: (lexer.obstacle().is_none() && !lexer.has_state())
                .then(|| Scanner::new(source)),
        })
    }

    /// Gives `grammar` with the same ids, but with a dead end for each terminal that never comes.
    pub(super) fn pruned(
        &mut self,
        grammar: &Grammar,
        budget: &mut Budget,
    ) -> Result<Grammar, Stopped> {
        let (mut builder, mut dead_ends) = (same_symbols(grammar), FxHashMap::default());
        for terminal in self.never_coming(budget)? {
            let name = format!("never {}", grammar.name(terminal));
            dead_ends.insert(Symbol::from(terminal), builder.nonterminal(&name, Origin::Written));
        }
        for production in grammar.productions() {
            let symbol = |it: &Symbol| dead_ends.get(it).map_or(*it, |&it| it.into());
            builder
                .production(production.head, &Vec::from_iter(production.body.iter().map(symbol)));
        }
        Ok(builder.finish(grammar.start()))
    }

    /// Whether some text has its phrase, as far as samples show. Where the terminals' text is not
    /// known, it is taken that one has.
    pub(super) fn has_text(
        &mut self,
        witness: &Witness,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let (Source { grammar, lexer, .. }, phrase) = (self.source, witness.phrase_terminals());
        let sentence = witness.sentence_terminals().unwrap_or(phrase.clone());
        let is_end = |it: &TerminalId| lexer.is_end(*it);
        if !sentence.iter().skip_while(|it| !is_end(it)).all(is_end) {
            return Ok(false);
        }
        let is_known = !phrase.iter().any(|&it| lexer.opaque.contains(it));
        let Some(scanner) = self.scanner.as_mut().filter(|_| is_known) else { return Ok(true) };
        let mut rng = Rng::with_seed(0);
        for round in 0..MAX_SAMPLES {
            let text = lexer.text_of(grammar, &phrase, (round > 0).then_some(&mut rng));
            let visible = phrase.iter().copied().filter(|it| !is_end(it));
            if scanner.scan(&text, &|_| {}).is_cut_into(visible, budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Lists the terminals that are withheld, and the literals that an earlier rule takes.
    fn never_coming(&mut self, budget: &mut Budget) -> Result<Vec<TerminalId>, Stopped> {
        let lexer = &self.source.lexer;
        let mut found = Vec::from_iter(lexer.withheld.terminals());
        let Some(scanner) = &mut self.scanner else { return Ok(found) };
        let patterns = lexer.patterns_by_terminal(&self.source.grammar);
        for terminal in self.source.grammar.terminals() {
            let [Pattern::Literal(literal)] = &patterns[terminal][..] else {
                continue;
            };
            // Something follows it, so that no rule wins only by matching the end of input.
            let text = format!("{literal}{}", char::MAX);
            let winner = scanner.winner(&text, budget)?;
            if winner.is_some_and(|(rule, length)| {
                rule.terminal != Some(terminal) && length == literal.len()
            }) {
                found.push(terminal);
            }
        }
        Ok(found)
    }
}
