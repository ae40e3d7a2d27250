//! One handler for each method of the protocol.

use serde_json::Value;
use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types as lsp;

use super::capabilities::Support;
use super::code_actions::{self, Ticket};
use super::commands;
use super::document::{Document, View};
use super::server::Server;
use crate::features::hover;

impl Server {
    async fn at_position<T: Send + 'static>(
        &self,
        params: lsp::TextDocumentPositionParams,
        work: impl FnOnce(&View, usize) -> T + Send + 'static,
    ) -> Result<T> {
        self.with_view(&params.text_document.uri, move |view| {
            work(view, view.offset(params.position))
        })
        .await
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: lsp::InitializeParams) -> Result<lsp::InitializeResult> {
        let support = *self.support.get_or_init(|| Support::of(&params.capabilities));
        self.configure(&params.initialization_options.unwrap_or_default()).await;
        let info = lsp::ServerInfo {
            name: "cfg-lsp".to_owned(),
            version: Some(env!("CARGO_PKG_VERSION").to_owned()),
        };
        Ok(lsp::InitializeResult { capabilities: support.offer(), server_info: Some(info) })
    }

    async fn initialized(&self, _: lsp::InitializedParams) {
        self.fetch_configuration().await;
    }

    async fn shutdown(&self) -> Result<()> {
        self.documents.clear();
        Ok(())
    }

    async fn did_change_configuration(&self, params: lsp::DidChangeConfigurationParams) {
        match params.settings {
            Value::Object(ref all) if !all.is_empty() => self.configure(&params.settings).await,
            _ => self.fetch_configuration().await,
        }
    }

    async fn did_open(&self, params: lsp::DidOpenTextDocumentParams) {
        let uri = params.text_document.uri.clone();
        let document = Document::open(
            params.text_document,
            self.settings(),
            self.client.clone(),
            self.support(),
        );
        self.documents.insert(uri, document);
    }

    /// Never awaits, so edits apply in the order in which they were sent.
    async fn did_change(&self, params: lsp::DidChangeTextDocumentParams) {
        let lsp::VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        if let Some(document) = self.documents.get(&uri) {
            document.edit(version, params.content_changes, self.support().unit, self.settings());
        }
    }

    async fn did_close(&self, params: lsp::DidCloseTextDocumentParams) {
        self.documents.remove(&params.text_document.uri);
        self.client.publish_diagnostics(params.text_document.uri, Vec::new(), None).await;
    }

    async fn hover(&self, params: lsp::HoverParams) -> Result<Option<lsp::Hover>> {
        self.at_position(params.text_document_position_params, |view, offset| {
            hover::at(&view.snapshot, offset).map(|hover| view.converter().hover(&hover))
        })
        .await
    }

    async fn code_action(
        &self,
        params: lsp::CodeActionParams,
    ) -> Result<Option<lsp::CodeActionResponse>> {
        let uri = params.text_document.uri.clone();
        self.with_view(&uri, move |view| Some(code_actions::list(view, &params))).await
    }

    async fn code_action_resolve(&self, action: lsp::CodeAction) -> Result<lsp::CodeAction> {
        let Some(data) = action.data.clone() else { return Ok(action) };
        let ticket: Ticket = commands::read(data)?;
        let edit = self
            .with_view(&ticket.uri.clone(), move |view| code_actions::resolve(view, &ticket))
            .await??;
        Ok(lsp::CodeAction { edit: Some(edit), ..action })
    }

    async fn execute_command(&self, params: lsp::ExecuteCommandParams) -> Result<Option<Value>> {
        commands::execute(self, params).await
    }
}
