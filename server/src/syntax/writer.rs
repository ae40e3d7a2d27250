//! Turns a changed grammar into the smallest edits, in the file's own style.
//!
//! No transformation touches text; they all come through here. Rules that do not change keep every
//! byte, and no comment is ever deleted. What is written is read back before it is returned, since
//! deleting one rule can change the habits by which all the others are read.

mod directives;
mod layout;
mod names;
mod patch;
mod plan;
mod read_back;
mod render;
mod speller;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use cfg_theory::{Grammar, NonterminalId, Symbol};

pub(crate) use self::directives::{
    add_option, add_trailing_option, remove_declaration, set_notation, set_target, settle,
};
use self::layout::{FileLayout, Layout};
use self::names::Namer;
use self::patch::Patch;
use self::plan::Plan;
pub(crate) use self::speller::{empty_spelling, quoted, visible_empty};
use super::{Source, Unread};
use crate::limits::MAX_FILE_BYTES;
use crate::present::{Text, text};
use crate::text::Edit;

#[derive(Debug)]
pub(crate) struct Rewrite {
    pub(crate) edits: Vec<Edit>,
    /// Some rewritten alternative had a weight or a number, and has lost it.
    pub(crate) drops_weights: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum WriteError {
    /// In a rule of this head.
    SyntaxError(String),
    TooLarge,
    Unspellable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arrangement {
    OneRule,
    RulePerAlternative,
}

/// What is written to keep a text from being misread, beyond the change itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Caution {
    None,
    /// Spaces between all new symbols, and no terminator left out.
    Spaces,
    /// A `%token` line too.
    Declarations,
    /// Every terminal in the file quoted, and every empty alternative spelled out.
    Quotes,
}

/// The grammar that a change must start from.
///
/// Text with a syntax error stands in it as one opaque alternative, which keeps its head productive
/// and the names in it reachable. A change that touches such an alternative is refused.
pub(crate) fn base(source: &Source) -> Cow<'_, Grammar> {
    if source.map.broken.is_empty() {
        return Cow::Borrowed(&source.grammar);
    }
    let mut builder = source.grammar.rebuild();
    // No terminal that was read can hold a line end.
    let opaque = Symbol::from(builder.terminal("\n"));
    for production in source.grammar.productions() {
        builder.production(production.head, production.body);
    }
    for (&head, mentioned) in &source.map.broken {
        let body: Vec<_> =
            [opaque].into_iter().chain(mentioned.iter().map(|&it| it.into())).collect();
        builder.production(head, &body);
    }
    Cow::Owned(builder.finish(source.grammar.start()))
}

/// `changed` has the ids of [`base`], and may add nonterminals.
pub(crate) fn write(source: &Source, changed: &Grammar) -> Result<Rewrite, WriteError> {
    write_expanding(source, changed, |_| false)
}

/// Also gives rules of their own to the EBNF helpers that `expands` picks.
pub(crate) fn write_expanding(
    source: &Source,
    changed: &Grammar,
    expands: impl Fn(NonterminalId) -> bool,
) -> Result<Rewrite, WriteError> {
    carry_out(&Plan::new(source, changed, expands)?)
}

/// The stages of one change. A new nonterminal has the same name in all of them.
pub(crate) fn write_each(source: &Source, stages: &[&Grammar]) -> Result<Vec<Rewrite>, WriteError> {
    let Some(last) = stages.last() else { return Ok(Vec::new()) };
    // The last stage picks first, so that it reads just as the result does.
    let mut namer = Namer::new(source, last);
    let backward = stages
        .iter()
        .rev()
        .map(|stage| carry_out(&Plan::named_by(&mut namer, source, stage, |_| false)?));
    let mut rewrites = backward.collect::<Result<Vec<_>, _>>()?;
    rewrites.reverse();
    Ok(rewrites)
}

/// Also removes alternatives that repeat an earlier one, by their indices in the map.
pub(crate) fn write_without_repeats(
    source: &Source,
    changed: &Grammar,
    repeats: &[usize],
) -> Result<Rewrite, WriteError> {
    let mut plan = Plan::new(source, changed, |_| false)?;
    repeats.iter().for_each(|&index| plan.delete(index));
    carry_out(&plan)
}

/// Moves the alternatives of `head` between rules. They keep their weights.
pub(crate) fn arrange(
    source: &Source,
    head: NonterminalId,
    arrangement: Arrangement,
) -> Result<Rewrite, WriteError> {
    let unchanged = base(source);
    let mut plan = Plan::new(source, &unchanged, |_| false)?;
    plan.arrange(head, arrangement)?;
    carry_out(&plan)
}

/// Adds an empty rule for `head`, as spelled, below the rule at `offset`.
pub(crate) fn add_empty_rule(source: &Source, head: &str, offset: usize) -> Vec<Edit> {
    let Some(above) = source.map.rule_at(offset).or(source.map.rules.last()) else {
        return Vec::new();
    };
    let (file, mut patch) = (FileLayout::of(source), Patch::new(source));
    let mut lines =
        Layout::of(source, &file, above).rule_lines(head, &[empty_spelling(source).to_owned()]);
    lines.splice(..0, file.has_paragraphs.then(String::new));
    if let Some(terminator) = source.habits.terminator.filter(|_| above.terminator.is_none()) {
        patch.insert(above.span.end(), format!(" {terminator}"));
    }
    patch.insert_below(above.span.end(), &lines);
    settle(source, patch.edits, &[])
}

/// Tries the least intrusive way first.
fn carry_out(plan: &Plan<'_>) -> Result<Rewrite, WriteError> {
    let source = plan.source;
    let drops_weights = plan.drops_weights();
    if plan.is_empty() {
        return Ok(Rewrite { edits: Vec::new(), drops_weights });
    }
    for caution in [Caution::None, Caution::Spaces, Caution::Declarations, Caution::Quotes] {
        let plain = render::edits(plan, caution);
        let pin =
            source.options.notation.is_none().then(|| set_notation(source, source.habits.notation));
        let pinned = pin.map(|pin| [pin].into_iter().chain(plain.iter().cloned()).collect());
        for edits in [plain].into_iter().chain(pinned) {
            let written = source.edited(&edits);
            if written.unread == Some(Unread::TooLarge) {
                return Err(WriteError::TooLarge);
            }
            if read_back::matches(plan, &written) {
                return Ok(Rewrite { edits, drops_weights });
            }
        }
    }
    Err(WriteError::Unspellable)
}

impl From<WriteError> for Text {
    fn from(error: WriteError) -> Self {
        match error {
            WriteError::SyntaxError(head) => {
                text!("it would rewrite `{head}`, which has a syntax error; fix that first", head)
            }
            WriteError::TooLarge => text!(
                "the result would pass the limit of {limit} MiB for a file",
                limit = MAX_FILE_BYTES >> 20
            ),
            WriteError::Unspellable => {
                "the result cannot be written so that it reads back as the same grammar".into()
            }
        }
    }
}
