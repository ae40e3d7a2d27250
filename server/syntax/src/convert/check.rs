//! Reads a result back, and holds it against the document that it was written from.

use cfg_base::limits::PATTERN_COMPARISON_STEPS;
use cfg_base::present::{Text, text};
use cfg_base::text::encoding::Charset;
use cfg_theory::{Budget, TerminalId};
use rustc_hash::FxHashMap;

use super::dialect::{Dialect, Tokens};
use super::document::{Alternative, Document, Item, Rule, Terminal};
use super::extract;
use crate::lexer::{Pairing, Pattern, Policy, match_alike};
use crate::{Doubt, FileInfo, Source};

pub(super) enum Certainty {
    Certain,
    /// It is read as it is meant, but with a doubt.
    Doubtful,
    /// Its rules are as meant, but its lexer gives some text to another terminal. The clause says which.
    ChangedTie(Text),
}

struct Comparison<'a> {
    meant: &'a Document,
    read: &'a Document,
    /// These pairs of terminals have been compared.
    known: FxHashMap<(usize, usize), bool>,
    budget: Budget,
}

/// The error is a clause that tells what is read otherwise.
pub(super) fn read_back(
    text: &str,
    original: &Source,
    meant: &Document,
    dialect: &Dialect,
) -> Result<Certainty, Text> {
    let Some(extension) = dialect.extension else { return Ok(Certainty::Certain) };
    let source =
        Source::read(text.to_owned(), FileInfo::new(&format!("g.{extension}"), Charset::default()));
    if let Some(failure) = source.failure {
        return Err(failure.into());
    }
    // A faulty option that the author wrote is harmless, and is copied as it is.
    let is_in_comment = |span| source.ast.comments.iter().any(|it| it.span.contains(span));
    if let Some(problem) =
        source.problems.iter().find(|it| !(it.is_harmless && is_in_comment(it.span)))
    {
        return Err(text!(
            "at `{it}`, {message}",
            it = &source[problem.span],
            message = problem.message
        ));
    }
    let mut read = extract::document(&source, None, dialect)?;
    read.rules.iter_mut().for_each(Rule::merge_duplicates);
    let budget = meant.budget(4 * PATTERN_COMPARISON_STEPS);
    let mut comparison = Comparison { meant, read: &read, known: FxHashMap::default(), budget };
    comparison.check_rules()?;
    if !comparison.has_same_levels() {
        return Err("it has another precedence".into());
    }
    let has_lexer = matches!(dialect.abilities.tokens, Tokens::Lexed(_) | Tokens::Spelled);
    if has_lexer && !comparison.has_same_lexer() {
        return Err("it skips other text".into());
    }
    // Without both lexers in full, there are no ties to keep.
    let is_lexed = |Source { lexer, .. }: &Source| {
        !lexer.is_of_characters() && !lexer.has_state() && lexer.why_irregular().is_none()
    };
    if has_lexer && is_lexed(original) && is_lexed(&source) {
        let pairing = Pairing::of([original, &source], comparison.equal_terminals());
        if let Some(tie) = pairing.changed_tie(&comparison.budget) {
            return Ok(Certainty::ChangedTie(tie));
        }
    }
    let is_certain = source.doubts.iter().all(|it| it.name == Doubt::EXCEPTION);
    Ok(if is_certain { Certainty::Certain } else { Certainty::Doubtful })
}

