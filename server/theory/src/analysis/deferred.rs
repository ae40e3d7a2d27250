//! An analysis is made when it is first asked something, since most callers need only some.

use std::ops::Deref;
use std::panic::UnwindSafe;
use std::sync::{Arc, LazyLock};

use crate::Grammar;

/// Its clones share the value, and a thread that needs it waits for one that is making it.
#[derive(Clone, Debug)]
pub(super) struct Deferred<T>(Arc<LazyLock<T, Maker<T>>>);

type Maker<T> = Box<dyn FnOnce() -> T + Send + UnwindSafe>;

impl<T> Deferred<T> {
    pub(super) fn new(
        grammar: &Grammar,
        make: impl FnOnce(&Grammar) -> T + Send + UnwindSafe + 'static,
    ) -> Self {
        let grammar = grammar.clone();
        Self(Arc::new(LazyLock::new(Box::new(move || make(&grammar)))))
    }

    /// This is for a value that is made from something borrowed, and so cannot wait.
    pub(super) fn ready(value: T) -> Self
    where
        T: Send + UnwindSafe + 'static,
    {
        Self(Arc::new(LazyLock::new(Box::new(move || value))))
    }
}

impl<T> Deref for Deferred<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0
    }
}
