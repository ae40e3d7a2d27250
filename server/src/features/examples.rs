//! The `accept` and `reject` lines.

mod add;
mod completion;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::cell::LazyCell;

use cfg_theory::{Budget, Cancellation, Stopped, Symbol};

pub(super) use self::add::actions;
pub(super) use self::completion::completions;
use super::Snapshot;
use super::markup::Markup;
use super::sentences::{Attempt, Drawing, Lexicon, SENTENCE_STEPS, Tester, refusal};
use crate::features::editing::hints::Hint;
use crate::features::editing::hover::Hover;
use crate::syntax::{Example, Source};
use crate::text::Span;

/// The outcome of each example. It holds no offsets into the file, since it outlives edits.
pub(crate) struct Checked {
    /// `None` where the steps ran out.
    pub(super) attempts: Vec<Option<Attempt>>,
}

/// For all the examples of one file.
pub(super) const FILE_STEPS: u64 = 5 * SENTENCE_STEPS;
/// For a request that somebody is waiting on, before the background check is done.
const QUICK_STEPS: u64 = 2_000_000;
const TREES_DRAWN: usize = 2;
const DRAWING_WIDTH: usize = 72;
const MOST_DRAWN_LINES: usize = 60;

/// Fails only when cancelled.
pub(super) fn check(snapshot: &Snapshot, cancellation: &Cancellation) -> Result<Checked, Stopped> {
    let tester = LazyCell::new(|| Tester::new(snapshot));
    let mut budget = Budget::cancellable(FILE_STEPS, cancellation);
    let attempt = |example: &Example| {
        let text = &snapshot.source[example.sentence];
        match budget.lend(SENTENCE_STEPS, |budget| tester.attempt(text, TREES_DRAWN, budget)) {
            Err(Stopped::OutOfSteps) => Ok(None),
            other => other.map(Some),
        }
    };
    let examples = snapshot.source.options.examples.iter();
    Ok(Checked { attempts: examples.map(attempt).collect::<Result<_, _>>()? })
}

/// The words of an example that name a symbol.
pub(crate) fn symbols(snapshot: &Snapshot, example: &Example) -> Vec<(Span, Symbol)> {
    let words = Lexicon::new(&snapshot.source).split(&snapshot.source[example.sentence]);
    let start = example.sentence.start();
    // Words that share a span cannot be told apart in the text.
    let placed =
        words.chunk_by(|one, next| one.span == next.span).filter(|it| it.len() == 1).flatten();
    placed.filter_map(|word| Some((word.span.after(start), word.symbol?))).collect()
}

pub(super) fn hover(snapshot: &Snapshot, offset: usize) -> Option<Hover> {
    let (example, attempt) = attempts_in(snapshot, Span::empty(offset)).pop()?;
    let mut markup = explained(&snapshot.source, &attempt);
    for drawing in drawings(&snapshot.source, &attempt) {
        markup.code_block("text", &drawing);
    }
    Some(Hover { span: example.comment, markup })
}

pub(super) fn hints(snapshot: &Snapshot, span: Span) -> Vec<Hint> {
    let hint = |(example, attempt): (&Example, Cow<'_, Attempt>)| {
        let mark = if attempt.is_accepted() == example.should_accept { '✓' } else { '✗' };
        // A typing slip would make a `reject` line pass for the wrong reason.
        let is_unknown = attempt.stop().is_some_and(|word| word.symbol.is_none());
        let remark = if is_unknown { ", which is not a terminal" } else { "" };
        let label = format!("{mark} {}{remark}", attempt.summary());
        Hint { offset: example.sentence.end(), label }
    };
    attempts_in(snapshot, span).into_iter().map(hint).collect()
}

/// Whether the grammar accepts `sentence`, and plain text that shows the tree or says why not.
pub(crate) fn try_sentence(snapshot: &Snapshot, sentence: &str) -> Result<(bool, String), String> {
    if !snapshot.source.has_rules() {
        return Err("the file has no rules".to_owned());
    }
    let attempt =
        Tester::new(snapshot).attempt(sentence, TREES_DRAWN, &mut Budget::new(SENTENCE_STEPS));
    let attempt = attempt.map_err(|_| refusal())?;
    let mut parts = vec![attempt.explanation(&snapshot.source)];
    parts.extend(drawings(&snapshot.source, &attempt));
    Ok((attempt.is_accepted(), parts.join("\n\n")))
}

/// The examples that touch `span` and have a verdict, from the background check if that is done.
fn attempts_in(snapshot: &Snapshot, span: Span) -> Vec<(&Example, Cow<'_, Attempt>)> {
    let (tester, mut budget) = (LazyCell::new(|| Tester::new(snapshot)), Budget::new(QUICK_STEPS));
    let examples = snapshot.source.options.examples.iter().enumerate();
    (examples.filter(|(_, example)| example.comment.touches(span)))
        .filter_map(|(index, example)| {
            if let Some(checked) = &snapshot.examples {
                return Some((example, Cow::Borrowed(checked.attempts.get(index)?.as_ref()?)));
            }
            let text = &snapshot.source[example.sentence];
            let attempt = tester.attempt(text, TREES_DRAWN, &mut budget).ok()?;
            (budget.remaining() > 0).then_some((example, Cow::Owned(attempt)))
        })
        .collect()
}

/// The explanation, with the words between its backticks as code, unless a word holds one itself.
fn explained(source: &Source, attempt: &Attempt) -> Markup {
    let (mut markup, explanation) = (Markup::default(), attempt.explanation(source));
    let terminals = source.grammar.terminals().map(|it| source.grammar.name(it));
    if terminals.chain([attempt.text.as_str()]).any(|word| word.contains('`')) {
        markup.text(&explanation);
        return markup;
    }
    for (index, piece) in explanation.split('`').enumerate() {
        match index % 2 {
            0 => markup.text(piece),
            _ => markup.code(piece),
        };
    }
    markup
}

fn drawings(source: &Source, attempt: &Attempt) -> Vec<String> {
    let draw = |tree| {
        let whole = Drawing::new(source, tree).text(DRAWING_WIDTH);
        match whole.match_indices('\n').nth(MOST_DRAWN_LINES) {
            Some((cut, _)) => format!("{}\n… `cfg-lsp parse` draws the rest", &whole[..cut]),
            None => whole,
        }
    };
    attempt.trees().iter().map(draw).collect()
}
