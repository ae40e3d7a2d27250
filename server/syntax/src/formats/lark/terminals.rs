//! Joins the parts of a terminal into one pattern, as Lark does.

use std::cmp::Reverse;

use cfg_base::limits::{MAX_JOINED_PATTERN_BYTES, MAX_NESTING};
use cfg_base::present::{Text, shortened, text};
use cfg_base::text::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::literals::Literal;
use super::names::{ModuleId, Names, Unknown};
use super::parser::{Node, NodeKind, Sequence, is_terminal};
use super::python::{self, Widths};
use crate::problem::Problem;

/// The error is a clause that tells why the text is not known.
pub(super) type Joined = Result<Literal, Text>;

pub(super) struct Terminals<'a> {
    names: &'a Names<'a>,
    /// The pattern of each meaning so far. One that is being joined has none yet.
    joined: FxHashMap<usize, Option<Joined>>,
    /// The meanings that another terminal or an `%ignore` has for parts.
    pub(super) parts: FxHashSet<usize>,
    pub(super) problems: Vec<Problem>,
    depth: usize,
    bytes: usize,
}

impl<'a> Terminals<'a> {
    pub(super) fn new(names: &'a Names<'a>) -> Self {
        let (joined, parts, problems) = Default::default();
        Self { names, joined, parts, problems, depth: 0, bytes: 0 }
    }

    /// Returns the pattern of the meaning with this index.
    pub(super) fn named(&mut self, index: usize) -> Joined {
        if let Some(Some(joined)) = self.joined.get(&index) {
            return joined.clone();
        }
        let meaning = &self.names.meanings[index];
        let name = &meaning.name;
        let (&(base, module), extensions) =
            match (&meaning.unknown, meaning.definitions.split_first()) {
                (None, Some(definitions)) => definitions,
                (Some(Unknown::Unread(reason)), _) => return Err(reason.clone()),
                _ => return Err(text!("`{name}` is only declared, so a program makes it", name)),
            };
        self.joined.insert(index, None);
        // Each `%extend` puts one more choice in front.
        let mut choices = Vec::new();
        for &(extension, module) in extensions.iter().rev() {
            choices.push(self.choices(&extension.choices, module));
        }
        match &base.choices[..] {
            [only] if only.nodes.is_empty() => {
                choices.push(self.fault(base.head, text!("the terminal `{name}` is empty", name)));
            }
            written => choices.extend(written.iter().map(|choice| self.sequence(choice, module))),
        }
        let joined = self.either(choices);
        self.joined.insert(index, Some(joined.clone()));
        joined
    }

    pub(super) fn node(&mut self, node: &'a Node, module: ModuleId) -> Joined {
        // Each level of brackets is a group within a repeat.
        if self.depth > 2 * MAX_NESTING {
            return Err(text!(
                "its parts nest deeper than the limit of {limit}",
                limit = MAX_NESTING
            ));
        }
        self.depth += 1;
        let joined = self.parts_of(node, module);
        self.depth -= 1;
        joined
    }

    fn parts_of(&mut self, node: &'a Node, module: ModuleId) -> Joined {
        let written = node.span.of(self.names.text);
        match &node.kind {
            NodeKind::Name if is_terminal(written) => self.part(node.span, module),
            NodeKind::Name | NodeKind::Use(..) => {
                let name = shortened(written, 40);
                self.fault(
                    node.span,
                    text!("`{name}` is a rule, and so no part of a terminal", name),
                )
            }
            NodeKind::Literal(literal) => Ok(literal.clone()),
            NodeKind::Foreign => Err(unread(written)),
            NodeKind::Group(choices) => self.choices(choices, module),
            NodeKind::Repeat(operand, count, _) => {
                let operand = self.node(operand, module)?;
                let value = format!("(?:{}){}", self.python(&operand)?, count.suffix());
                Ok(Literal { is_string: false, value, flags: operand.flags })
            }
        }
    }

    fn part(&mut self, span: Span, module: ModuleId) -> Joined {
        let name = span.of(self.names.text);
        let place = self.names.place(module, span);
        let Some(index) = self.names.part(module, name) else {
            return self.fault(place, text!("`{name}` is not defined", name));
        };
        if let Some(None) = self.joined.get(&index) {
            let message = text!("`{name}` is a part of itself, as only a rule may be", name);
            return self.fault(place, message);
        }
        if let Some(Unknown::Declared) = self.names.meanings[index].unknown {
            let message = text!("Lark needs a pattern here, and `{name}` is only declared", name);
            self.problems.push(Problem::refusal(place, message));
        }
        self.parts.insert(index);
        let joined = self.named(index)?;
        self.spend(joined.value.len()).map(|()| joined)
    }

    fn choices(&mut self, choices: &'a [Sequence], module: ModuleId) -> Joined {
        let choices = choices.iter().map(|choice| self.sequence(choice, module)).collect();
        self.either(choices)
    }

    /// Lark puts no brackets round the parts, so `/a|b/ "c"` is `/a|bc/`.
    fn sequence(&mut self, sequence: &'a Sequence, module: ModuleId) -> Joined {
        let mut parts: Vec<_> = sequence.nodes.iter().map(|node| self.node(node, module)).collect();
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let joined: Result<_, _> = parts.into_iter().map(|part| self.python(&part?)).collect();
        joined.map(Literal::of_regex)
    }

    /// The first choice that matches holds, and Lark puts those first that can match the most.
    fn either(&mut self, mut choices: Vec<Joined>) -> Joined {
        if choices.len() == 1 {
            return choices.remove(0);
        }
        let mut choices = choices.into_iter().collect::<Result<Vec<_>, _>>()?;
        choices
            .sort_by_cached_key(|choice| Reverse((widths(choice), choice.value.chars().count())));
        let regexes: Result<Vec<_>, _> = choices.iter().map(|choice| self.python(choice)).collect();
        Ok(Literal::of_regex(format!("(?:{})", regexes?.join("|"))))
    }

    fn python(&mut self, literal: &Literal) -> Result<String, Text> {
        self.spend(literal.value.len()).map(|()| literal.to_python())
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

/// Says that one of llguidance's additions has no known text, as a clause.
pub(super) fn unread(written: &str) -> Text {
    text!("only llguidance knows the text of `{written}`", written = shortened(written, 40))
}

pub(super) fn widths(literal: &Literal) -> Widths {
    python::translate(&literal.to_python()).map(|done| done.widths).unwrap_or_default()
}
