//! Each document has a worker, which analyses the newest text, publishes, and then searches.
//!
//! It waits for each publication before it goes on, so they reach the client in order.

use std::sync::Arc;
use std::time::{Duration, Instant};

use cfg_theory::Cancellation;
use tokio::sync::{mpsc, watch};
use tower_lsp::Client;
use tower_lsp::jsonrpc::Result;

use super::job::Job;
use super::progress::Progress;
use super::standing::Shown;
use super::view::DocumentView;
use super::{errors, outbox, threads};

/// This is what became of the newest job that the worker has finished.
#[derive(Clone)]
pub(super) struct Finished {
    pub(super) number: u64,
    /// This is an error if the analysis panicked.
    pub(super) view: Result<DocumentView>,
}

enum Event {
    Progress(f64),
    Found(Box<Shown>),
}

/// A search of a large grammar waits this long, so that none is begun between two keystrokes.
const PAUSE_BEFORE_A_LARGE_SEARCH: Duration = Duration::from_millis(200);
const PRODUCTIONS_OF_A_LARGE_SEARCH: usize = 500;

pub(super) async fn run(
    client: Client,
    mut jobs: watch::Receiver<Job>,
    results: watch::Sender<Option<Finished>>,
) {
    let mut shown: Option<Arc<Shown>> = None;
    loop {
        let job = jobs.borrow_and_update().clone();
        let (number, cancellation) = (job.number, job.cancellation.clone());
        let (earlier, last_shown) =
            (results.borrow().clone().and_then(|it| it.view.ok()), shown.clone());
        let analysis =
            threads::spawn_reading(job.rope.len_bytes(), || analyse(job, earlier, last_shown));
        let (view, published) = match analysis.await {
            Ok((view, published)) => (Ok(view), published),
            Err(error) => (Err(errors::panicked(error)), None),
        };
        let keep = |view| results.send_replace(Some(Finished { number, view }));
        let older = keep(view);
        if let Some(published) = published {
            // The older view is freed only after the client has its diagnostics.
            threads::drop_elsewhere((older, shown.take()));
            let shown = shown.insert(Arc::new(published));
            tokio::select! {
                biased;
                _ = jobs.changed() => continue,
                () = search(&client, shown, cancellation, |it| drop(keep(Ok(it)))) => {}
            }
        }
        if jobs.changed().await.is_err() {
            return;
        }
    }
}

/// Returns the view, and what it has published. An overtaken job still yields its view, since the next
/// one starts from its tree.
fn analyse(
    job: Job,
    earlier: Option<DocumentView>,
    shown: Option<Arc<Shown>>,
) -> (DocumentView, Option<Shown>) {
    let (cancellation, started) = (job.cancellation.clone(), Instant::now());
    let view = job.analyse(earlier.as_ref());
    if cancellation.is_cancelled() {
        return (view, None);
    }
    let snapshot = view.snapshot.cancellable(&cancellation);
    let shown = Shown::after(shown.as_deref(), DocumentView { snapshot, ..view.clone() });
    tracing::debug!(uri = %view.uri, version = view.version, time = ?started.elapsed(), "analysed");
    (view, Some(shown).filter(|it| publish(it, &cancellation)))
}

async fn search(
    client: &Client,
    shown: &mut Arc<Shown>,
    cancellation: Cancellation,
    keep: impl Fn(DocumentView),
) {
    let first = shown.clone();
    let snapshot = &first.view.snapshot;
    if (snapshot.examples.is_some() && snapshot.ambiguity.is_some()) || !snapshot.source.has_rules()
    {
        return;
    }
    if snapshot.grammar().productions().len() > PRODUCTIONS_OF_A_LARGE_SEARCH {
        tokio::time::sleep(PAUSE_BEFORE_A_LARGE_SEARCH).await;
    }
    let mut progress = Progress::new(client, first.view.support);
    let (sender, mut events) = mpsc::unbounded_channel();
    let thread = std::thread::Builder::new().name("search".into());
    let job = cancellation.clone();
    if let Err(error) = thread.spawn(move || search_at_low_priority(&first, &job, &sender)) {
        tracing::error!(%error, "cannot start the search");
    }
    while let Some(event) = events.recv().await {
        match event {
            Event::Progress(done) => progress.report(done),
            Event::Found(found) => {
                keep(found.view.clone());
                if found.diagnostics != shown.diagnostics && !publish(&found, &cancellation) {
                    return;
                }
                found.view.support.refresh(client);
                *shown = found.into();
            }
        }
    }
}

fn search_at_low_priority(
    shown: &Shown,
    cancellation: &Cancellation,
    events: &mpsc::UnboundedSender<Event>,
) -> Option<()> {
    // Where the system refuses, the search merely competes on equal terms.
    drop(thread_priority::ThreadPriority::Min.set_for_current());
    let found = |view: &DocumentView| {
        events.send(Event::Found(Box::new(Shown::after(Some(shown), view.clone())))).ok()
    };
    let mut view = shown.view.clone();
    view.snapshot = view.snapshot.cancellable(cancellation).with_examples().ok()?;
    if !view.snapshot.source.options.examples.is_empty() {
        found(&view)?;
    }
    view.snapshot =
        view.snapshot.with_ambiguity(&mut |done| drop(events.send(Event::Progress(done)))).ok()?;
    tracing::debug!(uri = %view.uri, version = view.version, "searched");
    found(&view)
}

fn publish(Shown { view, diagnostics }: &Shown, job: &Cancellation) -> bool {
    outbox::publish(&view.uri, view.version, diagnostics, job)
}
