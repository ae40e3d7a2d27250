//! The threads beside tokio's pool: one reads large files, and a helper frees old versions and takes a
//! share of the diagnostics.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon_core::{ThreadPool, ThreadPoolBuilder};
use tokio::runtime::{Builder, Runtime};
use tokio::task::JoinHandle;

const BYTES_OF_A_LARGE_FILE: usize = 500_000;

/// The allocator keeps freed memory for the thread that took it. If a large file's versions were read
/// by whichever thread is idle, the server would grow by a few of them for each.
static READER: LazyLock<Option<Runtime>> = LazyLock::new(|| {
    Builder::new_current_thread().max_blocking_threads(1).thread_name("reader").build().ok()
});

/// Linux may start a new thread on its parent's core, but wakes a sleeping one on an idle core.
static HELPER: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
    ThreadPoolBuilder::new().num_threads(1).thread_name(|_| "helper".into()).build().ok()
});

/// Runs a task that reads a file of so many `bytes`, off the protocol's thread.
pub(super) fn spawn_reading<T: Send + 'static>(
    bytes: usize,
    task: impl FnOnce() -> T + Send + 'static,
) -> JoinHandle<T> {
    if bytes >= BYTES_OF_A_LARGE_FILE
        && let Some(reader) = &*READER
    {
        return reader.spawn_blocking(task);
    }
    tokio::task::spawn_blocking(task)
}

/// Frees a large value off the caller's thread.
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
    fn large_files_are_all_read_by_one_thread() {
        let tasks = [(); 8].map(|()| spawn_reading(1 << 20, || std::thread::current().id()));
        let runtime = Builder::new_current_thread().build().unwrap();
        let threads = tasks.map(|it| runtime.block_on(it).unwrap());
        assert_eq!(threads, [threads[0]; 8]);
    }

    #[test]
    fn results_keep_the_order_of_their_tasks() {
        let tasks: Vec<usize> = (0..10_000).collect();
        assert!(map(&tasks, |it| it * 2).into_iter().eq((0..20_000).step_by(2)));
    }
}
