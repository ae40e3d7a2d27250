//! The editing loop of one document: analyse the newest text, publish, then search.
//!
//! One task makes all of a document's publications, so they reach the client in order.

use std::sync::Arc;
use std::time::Duration;

use cfg_theory::Cancellation;
use tokio::sync::{mpsc, watch};
use tower_lsp::Client;
use tower_lsp::lsp_types::{Diagnostic, Url};

use super::capabilities::Support;
use super::document::{Job, Outcome, View};
use super::progress::Progress;
use super::to_protocol;
use crate::features::Snapshot;
use crate::syntax::Source;
use crate::text::encoding::Charset;

#[derive(Clone)]
pub(super) struct Context {
    pub(super) client: Client,
    pub(super) uri: Url,
    pub(super) support: Support,
}

enum Event {
    Progress(f64),
    Found(Box<View>, Vec<Diagnostic>),
}

/// A search of a large grammar waits this long, so that none is begun between two keystrokes.
const PAUSE_BEFORE_A_LARGE_SEARCH: Duration = Duration::from_millis(200);
const LARGE: usize = 500;

pub(super) async fn run(
    context: Context,
    mut jobs: watch::Receiver<Job>,
    finished: watch::Sender<Outcome>,
) {
    loop {
        let job = jobs.borrow_and_update().clone();
        let (number, cancellation) = (job.number, job.cancellation.clone());
        let (earlier, own) = (finished.borrow().1.clone(), context.clone());
        let analysed = tokio::task::spawn_blocking(move || analyse(job, earlier, own)).await.ok();
        let (view, diagnostics) = analysed.unzip();
        // The older view is freed only after the client has its diagnostics.
        let older = finished.send_replace((number, view.clone()));
        if let Some((view, diagnostics)) =
            view.zip(diagnostics.flatten()).filter(|_| !cancellation.is_cancelled())
        {
            context.publish(&view, diagnostics.clone()).await;
            tokio::task::spawn_blocking(move || drop(older));
            tokio::select! {
                biased;
                _ = jobs.changed() => continue,
                () = search(&context, view, diagnostics, cancellation, |view| drop(finished.send_replace((number, Some(view))))) => {}
            }
        }
        if jobs.changed().await.is_err() {
            return;
        }
    }
}

/// An overtaken job still yields its view: the next one starts from its tree.
fn analyse(job: Job, earlier: Option<View>, context: Context) -> (View, Option<Vec<Diagnostic>>) {
    let source = match &earlier {
        Some(earlier) if earlier.rope.is_instance(&job.rope) => earlier.snapshot.source.clone(),
        Some(earlier) => Arc::new(earlier.snapshot.source.reread(String::from(&job.rope))),
        None => Arc::new(Source::read(String::from(&job.rope), Charset::default())),
    };
    let snapshot = Snapshot::new(source, job.settings, earlier.as_ref().map(|it| &it.snapshot));
    let view = View {
        snapshot,
        uri: context.uri,
        version: job.version,
        rope: job.rope,
        support: context.support,
    };
    let diagnostics = (!job.cancellation.is_cancelled()).then(|| to_protocol::diagnostics(&view));
    (view, diagnostics)
}

async fn search(
    context: &Context,
    view: View,
    mut published: Vec<Diagnostic>,
    cancellation: Cancellation,
    keep: impl Fn(View),
) {
    let Snapshot { examples, ambiguity, source, .. } = &view.snapshot;
    if (examples.is_some() && ambiguity.is_some()) || !source.has_rules() {
        return;
    }
    if source.grammar.productions().len() > LARGE {
        tokio::time::sleep(PAUSE_BEFORE_A_LARGE_SEARCH).await;
    }
    let (sender, mut events) = mpsc::unbounded_channel();
    let thread = std::thread::Builder::new().name("search".into());
    drop(thread.spawn(move || search_at_low_priority(view, &cancellation, &sender)));
    let mut progress = Progress::new(context);
    while let Some(event) = events.recv().await {
        match event {
            Event::Progress(done) => progress.report(done),
            Event::Found(view, diagnostics) => {
                keep((*view).clone());
                if diagnostics != published {
                    context.publish(&view, diagnostics.clone()).await;
                    published = diagnostics;
                }
                context.support.refresh(&context.client);
            }
        }
    }
}

fn search_at_low_priority(
    mut view: View,
    cancellation: &Cancellation,
    events: &mpsc::UnboundedSender<Event>,
) -> Option<()> {
    // Where the system refuses, the search merely competes on equal terms.
    drop(thread_priority::ThreadPriority::Min.set_for_current());
    let found = |view: &View| {
        events.send(Event::Found(Box::new(view.clone()), to_protocol::diagnostics(view))).ok()
    };
    view.snapshot = view.snapshot.cancellable(cancellation).with_examples().ok()?;
    if !view.snapshot.source.options.examples.is_empty() {
        found(&view)?;
    }
    view.snapshot =
        view.snapshot.with_ambiguity(&mut |done| drop(events.send(Event::Progress(done)))).ok()?;
    found(&view)
}

impl Context {
    async fn publish(&self, view: &View, diagnostics: Vec<Diagnostic>) {
        self.client.publish_diagnostics(self.uri.clone(), diagnostics, Some(view.version)).await;
    }
}
