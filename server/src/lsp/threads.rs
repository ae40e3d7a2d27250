//! A second thread frees old versions, and takes half of some steps for a large grammar.

use std::sync::LazyLock;

use cfg_theory::Grammar;
use rayon_core::{ThreadPool, ThreadPoolBuilder};

const PRODUCTIONS_WORTH_A_THREAD: usize = 2000;

/// Linux may start a new thread on its parent's core, but wakes a sleeping one on an idle core.
static HELPER: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
    ThreadPoolBuilder::new().num_threads(1).thread_name(|_| "helper".into()).build().ok()
});

/// Frees a large value off the caller's thread. With a new thread from tokio's pool, the analyses
/// would take turns between two, and the allocator would keep memory for each.
pub(super) fn drop_elsewhere(value: impl Send + 'static) {
    if let Some(helper) = &*HELPER {
        helper.spawn(move || drop(value));
    }
}

/// Runs both tasks, side by side if that pays for `grammar`.
pub(super) fn join(grammar: &Grammar, one: impl FnOnce(), other: impl FnOnce() + Send) {
    if grammar.productions().len() >= PRODUCTIONS_WORTH_A_THREAD
        && let Some(helper) = &*HELPER
    {
        helper.in_place_scope(|scope| {
            scope.spawn(|_| other());
            one();
        });
    } else {
        one();
        other();
    }
}
