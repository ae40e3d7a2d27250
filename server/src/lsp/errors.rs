//! A request can be answered with these errors.

use std::any::Any;
use std::fmt::Display;

use tower_lsp::jsonrpc::{Error, ErrorCode};

const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);

/// The request was understood and cannot be met. Editors show the message.
pub(super) fn refusal(reason: impl Display) -> Error {
    Error { code: REQUEST_FAILED, message: reason.to_string().into(), data: None }
}

pub(super) fn is_refusal(error: &Error) -> bool {
    error.code == REQUEST_FAILED
}

/// A task failed through a fault of the server's. The message names the cause, and the log the place.
pub(super) fn bug(cause: impl Display) -> Error {
    let message = format!("cfg-lsp has a bug; its log says where: {cause}");
    Error { message: message.into(), ..Error::internal_error() }
}

/// `payload` is what the panic was raised with.
pub(super) fn panicked(payload: Box<dyn Any + Send>) -> Error {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    bug(formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or("a panic"))
}
