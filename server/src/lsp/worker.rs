//! Each document has a worker, which analyses the newest text, publishes, and then searches.
//!
//! One task makes all of a document's publications, so they reach the client in order.

use std::time::Duration;

use cfg_theory::Cancellation;
use tokio::sync::{mpsc, watch};
use tower_lsp::Client;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Diagnostic;

use super::job::Job;
use super::progress::Progress;
use super::view::DocumentView;
use super::{errors, to_protocol};

/// This is what became of the newest job that the worker has finished.
#[derive(Clone)]
pub(super) struct Finished {
    pub(super) number: u64,
    /// This is an error if the analysis panicked.
    pub(super) view: Result<DocumentView>,
}

enum Event {
    Progress(f64),
    Found(Box<DocumentView>, Vec<Diagnostic>),
}

/// A search of a large grammar waits this long, so that none is begun between two keystrokes.
const PAUSE_BEFORE_A_LARGE_SEARCH: Duration = Duration::from_millis(200);
const PRODUCTIONS_OF_A_LARGE_SEARCH: usize = 500;

pub(super) async fn run(
    client: Client,
    mut jobs: watch::Receiver<Job>,
    results: watch::Sender<Option<Finished>>,
) {
    loop {
        let job = jobs.borrow_and_update().clone();
        let (number, cancellation) = (job.number, job.cancellation.clone());
        let earlier = results.borrow().clone().and_then(|it| it.view.ok());
        let (view, diagnostics) = match tokio::task::spawn_blocking(|| analyse(job, earlier)).await
        {
            Ok((view, diagnostics)) => (Ok(view), diagnostics),
            Err(error) => (Err(errors::panicked(error)), None),
        };
        let keep = |view| results.send_replace(Some(Finished { number, view }));
        let older = keep(view.clone());
        if let (Ok(view), Some(diagnostics)) = (view, diagnostics)
            && !cancellation.is_cancelled()
        {
            publish(&client, &view, diagnostics.clone()).await;
            // The older view is freed only after the client has its diagnostics.
            tokio::task::spawn_blocking(move || drop(older));
            tokio::select! {
                biased;
                _ = jobs.changed() => continue,
                () = search(&client, view, diagnostics, cancellation, |it| drop(keep(Ok(it)))) => {}
            }
        }
        if jobs.changed().await.is_err() {
            return;
        }
    }
}

/// An overtaken job still yields its view, since the next one starts from its tree.
fn analyse(job: Job, earlier: Option<DocumentView>) -> (DocumentView, Option<Vec<Diagnostic>>) {
    let cancellation = job.cancellation.clone();
    let view = job.analyse(earlier.as_ref());
    if cancellation.is_cancelled() {
        return (view, None);
    }
    let diagnostics = to_protocol::diagnostics(&view);
    (view, Some(diagnostics))
}

async fn search(
    client: &Client,
    view: DocumentView,
    mut published: Vec<Diagnostic>,
    cancellation: Cancellation,
    keep: impl Fn(DocumentView),
) {
    let snapshot = &view.snapshot;
    if (snapshot.examples.is_some() && snapshot.ambiguity.is_some()) || !snapshot.source.has_rules()
    {
        return;
    }
    if snapshot.grammar().productions().len() > PRODUCTIONS_OF_A_LARGE_SEARCH {
        tokio::time::sleep(PAUSE_BEFORE_A_LARGE_SEARCH).await;
    }
    let mut progress = Progress::new(client, view.support);
    let (sender, mut events) = mpsc::unbounded_channel();
    let thread = std::thread::Builder::new().name("search".into());
    if let Err(error) = thread.spawn(move || search_at_low_priority(view, &cancellation, &sender)) {
        tracing::error!(%error, "cannot start the search");
    }
    while let Some(event) = events.recv().await {
        match event {
            Event::Progress(done) => progress.report(done),
            Event::Found(view, diagnostics) => {
                keep((*view).clone());
                if diagnostics != published {
                    publish(client, &view, diagnostics.clone()).await;
                    published = diagnostics;
                }
                view.support.refresh(client);
            }
        }
    }
}

fn search_at_low_priority(
    mut view: DocumentView,
    cancellation: &Cancellation,
    events: &mpsc::UnboundedSender<Event>,
) -> Option<()> {
    // Where the system refuses, the search merely competes on equal terms.
    drop(thread_priority::ThreadPriority::Min.set_for_current());
    let found = |view: &DocumentView| {
        events.send(Event::Found(Box::new(view.clone()), to_protocol::diagnostics(view))).ok()
    };
    view.snapshot = view.snapshot.cancellable(cancellation).with_examples().ok()?;
    if !view.snapshot.source.options.examples.is_empty() {
        found(&view)?;
    }
    view.snapshot =
        view.snapshot.with_ambiguity(&mut |done| drop(events.send(Event::Progress(done)))).ok()?;
    tracing::debug!(uri = %view.uri, version = view.version, "searched");
    found(&view)
}

async fn publish(client: &Client, view: &DocumentView, diagnostics: Vec<Diagnostic>) {
    client.publish_diagnostics(view.uri.clone(), diagnostics, Some(view.version)).await;
}
