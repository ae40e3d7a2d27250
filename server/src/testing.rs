//! Fixtures for unit tests. In their text, `$0` marks the cursor, and a second `$0` a selection.

use std::fmt::Write;
use std::sync::Arc;

use cfg_theory::{Budget, Symbol};
use expect_test::Expect;

use crate::features::actions::Effect;
use crate::features::sentences::Tester;
use crate::features::{Snapshot, diagnostics, light_bulb};
use crate::syntax::{FileInfo, Source};
use crate::text::{Edit, Span, Unit, apply_edits};

pub(crate) fn read(text: &str) -> Source {
    Source::read(text.to_owned(), FileInfo::default())
}

/// The extension of `name` picks the format.
pub(crate) fn read_as(name: &str, text: &str) -> Source {
    Source::read(text.to_owned(), FileInfo::new(name, Default::default()))
}

pub(crate) fn accepts(source: &Source, text: &str) -> bool {
    let attempt = Tester::new(source).attempt_text(text, 0, &|_| {}, &mut Budget::new(u64::MAX));
    attempt.unwrap().is_accepted()
}

/// Gives a line for each syntax error, with the text that it points at.
pub(crate) fn problems_of(source: &Source) -> String {
    source.problems.iter().map(|it| format!("{}: {}\n", &source[it.span], it.message)).collect()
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

/// One rule a line, with every terminal quoted.
pub(crate) fn plain_form(source: &Source) -> String {
    let grammar = &source.grammar;
    let symbol = |&symbol: &Symbol| match symbol {
        Symbol::Terminal(_) => format!("'{}'", grammar.name(symbol)),
        Symbol::Nonterminal(_) => grammar.name(symbol).to_owned(),
    };
    let body = |body: &[Symbol]| match body {
        [] => "ε".to_owned(),
        _ => body.iter().map(symbol).collect::<Vec<_>>().join(" "),
    };
    let rule = |head| {
        let bodies: Vec<_> = grammar.alternatives(head).map(|it| body(it.body)).collect();
        format!("{} -> {}", grammar.name(head), bodies.join(" | "))
    };
    grammar
        .nonterminals()
        .filter(|&it| grammar.is_defined(it))
        .map(rule)
        .collect::<Vec<_>>()
        .join("\n")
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

/// `text` with a few characters replaced by something that the reader treats specially.
pub(crate) fn random_edit(rng: &mut fastrand::Rng, text: &str) -> String {
    const TYPED: &str = "A~B ~ a~'~\"x\"~\"~ | ~|~\n~\r\n~\r~\n  ~ -> ~->~ = ~:~\nB -> ~ε~😀~é~\u{301}~#~ # ~//~/*~*/~(~)~[~]~{~}~\
        *~+~;~.~<~>~<a b>~\\~-~1~(1)~ [0.5]~[a-z]~%start ~%token ~\n%left ~ %prec a~# cfg: ~notation ebnf~notation compact~’~\u{a0}~\0~e~~~";
    let cuts: Vec<_> = text.char_indices().map(|it| it.0).chain([text.len()]).collect();
    let at = rng.usize(..cuts.len());
    let end = cuts[(at + rng.usize(..3)).min(cuts.len() - 1)];
    let typed = rng.choice(TYPED.split('~').collect::<Vec<_>>()).unwrap();
    [&text[..cuts[at]], typed, &text[end..]].concat()
}
