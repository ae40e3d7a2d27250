//! This module runs commands. Each takes one object, with the document's `uri` in it.

use std::io::Write;
use std::sync::Arc;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{self as lsp, Url};

use super::code_actions::{self, Ticket};
use super::command_names::{ALL, APPLY_ACTION, PARSE, REPORT, SEARCH_DEEPER};
use super::errors::refusal;
use super::server::Server;
use super::view::DocumentView;
use crate::features::editing::examples;
use crate::features::report::{Format, Request, Sequel};
use crate::features::settings::Settings;
use crate::limits::MAX_EFFORT;
use crate::present::terminal;
use crate::shell;

#[derive(Deserialize)]
struct Arguments {
    uri: Url,
    sentence: Option<String>,
    format: Option<String>,
}

pub(super) async fn execute(
    server: &Server,
    params: lsp::ExecuteCommandParams,
) -> Result<Option<Value>> {
    let argument = params.arguments.into_iter().next().unwrap_or_default();
    if !ALL.contains(&params.command.as_str()) {
        return Err(Error::invalid_params(format!("there is no command `{}`", params.command)));
    }
    let Arguments { uri, sentence, format } = read(argument.clone())?;
    match params.command.as_str() {
        APPLY_ACTION => {
            let ticket: Ticket = read(argument)?;
            let edit =
                server.with_view(&uri, move |view| code_actions::resolve(view, &ticket)).await??;
            server.ask(|client| async move { client.apply_edit(edit).await }).await?;
            Ok(None)
        }
        SEARCH_DEEPER => {
            let deeper = |it: &Settings| {
                Arc::new(Settings { effort: (it.effort * 10).min(MAX_EFFORT), ..it.clone() })
            };
            server.with_document(&uri, |document| document.configure(deeper))?;
            Ok(None)
        }
        PARSE => {
            let sentence =
                sentence.ok_or_else(|| Error::invalid_params("expected a `sentence`"))?;
            let tried = server
                .with_view(&uri, move |view| examples::try_sentence(&view.snapshot, &sentence))
                .await?;
            let (accepted, blocks) = tried.map_err(refusal)?;
            Ok(Some(json!({"accepted": accepted, "text": terminal::plain(&blocks)})))
        }
        REPORT => {
            let format = match format.as_deref() {
                None | Some("html") => Format::Html,
                Some("markdown") => Format::Markdown,
                Some(_) => {
                    return Err(Error::invalid_params("expected the `format` html or markdown"));
                }
            };
            let content = server
                .with_view(&uri, move |view| render(view, sentence.as_deref(), format))
                .await??;
            Ok(Some(json!({"content": content})))
        }
        _ => open_report(server, &uri, sentence).await.map(|()| None),
    }
}

pub(super) fn read<T: DeserializeOwned>(argument: Value) -> Result<T> {
    serde_json::from_value(argument).map_err(|error| Error::invalid_params(error.to_string()))
}

/// An editor without a plugin gets the report as a temporary file, which it opens in a browser.
async fn open_report(server: &Server, uri: &Url, sentence: Option<String>) -> Result<()> {
    let save = move |view: &DocumentView| {
        let page = render(view, sentence.as_deref(), Format::Html)?;
        let mut file = tempfile::Builder::new()
            .prefix("cfg-lsp-report-")
            .suffix(".html")
            .tempfile()
            .map_err(refusal)?;
        file.write_all(page.as_bytes()).map_err(refusal)?;
        file.into_temp_path().keep().map_err(refusal)
    };
    let path = server.with_view(uri, save).await??;
    if let Some(uri) = Url::from_file_path(&path).ok().filter(|_| server.support().shows_documents)
    {
        let params = lsp::ShowDocumentParams {
            uri,
            external: Some(true),
            take_focus: None,
            selection: None,
        };
        if server.ask(|client| async move { client.show_document(params).await }).await == Ok(true)
        {
            return Ok(());
        }
    }
    server
        .client
        .show_message(lsp::MessageType::INFO, format!("The report is in {}", path.display()))
        .await;
    Ok(())
}

fn render(view: &DocumentView, sentence: Option<&str>, format: Format) -> Result<String> {
    let path = view.uri.to_file_path().unwrap_or_else(|()| view.uri.path().into());
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let command_for = |sequel: Sequel<'_>| shell::command_line(&name, sequel);
    let request = Request { sentence, format, ..Request::new(&name, &command_for) };
    request.render(&view.snapshot).map_err(refusal)
}
