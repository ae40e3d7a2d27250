//! Whether the lexers of two files cut text alike, and which terminals of theirs correspond.

use std::borrow::Cow;

use cfg_base::limits::PATTERN_COMPARISON_STEPS;
use cfg_base::present::{Text, text};
use cfg_theory::{Budget, Id, IdVec, Stopped, TerminalId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::overlap::{Followers, TOO_MANY, describe};
use super::product::share_a_text;
use super::{Pattern, Rule};
use crate::Source;

/// Which terminal of the first file each one of the second stands for.
pub struct Pairing<'s> {
    sources: [&'s Source; 2],
    partners: IdVec<TerminalId, Option<TerminalId>>,
}

/// All that a terminal matches, spelled so that equal patterns are equal strings.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Signature {
    /// Just this text. A terminal without a rule matches its name.
    Text(String),
    Patterns(Vec<String>),
}

/// Tells why the two files may cut some text into different terminals, as a clause.
///
/// Only the terminals that both have count, so a rewrite may drop or rename one. The order of two
/// patterns counts only if some text matches both at a place where either can come.
pub fn difference(one: &Source, other: &Source, budget: &mut Budget) -> Option<Text> {
    // The terminals of a character grammar follow from its rules, and no lexer has a choice.
    if one.lexer.is_of_characters() && other.lexer.is_of_characters() {
        return None;
    }
    Pairing::new([one, other]).difference(budget)
}

