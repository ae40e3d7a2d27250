//! Joins the parts of a terminal into one pattern, as Lark does.

use std::cmp::Reverse;

use cfg_base::limits::{MAX_JOINED_PATTERN_BYTES, MAX_NESTING};
use cfg_base::present::{Text, shortened, text};
use cfg_base::text::Span;
use regex_syntax::hir::{Hir, HirKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::literals::Literal;
use super::names::{Base, Names};
use super::parser::{Node, NodeKind, Sequence, is_terminal};
use crate::ast::Count;
use crate::lexer::Pattern;
use crate::problem::Problem;

/// The error is a clause that tells why the text is not known.
pub(super) type Joined = Result<Literal, Text>;

pub(super) struct Terminals<'a> {
    text: &'a str,
    names: &'a Names<'a>,
    /// A terminal that is being joined has nothing yet.
    joined: FxHashMap<&'a str, Option<Joined>>,
    /// Another terminal or an `%ignore` has these for parts.
    pub(super) parts: FxHashSet<&'a str>,
    pub(super) problems: Vec<Problem>,
    depth: usize,
    bytes: usize,
}

impl<'a> Terminals<'a> {
    pub(super) fn new(text: &'a str, names: &'a Names<'a>) -> Self {
        let (joined, parts, problems) = Default::default();
        Self { text, names, joined, parts, problems, depth: 0, bytes: 0 }
    }

    /// `span` is a name, where it is defined or where it is a part.
    pub(super) fn named(&mut self, span: Span) -> Joined {
        let name = span.of(self.text);
        let Some(meaning) = self.names.get(name) else {
            return self.fault(span, text!("`{name}` is not defined", name));
        };
        match self.joined.get(name) {
            Some(Some(joined)) => return joined.clone(),
            Some(None) => {
                return self.fault(
                    span,
                    text!("`{name}` is a part of itself, as only a rule may be", name),
                );
            }
            None => self.joined.insert(name, None),
        };
        let mut choices = Vec::from_iter(meaning.base.as_ref().map(|base| match base {
            Base::Regex(regex) => Ok(Literal::Regex(regex.clone())),
            Base::Unknown(reason) => Err(reason.clone()),
        }));
        for definition in &meaning.definitions {
            let choice = match &definition.choices[..] {
                [only] if only.nodes.is_empty() => {
                    self.fault(definition.head, text!("the terminal `{name}` is empty", name))
                }
                written => self.choices(written),
            };
            choices.insert(0, choice);
        }
        let joined = self.either(choices);
        self.joined.insert(name, Some(joined.clone()));
        joined
    }

    pub(super) fn node(&mut self, node: &'a Node) -> Joined {
        // Each level of brackets is a group within a repeat.
        if self.depth > 2 * MAX_NESTING {
            return Err(text!(
                "its parts nest deeper than the limit of {limit}",
                limit = MAX_NESTING
            ));
        }
        self.depth += 1;
        let joined = self.parts_of(node);
        self.depth -= 1;
        joined
    }

    fn parts_of(&mut self, node: &'a Node) -> Joined {
        let written = node.span.of(self.text);
        match &node.kind {
            NodeKind::Name if is_terminal(written) => {
                self.parts.insert(written);
                let joined = self.named(node.span)?;
                self.spend(length_of(&joined)).map(|()| joined)
            }
            NodeKind::Name | NodeKind::Use(..) => {
                let name = shortened(written, 40);
                self.fault(
                    node.span,
                    text!("`{name}` is a rule, and so no part of a terminal", name),
                )
            }
            NodeKind::Literal(literal) => Ok(literal.clone()),
            NodeKind::Group(choices) => self.choices(choices),
            NodeKind::Repeat(operand, Count { least, most }, _) => {
                let operand = self.node(operand)?;
                let (operand, most) = (self.regex(operand)?, most.map(|it| it.to_string()));
                Ok(Literal::Regex(format!("(?:{operand}){{{least},{}}}", most.unwrap_or_default())))
            }
        }
    }

    fn choices(&mut self, choices: &'a [Sequence]) -> Joined {
        let choices = choices.iter().map(|it| self.sequence(&it.nodes)).collect();
        self.either(choices)
    }

