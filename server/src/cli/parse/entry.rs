//! The JSON for one sentence.

use cfg_theory::{Id, Lookahead};
use serde::Serialize;

use crate::cli::json::{self, JsonTree};
use crate::features::sentences::{Acceptance, Attempt};
use crate::syntax::Source;

#[derive(Default, Serialize)]
pub(super) struct Entry<'a> {
    /// `None` for a sentence past the step limit.
    accepted: Option<bool>,
    trees: Option<String>,
    tree: Option<JsonTree<'a>>,
    left_parse: Option<Vec<usize>>,
    sentential_form: bool,
    #[serde(flatten)]
    rejection: Option<Rejection<'a>>,
    message: String,
}

#[derive(Serialize)]
struct Rejection<'a> {
    position: usize,
    expected: Vec<&'a str>,
    expected_end: bool,
    unknown: Option<&'a str>,
    nearest: Option<&'a str>,
}

pub(super) fn entry<'a>(source: &'a Source, attempt: &'a Attempt) -> Entry<'a> {
    let (grammar, tree) = (&source.grammar, attempt.trees().first());
    let (trees, rejection) = match &attempt.acceptance {
        Acceptance::Accepted { count, .. } => (count.as_ref().map(ToString::to_string), None),
        Acceptance::Rejected { position, expected } => {
            let unknown = attempt.unknown_word(source);
            let rejection = Rejection {
                position: *position,
                expected: json::names(grammar, expected.terminals()),
                expected_end: expected.contains(Lookahead::End),
                unknown: unknown.map(|it| it.0.of(&attempt.text)),
                nearest: unknown.and_then(|it| it.1),
            };
            (Some("0".to_owned()), Some(rejection))
        }
    };
    Entry {
        accepted: Some(attempt.is_accepted()),
        trees,
        tree: tree.map(|tree| json::tree(grammar, tree)),
        left_parse: tree.map(|tree| tree.left_parse().map(|id| id.index() + 1).collect()),
        sentential_form: attempt.has_nonterminals(),
        rejection,
        message: attempt.explanation(source).to_string(),
    }
}

pub(super) fn refused<'a>(message: String) -> Entry<'a> {
    Entry { message, ..Entry::default() }
}
