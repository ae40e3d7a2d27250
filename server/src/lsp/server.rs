//! The state that all handlers share.

use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use serde_json::Value;
use tokio::sync::watch;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{self as lsp, Url};

use super::capabilities::Support;
use super::configuration;
use super::document::{Document, View};
use super::workspace::Workspace;
use crate::features::settings::Settings;

pub(super) struct Server {
    pub(super) client: Client,
    pub(super) support: OnceLock<Support>,
    /// By the URI as the client sent it. An open document is never read from disk, and no guard is
    /// held across an `await`.
    pub(super) documents: DashMap<Url, Document>,
    pub(super) workspace: Arc<Workspace>,
    settings: watch::Sender<Arc<Settings>>,
}

impl Server {
    pub(super) fn new(client: Client) -> Self {
        Self {
            client,
            support: OnceLock::new(),
            documents: DashMap::new(),
            workspace: Arc::default(),
            settings: watch::Sender::default(),
        }
    }

    pub(super) fn support(&self) -> Support {
        self.support.get().copied().unwrap_or_default()
    }

    pub(super) fn settings(&self) -> Arc<Settings> {
        self.settings.borrow().clone()
    }

    pub(super) fn with_document<T>(
        &self,
        uri: &Url,
        work: impl FnOnce(&Document) -> T,
    ) -> Result<T> {
        let document = self
            .documents
            .get(uri)
            .ok_or_else(|| Error::invalid_params(format!("{uri} is not open")))?;
        Ok(work(&document))
    }

    /// Runs `work` off the protocol's thread, on the version that is current when this is called.
    pub(super) async fn with_view<T: Send + 'static>(
        &self,
        uri: &Url,
        work: impl FnOnce(&View) -> T + Send + 'static,
    ) -> Result<T> {
        let view = self.with_document(uri, Document::view)?.await?;
        tokio::task::spawn_blocking(move || work(&view))
            .await
            .map_err(|_panic| Error::internal_error())
    }

    pub(super) async fn configure(&self, json: &Value) {
        let (settings, complaints) = configuration::read(json);
        let settings = Arc::new(settings);
        if self.settings.send_replace(settings.clone()) != settings {
            self.documents.iter().for_each(|document| document.configure(|_| settings.clone()));
            if !self.documents.is_empty() {
                self.support().refresh(&self.client);
            }
        }
        for complaint in complaints {
            self.client.show_message(lsp::MessageType::WARNING, complaint).await;
        }
    }

    pub(super) async fn fetch_configuration(&self) {
        if !self.support().configuration {
            return;
        }
        let item = lsp::ConfigurationItem {
            scope_uri: None,
            section: Some(configuration::SECTION.to_owned()),
        };
        // A client with nothing to say must not undo the initialization options.
        if let Ok([json]) = self.client.configuration(vec![item]).await.as_deref()
            && json.as_object().is_some_and(|it| !it.is_empty())
        {
            self.configure(json).await;
        }
    }
}
