//! Code actions. Listing them is cheap: an edit is computed only when it is asked for.

mod arrange;
mod extract;
mod fix_all;
mod inline;
mod rewrites;

use cfg_theory::Grammar;
use cfg_theory::transform::local::Change;

use super::{Snapshot, ambiguity, diagnostics, examples, transformations};
use crate::syntax::writer::Rewrite;
use crate::syntax::{Source, writer};
use crate::text::{Edit, Span};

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
        actions.extend(extract::action(snapshot, span));
        actions.extend(inline::actions(snapshot, span));
        actions.extend(arrange::actions(snapshot, span));
        if wants("refactor.rewrite") {
            actions.extend(rewrites::actions(snapshot, wants));
        }
        if wants(fix_all::KIND) {
            actions.extend(fix_all::action(snapshot));
        }
        // An unknown verdict may have no diagnostic to offer this.
        let deeper = ambiguity::search_deeper(snapshot)
            .filter(|it| actions.iter().all(|other| other.title != it.title));
        actions.extend(deeper);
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

    fn lazy(
        kind: impl Into<String>,
        title: impl Into<String>,
        compute: impl FnOnce() -> Outcome + 's,
    ) -> Self {
        Self::new(kind, title, Effect::Edit(Box::new(compute)))
    }

    pub(crate) fn quick_fix(
        title: impl Into<String>,
        compute: impl FnOnce() -> Outcome + 's,
    ) -> Self {
        Self::lazy(QUICK_FIX, title, compute)
    }

    /// An action that changes the grammar, and leaves the text to the writer.
    pub(crate) fn rewrite(
        source: &'s Source,
        kind: impl Into<String>,
        title: impl Into<String>,
        change: impl FnOnce(&Grammar) -> Result<Grammar, String> + 's,
    ) -> Self {
        Self::written(source, kind, title, move || {
            Ok(writer::write(source, &change(&writer::base(source))?)?)
        })
    }

    /// The title gains what the change must do first.
    pub(crate) fn change(
        snapshot: &'s Snapshot,
        kind: &str,
        title: String,
        change: Change,
    ) -> Self {
        let source = &*snapshot.source;
        let title = transformations::with_prerequisites(
            &title,
            &change.prerequisites(&source.grammar, &snapshot.analysis),
        );
        Self::rewrite(source, kind, title, move |grammar| {
            change
                .apply(grammar, &mut transformations::budget())
                .map_err(|it| transformations::reason(source, it))
        })
    }

    /// The title must warn of dropped weights, and a syntax error in the way should disable the
    /// action. So in a small file that has either, the edits are computed at once.
    fn written(
        source: &'s Source,
        kind: impl Into<String>,
        title: impl Into<String>,
        write: impl FnOnce() -> Result<Rewrite, String> + 's,
    ) -> Self {
        const MOST_SYMBOLS_TRIED: usize = 300;
        let mut drops_weights = source.map.has_weights;
        let effect = if source.map.occurrences.len() > MOST_SYMBOLS_TRIED
            || (!drops_weights && source.map.broken.is_empty())
        {
            Effect::Edit(Box::new(move || Ok(write()?.edits)))
        } else {
            let written = write();
            drops_weights = written.as_ref().is_ok_and(|it| it.drops_weights);
            written.map_or_else(Effect::Refused, |it| Effect::Edit(Box::new(move || Ok(it.edits))))
        };
        let warning = if drops_weights { "; drops the weights of rewritten rules" } else { "" };
        Self::new(kind, title.into() + warning, effect)
    }

    pub(crate) fn preferred(self) -> Self {
        Self { is_preferred: true, ..self }
    }
}
