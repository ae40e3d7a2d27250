//! Takes rules over from the `Ast` of an earlier version.

use std::ops::Range;

use cfg_base::text::Span;

use crate::ast::{Alternative, Ast, Expression, NameId, Reference, Rule, Tag};
use crate::formats::cfg::reuse::{Fingerprint, Kept, Run};

/// What it takes, beside the `Ast`, to build more rules among those that it has.
pub(in crate::formats::cfg) struct BuiltRules {
    /// This is of all that a rule depends on, apart from its pieces.
    pub(super) context: Fingerprint,
    pub(super) head_names: Vec<Option<NameId>>,
    /// There were so many names when the file was last built from nothing.
    pub(super) fresh_names: usize,
    /// Every rule with a syntax error is among these.
    pub(in crate::formats::cfg) faulty: Option<Range<usize>>,
}

pub(super) type KeptRules<'a> = Kept<(&'a BuiltRules, &'a Ast)>;

impl KeptRules<'_> {
    /// Each edit leaves some names out of use, so now and then the file is built from nothing.
    pub(super) fn suits(&self, context: Fingerprint) -> bool {
        let (built, ast) = self.made;
        built.context == context && ast.names.len() <= 2 * built.fresh_names + 100
    }
}

/// The rules have no syntax error and no EBNF, and `ast` has all the names of `earlier`.
pub(super) fn copy_rules(ast: &mut Ast, earlier: &Ast, run: &Run) {
    let rules = &earlier.rules[run.rules.clone()];
    let (Some(first), Some(last)) = (rules.first(), rules.last()) else { return };
    let alternatives = &earlier.alternatives[first.alternatives.start..last.alternatives.end];
    let mut bodies = alternatives.iter().filter_map(|it| it.body.clone());
    let start = bodies.clone().next().map_or(0, |it| it.start);
    let end = bodies.next_back().map_or(0, |it| it.end);

    let moved = |span: Span| span.moved(run.shift);
    let (alternative_count, expression_count) = (ast.alternatives.len(), ast.expressions.len());
    let alternative_at = |index: usize| index - first.alternatives.start + alternative_count;
    let expression_at = |index: u32| index - start + expression_count as u32;
    ast.rules.extend(rules.iter().map(|it| Rule {
        span: moved(it.span),
        head: Reference { span: moved(it.head.span), ..it.head },
        arrow: moved(it.arrow),
        terminator: it.terminator.map(moved),
        alternatives: alternative_at(it.alternatives.start)..alternative_at(it.alternatives.end),
    }));
    ast.alternatives.extend(alternatives.iter().map(|it| Alternative {
        lead: moved(it.lead),
        span: moved(it.span),
        tag: it.tag.map(|tag| Tag { span: moved(tag.span), ..tag }),
        body: it.body.as_ref().map(|it| expression_at(it.start)..expression_at(it.end)),
    }));
    let expressions = earlier.expressions[start as usize..end as usize].iter();
    ast.expressions.extend(expressions.map(|it| Expression::plain(moved(it.span), it.name())));
}
