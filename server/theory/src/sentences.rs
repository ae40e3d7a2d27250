//! Parsing, generating and comparing sentences.
