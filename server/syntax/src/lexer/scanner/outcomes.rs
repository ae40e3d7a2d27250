//! What becomes of the match that has won: which of its outcomes is taken, and how much text it keeps.

use cfg_theory::{Budget, Stopped, TerminalId};
use regex_syntax::hir::Hir;

use super::{Match, Scanner};
use crate::lexer::automaton::COST_OF_AN_AUTOMATON;
use crate::lexer::characters::positions;
use crate::lexer::rule::{Context, Rule, Stop};
use crate::lexer::{Automaton, Pattern};

impl Scanner<'_> {
    /// Turns the best match at `offset` into the one that the scan follows.
    pub(super) fn settle(
        &self,
        found: Match,
        text: &str,
        offset: usize,
        can_come: &mut impl FnMut(TerminalId) -> bool,
        budget: &mut Budget,
    ) -> Result<Match, Stopped> {
        let candidate = self.outcome_of(found.candidate, can_come);
        let Rule { pattern, command, .. } = &*self.candidates[candidate].rule;
        let length = match &command.context {
            None => found.length,
            Some(Context::AllBut(kept)) => {
                text[offset..][..found.length].chars().take(*kept).map(char::len_utf8).sum()
            }
            Some(Context::Trailing(context)) => {
                length_before(context, pattern, &text[..offset + found.length], offset, budget)?
            }
        };
        Ok(Match { candidate, length })
    }

    /// Returns the first outcome of a candidate that the parser can go on with, or else its first.
    fn outcome_of(&self, first: usize, can_come: &mut impl FnMut(TerminalId) -> bool) -> usize {
        let later = self.candidates[first + 1..].iter();
        let others = later.take_while(|other| other.rule.command.is_other_outcome).count();
        let fits = |&index: &usize| {
            let rule = &self.candidates[index].rule;
            rule.command.stop != Some(Stop::Error) && rule.terminal.is_none_or(&mut *can_come)
        };
        if others == 0 { first } else { (first..=first + others).find(fits).unwrap_or(first) }
    }
}

/// Measures the match of `pattern` at `offset`, where its `context` ends with `text`.
///
/// Like Flex, this counts back over a context of fixed length. Otherwise the pattern takes all that
/// it can, even where that leaves too little for the context.
fn length_before(
    context: &Hir,
    pattern: &Pattern,
    text: &str,
    offset: usize,
    budget: &mut Budget,
) -> Result<usize, Stopped> {
    if let Some(fixed) = positions(context) {
        return Ok(text[offset..].chars().rev().skip(fixed.len()).map(char::len_utf8).sum());
    }
    budget.spend(COST_OF_AN_AUTOMATON)?;
    let Some(mut automaton) = pattern.hir().and_then(|hir| Automaton::new(&hir)) else {
        return Ok(0);
    };
    Ok(automaton.match_at(text, offset, budget)?.unwrap_or(0))
}
