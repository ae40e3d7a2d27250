//! Whether a grammar is ambiguous: a witness, a proof, or how far the search went.
