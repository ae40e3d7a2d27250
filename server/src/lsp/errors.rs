//! A request can be answered with these errors.

use std::fmt::Display;

use tokio::task::JoinError;
use tower_lsp::jsonrpc::{Error, ErrorCode};

const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);

/// The request was understood and cannot be met. Editors show the message.
pub(super) fn refusal(reason: impl Display) -> Error {
    Error { code: REQUEST_FAILED, message: reason.to_string().into(), data: None }
}

pub(super) fn is_refusal(error: &Error) -> bool {
    error.code == REQUEST_FAILED
}

/// A task panicked. The message names the cause, and the log has the place.
pub(super) fn panicked(error: JoinError) -> Error {
    let message = format!("cfg-lsp has a bug; its log says where: {error}");
    Error { message: message.into(), ..Error::internal_error() }
}
