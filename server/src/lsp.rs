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
mod server;
mod to_protocol;
mod transport;
mod worker;

pub(crate) use transport::serve;
