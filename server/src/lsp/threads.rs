//! A second thread frees old versions, and helps to find the diagnostics of a large grammar.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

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

/// Has this thread and the helper take the tasks in turn. The results are in the tasks' order.
pub(super) fn map<T: Sync, R: Send>(tasks: &[T], run: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let work = || -> Vec<_> {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        indices.map_while(|index| Some((index, run(tasks.get(index)?)))).collect()
    };
    let mut helped = Vec::new();
    let mut results = match &*HELPER {
        Some(helper) => helper.in_place_scope(|scope| {
            scope.spawn(|_| helped = work());
            work()
        }),
        None => work(),
    };
    results.append(&mut helped);
    results.sort_by_key(|it| it.0);
    results.into_iter().map(|it| it.1).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_the_order_of_their_tasks() {
        let tasks: Vec<usize> = (0..10_000).collect();
        assert!(map(&tasks, |it| it * 2).into_iter().eq((0..20_000).step_by(2)));
    }
}
