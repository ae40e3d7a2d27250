//! How the program that a format belongs to treats a grammar.

use cfg_theory::{Grammar, NonterminalId};
use rustc_hash::FxHashSet;

use crate::map::SourceMap;
use crate::options::Target;

/// The habits of a format's own tool, such as Bison or Lark.
///
/// The right answer about a file is the one that its tool would give. Lowering and the diagnostics
/// learn what they need of that tool here, so they never ask which format a file is in.
#[derive(Debug)]
pub struct Tool {
    /// What messages call it, as in "Bison refuses such a grammar".
    pub name: &'static str,
    /// The kind of parser that it builds, if that limits the grammars that it takes.
    pub target: Option<Target>,
    /// The rule that it always starts at, such as `root` for llama.cpp.
    pub fixed_start: Option<&'static str>,
    /// Where it starts in a file that names no start symbol, and has no rule `fixed_start`.
    pub default_start: DefaultStart,
    /// Whether it keeps both copies in `s : a | a`, and finds a conflict between them.
    pub keeps_duplicates: bool,
    /// Whether its parser takes the first alternative that leads to a parse, and so settles every
    /// ambiguity in silence.
    pub takes_first_alternative: bool,
    /// Whether its parser returns without reading the whole text, unless the grammar asks for `EOF`.
    pub may_stop_early: bool,
    /// Whether it multiplies groups and options out before it builds an LALR(1) table, as Lark does.
    pub multiplies_out: bool,
    /// Whether terminals are declared for a separate lexer too, which may need some that no rule uses.
    pub shares_terminals: bool,
    /// The codes of diagnostics about things that it does not mind. They are shown only under
    /// `target ll1`, or with a severity in the settings.
    pub quiet: &'static [&'static str],
    /// The codes of diagnostics about things that it refuses, which are therefore errors.
    pub refused: &'static [&'static str],
    /// Lists the nonterminals whose left recursion or cycle it takes, although it refuses others.
    pub tolerated_loops: fn(&Grammar, &SourceMap) -> FxHashSet<NonterminalId>,
    /// Whether a language model writes the sentences, and no parser reads them.
    pub steers_a_model: bool,
}

/// Where a tool starts, unless it is told.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefaultStart {
    /// At the first rule, even where another is plainly meant, as Bison does.
    FirstRule,
    /// At the rule that the author most likely means.
    Inferred,
    /// Anywhere, as ANTLR can. Each rule that no other uses is a start too.
    AnyRule,
}

impl Tool {
    /// No tool at all: a grammar means what it does in a textbook.
    pub(crate) const NONE: Self = Self {
        name: "",
        target: None,
        fixed_start: None,
        default_start: DefaultStart::Inferred,
        keeps_duplicates: false,
        takes_first_alternative: false,
        may_stop_early: false,
        multiplies_out: false,
        shares_terminals: false,
        quiet: &[],
        refused: &[],
        tolerated_loops: |_, _| FxHashSet::default(),
        steers_a_model: false,
    };
}