impl<'s> Pairing<'s> {
    /// Pairs terminals by what they match, and what is left by name.
    pub fn new(sources @ [first, second]: [&'s Source; 2]) -> Self {
        let [own_signatures, signatures] = sources.map(signatures_of);
        let namesake = |terminal| first.grammar.terminal_named(second.grammar.name(terminal));
        let alike = |terminal| {
            namesake(terminal).filter(|&own| own_signatures[own] == signatures[terminal])
        };
        let mut partners: IdVec<_, _> = second.grammar.terminals().map(alike).collect();
        let mut taken: FxHashSet<_> = partners.values().flatten().copied().collect();

        // A terminal that was renamed still matches the same.
        let mut by_signature = FxHashMap::default();
        for own in first.grammar.terminals().filter(|own| !taken.contains(own)) {
            by_signature.entry(&own_signatures[own]).or_insert(own);
        }
        for terminal in second.grammar.terminals() {
            if partners[terminal].is_none() {
                partners[terminal] = by_signature.remove(&signatures[terminal]);
                taken.extend(partners[terminal]);
            }
        }

        // A pattern may have changed, or one file may give the text that the other only names.
        for terminal in second.grammar.terminals() {
            let is_free = |own: &_| partners[terminal].is_none() && !taken.contains(own);
            let Some(own) = namesake(terminal).filter(is_free) else { continue };
            let is_opaque =
                first.lexer.opaque.contains(own) || second.lexer.opaque.contains(terminal);
            match (&own_signatures[own], &signatures[terminal]) {
                (Signature::Text(_), Signature::Text(_)) if !is_opaque => {}
                _ => partners[terminal] = Some(own),
            }
        }
        Self { sources, partners }
    }

    /// Takes pairs that are known, each with the terminal of the first file first.
    pub(crate) fn of(
        sources: [&'s Source; 2],
        pairs: impl IntoIterator<Item = (TerminalId, TerminalId)>,
    ) -> Self {
        let mut partners = IdVec::filled(sources[1].grammar.terminals().len(), None);
        for (own, terminal) in pairs {
            partners[terminal] = Some(own);
        }
        Self { sources, partners }
    }

    /// Numbers the terminals of both files, so that just partners have the same number.
    pub fn number(&self, side: usize, terminal: TerminalId) -> usize {
        let fresh = self.sources[0].grammar.terminals().len() + terminal.index();
        match side {
            0 => terminal.index(),
            _ => self.partners[terminal].map_or(fresh, Id::index),
        }
    }

    /// Lists the partners that may match different texts, the first file's terminal first.
    pub fn unlike(&self) -> impl Iterator<Item = [TerminalId; 2]> {
        let [own_signatures, signatures] = self.sources.map(signatures_of);
        let pairs = self.partners.iter().filter_map(|(terminal, &own)| Some([own?, terminal]));
        pairs.filter(move |&[own, terminal]| own_signatures[own] != signatures[terminal])
    }

    /// Tells why the same sequences of terminals may not be the same texts, as a clause.
    pub fn lexer_difference(&self, budget: &Budget) -> Option<Text> {
        self.difference(budget).or_else(|| {
            let obstacle = self.sources.iter().find_map(|source| source.lexer.why_irregular())?;
            Some(text!("the lexers cannot be compared: {obstacle}", obstacle))
        })
    }

    /// Like [`Self::lexer_difference`], but takes what cannot be matched to be alike in both.
    fn difference(&self, budget: &Budget) -> Option<Text> {
        let [first, second] = self.sources;
        if let Some([own, _]) = self.unlike().next() {
            let name = first.printer().symbol(own);
            return Some(text!("the lexers differ in what {name} matches", name));
        }
        if first.lexer.has_state() || second.lexer.has_state() {
            let [own, other] = [0, 1].map(|side| self.shared_rules(side));
            return (own != other).then(|| "the lexers have modes, and their rules differ".into());
        }
        if first.skipped() != second.skipped() {
            return Some("the lexers differ in what they skip".into());
        }
        if first.lexer.policy == second.lexer.policy {
            return self.changed_tie(budget);
        }
        let has_keywords = self.sources.iter().any(|source| source.lexer.policy.has_keywords);
        let choice =
            self.sources.iter().find_map(|source| source.lexer_choice(has_keywords, budget))?;
        Some(text!("{choice}, and the lexers may choose differently", choice))
    }

    /// Tells of two rules that match the same text, where each file prefers another, as a clause.
    pub(crate) fn changed_tie(&self, work: &Budget) -> Option<Text> {
        let found = self.find_changed_tie(&mut work.beside(PATTERN_COMPARISON_STEPS));
        found.unwrap_or_else(|_| Some(TOO_MANY.into()))
    }

    fn find_changed_tie(&self, budget: &mut Budget) -> Result<Option<Text>, Stopped> {
        let [rules, others] = [0, 1].map(|side| self.shared_rules(side));
        let mut places = FxHashMap::<_, Vec<_>>::default();
        for (rank, other) in others.iter().enumerate() {
            places.entry(other.terminal).or_default().push(rank);
        }
        // Each rule with its rank in the second file, where its pattern may be spelled otherwise.
        let ranked = |rule: &Rule| {
            let ranks = places.get(&rule.terminal)?;
            ranks.iter().find(|&&rank| others[rank].pattern == rule.pattern).or(ranks.first())
        };
        let rules: Vec<_> =
            rules.iter().filter_map(|rule| Some((&**rule, *ranked(rule)?))).collect();
        if rules.is_sorted_by_key(|&(_, rank)| rank) {
            return Ok(None);
        }
        let source = self.sources[0];
        let always_compete = self.sources.iter().any(|source| !source.lexer.policy.asks_parser);
        let mut followers = None;
        // A literal ties with no other literal but an equal one, and a lexicon has thousands.
        let mut literals = FxHashMap::<&str, usize>::default();
        let mut regexes = Vec::new();
        for (index, &(loser, rank)) in rules.iter().enumerate() {
            let earlier: Vec<usize> = match &loser.pattern {
                Pattern::Literal(text) => {
                    regexes.iter().copied().chain(literals.insert(text, index)).collect()
                }
                _ => {
                    regexes.push(index);
                    (0..index).collect()
                }
            };
            budget.spend(earlier.len() / 8)?;
            for (winner, _) in earlier.into_iter().map(|at| rules[at]).filter(|rule| rule.1 > rank)
            {
                let Some((one, other)) = winner.pattern.hir().zip(loser.pattern.hir()) else {
                    continue;
                };
                if winner.terminal == loser.terminal || !share_a_text(&one, &other, budget)? {
                    continue;
                }
                if let Some(pair) = winner.terminal.zip(loser.terminal).filter(|_| !always_compete)
                {
                    let followers =
                        followers.get_or_insert_with(|| Followers::new(&source.grammar));
                    if !followers.may_both_come(pair, budget)? {
                        continue;
                    }
                }
                return Ok(Some(text!(
                    "some text matches both {winner} and {loser}, and only one of the lexers \
                    prefers {winner}",
                    winner = describe(source, winner.terminal, &one),
                    loser = describe(source, loser.terminal, &other),
                )));
            }
        }
        Ok(None)
    }

    /// Lists by rank the rules of one file that skip text or make a terminal that both files have.
    /// The terminals are those of the first file.
    fn shared_rules(&self, side: usize) -> Vec<Cow<'s, Rule>> {
        let Source { grammar, lexer, .. } = self.sources[side];
        let paired: FxHashSet<_> = self.partners.values().flatten().collect();
        let shared = |mut rule: Cow<'s, Rule>| {
            match rule.terminal {
                Some(terminal) if side == 0 => _ = paired.get(&terminal)?,
                Some(terminal) => rule.to_mut().terminal = Some(self.partners[terminal]?),
                None => {}
            }
            Some(rule)
        };
        lexer.ranked_rules(grammar).into_iter().filter_map(shared).collect()
    }
}

