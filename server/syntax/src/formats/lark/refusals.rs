//! What Lark refuses in rules that can be read.

use cfg_base::limits::MAX_MULTIPLIED_SYMBOLS;
use cfg_base::present::text;
use cfg_base::text::Span;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::names::{ModuleId, Names};
use super::parser::Definition;
use super::tokens;
use crate::ast::{Ast, Count, Expression, ExpressionKind, Marks, NameId, NameKind};
use crate::formats::assembly::Choice;
use crate::multiplied::Multiplied;
use crate::problem::Problem;

/// Checks the parameters of the templates and the names in them, even of those that are not used.
pub(super) fn of_templates(names: &Names<'_>, problems: &mut Vec<Problem>) {
    for &(template, module) in names.all().flat_map(|(_, meaning)| &meaning.definitions) {
        let parameters: Vec<_> =
            template.parameters.iter().map(|span| span.of(names.text)).collect();
        let is_defined = |name| names.get(&names.full_name(module, name)).is_some();
        for (index, (&span, &name)) in template.parameters.iter().zip(&parameters).enumerate() {
            if is_defined(name) || parameters[..index].contains(&name) {
                let message =
                    text!("Lark refuses the parameter `{name}`, whose name is taken", name);
                problems.push(Problem::refusal(span, message));
            }
        }
    }
}

/// Finds the names without a definition in a template that is never used. No rule has them.
pub(super) fn of_unused_template(
    names: &Names<'_>,
    (template, module): (&Definition, ModuleId),
) -> impl Iterator<Item = Problem> {
    template.names().into_iter().filter_map(move |span| {
        let name = span.of(names.text);
        let is_known = template.parameters.iter().any(|parameter| parameter.of(names.text) == name)
            || names.get(&names.full_name(module, name)).is_some();
        let message = text!("Lark refuses `{name}`, which is not defined", name);
        (!is_known).then(|| Problem::refusal(span, message))
    })
}

/// One alternative, with its groups and options written out.
type Expansion = Vec<Item>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Item {
    /// A symbol, and whether it gets a child in Lark's tree.
    Symbol(NameId, bool),
    /// The rule that Lark makes for `x+` and `x*`, by its number.
    List(usize),
    /// The `None` that the tree has for each child of a `[…]` that is left out.
    Placeholder,
}

/// Lark writes a rule out into plain alternatives. It merges those that are equal, but refuses two
/// that have the same symbols and differ in their trees, as those of `[A] [A]` do.
pub(super) struct Collisions<'a> {
    text: &'a str,
    ast: &'a Ast,
    keeps_all_tokens: bool,
    lists: IndexSet<Vec<Expansion>>,
    /// The symbols that may still be written out.
    room: usize,
    found: Option<Span>,
}

impl<'a> Collisions<'a> {
    pub(super) fn new(text: &'a str, ast: &'a Ast) -> Self {
        let room = MAX_MULTIPLIED_SYMBOLS;
        Self { text, ast, keeps_all_tokens: false, lists: IndexSet::new(), room, found: None }
    }

    /// Checks one rule, which has these definitions.
    pub(super) fn check(&mut self, rule: &[(&Definition, &[Choice])]) -> Option<Problem> {
        self.keeps_all_tokens = rule.first()?.0.keeps_all_tokens;
        let mut all = Vec::new();
        for (definition, choices) in rule {
            for (written, choice) in definition.choices.iter().zip(*choices) {
                let alias = written.alias.map(|alias| alias.of(self.text));
                let span = choice.sequence.iter().map(|part| part.span).reduce(Span::cover);
                let expansions = self.sequence(&choice.sequence)?.into_iter();
                all.extend(expansions.map(|items| (items, alias, span.unwrap_or(choice.lead))));
            }
        }
        self.compare(all);
        let message = text!(
            "Lark refuses this: written out, the rule has the same symbols twice, with different \
            trees. Write `x?` for `[x]`, or leave one out"
        );
        self.found.take().map(|span| Problem::refusal(span, message))
    }

    fn compare(&mut self, expansions: Vec<(Expansion, Option<&str>, Span)>) {
        let mut seen = FxHashMap::default();
        for (items, alias, span) in expansions {
            let is_placeholder = |item: &Item| *item == Item::Placeholder;
            let tree = (Vec::from_iter(items.iter().map(is_placeholder)), alias);
            let symbols = items.into_iter().filter_map(|item| match item {
                Item::Symbol(name, _) => Some(Item::Symbol(name, true)),
                Item::List(_) => Some(item),
                Item::Placeholder => None,
            });
            let symbols = Vec::from_iter(symbols);
            if !symbols.is_empty() && *seen.entry(symbols).or_insert_with(|| tree.clone()) != tree {
                self.found.get_or_insert(span);
            }
        }
    }

    /// Returns `None` past the limit.
    fn sequence(&mut self, sequence: &[Expression]) -> Option<Vec<Expansion>> {
        sequence.iter().try_fold(vec![Vec::new()], |heads, expression| {
            let tails = self.expression(expression)?;
            self.product(&heads, &tails)
        })
    }

    fn expression(&mut self, expression: &Expression) -> Option<Vec<Expansion>> {
        let repeat = match &expression.kind {
            &ExpressionKind::Symbol(name) => {
                return Some(vec![vec![Item::Symbol(name, self.is_child(name, expression.span))]]);
            }
            ExpressionKind::Group(choices) => {
                let choices = choices.iter().map(|choice| self.sequence(choice));
                return choices.collect::<Option<Vec<_>>>().map(|choices| choices.concat());
            }
            ExpressionKind::Repeat(repeat) => repeat,
            _ => return Some(vec![Vec::new()]),
        };
        let mut rounds = self.expression(&repeat.operand)?;
        match repeat.count {
            _ if repeat.marks == Marks::Brackets => {
                let is_child = |item: &&Item| matches!(item, Item::Symbol(_, true));
                let children = rounds.iter().map(|items| items.iter().filter(is_child).count());
                rounds.push(vec![Item::Placeholder; children.max().unwrap_or(0)]);
                Some(rounds)
            }
            Count { least, most: Some(most @ ..Multiplied::FIRST_COUNT_WITH_RULES) } => {
                let mut exactly = vec![Vec::new()];
                let mut all = Vec::new();
                for count in 0..most {
                    all.extend(exactly.iter().filter(|_| count >= least).cloned());
                    exactly = self.product(&exactly, &rounds)?;
                }
                Some([all, exactly].concat())
            }
            Count { least, .. } => {
                let span = expression.span;
                self.compare(rounds.iter().map(|items| (items.clone(), None, span)).collect());
                let list = vec![Item::List(self.lists.insert_full(rounds).0)];
                Some([list].into_iter().chain((least == 0).then(Vec::new)).collect())
            }
        }
    }

    fn product(&mut self, heads: &[Expansion], tails: &[Expansion]) -> Option<Vec<Expansion>> {
        let mut all = Vec::new();
        for head in heads {
            for tail in tails {
                self.room = self.room.checked_sub(1 + head.len() + tail.len())?;
                all.push([&head[..], tail].concat());
            }
        }
        Some(all)
    }

    /// Strings, and names that start with `_`, leave no child in the tree.
    fn is_child(&self, name: NameId, span: Span) -> bool {
        let written = span.of(self.text);
        let name = self.ast.name(name);
        let is_string = name.kind == NameKind::Terminal || tokens::is_one_string(written);
        let is_hidden = is_string || (name.text.starts_with('_') && !written.starts_with('/'));
        !is_hidden || (self.keeps_all_tokens && name.kind != NameKind::Nonterminal)
    }
}
