//! Diagnostics as the client is sent them.
//!
//! The protocol's own type holds a copy of each code, source and URI. Making and freeing those would
//! be a good part of a keystroke.

use std::sync::Arc;

use cfg_base::limits::MAX_DIAGNOSTICS_OF_A_CODE;
use cfg_base::present::Text;
use cfg_base::text::Span;
use cfg_ide::diagnostics::{self, KINDS, Task};
use cfg_ide::settings::Severity;
use serde::Serialize;
use tower_lsp::lsp_types::{DiagnosticSeverity, DiagnosticTag, Range, Url};

use super::to_protocol::Converter;
use super::view::DocumentView;
use super::{explanations, scheduler};

#[derive(Clone, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Diagnostic {
    pub(super) range: Range,
    severity: DiagnosticSeverity,
    pub(super) code: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    code_description: Option<CodeDescription>,
    source: &'static str,
    message: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) related_information: Vec<Related>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tags: Option<[DiagnosticTag; 1]>,
}

#[derive(Clone, PartialEq, Serialize)]
struct CodeDescription {
    href: &'static Url,
}

#[derive(Clone, PartialEq, Serialize)]
pub(super) struct Related {
    pub(super) location: Location,
    message: String,
}

#[derive(Clone, PartialEq, Serialize)]
pub(super) struct Location {
    uri: Arc<Url>,
    pub(super) range: Range,
}

/// Returns them in the order of [`diagnostics::all`].
pub(super) fn of(view: &DocumentView) -> Vec<Diagnostic> {
    let view = view.clone();
    let parts = scheduler::share(Task::all(&view.snapshot), move |task| {
        let (mut converter, uri) = (view.converter(), Arc::new(view.uri.clone()));
        let found = task.run(&view.snapshot, MAX_DIAGNOSTICS_OF_A_CODE).into_iter();
        found.map(|found| Diagnostic::new(found, &view, &mut converter, &uri)).collect::<Vec<_>>()
    });
    let joined = parts.into_iter().reduce(|mut all, mut part| {
        all.append(&mut part);
        all
    });
    let mut all = joined.unwrap_or_default();
    let rank = |found: &Diagnostic| KINDS.iter().position(|kind| kind.code == found.code);
    all.sort_by(|one, other| {
        one.range.start.cmp(&other.range.start).then_with(|| rank(one).cmp(&rank(other)))
    });
    all
}

impl Diagnostic {
    fn new(
        found: diagnostics::Diagnostic<'_>,
        DocumentView { support, .. }: &DocumentView,
        converter: &mut Converter<'_>,
        uri: &Arc<Url>,
    ) -> Self {
        let diagnostics::Diagnostic { kind, severity, span, related, left_out, .. } = &found;
        let mut message = found.message.message();
        if *left_out > 0 {
            message += &format!(
                " ({left_out} more of this kind are not shown; `cfg-lsp check --all` lists them.)"
            );
        }
        let range = converter.range(*span);
        let related = if support.related_information { &related[..] } else { &[] };
        let information = |(span, label): &(Span, Text)| Related {
            location: Location { uri: uri.clone(), range: converter.range(*span) },
            message: label.message(),
        };
        let link = if support.links_codes { explanations::link_to(kind) } else { None };
        Self {
            range,
            severity: match severity {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
                Severity::Information => DiagnosticSeverity::INFORMATION,
                Severity::Hint => DiagnosticSeverity::HINT,
            },
            code: kind.code,
            code_description: link.map(|href| CodeDescription { href }),
            source: "cfg-lsp",
            message,
            related_information: related.iter().map(information).collect(),
            tags: (found.is_faded && support.faded_text).then_some([DiagnosticTag::UNNECESSARY]),
        }
    }
}
