//! Every edit of a grammar's file, in any format: as small as it can be, and in the file's own style.
//!
//! No transformation touches text. It hands over a changed grammar, and then:
//!
//! 1. [`plan`] settles which alternatives are kept, replaced, deleted and added. [`names`] names the
//!    new nonterminals, and [`comments`] finds where a comment belongs now. [`carry`] takes actions and
//!    labels along to the alternatives that [`descent`] traces back to theirs, or refuses the change.
//! 2. [`render`] turns the plan into a [`patch`], with the [`layout`] of the neighbouring rules, and
//!    the [`speller`] for the symbols.
//! 3. [`check`] reads the result back, and compares its grammar, lexer and attachments with the plan.
//!
//! Rules that do not change keep every byte, and no comment is ever deleted.
//!
//! The editor works from the `Ast` and the text, and must never know a format. A format gives it a
//! [`Spelling`], and an [`Extension`] if that is not enough.

mod carry;
mod check;
mod comments;
mod descent;
mod extension;
mod formatter;
mod layout;
mod levels;
mod mending;
mod names;
mod options;
mod patch;
mod plan;
mod postponing;
mod rename;
mod render;
mod repeats;
mod rewritable;
mod speller;
#[cfg(test)]
mod tests;
mod text;
mod weights;

use std::cell::OnceCell;
use std::ops::Deref;

use cfg_base::limits::MAX_FILE_BYTES;
use cfg_base::present::{Text, text};
use cfg_base::text::{Edit, Span};
use cfg_theory::{Grammar, NonterminalId, Symbol, TerminalId};
use rustc_hash::FxHashMap;

pub(crate) use self::extension::{CodeReference, Extension, FixedSyntax, Habits, Referent};
use self::layout::{Entry, FileLayout, Layout};
use self::names::Namer;
pub(crate) use self::patch::Patch;
use self::plan::Cargo;
pub(crate) use self::plan::Plan;
pub(crate) use self::speller::Explicitness;
use crate::problem::ReadFailure;
use crate::spell::{Breaks, Spelling, Start};
use crate::{Alternative, Source};

/// Makes edits of one version of a file. It never applies them.
pub struct Editor<'s> {
    source: &'s Source,
    pub(crate) spelling: Spelling,
    habits: Habits,
    extension: &'s dyn Extension,
    /// The file's first bar. To find that there is none takes a look at every rule.
    bar: OnceCell<Option<Span>>,
}

/// The edits that turn a file into one with a changed grammar.
#[derive(Debug)]
pub struct Rewrite {
    pub edits: Vec<Edit>,
    /// The file had weights, and has lost them all, since they would no longer add up.
    pub drops_weights: bool,
}

/// How the alternatives of a nonterminal are spread over rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrangement {
    OneRule,
    RulePerAlternative,
}

impl<'s> Editor<'s> {
    /// Makes the editor for a format with one fixed syntax.
    pub(crate) fn new(source: &'s Source, spelling: Spelling) -> Self {
        let habits = Habits { has_fixed_syntax: true, ..Habits::default() };
        Self::extended(source, spelling, habits, source.file_format.capabilities.extension)
    }

    pub(crate) fn extended(
        source: &'s Source,
        spelling: Spelling,
        habits: Habits,
        extension: &'s dyn Extension,
    ) -> Self {
        Self { source, spelling, habits, extension, bar: OnceCell::new() }
    }

    /// Writes a changed grammar. It has the ids of [`Source::rewritable`], and may add nonterminals.
    pub fn write(&self, changed: &Grammar) -> Result<Rewrite, Text> {
        self.write_expanding(changed, |_| false)
    }

    /// Also gives rules of their own to the EBNF helpers that `expands` picks.
    pub fn write_expanding(
        &self,
        changed: &Grammar,
        expands: impl Fn(NonterminalId) -> bool,
    ) -> Result<Rewrite, Text> {
        self.refuse_past_errors()?;
        let changed = &self.writable(changed);
        let expands = |helper: NonterminalId| expands(helper) && !self.is_marker(helper);
        self.carry_out(&self.plan(&mut Namer::new(self, changed), changed, expands)?)
    }

    /// Writes the stages of one change. A new nonterminal has the same name in all of them, and
    /// comes back with its spelling.
    pub fn write_each(
        &self,
        stages: &[&Grammar],
    ) -> Result<(Vec<Rewrite>, FxHashMap<NonterminalId, String>), Text> {
        self.refuse_past_errors()?;
        let stages: Vec<_> = stages.iter().map(|stage| self.writable(stage)).collect();
        let Some(last) = stages.last() else { return Ok(Default::default()) };
        // The last stage picks first, so that it reads just as the result does.
        let (mut namer, mut rewrites) = (Namer::new(self, last), Vec::new());
        for stage in stages.iter().rev() {
            rewrites.push(self.carry_out(&self.plan(&mut namer, stage, |_| false)?)?);
        }
        rewrites.reverse();
        let added = last.nonterminals().skip(self.grammar.nonterminals().len());
        Ok((rewrites, added.map(|new| (new, self.spell_new(&namer.name(new)))).collect()))
    }

