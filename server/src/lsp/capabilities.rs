//! What the client supports, and what the server offers.

use serde_json::Value;
use tower_lsp::Client;
use tower_lsp::lsp_types::{self as lsp, CodeActionKind, OneOf, PositionEncodingKind};

use super::{commands, semantic_tokens};
use crate::text::Unit;

/// The default is a client with no optional capability.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Support {
    pub(super) unit: Unit,
    pub(super) markdown_hover: bool,
    pub(super) related_information: bool,
    pub(super) faded_text: bool,
    pub(super) action_literals: bool,
    pub(super) resolves_edits: bool,
    pub(super) disabled_actions: bool,
    pub(super) versioned_edits: bool,
    pub(super) configuration: bool,
    pub(super) progress: bool,
    pub(super) shows_documents: bool,
    pub(super) prepares_renames: bool,
    pub(super) nested_symbols: bool,
    refreshes_hints: bool,
    refreshes_lenses: bool,
}

impl Support {
    pub(super) fn of(capabilities: &lsp::ClientCapabilities) -> Self {
        let all = serde_json::to_value(capabilities).unwrap_or_default();
        let has = |path: &str| all.pointer(path).is_some_and(|it| it == true || it.is_object());
        let lists = |path: &str, item: Value| {
            all.pointer(path).and_then(Value::as_array).is_some_and(|it| it.contains(&item))
        };
        Self {
            unit: if lists("/general/positionEncodings", "utf-8".into()) {
                Unit::Byte
            } else {
                Unit::Utf16
            },
            markdown_hover: lists("/textDocument/hover/contentFormat", "markdown".into()),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            faded_text: lists("/textDocument/publishDiagnostics/tagSupport/valueSet", 1.into()),
            action_literals: has("/textDocument/codeAction/codeActionLiteralSupport"),
            resolves_edits: has("/textDocument/codeAction/dataSupport")
                && lists("/textDocument/codeAction/resolveSupport/properties", "edit".into()),
            disabled_actions: has("/textDocument/codeAction/disabledSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            configuration: has("/workspace/configuration"),
            progress: has("/window/workDoneProgress"),
            shows_documents: has("/window/showDocument/support"),
            prepares_renames: has("/textDocument/rename/prepareSupport"),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
        }
    }

    /// Has the client ask again for what can change without an edit.
    pub(super) fn refresh(self, client: &Client) {
        let client = client.clone();
        tokio::spawn(async move {
            if self.refreshes_hints {
                drop(client.inlay_hint_refresh().await);
            }
            if self.refreshes_lenses {
                drop(client.code_lens_refresh().await);
            }
        });
    }

    pub(super) fn offer(self) -> lsp::ServerCapabilities {
        let kinds = [
            CodeActionKind::QUICKFIX,
            CodeActionKind::REFACTOR,
            CodeActionKind::REFACTOR_EXTRACT,
            CodeActionKind::REFACTOR_INLINE,
            CodeActionKind::REFACTOR_REWRITE,
            CodeActionKind::SOURCE,
            CodeActionKind::SOURCE_FIX_ALL,
        ];
        let actions = lsp::CodeActionOptions {
            code_action_kinds: Some(kinds.into()),
            resolve_provider: Some(true),
            ..Default::default()
        };
        let rename = lsp::RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        };
        lsp::ServerCapabilities {
            position_encoding: Some(if self.unit == Unit::Byte {
                PositionEncodingKind::UTF8
            } else {
                PositionEncodingKind::UTF16
            }),
            text_document_sync: Some(lsp::TextDocumentSyncKind::INCREMENTAL.into()),
            hover_provider: Some(true.into()),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            workspace_symbol_provider: Some(OneOf::Left(true)),
            document_formatting_provider: Some(OneOf::Left(true)),
            inlay_hint_provider: Some(OneOf::Left(true)),
            call_hierarchy_provider: Some(true.into()),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            code_lens_provider: Some(lsp::CodeLensOptions { resolve_provider: None }),
            semantic_tokens_provider: Some(semantic_tokens::options().into()),
            rename_provider: Some(if self.prepares_renames {
                OneOf::Right(rename)
            } else {
                OneOf::Left(true)
            }),
            completion_provider: Some(lsp::CompletionOptions {
                trigger_characters: Some([" ", "\\", "%"].map(str::to_owned).into()),
                ..Default::default()
            }),
            code_action_provider: Some(if self.action_literals {
                actions.into()
            } else {
                true.into()
            }),
            execute_command_provider: Some(lsp::ExecuteCommandOptions {
                commands: commands::ALL.map(str::to_owned).into(),
                ..Default::default()
            }),
            ..Default::default()
        }
    }
}
