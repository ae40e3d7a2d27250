//! How Lark's contextual lexer picks a rule: the first that matches, however short its match is.
//!
//! A name would then hide every keyword, or a keyword would cut `iffy` in two. So a string that a
//! pattern matches too, as `/[a-z]+/` does `"if"`, is *embedded* in that pattern. It is not tried
//! itself, and a match of the pattern that is just this string counts as the string.

use cfg_theory::{Budget, Stopped, TerminalId};

use super::{Match, Scanner};
use crate::lexer::{Layout, Mode, Rule};

impl Scanner<'_> {
    pub(super) fn first_match(
        &mut self,
        text: &str,
        offset: usize,
        can_come: &mut impl FnMut(TerminalId) -> bool,
        budget: &mut Budget,
    ) -> Result<Option<Match>, Stopped> {
        // The indenter must see each line end, since it drops those within brackets.
        let mut is_tried = |rule: &Rule| {
            rule.command.layout == Some(Layout::LineEnd) || rule.terminal.is_none_or(&mut *can_come)
        };
        let mut tried =
            self.starting_at(Mode::INITIAL, text.as_bytes().get(offset).copied()).to_vec();
        budget.spend(1 + tried.len())?;
        tried.retain(|&index| is_tried(&self.candidates[index].rule));
        for &index in &tried {
            let length = self.candidates[index].length_at(text, offset, budget)?;
            let Some(length @ 1..) = length else { continue };
            let ignores_case = self.candidates[index].rule.rank.ignores_case;
            let hosts = self.hosts_of(index, budget)?;
            let mut hosts = hosts.iter().map(|&host| &self.candidates[host].rule);
            if hosts.any(|host| (host.rank.ignores_case || !ignores_case) && is_tried(host)) {
                continue;
            }
            let found = Match { candidate: index, length };
            if self.rule_of(found).terminal.is_none() {
                return Ok(Some(found));
            }
            for &string in &tried {
                if self.hosts_of(string, budget)?.contains(&index)
                    && self.candidates[string].length_at(text, offset, budget)? == Some(length)
                {
                    // Lark hands even an ignored string to the parser here, which has no use for it.
                    let keyword = Match { candidate: string, length };
                    return Ok(self.rule_of(keyword).terminal.map(|_| keyword));
                }
            }
            return Ok(Some(found));
        }
        Ok(None)
    }

    /// Lists the patterns of its own priority that match all of a candidate that is a string.
    fn hosts_of(&mut self, index: usize, budget: &mut Budget) -> Result<Vec<usize>, Stopped> {
        if let Some(known) = &self.candidates[index].hosts {
            return Ok(known.clone());
        }
        let rank = self.candidates[index].rule.rank.clone();
        let mut hosts = Vec::new();
        if let Some(string) = &rank.string {
            for host in self.starting_at(Mode::INITIAL, string.bytes().next()).to_vec() {
                let pattern = &mut self.candidates[host];
                if pattern.rule.rank.string.is_none()
                    && pattern.rule.rank.priority == rank.priority
                    && pattern.length_at(string, 0, budget)? == Some(string.len())
                {
                    hosts.push(host);
                }
            }
        }
        Ok(self.candidates[index].hosts.insert(hosts).clone())
    }
}
