//! The search's diagnostics stay on the rules that an edit left alone, until the next search ends.
//! They would otherwise vanish at each keystroke, and come back.

use cfg_base::text::Difference;
use cfg_ide::diagnostics::FOUND_BY_THE_SEARCH;

use super::diagnostics::{self, Diagnostic};
use super::view::DocumentView;

/// This is what the client shows.
pub(super) struct Shown {
    pub(super) view: DocumentView,
    pub(super) diagnostics: Vec<Diagnostic>,
}

impl Shown {
    /// Gives `view` its own diagnostics, and those of `earlier` that still stand.
    pub(super) fn after(earlier: Option<&Self>, view: DocumentView) -> Self {
        let mut diagnostics = diagnostics::of(&view);
        let awaits_search = view.snapshot.ambiguity.is_none() && view.snapshot.source.has_rules();
        if let Some(earlier) = earlier.filter(|_| awaits_search) {
            diagnostics.extend(earlier.standing_in(&view));
        }
        Self { view, diagnostics }
    }

    fn standing_in(&self, view: &DocumentView) -> Vec<Diagnostic> {
        let found: Vec<_> =
            self.diagnostics.iter().filter(|it| FOUND_BY_THE_SEARCH.contains(&it.code)).collect();
        if found.is_empty() || self.view.snapshot.target() != view.snapshot.target() {
            return Vec::new();
        }
        let (old, new) = (&self.view.snapshot.source, &view.snapshot.source);
        let (difference, mut converter) =
            (Difference::between(&old.text, &new.text), view.converter());
        let mut follow = |range| {
            let span = self.view.span(range);
            let rule = difference.follow(old.map.rule_at(span.start())?.span)?;
            let span = difference.follow(span)?;
            // Typing at either end of a rule changes it too.
            (new.map.rule_at(span.start())?.span == rule).then(|| converter.range(span))
        };
        let moved = |diagnostic: &Diagnostic| {
            let mut moved = diagnostic.clone();
            moved.range = follow(moved.range)?;
            for related in &mut moved.related_information {
                related.location.range = follow(related.location.range)?;
            }
            Some(moved)
        };
        found.into_iter().filter_map(moved).collect()
    }
}
