//! Fixtures for unit tests. In their text, `$0` marks the cursor, and a second `$0` a selection.

use std::fmt::Write;
use std::sync::Arc;

use cfg_base::text::{Edit, Span, Unit, apply_edits};
use cfg_syntax::Source;
pub(crate) use cfg_syntax::testing::{plain_form, problems_of, random_edit, read, read_as};
use cfg_theory::Budget;
use expect_test::Expect;

use crate::actions::Effect;
use crate::sentences::Tester;
use crate::{Snapshot, diagnostics, light_bulb};

pub(crate) fn accepts(source: &Source, text: &str) -> bool {
    let attempt = Tester::new(source).attempt_text(text, 0, &|_| {}, &mut Budget::new(u64::MAX));
    attempt.unwrap().is_accepted()
}

/// With every search done.
pub(crate) fn snapshot(text: &str) -> Snapshot {
    Snapshot::new(read(text), Arc::default(), None).searched().unwrap()
}

pub(crate) fn fixture(text: &str) -> (Snapshot, Span) {
    let start = text.find("$0").expect("the fixture has no cursor");
    let end = text.rfind("$0").filter(|&end| end > start).map_or(start, |end| end - 2);
    (snapshot(&text.replace("$0", "")), Span::new(start, end))
}

/// The text with `«` and `»` round each span.
pub(crate) fn marked(snapshot: &Snapshot, spans: impl IntoIterator<Item = Span>) -> String {
    let mark = |span| Edit::replace(span, format!("«{}»", &snapshot.source[span]));
    apply_edits(&snapshot.source.text, &spans.into_iter().map(mark).collect::<Vec<_>>())
}

/// Checks the diagnostics of one code: where each points, what it says, and its related places.
pub(crate) fn check_diagnostics(code: &str, text: &str, expected: Expect) {
    let snapshot = snapshot(text);
    let place = |span: Span| {
        let (line, column) = snapshot.source.locator(Unit::Character).locate(span.start());
        format!("{}:{} `{}`", line + 1, column + 1, &snapshot.source[span])
    };
    let mut shown = String::new();
    for found in diagnostics::all(&snapshot, None).iter().filter(|it| it.kind.code == code) {
        let severity = found.severity.name();
        writeln!(shown, "{severity} at {}: {}", place(found.span), found.message).unwrap();
        for (span, label) in &found.related {
            writeln!(shown, "  and {}: {label}", place(*span)).unwrap();
        }
    }
    expected.assert_eq(&shown);
}

/// The text after the first action at the cursor whose title holds `title`, or why it is refused.
pub(crate) fn after_action(title: &str, text: &str) -> Result<String, String> {
    let (snapshot, span) = fixture(text);
    let mut offered = light_bulb::at(&snapshot, span, &|_| true);
    let titles: Vec<_> = offered.iter().map(|it| it.title.clone()).collect();
    let index = titles.iter().position(|it| it.contains(title));
    match offered
        .swap_remove(index.unwrap_or_else(|| panic!("no {title:?} among {titles:#?}")))
        .effect
    {
        Effect::Edit(compute) => {
            Ok(apply_edits(&snapshot.source.text, &compute().map_err(|it| it.to_string())?))
        }
        Effect::Refused(reason) => Err(reason.to_string()),
        Effect::Command(_) => Err("it edits nothing".to_owned()),
    }
}

#[track_caller]
pub(crate) fn check_action(title: &str, before: &str, after: &str) {
    assert_eq!(after_action(title, before).as_deref(), Ok(after));
}
