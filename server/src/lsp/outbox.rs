//! Every message to the client goes through here, to the thread that writes them out.

use std::sync::mpsc;

use serde::Serialize;
use tower_lsp::lsp_types::notification::{Notification, PublishDiagnostics};
use tower_lsp::lsp_types::{Diagnostic, Url};

/// This carries message bodies to the writing thread, which `None` ends.
#[derive(Clone)]
pub(super) struct Outbox(pub(super) mpsc::Sender<Option<Vec<u8>>>);

#[derive(Serialize)]
struct Publication<'a> {
    jsonrpc: &'static str,
    method: &'static str,
    params: PublicationParams<'a>,
}

#[derive(Serialize)]
struct PublicationParams<'a> {
    uri: &'a Url,
    diagnostics: &'a [Diagnostic],
    #[serde(skip_serializing_if = "Option::is_none")]
    version: Option<i32>,
}

impl Outbox {
    pub(super) fn send(&self, message: &impl Serialize) {
        if let Ok(body) = serde_json::to_vec(message) {
            // The writer is gone only when the client is.
            drop(self.0.send(Some(body)));
        }
    }

    /// tower-lsp's `Client` would first copy the diagnostics into a tree of JSON values, which slows
    /// every keystroke.
    pub(super) fn publish(&self, uri: &Url, diagnostics: &[Diagnostic], version: Option<i32>) {
        let params = PublicationParams { uri, diagnostics, version };
        self.send(&Publication { jsonrpc: "2.0", method: PublishDiagnostics::METHOD, params });
    }
}
