//! A request can be answered with these errors.

use std::fmt::Display;

use tokio::task::JoinError;
use tower_lsp::jsonrpc::{Error, ErrorCode};

/// The request was understood and cannot be met. Editors show the message.
pub(super) fn refusal(reason: impl Display) -> Error {
    const REQUEST_FAILED: i64 = -32803;
    Error {
        code: ErrorCode::ServerError(REQUEST_FAILED),
        message: reason.to_string().into(),
        data: None,
    }
}

/// A task panicked. The message names the cause, and the log has the place.
pub(super) fn panicked(error: JoinError) -> Error {
    let message = format!("cfg-lsp has a bug; its log says where: {error}");
    Error { message: message.into(), ..Error::internal_error() }
}
