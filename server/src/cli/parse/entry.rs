//! The JSON for one sentence or text.

use cfg_base::text::line_and_column;
use cfg_ide::sentences::{Acceptance, Attempt};
use cfg_syntax::Source;
use cfg_theory::{Id, Lookahead};
use serde::Serialize;

use crate::cli::json::{self, JsonTree};

#[derive(Default, Serialize)]
pub(super) struct Entry<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) file: Option<String>,
    /// `None` where there is no verdict.
    accepted: Option<bool>,
    trees: Option<String>,
    tree: Option<JsonTree<'a>>,
    left_parse: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    probability: Option<f64>,
    sentential_form: bool,
    #[serde(flatten)]
    rejection: Option<Rejection<'a>>,
    #[serde(flatten)]
    place: Option<Place>,
    message: String,
}

#[derive(Default, Serialize)]
struct Rejection<'a> {
    position: usize,
    expected: Vec<&'a str>,
    expected_end: bool,
    unknown: Option<&'a str>,
    nearest: Option<&'a str>,
}

#[derive(Serialize)]
struct Place {
    line: usize,
    column: usize,
}

pub(super) fn entry<'a>(source: &'a Source, attempt: &'a Attempt) -> Entry<'a> {
    let tree = attempt.trees().first();
    let trees = match &attempt.acceptance {
        Acceptance::Accepted { count, .. } => count.as_ref().map(ToString::to_string),
        _ => attempt.verdict().map(|_| "0".to_owned()),
    };
    let place = attempt
        .place()
        .filter(|_| attempt.is_lexed)
        .map(|it| line_and_column(&attempt.text, it.start()));
    Entry {
        file: None,
        accepted: attempt.verdict(),
        trees,
        tree: tree.map(|tree| json::tree_of(source, attempt, tree)),
        left_parse: tree.map(|tree| tree.left_parse().map(|id| id.index() + 1).collect()),
        probability: attempt.log_probability.filter(|_| attempt.is_accepted()).map(f64::exp),
        sentential_form: attempt.has_nonterminals(),
        rejection: rejection(source, attempt),
        place: place.map(|(line, column)| Place { line, column }),
        message: attempt.explanation(source).to_string(),
    }
}

pub(super) fn refused<'a>(message: String) -> Entry<'a> {
    Entry { message, ..Entry::default() }
}

fn rejection<'a>(source: &'a Source, attempt: &'a Attempt) -> Option<Rejection<'a>> {
    let position = attempt.position()?;
    let Acceptance::Rejected { expected, .. } = &attempt.acceptance else {
        return Some(Rejection { position, ..Rejection::default() });
    };
    let unknown = attempt.unknown_word(source);
    Some(Rejection {
        position,
        expected: json::names(&source.grammar, expected.terminals()),
        expected_end: expected.contains(Lookahead::End),
        unknown: unknown.map(|it| it.0.of(&attempt.text)),
        nearest: unknown.and_then(|it| it.1),
    })
}
