//! The classes of a grammar, in words.
