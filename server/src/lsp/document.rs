//! An open document: its rope, and the way to its newest analysis.

use std::sync::Arc;

use cfg_theory::Cancellation;
use ropey::Rope;
use tokio::sync::watch;
use tokio::task::JoinHandle;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Url};

use super::capabilities::Support;
use super::{from_protocol, worker};
use crate::features::Snapshot;
use crate::features::settings::Settings;
use crate::text::Unit;

pub(super) struct Document {
    jobs: watch::Sender<Job>,
    views: watch::Receiver<Outcome>,
    worker: JoinHandle<()>,
}

/// What the worker is to analyse. A newer job replaces one that has not begun.
#[derive(Clone)]
pub(super) struct Job {
    pub(super) rope: Rope,
    pub(super) version: i32,
    pub(super) settings: Arc<Settings>,
    /// Counts jobs. Unlike the version, it rises with a change of settings too.
    pub(super) number: u64,
    pub(super) cancellation: Cancellation,
}

/// One analysed version, with what is needed to speak of it to the client.
#[derive(Clone)]
pub(super) struct View {
    pub(super) snapshot: Snapshot,
    pub(super) uri: Url,
    pub(super) version: i32,
    pub(super) rope: Rope,
    pub(super) support: Support,
}

/// The number of the last finished job, and its view unless the analysis panicked.
pub(super) type Outcome = (u64, Option<View>);

impl Document {
    pub(super) fn open(
        item: TextDocumentItem,
        settings: Arc<Settings>,
        client: Client,
        support: Support,
    ) -> Self {
        let rope = Rope::from_str(&item.text);
        let job = Job {
            rope,
            version: item.version,
            settings,
            number: 1,
            cancellation: Cancellation::default(),
        };
        let (jobs, pending) = watch::channel(job);
        let (finished, views) = watch::channel((0, None));
        let worker = tokio::spawn(worker::run(
            worker::Context { client, uri: item.uri, support },
            pending,
            finished,
        ));
        Self { jobs, views, worker }
    }

    pub(super) fn edit(
        &self,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
        unit: Unit,
        settings: Arc<Settings>,
    ) {
        self.replace_job(|job| {
            (job.version, job.settings) = (version, settings);
            for TextDocumentContentChangeEvent { range, text, .. } in changes {
                let Some(range) = range else {
                    job.rope = Rope::from_str(&text);
                    continue;
                };
                let span = from_protocol::span(&job.rope, range, unit);
                let (start, end) =
                    (job.rope.byte_to_char(span.start()), job.rope.byte_to_char(span.end()));
                job.rope.remove(start..end);
                job.rope.insert(start, &text);
            }
        });
    }

    pub(super) fn configure(&self, change: impl FnOnce(&Settings) -> Arc<Settings>) {
        self.replace_job(|job| job.settings = change(&job.settings));
    }

    /// The analysis of the text as it is now. It waits for no search.
    pub(super) fn view(&self) -> impl Future<Output = Result<View>> + use<> {
        let mut views = self.views.clone();
        let (number, version) = {
            let job = self.jobs.borrow();
            (job.number, job.version)
        };
        async move {
            let outcome = views
                .wait_for(|outcome| outcome.0 >= number)
                .await
                .map_err(|_| Error::content_modified())?;
            let view = outcome.1.clone().ok_or_else(Error::internal_error)?;
            // A position in the request would mean another place in a later version.
            if view.version == version { Ok(view) } else { Err(Error::content_modified()) }
        }
    }

    fn replace_job(&self, change: impl FnOnce(&mut Job)) {
        self.jobs.send_modify(|job| {
            std::mem::take(&mut job.cancellation).cancel();
            job.number += 1;
            change(job);
        });
    }
}

impl Drop for Document {
    fn drop(&mut self) {
        self.jobs.borrow().cancellation.cancel();
        self.worker.abort();
    }
}