    /// Also removes alternatives that repeat an earlier one, by their indices in the map. Their
    /// weights go to the one that stays.
    pub fn write_without_duplicates(
        &self,
        changed: &Grammar,
        duplicates: &[usize],
    ) -> Result<Rewrite, Text> {
        let changed = &self.writable(changed);
        let mut plan = self.plan(&mut Namer::new(self, changed), changed, |_| false)?;
        plan.delete_duplicates(duplicates)?;
        self.carry_out(&plan)
    }

    /// Moves the alternatives of `head` between rules. They keep their weights.
    pub fn arrange(&self, head: NonterminalId, arrangement: Arrangement) -> Result<Rewrite, Text> {
        let unchanged = self.with_placeholders();
        let mut plan = self.plan(&mut Namer::new(self, &unchanged), &unchanged, |_| false)?;
        plan.arrange(head, arrangement)?;
        self.carry_out(&plan)
    }

    /// Whether alternatives can be spread over rules in only one way, so that there is nothing to arrange.
    pub fn has_fixed_arrangement(&self) -> bool {
        let has_leading_weight =
            |written: &Alternative| written.weight().is_some_and(|span| span < written.lead);
        self.spelling.arrow.is_empty()
            || !self.spelling.may_repeat_heads
            || self.map.alternatives.iter().any(has_leading_weight)
    }

    /// Adds an empty rule for `head`, as spelled, below the rule at `offset`.
    pub fn add_empty_rule(&self, head: &str, offset: usize) -> Vec<Edit> {
        let Some(above) = self
            .map
            .rule_at(offset)
            .filter(|rule| self.is_own(rule.head))
            .or(self.own_rules().last())
        else {
            return Vec::new();
        };
        let (file, mut patch) = (FileLayout::of(self), Patch::new(self));
        let body = [self.extension.empty(self, Explicitness::Usual), weights::certainty(self)]
            .join(" ")
            .trim()
            .to_owned();
        let layout = Layout::of(self, &file, above);
        let mut lines = layout.rule_lines(head, &[Entry::from(body)]);
        lines.splice(..0, layout.gap());
        layout.insert_below(&mut patch, &lines, true);
        self.settle(patch.finish())
    }

    /// Makes terminals of names without a rule, by quotes or by a declaration as suits the file.
    pub fn make_terminals(&self, symbols: &[Symbol]) -> Vec<Edit> {
        let (mut edits, to_quote) = self.extension.declare_terminals(self, symbols);
        for occurrence in self.occurrences().iter().filter(|found| to_quote.contains(&found.symbol))
        {
            let literal = self.quoted(self.grammar.name(occurrence.symbol));
            edits.push(Edit::replace(occurrence.span, literal));
        }
        self.settle(edits)
    }

    pub fn remove_declaration(&self, terminal: TerminalId) -> Vec<Edit> {
        self.extension.remove_declaration(self, terminal)
    }

    /// Completes edits that are meant to change how one place is read, so that they change no other.
    ///
    /// The first quote in a `.cfg` file, say, would make every bare word an undefined nonterminal.
    pub fn settle(&self, edits: Vec<Edit>) -> Vec<Edit> {
        self.extension.settle(self, edits)
    }

    fn plan<'a>(
        &'a self,
        namer: &mut Namer<'_>,
        changed: &'a Grammar,
        expands: impl Fn(NonterminalId) -> bool,
    ) -> Result<Plan<'a>, Text> {
        let plan = Plan::new(self, namer, changed, expands)?;
        let cargo = if self.habits.has_fixed_syntax { Cargo::of(&plan)? } else { Cargo::default() };
        plan.placed(cargo)
    }

    /// Returns the least intrusive edits whose result reads back as planned.
    fn carry_out(&self, plan: &Plan<'_>) -> Result<Rewrite, Text> {
        let drops_weights = plan.drops_weights;
        if plan.is_empty() {
            return Ok(Rewrite { edits: Vec::new(), drops_weights });
        }
        for &explicitness in self.extension.attempts() {
            let edits = render::edits(plan, explicitness);
            let written = self.edited(&edits);
            if written.failure == Some(ReadFailure::TooLarge) {
                let limit = MAX_FILE_BYTES >> 20;
                return Err(text!(
                    "the result would pass the limit of {limit} MiB for a file",
                    limit
                ));
            }
            if self.habits.has_fixed_syntax {
                self.refuse_what_the_tool_would(&written)?;
            }
            if let Some(edits) = self.extension.ensure_reading(plan, edits, written) {
                return Ok(Rewrite { edits, drops_weights });
            }
        }
        Err("the result cannot be written so that it reads back as the same grammar".into())
    }

    fn refuse_past_errors(&self) -> Result<(), Text> {
        let Some(problem) = self.unconfined_problem() else { return Ok(()) };
        let line = self.line_number(problem.span);
        Err(text!(
            "line {line} has a syntax error that could change the result; fix that first",
            line
        ))
    }

    /// Whether the tool starts at a rule of a certain name, such as `root`.
    fn has_fixed_start(&self) -> bool {
        matches!(self.spelling.naming.start, Start::Named(_))
    }

    /// Whether a rule ends with its line, and no comment may follow it there.
    pub(crate) fn has_one_line_rules(&self) -> bool {
        self.spelling.breaks == Breaks::RepeatedHead
    }

    /// Returns the file that is edited, for as long as that lives.
    pub(crate) fn source(&self) -> &'s Source {
        self.source
    }
}

impl Deref for Editor<'_> {
    type Target = Source;

    fn deref(&self) -> &Source {
        self.source
    }
}