impl Comparison<'_> {
    fn check_rules(&mut self) -> Result<(), Text> {
        let (meant, read) = (self.meant, self.read);
        let is_there = |it: &&Rule| !it.alternatives.is_empty();
        let mut found: FxHashMap<_, _> =
            read.rules.iter().filter(is_there).map(|it| (&it.name, it)).collect();
        for rule in meant.rules.iter().filter(is_there) {
            let others = found.remove(&rule.name).map_or(&[][..], |it| &it.alternatives);
            if !self.all(&rule.alternatives, others, Self::is_same_alternative) {
                return Err(text!("`{name}` has another rule", name = rule.name));
            }
        }
        if !found.is_empty() || meant.rules[meant.start].name != read.rules[read.start].name {
            return Err("it has other rules, or another start symbol".into());
        }
        Ok(())
    }

    /// Lists the original's terminals that were met in the rules, each with the one that was read.
    fn equal_terminals(&self) -> impl Iterator<Item = (TerminalId, TerminalId)> {
        let equal = self.known.iter().filter(|&(_, &is_same)| is_same);
        equal.filter_map(|(&(meant, read), _)| {
            self.meant.terminals[meant].origin.zip(self.read.terminals[read].origin)
        })
    }

    fn has_same_levels(&mut self) -> bool {
        self.all(&self.meant.levels, &self.read.levels, |this, one, other| {
            // The reader numbers the terminals of a level in its own way.
            let mut is_there =
                |&it: &usize| other.1.iter().any(|&found| this.is_same_terminal(it, found));
            one.0 == other.0 && one.1.len() == other.1.len() && one.1.iter().all(&mut is_there)
        })
    }

    fn has_same_lexer(&mut self) -> bool {
        let (meant, read) = (self.meant, self.read);
        // The option `target`, which is copied, says which of its lexers Lark uses.
        if meant.lexing != read.lexing && read.lexing != Policy::LARK_CONTEXTUAL {
            return false;
        }
        match (&meant.ignored, &read.ignored) {
            _ if meant.lexing.is_scannerless => true,
            (Some(one), Some(other)) => self.all(one, other, |this, one, other| {
                match_alike(
                    (one, meant.lexing.extent),
                    (other, read.lexing.extent),
                    &mut this.budget,
                ) == Ok(true)
            }),
            (one, other) => one.is_none() && other.is_none(),
        }
    }

    fn is_same_alternative(&mut self, one: &Alternative, other: &Alternative) -> bool {
        let is_same_weight = match (one.weight, other.weight) {
            (Some(one), Some(other)) => (one - other).abs() < 1e-9,
            (one, other) => one == other,
        };
        is_same_weight
            && one.level == other.level
            && self.all(&one.items, &other.items, Self::is_same_item)
    }

    fn is_same_item(&mut self, one: &Item, other: &Item) -> bool {
        match (one, other) {
            (&Item::Rule(one), &Item::Rule(other)) => {
                let other = &self.read.rules[other];
                self.meant.rules[one].name == other.name && !other.alternatives.is_empty()
            }
            (&Item::Terminal(one), &Item::Terminal(other)) => self.is_same_terminal(one, other),
            (Item::Construct(one), Item::Construct(other)) => {
                one.count == other.count
                    && self.all(&one.excluded, &other.excluded, Self::is_same_item)
                    && self.all(&one.choices, &other.choices, |this, one, other| {
                        this.all(one, other, Self::is_same_item)
                    })
            }
            _ => false,
        }
    }

    fn is_same_terminal(&mut self, one: usize, other: usize) -> bool {
        let (meant, read, budget) = (self.meant, self.read, &mut self.budget);
        *self.known.entry((one, other)).or_insert_with(|| {
            let (one, other): (&Terminal, &Terminal) =
                (&meant.terminals[one], &read.terminals[other]);
            match (&one.matches, &other.matches) {
                (Pattern::Literal(one), Pattern::Literal(other)) => one == other,
                (Pattern::Opaque, Pattern::Opaque) => one.name == other.name,
                // An opaque terminal is typed by its name, and so is like that literal.
                (Pattern::Opaque, Pattern::Literal(text)) => one.name == *text,
                (Pattern::EndOfInput, Pattern::EndOfInput) => true,
                (Pattern::EndOfInput, Pattern::Literal(text)) => one.name == *text,
                (one, other) => one.hir().zip(other.hir()).is_some_and(|(one, other)| {
                    match_alike((&one, meant.lexing.extent), (&other, read.lexing.extent), budget)
                        == Ok(true)
                }),
            }
        })
    }

    fn all<T>(
        &mut self,
        one: &[T],
        other: &[T],
        is_same: impl Fn(&mut Self, &T, &T) -> bool,
    ) -> bool {
        one.len() == other.len()
            && one.iter().zip(other).all(|(one, other)| is_same(self, one, other))
    }
}
