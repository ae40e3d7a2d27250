//! The comments that are about one alternative, and the new alternative that they should follow.

use cfg_base::text::Span;
use cfg_theory::{Grammar, Id, Production, ProductionId, Symbol};

use super::Editor;
use crate::Options;
use crate::spell::Breaks;

/// The comments about one alternative.
#[derive(Clone, Debug, Default)]
pub(super) struct OwnComments {
    /// Those on lines of their own, between it and the alternative before.
    pub(super) above: Vec<Span>,
    /// Those at the end of its line.
    pub(super) trailing: Vec<Span>,
}

/// With more pairs to compare, the comments stay where they are.
const MOST_PAIRS: usize = 100_000;

impl OwnComments {
    /// A comment beside several alternatives, or beside a head's only one, is about the rule.
    pub(super) fn of(editor: &Editor<'_>, index: usize) -> Option<Self> {
        let (all, map) = (&editor.map.alternatives, &editor.map);
        let (own, line_of) = (all[index], |offset| editor.lines().index_at(offset));
        let head_of =
            |index: usize| Some(editor.grammar.production(all.get(index)?.production?).head);
        let head = head_of(index)?;
        let before = index
            .checked_sub(1)
            .filter(|&earlier| head_of(earlier) == Some(head))
            .map(|earlier| all[earlier]);
        let starts_line = before.is_none_or(|earlier| {
            line_of(editor.extent(&earlier).end()) < line_of(own.span.start())
        });
        let ends_line = all
            .get(index + 1)
            .is_none_or(|next| line_of(editor.extent(&own).end()) < line_of(next.span.end()));
        let has_siblings =
            map.rules_of(head).flat_map(|rule| rule.alternatives.clone()).nth(1).is_some();
        // Where a line must end in a bar, a comment cannot leave without the bar moving too.
        let can_move = !editor.habits.lists_rules && editor.spelling.breaks != Breaks::TrailingBar;
        if !starts_line || !ends_line || !has_siblings || !can_move {
            return None;
        }
        let plain_comments = |span| {
            let comments = editor
                .comments_in(span)
                .iter()
                .filter(|&&comment| Options::text_of(&editor.text, comment).is_none());
            comments.map(|comment| comment.span).filter(|&span| editor.is_on_one_line(span))
        };
        let gap =
            before.map(|earlier| editor.extent(&earlier).gap_to(own.lead)).unwrap_or_default();
        let above: Vec<_> = plain_comments(gap)
            .filter(|&comment| {
                editor.margin_before(comment).is_some()
                    && editor.has_only_comments_in(editor.line_at(comment.start()))
            })
            .collect();
        let end = editor.extent(&own).end();
        // In `: /* none */`, the comment stands for the alternative.
        let rest = if own.span.is_empty() {
            Span::default()
        } else {
            Span::new(end, editor.end_of_line(end))
        };
        let trailing: Vec<_> = plain_comments(rest).collect();
        (!above.is_empty() || !trailing.is_empty()).then_some(Self { above, trailing })
    }
}

/// For each old body, picks the new production that is most like it. None is picked twice.
pub(super) fn successors(
    old: &Grammar,
    bodies: &[&[Symbol]],
    candidates: &[Production<'_>],
) -> Vec<Option<ProductionId>> {
    let mut successors = vec![None; bodies.len()];
    if bodies.len() * candidates.len() > MOST_PAIRS {
        return successors;
    }
    let mut pairs = Vec::new();
    for (index, body) in bodies.iter().enumerate() {
        for candidate in candidates {
            // Of two that are as alike, the rest of a factored body says more than its prefix.
            let has_old_head = candidate.head.index() < old.nonterminals().len();
            let distance = distance(old, body, candidate.body);
            pairs.extend(distance.map(|distance| (distance, has_old_head, index, candidate.id)));
        }
    }
    pairs.sort();
    for (_, _, index, candidate) in pairs {
        if successors[index].is_none() && !successors.contains(&Some(candidate)) {
            successors[index] = Some(candidate);
        }
    }
    successors
}

/// Counts the old symbols that only one of the two has. They must have some in common.
fn distance(old: &Grammar, body: &[Symbol], new: &[Symbol]) -> Option<usize> {
    const MOST_SYMBOLS: usize = 100;
    let is_old = |symbol: &&Symbol| {
        symbol.nonterminal().is_none_or(|id| id.index() < old.nonterminals().len())
    };
    let mut unmatched: Vec<_> = new.iter().filter(is_old).take(MOST_SYMBOLS).collect();
    let mut shared = 0;
    for symbol in body.iter().take(MOST_SYMBOLS) {
        if let Some(position) = unmatched.iter().position(|&other| other == symbol) {
            unmatched.swap_remove(position);
            shared += 1;
        }
    }
    (shared > 0 || (body.is_empty() && unmatched.is_empty()))
        .then(|| body.len() - shared + unmatched.len())
}
