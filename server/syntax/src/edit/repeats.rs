//! Edits to EBNF repeats that match one text in several ways.

use cfg_base::text::{Edit, Span};

use super::Editor;
use crate::ast::{Count, Expression, ExpressionKind, Marks, Repeat};
use crate::map::Construct;

impl Editor<'_> {
    /// Lists other ways to write the ambiguous repeats in the alternative at `offset`.
    ///
    /// `x? x? x?` becomes `x{0,3}` or `( x ( x x? )? )?`, and `( a? | b )*` becomes `( a | b )*`.
    pub fn simpler_repeats(&self, offset: usize) -> Vec<Edit> {
        let index = self.ast.alternatives.partition_point(|other| other.lead.start() <= offset);
        let alternative = index.checked_sub(1).map(|index| &self.ast.alternatives[index]);
        let Some(body) = alternative.and_then(|found| self.ast.body(found)) else {
            return Vec::new();
        };
        let mut edits = self.merged_runs(body);
        for expression in body {
            expression.walk(&mut |inner| match &inner.kind {
                ExpressionKind::Group(choices) => {
                    edits.extend(choices.iter().flat_map(|choice| self.merged_runs(choice)));
                }
                ExpressionKind::Repeat(repeat) => edits.extend(self.flattened(inner.span, repeat)),
                _ => {}
            });
        }
        edits.retain(|edit| {
            self.comments_in(edit.span).is_empty() && self.ast.attachments_in(edit.span).is_empty()
        });
        edits
    }

    /// Joins each run of repeats of one operand into a single repeat.
    fn merged_runs(&self, sequence: &[Expression]) -> Vec<Edit> {
        let operand_of =
            |item: &Expression| repeat_in(item).map(|repeat| self.as_operand(&repeat.operand));
        let runs = sequence.chunk_by(|one, next| operand_of(one) == operand_of(next));
        let mut edits = Vec::new();
        for run in runs {
            let repeats: Vec<_> = run.iter().filter_map(repeat_in).collect();
            let varying = repeats.iter().filter(|each| each.count.most != Some(each.count.least));
            if varying.count() < 2 {
                continue;
            }
            let span = run[0].span.cover(run[run.len() - 1].span);
            let (operand, marks) = (self.as_operand(&repeats[0].operand), repeats[0].marks);
            let count = Count {
                least: repeats.iter().map(|each| each.count.least).sum(),
                most: repeats.iter().map(|each| each.count.most).sum(),
            };
            edits.extend(self.with_count(span, &operand, count, marks));
            if repeats.iter().all(|each| each.count == Count::OPTIONAL) {
                let innermost = spell(&operand, Count::OPTIONAL, marks, false);
                let nested = (1..repeats.len()).fold(innermost, |inner, _| {
                    let sequence = [&*operand, &inner].join(self.spelling.space);
                    spell(&sequence, Count::OPTIONAL, marks, marks != Marks::Brackets)
                });
                edits.push(Edit::replace(span, nested));
            }
        }
        edits
    }

    /// Takes out the repeats that stand right within an endless one, which already does their work.
    fn flattened(&self, span: Span, outer: &Repeat) -> Option<Edit> {
        let choices = match &outer.operand.kind {
            ExpressionKind::Group(choices) => choices.iter().map(Vec::as_slice).collect(),
            _ => vec![std::slice::from_ref(&outer.operand)],
        };
        let (mut count, mut flat, mut has_changed) = (outer.count, Vec::new(), false);
        for choice in choices {
            let repeats: Option<Vec<_>> = choice.iter().map(repeat_in).collect();
            let least =
                |repeats: &[&Repeat]| repeats.iter().map(|each| each.count.least).sum::<u32>();
            match repeats {
                Some(all) if least(&all) == 0 || (all.len() == 1 && least(&all) == 1) => {
                    count.least = count.least.min(least(&all));
                    flat.extend(all.iter().map(|inner| self.as_operand(&inner.operand)));
                    has_changed = true;
                }
                _ => {
                    flat.push(self[choice[0].span.cover(choice[choice.len() - 1].span)].to_owned())
                }
            }
        }
        if !has_changed || flat.is_empty() || !matches!(outer.count, Count::ANY | Count::SOME) {
            return None;
        }
        let needs_group = flat.len() > 1 && outer.marks != Marks::Brackets;
        let inside = flat.join(&format!(" {} ", self.bar()));
        Some(Edit::replace(span, spell(&inside, count, outer.marks, needs_group)))
    }

    /// Writes a repeat with the first marks that this file reads as that count.
    fn with_count(&self, span: Span, operand: &str, count: Count, own: Marks) -> Option<Edit> {
        let own = Some(own).filter(|_| count.is_plain());
        let marks = own.into_iter().chain([Marks::Tilde, Marks::Suffix, Marks::Bounds]);
        marks.map(|marks| Edit::replace(span, spell(operand, count, marks, false))).find(|edit| {
            let after = self.edited(std::slice::from_ref(edit));
            after.problems.len() <= self.problems.len()
                && after.ast.attachments.len() == self.ast.attachments.len()
                && after.map.helpers.values().any(|construct| construct.count == count)
        })
    }

    /// Returns the text of an operand, in parentheses unless it is one symbol.
    fn as_operand(&self, operand: &Expression) -> String {
        let ExpressionKind::Group(choices) = &operand.kind else {
            return self[operand.span].to_owned();
        };
        let text_of = |choice: &Vec<Expression>| {
            let span = choice.iter().map(|item| item.span).reduce(Span::cover);
            span.map_or("", |span| &self[span])
        };
        let inside =
            choices.iter().map(text_of).collect::<Vec<_>>().join(&format!(" {} ", self.bar()));
        match &choices[..] {
            [only] if only.len() == 1 && only[0].name().is_some() => inside,
            _ => format!("( {inside} )"),
        }
    }
}

/// A lazy repeat says which tree is meant, and so is left alone.
fn repeat_in(expression: &Expression) -> Option<&Repeat> {
    match &expression.kind {
        ExpressionKind::Repeat(repeat) if repeat.marks != Marks::LazySuffix => Some(repeat),
        _ => None,
    }
}

fn spell(inside: &str, count: Count, marks: Marks, is_parenthesised: bool) -> String {
    let construct = Construct {
        alternatives: vec![Vec::new()],
        count,
        marks: Some(marks),
        is_parenthesised,
        excluded: Vec::new(),
    };
    construct.spell("", |_| inside.to_owned())
}
