//! What a format may add to the editor, beyond its spelling.
//!
//! A format with one fixed syntax needs none of this. `.cfg` needs all of it, because each file has
//! a notation of its own, which the reader infers, and which an edit can therefore upset.

use cfg_base::text::Edit;
use cfg_theory::{Symbol, TerminalId};

use super::Editor;
use super::patch::Patch;
use super::plan::Plan;
use super::speller::Explicitness;
use crate::Source;

/// The habits of one file that its format's spelling leaves open.
#[derive(Clone, Copy, Default)]
pub(crate) struct Habits {
    /// The rules are the members of one list or sentence, whose end must stay last, as in
    /// `P = { S -> aA, A -> b }`.
    pub(crate) lists_rules: bool,
    /// Each line below a head is an alternative, so an empty one must be spelled out.
    pub(crate) has_line_alternatives: bool,
    /// The characters that are primes at the end of a name.
    pub(crate) primes: &'static [char],
    /// New names get a prime, as `E'` does, even if no name has one yet.
    pub(crate) prefers_primes: bool,
    /// The heads are single letters.
    pub(crate) has_letter_heads: bool,
    pub(crate) names_may_hold_spaces: bool,
}

/// The steps of an edit that a format can change. Each default suits a fixed syntax.
pub(crate) trait Extension {
    /// Returns how to write a new empty alternative.
    fn empty<'s>(&self, editor: &Editor<'s>, _: Explicitness) -> &'s str {
        editor.spelling.empty
    }

    /// Whether two symbols would be read as one if no space stood between them.
    fn would_fuse(&self, _before: &str, _next: &str) -> bool {
        true
    }

    /// Whether a new name can be made from this one as it is.
    fn is_stem(&self, _name: &str) -> bool {
        true
    }

    /// Whether this text before a head is a title for all the rules, as `P:` is.
    fn is_title(&self, _label: &str) -> bool {
        false
    }

    /// Lists the ways to write a change, to be tried in turn until one reads back as it is meant.
    fn attempts(&self) -> &'static [Explicitness] {
        &[Explicitness::Usual]
    }

    /// Keeps the file's lists of symbols true of the planned grammar.
    fn update_declarations(&self, _: &Plan<'_>, _: Explicitness, _: &mut Patch<'_>) {}

    fn remove_declaration(&self, _: &Editor<'_>, _: TerminalId) -> Vec<Edit> {
        Vec::new()
    }

    /// Declares as terminals those of `symbols` that the file would not quote, and returns the rest.
    fn declare_terminals(&self, _: &Editor<'_>, symbols: &[Symbol]) -> (Vec<Edit>, Vec<Symbol>) {
        (Vec::new(), symbols.to_vec())
    }

    /// Returns `edits`, with whatever else it takes for their result to be read as `plan` means it.
    /// `written` is their result as they stand.
    fn ensure_reading(
        &self,
        plan: &Plan<'_>,
        edits: Vec<Edit>,
        written: Source,
    ) -> Option<Vec<Edit>> {
        plan.is_met_by(&written).then_some(edits)
    }

    /// Completes edits that are meant to change how one place is read, so that they change no other.
    fn settle(&self, _: &Editor<'_>, edits: Vec<Edit>) -> Vec<Edit> {
        edits
    }
}

/// The extension of a format that needs none.
pub(super) struct FixedSyntax;

impl Extension for FixedSyntax {}
