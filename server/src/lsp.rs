//! The language server: convert, call a feature, convert back.

mod capabilities;
mod code_actions;
mod commands;
mod configuration;
mod document;
pub(crate) mod framing;
mod from_protocol;
mod handlers;
mod progress;
mod semantic_tokens;
mod server;
mod symbols;
mod to_protocol;
mod transport;
mod worker;
mod workspace;

pub(crate) use transport::serve;
