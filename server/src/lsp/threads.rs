//! A large grammar gets a second thread for each step that has two halves.

use cfg_theory::Grammar;

const PRODUCTIONS_WORTH_A_THREAD: usize = 2000;

/// Runs both tasks, side by side if that pays for `grammar`.
pub(super) fn join(grammar: &Grammar, one: impl FnOnce(), mut other: impl FnMut() + Send) {
    let mut has_thread = grammar.productions().len() >= PRODUCTIONS_WORTH_A_THREAD;
    std::thread::scope(|scope| {
        has_thread =
            has_thread && std::thread::Builder::new().spawn_scoped(scope, &mut other).is_ok();
        one();
    });
    if !has_thread {
        other();
    }
}