    /// Lark puts no brackets round the parts, so `/a|b/ "c"` is `/a|bc/`.
    fn sequence(&mut self, nodes: &'a [Node]) -> Joined {
        let mut parts: Vec<_> = nodes.iter().map(|it| self.node(it)).collect();
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let regexes: Result<_, _> = parts.into_iter().map(|it| self.regex(it?)).collect();
        regexes.map(Literal::Regex)
    }

    /// The first choice that matches holds, and Lark puts those first that can match the most.
    fn either(&mut self, mut choices: Vec<Joined>) -> Joined {
        if choices.len() == 1 {
            return choices.remove(0);
        }
        let regexes: Result<Vec<_>, _> = choices.into_iter().map(|it| self.regex(it?)).collect();
        let mut regexes = regexes?;
        regexes.sort_by_cached_key(|it| Reverse((widths(it), it.len())));
        Ok(Literal::Regex(format!("(?:{})", regexes.join("|"))))
    }

    fn regex(&mut self, literal: Literal) -> Result<String, Text> {
        self.spend(length_of(&literal))?;
        match matcher(Ok(literal)) {
            Pattern::Literal(text) => Ok(regex_syntax::escape(&text)),
            Pattern::Regex(regex) => Ok(regex),
            Pattern::Unmatchable(reason) => Err(reason),
            Pattern::EndOfInput => Ok(r"\z".to_owned()),
            Pattern::Opaque | Pattern::Recursive(_) => Err("a terminal has no pattern".into()),
        }
    }

    fn spend(&mut self, bytes: usize) -> Result<(), Text> {
        self.bytes += bytes;
        if self.bytes <= MAX_JOINED_PATTERN_BYTES {
            return Ok(());
        }
        let limit = MAX_JOINED_PATTERN_BYTES >> 20;
        Err(text!("written out, the terminals would pass the limit of {limit} MiB", limit))
    }

    fn fault(&mut self, span: Span, message: Text) -> Joined {
        self.problems.push(Problem::new(span, message.clone()));
        Err(message)
    }
}

pub(super) fn matcher(joined: Joined) -> Pattern<String> {
    match joined {
        Ok(Literal::String(text)) => Pattern::Literal(text),
        Ok(Literal::Caseless(text)) => {
            Pattern::Regex(format!("(?i:{})", regex_syntax::escape(&text)))
        }
        Ok(Literal::Regex(regex)) => Pattern::Regex(regex),
        Ok(Literal::Irregular { written, feature }) => Pattern::Unmatchable(text!(
            "`{written}` has {feature}, which cannot be matched here",
            written = shortened(&written, 40),
            feature,
        )),
        Err(reason) => Pattern::Unmatchable(reason),
    }
}

/// Of two terminals with one priority that match as much, the one with the greater rank wins.
pub(super) fn rank(joined: &Joined) -> (bool, usize, usize) {
    match joined {
        Ok(Literal::Regex(regex)) => (false, widths(regex).0, regex.len()),
        _ => (true, 0, 0),
    }
}

fn length_of(literal: &Literal) -> usize {
    match literal {
        Literal::String(text) | Literal::Caseless(text) | Literal::Regex(text) => text.len(),
        Literal::Irregular { written, .. } => written.len(),
    }
}

/// Returns the most and the least characters of a match.
fn widths(regex: &str) -> (usize, usize) {
    regex_syntax::parse(regex).map_or((0, 0), |it| widths_of(&it))
}

fn widths_of(hir: &Hir) -> (usize, usize) {
    let parts = hir.kind().subs().iter().map(widths_of);
    match hir.kind() {
        HirKind::Literal(literal) => {
            let count = String::from_utf8_lossy(&literal.0).chars().count();
            (count, count)
        }
        HirKind::Class(_) => (1, 1),
        HirKind::Repetition(repeat) => {
            let (most, least) = widths_of(&repeat.sub);
            let rounds = repeat.max.map_or(usize::MAX, |it| it as usize);
            (most.saturating_mul(rounds), least.saturating_mul(repeat.min as usize))
        }
        HirKind::Alternation(_) => {
            parts.fold((0, usize::MAX), |all, it| (all.0.max(it.0), all.1.min(it.1)))
        }
        _ => parts.fold((0, 0), |all, it| (it.0.saturating_add(all.0), it.1.saturating_add(all.1))),
    }
}
