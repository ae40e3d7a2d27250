//! These are the server's limits and budgets, each with its reason.
//!
//! A budget counts steps and not seconds, so that a file gets the same answer on any machine. A
//! hundred million steps take about a second. How much of a list a message shows, or how far a
//! guess looks, refuses nothing, and stands beside its code.

use cfg_theory::classes::Classes;
use cfg_theory::{Stopped, ambiguity, transform};

// What is read.

/// This is six times the largest grammar known to be in use.
pub const MAX_FILE_BYTES: usize = 16 << 20;
/// A grammar brings in this many other files at most, since they are read on every edit.
pub const MAX_IMPORTS: usize = 100;
/// Each different wildcard has an alternative for every token, and all of them may have this many.
pub const MAX_WILDCARD_ALTERNATIVES: usize = 1_000_000;
/// EBNF may nest this deep. Code that walks an expression relies on it for its stack.
pub const MAX_NESTING: usize = 100;
/// A count such as `x{2,5}` is written out round by round, and all of them may take this much.
pub const MAX_COUNTED_BYTES: usize = 1 << 20;
/// Each use of a template is written out, and all of them may take this much, since one can grow for ever.
pub const MAX_TEMPLATE_BYTES: usize = 1 << 20;
/// A terminal that is made of others is written out, and can double with each. This much is copied at most.
pub const MAX_JOINED_PATTERN_BYTES: usize = 4 << 20;
/// A pattern's automaton has about this many states at most, and is built in a few hundredths of a second.
pub const MAX_PATTERN_SIZE: usize = 200_000;
/// All the patterns of a file have this many, since they are parsed on every edit.
pub const MAX_SIZE_OF_PATTERNS: usize = 10 * MAX_PATTERN_SIZE;
/// Spelling out the literals and patterns of a character grammar may take this many symbols.
pub const MAX_ATOM_SYMBOLS: usize = 1_000_000;
/// A set of characters is looked for through this many alternatives, for each exception.
pub const MAX_EXCEPTION_STEPS: usize = 2000;
/// The grammar of an automaton can grow with any power of its states, and is made on every edit.
pub const MAX_AUTOMATON_SYMBOLS: usize = 300_000;
/// Finding that grammar takes this many steps at most, each with a few look-ups.
pub const AUTOMATON_STEPS: usize = 10_000_000;
/// JFLAP gives an XML tag two attributes, and the parser's time is quadratic in their number.
pub const MAX_ATTRIBUTES: usize = 100;
/// Rules can refer to each other this deep within one set of characters.
pub const MAX_EXCEPTION_DEPTH: usize = 50;
/// A pattern's automaton forgets its states once they take this many bytes.
pub const MAX_AUTOMATON_CACHE_BYTES: usize = 8 << 20;
/// A message has room for a file well past its limit, so that a diagnostic can say so.
pub const MAX_MESSAGE_BYTES: u64 = 256 << 20;
/// No client sends a header line anywhere near this long.
pub const MAX_HEADER_BYTES: u64 = 64 << 10;
/// A workspace may be a whole home folder.
pub const MAX_WORKSPACE_ENTRIES: usize = 50_000;

// What an editor is sent.

/// More diagnostics of one code would slow the editor, and tell nobody more.
pub const MAX_DIAGNOSTICS_OF_A_CODE: usize = 100;
/// Each edit takes about 2 kB on its way to the editor, so more are joined with their neighbours.
pub const MAX_SEPARATE_EDITS: usize = 2000;
/// With more candidates, the editor asks again as the user types on.
pub const MAX_COMPLETIONS: usize = 200;
/// A pane is drawn again on every key, so its trees have this many nodes at most.
pub const MAX_PANE_NODES: u64 = 20_000;
/// The editor asks again as the query grows.
pub const MAX_WORKSPACE_SYMBOLS: usize = 500;
/// Up to this size, a change is tried while it is listed, so that its title can be exact.
pub const MAX_SIZE_TRIED_AHEAD: usize = 300;
/// Past this many productions, a client that cannot resolve actions gets commands, not edits.
pub const MAX_PRODUCTIONS_EDITED_AHEAD: usize = 500;

// Reasons and transformations.

/// All the diagnostics of a file share these to find their reasons, so that they stay linear.
pub const REASONS_STEPS: u64 = 20_000_000;
/// One reason gets no less and no more than this.
pub const REASON_STEPS: std::ops::RangeInclusive<u64> = 400..=50_000;
/// This is enough for any result within the limit on its size.
pub const TRANSFORMATION_STEPS: u64 = transform::DEFAULT_STEPS;

// Conversion.

/// All the patterns of a file are compared within this, which takes about a second.
pub const PATTERN_COMPARISON_STEPS: u64 = 20_000_000;
/// Where precedence has to go, sentences are compared up to this length, or as far as the budget goes.
pub const LENGTH_CHECKED_WITHOUT_PRECEDENCE: usize = 12;
/// A notation without sets of characters gets an alternative for each, up to all that a byte holds.
pub const MAX_LISTED_CHARACTERS: usize = 256;

// Lookahead.

/// The sets grow exponentially with the lookahead, and no course or tool goes further by hand.
pub const MAX_LOOKAHEAD: usize = 3;
/// All the LL(k) tables of one answer share these.
pub const LOOKAHEAD_STEPS: u64 = 30_000_000;
/// Unasked, an LL(1) conflict gets only this to find whether more lookahead settles it.
pub const LOOKAHEAD_HINT_STEPS: u64 = 100_000;
/// A page leaves out the rounds of FIRST and FOLLOW where they take longer.
pub const ROUNDS_STEPS: u64 = 2_000_000;

