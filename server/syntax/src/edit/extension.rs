//! What a format may add to the editor, beyond its spelling.
//!
//! A format with one fixed syntax tells how its code names symbols, and keeps its declarations true.
//! `.cfg` needs the rest, because each file has a notation of its own, which the reader infers, and
//! which an edit can therefore upset.

use cfg_base::present::Text;
use cfg_base::text::{Edit, Span};
use cfg_theory::lr::ConflictTotals;
use cfg_theory::{Symbol, TerminalId};
use rustc_hash::FxHashMap;

use super::Editor;
use super::patch::Patch;
use super::plan::Plan;
use super::speller::Explicitness;
use crate::ast::Attachment;
use crate::{Source, Target};

/// The habits of one file that its format's spelling leaves open.
#[derive(Clone, Copy, Default)]
pub(crate) struct Habits {
    /// Text means the same wherever in the file it stands, so an alternative can be moved as it is.
    pub(crate) has_fixed_syntax: bool,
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

/// A place in code that stands for the value or the location of a symbol, such as `$2` or `@sum`.
pub(crate) struct CodeReference<'s> {
    /// What follows its mark and its type: the `2` of `$<n>2`, and the `[sum]` of `$[sum]`.
    pub(crate) span: Span,
    pub(crate) target: Referent<'s>,
}

#[derive(Clone, Copy)]
pub(crate) enum Referent<'s> {
    /// The head of the rule, as in `$$`.
    Head,
    /// The symbol with this number, from 1. Lower numbers reach what stands before the rule.
    Number(isize),
    /// The symbol or the head that has this name or label.
    Name(&'s str),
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

    /// Lists the places in an attachment that refer to symbols.
    fn references<'s>(&self, _: &'s Source, _: &Attachment) -> Vec<CodeReference<'s>> {
        Vec::new()
    }

    /// Whether code can refer to any symbol by its number, and to the head as `$$`.
    fn numbers_symbols(&self) -> bool {
        false
    }

    /// Returns the type of each symbol's value, where the file declares one.
    fn value_types<'s>(&self, _: &'s Source) -> FxHashMap<Symbol, &'s str> {
        FxHashMap::default()
    }

    /// Returns so much of what is attached to a rule as its alternatives depend on. That is all of
    /// ANTLR's `returns [int n]`, but only the `!` of Lark's `!?`.
    fn binding_part<'s>(&self, attachment: &'s str) -> &'s str {
        attachment
    }

    /// Returns what starts the name of a new rule whose symbols were another rule's own.
    fn prefix_of_parts(&self) -> &'static str {
        ""
    }

    /// Widens the span of a symbol to all that is written for it, such as a template's arguments.
    fn whole_symbol(&self, _: &Source, symbol: Span) -> Span {
        symbol
    }

    /// Widens the span of a rule to the words before it that are no attachments, such as `%extend`.
    fn whole_rule(&self, _: &Source, rule: Span) -> Span {
        rule
    }

    /// Tells why the tool would refuse `written`, where the reader finds no problem in it.
    fn objection(&self, _before: &Source, _written: &Source) -> Option<Text> {
        None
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

    /// Returns where the file's first level of precedence goes, if not right above its rules.
    fn place_for_levels(&self, _: &Editor<'_>) -> Option<usize> {
        None
    }

    /// Names the start symbol in the tool's own words, if it has any.
    fn set_start(&self, _: &Editor<'_>, _name: &str) -> Option<Edit> {
        None
    }

    /// Tells the tool to build this kind of parser, if it can be told.
    fn set_target(&self, _: &Editor<'_>, _: Target) -> Option<Edit> {
        None
    }

    /// Whether the file asks for a parser that tries both ways at a conflict, as a GLR one does.
    fn is_generalized(&self, _: &Editor<'_>) -> bool {
        false
    }

    /// Tells the tool to accept so many conflicts, if it can be told.
    fn expect_conflicts(&self, _: &Editor<'_>, _: ConflictTotals) -> Option<Vec<Edit>> {
        None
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
pub(crate) struct FixedSyntax;

impl Extension for FixedSyntax {}

/// A format's capabilities hold its extension, and can be printed.
impl std::fmt::Debug for dyn Extension + Sync {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Extension")
    }
}
