//! The language server converts each request, calls a feature, and converts the result back.

pub(crate) mod framing;

mod board;
mod capabilities;
mod catalogue;
mod code_actions;
mod command_names;
mod commands;
mod configuration;
mod diagnostics;
mod document;
mod errors;
mod explanations;
mod family;
mod files;
mod from_protocol;
mod handlers;
mod job;
mod log;
mod outbox;
mod progress;
mod scheduler;
mod semantic_tokens;
mod server;
mod standing;
mod support;
mod symbols;
mod to_protocol;
mod transport;
mod view;
mod worker;
mod workspace;
mod workspace_edit;

pub(crate) use transport::serve;
