//! Gives the `Ast` the lexer that Lark would make of the terminals.

use std::cmp::Reverse;

use cfg_base::present::{Text, shortened, text};
use cfg_base::text::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::literals::Literal;
use super::python::{self, Failure};
use super::terminals::{Joined, widths};
use crate::Target;
use crate::ast::{Ast, Definition, NameId};
use crate::formats::assembly::Assembly;
use crate::lexer::{Layout, Pattern, Policy, Rank, Selection};
use crate::problem::Problem;

/// A terminal that a rule uses, or text that is ignored.
pub(super) struct Lexeme {
    /// `None` for ignored text.
    pub(super) terminal: Option<NameId>,
    /// The name that the file gives it.
    pub(super) name: Option<String>,
    pub(super) span: Span,
    pub(super) priority: i64,
    pub(super) joined: Joined,
    pub(super) is_declared: bool,
}

pub(super) fn add_lexer(
    text: &str,
    mut lexemes: Vec<Lexeme>,
    is_for_llguidance: bool,
    assembly: &mut Assembly<'_>,
) {
    let options = assembly.options();
    let has_indenter = [Layout::Indent, Layout::Dedent, Layout::LineEnd]
        .iter()
        .all(|&needed| lexemes.iter().any(|lexeme| lexeme.layout() == Some(needed)));
    // Lark's dynamic lexer takes no indenter.
    let policy = if is_for_llguidance {
        Policy::LLGUIDANCE
    } else if matches!(options.target, Some((Target::Lalr1, _))) || has_indenter {
        Policy::LARK_CONTEXTUAL
    } else {
        Policy::LARK
    };
    sort(&mut lexemes, policy.selection);
    let ast = &mut assembly.reading.ast;
    let reached = reached_names(ast, options.start.map_or(super::START, |list| list.of(text)));
    ast.lexing = policy;
    for lexeme in lexemes {
        let (mut pattern, mut refusal) = match &lexeme.joined {
            Ok(literal) => pattern_of(literal, lexeme.span.of(text), policy),
            Err(reason) => (Pattern::Unmatchable(reason.clone()), None),
        };
        // Lark drops the terminals that the start does not lead to, and never looks at them.
        let is_kept = lexeme.terminal.is_none_or(|terminal| reached.contains(&terminal));
        if !is_kept && refusal.take().is_some() && matches!(pattern, Pattern::Unmatchable(_)) {
            pattern = Pattern::Opaque;
        }
        let mut definition = Definition::new(lexeme.terminal, lexeme.span, pattern);
        definition.may_be_empty = refusal.is_some() || is_for_llguidance;
        definition.command.layout = lexeme.layout().filter(|_| has_indenter);
        if lexeme.is_declared && definition.command.layout.is_some() {
            definition.pattern = Pattern::Opaque;
        }
        if let Ok(literal) = &lexeme.joined
            && policy.selection == Selection::First
        {
            definition.rank = Rank {
                priority: lexeme.priority,
                string: literal.is_string.then(|| literal.value.clone()),
                ignores_case: literal.ignores_case(),
            };
        }
        ast.definitions.push(definition);
        let problems = &mut assembly.reading.problems;
        problems.extend(refusal.map(|message| Problem::refusal(lexeme.span, message)));
    }
}

/// Also returns why Lark refuses it, if it does.
fn pattern_of(literal: &Literal, written: &str, policy: Policy) -> (Pattern<String>, Option<Text>) {
    if literal.is_string && literal.flags.is_empty() {
        return (Pattern::Literal(literal.value.clone()), None);
    }
    let mut python = literal.to_python();
    if policy == Policy::LLGUIDANCE {
        // Its patterns are in the syntax of the `regex` crate already.
        return (Pattern::Regex(python), None);
    }
    if policy.selection == Selection::First {
        // The contextual lexer makes it a group in one large pattern.
        python = format!("(?:{python})");
    }
    let written = shortened(written, 40);
    match python::translate(&python) {
        Ok(done) => {
            let refusal = (done.widths.least == 0).then(|| {
                text!("Lark refuses `{written}`, since it can match the empty text", written)
            });
            let kind = if done.is_irregular { Pattern::Extended } else { Pattern::Regex };
            (kind(done.regex), refusal)
        }
        Err(Failure::Unsupported(feature)) => {
            let reason =
                text!("`{written}` has {feature}, which cannot be matched here", written, feature);
            (Pattern::Unmatchable(reason), None)
        }
        Err(Failure::Invalid(why)) => (
            Pattern::Unmatchable(text!("`{written}` is no valid regular expression", written)),
            Some(text!(
                "Lark refuses `{written}`, which Python cannot compile: {why}",
                written,
                why
            )),
        ),
    }
}

