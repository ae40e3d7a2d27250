//! Code actions. Listing them is cheap: an edit is computed only when it is asked for.

pub(crate) mod rewrites;

use cfg_theory::Grammar;

use super::{Snapshot, diagnostics, examples};
use crate::source::{Edit, Source, Span, writer};

pub(crate) const QUICK_FIX: &str = "quickfix";

pub(crate) struct Action<'s> {
    pub(crate) title: String,
    /// Dotted, as in the protocol: `refactor.rewrite.cnf`.
    pub(crate) kind: String,
    pub(crate) is_preferred: bool,
    pub(crate) effect: Effect<'s>,
    /// The code and place of the diagnostic that it fixes.
    pub(crate) fixes: Option<(&'static str, Span)>,
}

pub(crate) enum Effect<'s> {
    Edit(Box<dyn FnOnce() -> Outcome + 's>),
    Refused(String),
    /// Runs the ambiguity search again with more effort.
    SearchDeeper,
}

/// The edits, or the reason for refusing, as a clause in lower case.
pub(crate) type Outcome = Result<Vec<Edit>, String>;

/// `wants` tells whether an action of a kind, or of a kind below it, would be of use.
pub(crate) fn at<'s>(
    snapshot: &'s Snapshot,
    span: Span,
    wants: &dyn Fn(&str) -> bool,
) -> Vec<Action<'s>> {
    let mut actions = Vec::new();
    if wants(QUICK_FIX) {
        actions = diagnostics::fixes_at(snapshot, span);
    }
    if snapshot.source.has_rules() {
        actions.extend(rewrites::at(snapshot, span, wants));
        actions.extend(examples::actions(snapshot, span));
    }
    actions.retain(|action| wants(&action.kind));
    actions
}

impl<'s> Action<'s> {
    pub(crate) fn new(
        kind: impl Into<String>,
        title: impl Into<String>,
        effect: Effect<'s>,
    ) -> Self {
        Self { title: title.into(), kind: kind.into(), is_preferred: false, effect, fixes: None }
    }

    pub(crate) fn quick_fix(
        title: impl Into<String>,
        compute: impl FnOnce() -> Outcome + 's,
    ) -> Self {
        Self::new(QUICK_FIX, title, Effect::Edit(Box::new(compute)))
    }

    /// An action that changes the grammar, and leaves the text to the writer.
    ///
    /// Its title must warn of dropped weights, so in a small file that has any it is computed at once.
    pub(crate) fn rewrite(
        source: &'s Source,
        kind: impl Into<String>,
        title: impl Into<String>,
        change: impl FnOnce(&Grammar) -> Result<Grammar, String> + 's,
    ) -> Self {
        const MOST_ALTERNATIVES_TRIED: usize = 300;
        let write = move || {
            writer::write(source, &change(&writer::base(source))?).map_err(|it| it.to_string())
        };
        let alternatives = &source.map.alternatives;
        let has_weights = alternatives.iter().any(|it| it.weight.is_some());
        let (warning, effect) = if !has_weights || alternatives.len() > MOST_ALTERNATIVES_TRIED {
            (has_weights, Effect::Edit(Box::new(move || Ok(write()?.edits))))
        } else {
            match write() {
                Ok(rewrite) => {
                    (rewrite.drops_weights, Effect::Edit(Box::new(move || Ok(rewrite.edits))))
                }
                Err(reason) => (false, Effect::Refused(reason)),
            }
        };
        let warning = if warning { " (drops the weights of rewritten alternatives)" } else { "" };
        Self::new(kind, title.into() + warning, effect)
    }

    pub(crate) fn preferred(self) -> Self {
        Self { is_preferred: true, ..self }
    }
}