fn signatures_of(source: &Source) -> IdVec<TerminalId, Signature> {
    let Source { grammar, lexer, .. } = source;
    let patterns = lexer.patterns_by_terminal(grammar);
    let signature_of = |terminal| {
        let name = grammar.name(terminal);
        let spell = |pattern: &&Pattern| match pattern {
            Pattern::EndOfInput => String::new(),
            _ => pattern.hir().map_or_else(|| format!("unknown {name}"), |hir| format!("/{hir}/")),
        };
        match &patterns[terminal][..] {
            [] if !lexer.withheld.contains(terminal) => Signature::Text(name.to_owned()),
            [Pattern::Literal(text)] => Signature::Text(text.clone()),
            [Pattern::Regex(hir)] => match Pattern::of(hir.clone()) {
                Pattern::Literal(text) => Signature::Text(text),
                regex => Signature::Patterns(vec![spell(&&regex)]),
            },
            patterns => Signature::Patterns(patterns.iter().map(spell).collect()),
        }
    };
    grammar.terminals().map(signature_of).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::FileInfo;

    fn difference_of(one: &str, other: &str) -> Option<String> {
        let [one, other] = [one, other].map(|text| Source::read(text.into(), FileInfo::default()));
        difference(&one, &other, &mut Budget::new(u64::MAX)).map(|clause| clause.to_string())
    }

    #[test]
    fn order_counts_only_for_patterns_that_tie_where_both_can_come() {
        let swapped = |first: &str, second: &str, rule: &str| {
            difference_of(
                &format!("%token A /{first}/\n%token B /{second}/\n{rule}\n"),
                &format!("%token B /{second}/\n%token A /{first}/\n{rule}\n"),
            )
        };
        assert_eq!(
            swapped("[0-9]+", "[a-z0-9]+", "s -> A '*' B | B").unwrap(),
            "some text matches both `A` and `B`, and only one of the lexers prefers `A`"
        );
        assert_eq!(swapped("[0-9]+", "[a-z]+", "s -> A '*' B | B"), None);
        assert_eq!(swapped("[0-9]+", "[a-z0-9]+", "s -> A '*' B"), None);
    }

    #[test]
    fn a_terminal_may_be_renamed_or_dropped_but_not_changed() {
        let before = "%token A /a+/\n%token B /[ab]+/\ns -> A | B\n";
        assert_eq!(difference_of(before, &before.replace('A', "C")), None);
        assert_eq!(difference_of(before, "%token B /[ab]+/\ns -> B\n"), None);
        assert!(difference_of(before, &before.replace("/a+/", "/a/")).is_some());
        assert!(difference_of(before, &format!("%ignore /,/\n{before}")).is_some());
    }
}