// Ambiguity and LR conflicts.

/// The search gets this for each unit of effort, which is about a second.
pub const AMBIGUITY_STEPS: u64 = ambiguity::DEFAULT_STEPS;
/// A search with this effort takes a quarter of an hour at most.
pub const MAX_EFFORT: u32 = 1000;
/// Trying the fixes must not delay the warnings by much.
pub const AMBIGUITY_FIX_STEPS: u64 = 20_000_000;
/// This builds the LR table of any programming language.
pub const LR_TABLE_STEPS: u64 = Classes::STEPS;
/// More effort than this would let a table take gigabytes.
pub const MAX_EFFORT_FOR_A_TABLE: u32 = 5;
/// Telling what lies behind the conflicts gets this for each unit of effort.
pub const LR_DIAGNOSIS_STEPS: u64 = 40_000_000;
/// Spelling out the classes of a character grammar may add so many symbols, and its table stays quick.
pub const MAX_EXPANDED_ATOM_SYMBOLS: usize = 50_000;
/// A change to a grammar with precedence is checked on the sentences that these steps can list.
pub const PRECEDENCE_CHECK_STEPS: u64 = 2_000_000;
/// Nobody works through more distinct conflicts.
pub const MAX_LR_CONFLICTS: usize = 1000;
/// One conflict can recur in many states, and this many in all are kept in memory.
pub const MAX_LR_CONFLICT_STATES: usize = 20_000;

// Sentences.

/// One sentence is parsed and its trees counted within this, so that nobody waits for long.
pub const SENTENCE_STEPS: u64 = 30_000_000;
/// A text gets this many more for each byte, which is enough where parsing takes linear time.
pub const STEPS_PER_BYTE: u64 = 1000;
/// The words of a text are kept, at up to sixteen bytes for each of its own.
pub const MAX_TEXT_BYTES: usize = 64 << 20;
/// From this length on, a text is worth building an LR table for.
pub const BYTES_WORTH_A_TABLE: usize = 4096;
/// A forest of this many nodes takes a quarter of a gigabyte. Past it a text is only recognised.
pub const MAX_FOREST_NODES: usize = 6_000_000;
/// Writing out a sentence's trees gets this many of its steps, which bounds their size.
pub const TREE_STEPS: u64 = 4_000_000;
/// Nobody looks at more trees of one sentence.
pub const MAX_TREES: u16 = 1000;
/// All the examples of a file share these, since they are checked on every edit.
pub const EXAMPLES_STEPS: u64 = 5 * SENTENCE_STEPS;
/// A hover, a hint or a completion must come before the user types on.
pub const QUICK_STEPS: u64 = 2_000_000;
/// So many texts are tried for a sentence, since a sample can be taken for another terminal.
pub const MAX_SAMPLES: usize = 20;
/// Generating keeps its sentences in memory, and this bounds them.
pub const GENERATION_STEPS: u64 = 30_000_000;
/// A longer sentence is of no use as an example.
pub const MAX_GENERATED_LENGTH: usize = 100_000;
/// Comparing keeps the languages' prefixes in memory, and this bounds them.
pub const COMPARISON_STEPS: u64 = 10_000_000;
/// Unless another length is asked for, no longer sentences are compared.
pub const COMPARED_LENGTH: usize = 100;
/// One submission is compared within this, so that a hundred take a few seconds at worst.
pub const GRADING_STEPS: u64 = 400_000;
/// The same holds for the search for its ambiguity.
pub const GRADING_AMBIGUITY_STEPS: u64 = 3_000_000;
/// Grading looks at no longer sentence.
pub const MAX_GRADED_LENGTH: usize = 100;
/// A derivation or a run is quadratic in its sentence, so its symbols are counted.
pub const MAX_VIEW_SYMBOLS: u64 = 2_000_000;

// The report. A whole page must open at once, and a section that is asked for alone may take long.

/// One list of a page takes about this many bytes of HTML at most.
pub const PAGE_LIST_BYTES: usize = 200_000;
/// A longer section starts folded, unless it was asked for. This is about two screens.
pub const UNFOLDED_SECTION_BYTES: usize = 12_000;
/// Unasked, a page works out the usual transformations for a grammar of up to this size.
pub const MAX_SIZE_WORKED_UNASKED: usize = 80;
/// Nobody reads a grammar with this many productions in one page, so its lists are samples.
pub const PRODUCTIONS_OF_A_LARGE_PAGE: usize = 1000;
/// Such a sample takes this many bytes.
pub const SAMPLE_LIST_BYTES: usize = 40_000;
/// A browser can still open a section with a list of this size.
pub const SECTION_LIST_BYTES: usize = 50_000_000;
/// A page leaves out a larger view of a parse.
pub const MAX_PAGE_VIEW_SYMBOLS: u64 = 10_000;
/// A page does not wait for the Chomsky normal form of a larger grammar.
pub const MAX_PAGE_CYK_SIZE: usize = 25_000;
/// A page leaves out an LR automaton that takes longer.
pub const PAGE_LR_STEPS: u64 = 15_000_000;
/// This holds the automaton of a section to about two gigabytes.
pub const SECTION_LR_STEPS: u64 = 1_000_000_000;
/// The search for one chain of rules is about linear in the grammar, so this is ample.
pub const CHAIN_STEPS: u64 = 50_000_000;

/// Makes nothing of work that has run out of steps, and fails only when that was cancelled.
pub fn if_affordable<T>(result: Result<T, Stopped>) -> Result<Option<T>, Stopped> {
    match result {
        Err(Stopped::OutOfSteps) => Ok(None),
        other => other.map(Some),
    }
}
