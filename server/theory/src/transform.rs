//! Transformations that keep the language.
