//! Sentences as people type them, and the views of their parses.
