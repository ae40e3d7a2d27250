//! The automata that are equivalent to a grammar.