fn sort(lexemes: &mut [Lexeme], selection: Selection) {
    let size = |literal: &Literal| (widths(literal).most, literal.value.chars().count());
    if selection != Selection::First {
        // Where one terminal must be picked for a text, as in a sample, a string is the likelier.
        return lexemes.sort_by_cached_key(|lexeme| {
            let regex = lexeme.joined.as_ref().ok().filter(|literal| !literal.is_string);
            let rank = (lexeme.priority, regex.is_none(), regex.map(size));
            (lexeme.terminal.is_none(), Reverse(rank))
        });
    }
    let ignored = lexemes.iter().filter(|lexeme| lexeme.terminal.is_none());
    let ignored: FxHashSet<_> = ignored.filter_map(|lexeme| lexeme.joined.clone().ok()).collect();
    lexemes.sort_by_cached_key(|lexeme| {
        let rank = (lexeme.priority, lexeme.joined.as_ref().ok().map(size));
        // Lark settles a tie by the names, and makes them up where the file has none.
        let is_ignored = lexeme.joined.as_ref().is_ok_and(|literal| ignored.contains(literal));
        let made_up = if is_ignored { "__IGNORE" } else { "__ANON" };
        let name = lexeme.name.as_deref().unwrap_or(made_up).to_owned();
        // What is ignored never reaches the parser, even if a rule has it too.
        (Reverse(rank), name, lexeme.terminal.is_some())
    });
}

/// Lists the names that the start symbols lead to, or all of them if the file has no such rule.
fn reached_names(ast: &Ast, starts: &str) -> FxHashSet<NameId> {
    let mut uses = FxHashMap::<_, Vec<_>>::default();
    for rule in &ast.rules {
        let used = uses.entry(rule.head.name).or_default();
        let alternatives = &ast.alternatives[rule.alternatives.clone()];
        for expression in alternatives.iter().filter_map(|body| ast.body(body)).flatten() {
            expression.each_reference(&mut |reference| used.push(reference.name));
        }
    }
    let is_start =
        |head: &NameId| starts.split([',', ' ']).any(|name| name == ast.name(*head).text);
    let mut pending: Vec<_> = uses.keys().copied().filter(is_start).collect();
    if pending.is_empty() {
        pending.extend(uses.keys());
    }
    let mut reached = FxHashSet::default();
    while let Some(name) = pending.pop() {
        reached.insert(name);
        pending.extend(uses.remove(&name).unwrap_or_default());
    }
    reached
}

impl Lexeme {
    pub(super) fn new(span: Span, joined: Joined) -> Self {
        Self { terminal: None, name: None, span, priority: 0, joined, is_declared: false }
    }

    /// Returns what it is to the usual indenter, which is the one for Python.
    fn layout(&self) -> Option<Layout> {
        self.terminal?;
        let string = self.joined.as_ref().ok().filter(|literal| literal.is_string);
        let name = self.name.as_deref().map(|name| name.trim_start_matches('_'));
        match (name, string.map(|literal| literal.value.as_str())) {
            (Some("INDENT"), _) if self.is_declared => Some(Layout::Indent),
            (Some("DEDENT"), _) if self.is_declared => Some(Layout::Dedent),
            (Some("NEWLINE" | "NL"), _) if !self.is_declared => Some(Layout::LineEnd),
            (_, Some("(" | "[" | "{")) => Some(Layout::Open),
            (_, Some(")" | "]" | "}")) => Some(Layout::Close),
            _ => None,
        }
    }
}
