//! Every edit of a `.cfg` file, as small as it can be and in the file's own style.
//!
//! No transformation touches text: it hands over a changed grammar. Rules that do not change keep
//! every byte, and no comment is ever deleted. What is written is read back before it is returned,
//! since deleting one rule can change the conventions by which all the others are read.

mod declarations;
mod formatter;
mod layout;
mod levels;
mod names;
mod options;
mod patch;
mod plan;
mod remarks;
mod rename;
mod render;
mod speller;
#[cfg(test)]
mod tests;
mod weights;

use std::ops::Deref;

use cfg_base::limits::MAX_FILE_BYTES;
use cfg_base::present::{Text, text};
use cfg_base::text::{Edit, Span};
use cfg_theory::{Grammar, NonterminalId};
use rustc_hash::FxHashMap;

use self::layout::{Entry, FileLayout, Layout};
use self::names::Namer;
use self::patch::Patch;
use self::plan::Plan;
use super::arrow::Arrow;
use super::conventions::Conventions;
use super::file::CfgFile;
use super::tokens::Token;
use crate::problem::ReadFailure;
use crate::{Alternative, Source};

pub struct Editor<'s> {
    source: &'s Source,
    file: &'s CfgFile,
    conventions: &'s Conventions,
}

#[derive(Debug)]
pub struct Rewrite {
    pub edits: Vec<Edit>,
    /// The file had weights, and has lost them all, since they would no longer add up.
    pub drops_weights: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrangement {
    OneRule,
    RulePerAlternative,
}

/// What is written to keep a text from being misread, beyond the change itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Caution {
    None,
    /// All new symbols get spaces between them, and no terminator is left out.
    Spaces,
    /// The terminals are declared too.
    Declarations,
    /// Every terminal in the file is quoted, and every empty alternative spelled out.
    Quotes,
}

impl<'s> Editor<'s> {
    pub(crate) fn new(source: &'s Source, file: &'s CfgFile) -> Self {
        Self { source, file, conventions: &file.conventions }
    }

    /// `changed` has the ids of [`Source::rewritable`], and may add nonterminals.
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
        self.carry_out(&Plan::new(self, &mut Namer::new(self, changed), changed, expands)?)
    }

    /// Writes the stages of one change. A new nonterminal has the same name in all of them, and
    /// comes back with its spelling.
    pub fn write_each(
        &self,
        stages: &[&Grammar],
    ) -> Result<(Vec<Rewrite>, FxHashMap<NonterminalId, String>), Text> {
        self.refuse_past_errors()?;
        let stages: Vec<_> = stages.iter().map(|it| self.writable(it)).collect();
        let Some(last) = stages.last() else { return Ok(Default::default()) };
        // The last stage picks first, so that it reads just as the result does.
        let (mut namer, mut rewrites) = (Namer::new(self, last), Vec::new());
        for stage in stages.iter().rev() {
            rewrites.push(self.carry_out(&Plan::new(self, &mut namer, stage, |_| false)?)?);
        }
        rewrites.reverse();
        let added = last.nonterminals().skip(self.grammar.nonterminals().len());
        Ok((rewrites, added.map(|it| (it, self.spell_new(&namer.name(it)).into_owned())).collect()))
    }

    /// Also removes alternatives that repeat an earlier one, by their indices in the map. Their
    /// weights go to the one that stays.
    pub fn write_without_duplicates(
        &self,
        changed: &Grammar,
        duplicates: &[usize],
    ) -> Result<Rewrite, Text> {
        let changed = &self.writable(changed);
        let mut plan = Plan::new(self, &mut Namer::new(self, changed), changed, |_| false)?;
        plan.delete_duplicates(duplicates);
        self.carry_out(&plan)
    }

    /// Moves the alternatives of `head` between rules. They keep their weights.
    pub fn arrange(&self, head: NonterminalId, arrangement: Arrangement) -> Result<Rewrite, Text> {
        let unchanged = self.with_placeholders();
        let mut plan = Plan::new(self, &mut Namer::new(self, &unchanged), &unchanged, |_| false)?;
        plan.arrange(head, arrangement)?;
        self.carry_out(&plan)
    }

    /// Whether a line can hold only one alternative, so that there is nothing to arrange.
    pub fn has_fixed_arrangement(&self) -> bool {
        let has_leading_weight = |it: &Alternative| it.weight().is_some_and(|span| span < it.lead);
        self.conventions.arrow == Arrow::None
            || self.conventions.is_gbnf
            || self.map.alternatives.iter().any(has_leading_weight)
    }

    /// Adds an empty rule for `head`, as spelled, below the rule at `offset`.
    pub fn add_empty_rule(&self, head: &str, offset: usize) -> Vec<Edit> {
        let Some(above) = self.map.rule_at(offset).or(self.map.rules.last()) else {
            return Vec::new();
        };
        let (file, mut patch) = (FileLayout::of(self), Patch::new(self));
        let body = [self.empty_spelling(), weights::certainty(self)].join(" ").trim().to_owned();
        let layout = Layout::of(self, &file, above);
        let mut lines = layout.rule_lines(head, &[Entry::from(body)]);
        lines.splice(..0, layout.gap());
        layout.insert_below(&mut patch, &lines, true);
        self.settle(patch.finish())
    }

    /// Tries the least intrusive way first.
    fn carry_out(&self, plan: &Plan<'_>) -> Result<Rewrite, Text> {
        let drops_weights = plan.drops_weights;
        if plan.is_empty() {
            return Ok(Rewrite { edits: Vec::new(), drops_weights });
        }
        for caution in [Caution::None, Caution::Spaces, Caution::Declarations, Caution::Quotes] {
            let edits = render::edits(plan, caution);
            let written = self.edited(&edits);
            if written.failure == Some(ReadFailure::TooLarge) {
                let limit = MAX_FILE_BYTES >> 20;
                return Err(text!(
                    "the result would pass the limit of {limit} MiB for a file",
                    limit
                ));
            }
            if let Some(edits) = self.with_options_needed(edits, written, |it| plan.is_met_by(it)) {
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

    /// Returns the tokens that start within `span`.
    fn tokens_in(&self, span: Span) -> &'s [Token] {
        let tokens = self.file.tokens();
        let index_at = |offset| tokens.partition_point(|it| it.span.start() < offset);
        &tokens[index_at(span.start())..index_at(span.end())]
    }

    fn has_only_comments_in(&self, span: Span) -> bool {
        self.tokens_in(span).iter().all(|it| it.kind.is_comment())
    }
}

impl Deref for Editor<'_> {
    type Target = Source;

    fn deref(&self) -> &Source {
        self.source
    }
}
