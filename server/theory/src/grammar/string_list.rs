//! The storage that the names of a grammar and of a file share.

/// A list of strings that share one allocation, so that copying the list is cheap.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct StringList {
    joined: String,
    /// Each string ends here, and starts where the one before it ends.
    ends: Vec<usize>,
}

impl StringList {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// Returns the string at `index`, which must be in the list.
    #[inline]
    pub fn get(&self, index: usize) -> &str {
        &self.joined[self.start_of(index)..self.ends[index]]
    }

    /// Adds a string at the end.
    pub fn push(&mut self, text: &str) {
        self.joined += text;
        self.ends.push(self.joined.len());
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.joined.truncate(self.start_of(len));
        self.ends.truncate(len);
    }

    fn start_of(&self, index: usize) -> usize {
        self.ends[..index].last().copied().unwrap_or(0)
    }
}
