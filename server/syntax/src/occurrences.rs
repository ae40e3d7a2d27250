//! Every symbol as written, also in declarations and on broken lines, but no helper.

use std::ops::Deref;

use cfg_base::text::Span;
use cfg_theory::Symbol;

use super::Source;
use super::ast::{Ast, Declaration, OwnLevel, Reference};
use super::map::{last_starting_by, touching};

/// They are in file order. Few diagnostics need them, so they are listed only on demand.
pub struct Occurrences(Vec<Occurrence>);

#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    /// This takes in its quotes or brackets.
    pub span: Span,
    pub symbol: Symbol,
    pub usage: Usage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    Head,
    Body,
    Start,
    Declaration,
    /// A list of nonterminals names it, or a declaration such as `%type`.
    Listing,
    /// It is given a level of precedence.
    Level,
    /// An alternative takes its level.
    Precedence,
    /// It is in an `accept` or `reject` line. [`Occurrences`] does not list these.
    Example,
}

impl Usage {
    pub fn defines(self) -> bool {
        matches!(self, Self::Head | Self::Declaration)
    }
}

impl Occurrences {
    pub(crate) fn new(Source { ast, grammar, map, .. }: &Source) -> Self {
        let occurrence = |Reference { span, name }, usage| {
            let symbol = map.symbols[name.0 as usize].filter(|&it| !map.is_atom(it))?;
            Some(Occurrence { span, symbol, usage })
        };
        let mut all = Vec::with_capacity(ast.rules.len() + ast.expressions.len());
        all.extend(ast.templates.arguments.iter().filter_map(|&it| occurrence(it, Usage::Body)));
        for rule in &map.rules {
            let (span, symbol) = (rule.head_span, rule.head.into());
            all.push(Occurrence { span, symbol, usage: Usage::Head });
            let alternatives = &ast.alternatives[rule.alternatives.clone()];
            for expression in alternatives.iter().filter_map(|it| ast.body(it)).flatten() {
                expression.each_reference(&mut |it| all.extend(occurrence(it, Usage::Body)));
            }
        }
        all.extend(outside_rules(ast).filter_map(|(it, usage)| occurrence(it, usage)));
        for broken in &ast.broken {
            all.extend(broken.mentions.iter().filter_map(|&Reference { span, name }| {
                let symbol = ast.name(name).symbol_in(grammar)?;
                let is_head = symbol.nonterminal().is_some() && broken.has_head_at(span);
                let usage = if is_head { Usage::Head } else { Usage::Body };
                Some(Occurrence { span, symbol, usage })
            }));
        }
        all.retain(|it| !it.span.is_empty());
        all.sort_by_key(|it| it.span);
        // Text that is used several times, as a template is, stands for its first use.
        all.dedup_by_key(|it| it.span);
        Self(all)
    }

    pub fn of(&self, symbol: impl Into<Symbol>) -> impl Iterator<Item = &Occurrence> + Clone {
        let symbol = symbol.into();
        self.iter().filter(move |it| it.symbol == symbol)
    }

    pub fn touching(&self, span: Span) -> &[Occurrence] {
        touching(self, span, |it| it.span)
    }

    /// Returns the symbol under a cursor, or else the one that ends there.
    pub fn at(&self, offset: usize) -> Option<&Occurrence> {
        last_starting_by(self, offset, |it| it.span).filter(|it| offset <= it.span.end())
    }
}

impl Deref for Occurrences {
    type Target = [Occurrence];

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

fn outside_rules(ast: &Ast) -> impl Iterator<Item = (Reference, Usage)> {
    let declared = ast.declarations.iter().map(|&declaration| match declaration {
        Declaration::Start(it) => (it, Usage::Start),
        Declaration::Terminal(it) => (it, Usage::Declaration),
        Declaration::Nonterminal(it) | Declaration::Mention(it) => (it, Usage::Listing),
    });
    let in_levels = ast.precedence.levels.iter().flat_map(|it| &it.terminals);
    let in_marks = ast.precedence.alternatives.iter().filter_map(|&(_, own)| match own {
        OwnLevel::Like(it) => Some((it, Usage::Precedence)),
        OwnLevel::None => None,
    });
    declared.chain(in_levels.map(|&it| (it, Usage::Level))).chain(in_marks)
}
