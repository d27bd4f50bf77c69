//! What the editor says that it can do, and what the server offers it in turn.

use lsp_types::notification::{DidChangeWatchedFiles, Notification};
use lsp_types::{
    CodeActionProviderCapability, CompletionOptions, HoverProviderCapability, OneOf, Registration,
    RegistrationParams, RenameOptions, ServerCapabilities, TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde_json::{Value, json};

pub struct Client {
    pub reads_markdown: bool,
    pub nests_symbols: bool,
    pub watches_files: bool,
    pub refreshes_hints: bool,
    prepares_renames: bool,
}

impl Client {
    /// Looks only at what it needs, so that no capability from a later protocol can be an error. An editor
    /// that says nothing at all of hover or symbols, as a script would, gets their full form.
    pub fn new(capabilities: &Value) -> Client {
        let (document, workspace) = (&capabilities["textDocument"], &capabilities["workspace"]);
        let (formats, symbols) = (document["hover"]["contentFormat"].as_array(), &document["documentSymbol"]);
        Client {
            reads_markdown: formats.is_none_or(|formats| formats.iter().any(|format| format == "markdown")),
            nests_symbols: symbols.is_null() || symbols["hierarchicalDocumentSymbolSupport"] == true,
            watches_files: workspace["didChangeWatchedFiles"]["dynamicRegistration"] == true,
            refreshes_hints: workspace["inlayHint"]["refreshSupport"] == true,
            prepares_renames: document["rename"]["prepareSupport"] == true,
        }
    }

    /// It names no position encoding, which means UTF-16, the one that every editor must support.
    pub fn offer(&self) -> ServerCapabilities {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(true.into()),
            ..Default::default()
        };
        let prepared =
            RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
        ServerCapabilities {
            text_document_sync: Some(sync.into()),
            hover_provider: Some(HoverProviderCapability::Simple(true)),
            completion_provider: Some(CompletionOptions {
                trigger_characters: Some(vec![".".to_owned()]),
                ..Default::default()
            }),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            workspace_symbol_provider: Some(OneOf::Left(true)),
            code_action_provider: Some(CodeActionProviderCapability::Simple(true)),
            document_formatting_provider: Some(OneOf::Left(true)),
            rename_provider: Some(if self.prepares_renames {
                OneOf::Right(prepared)
            } else {
                OneOf::Left(true)
            }),
            inlay_hint_provider: Some(OneOf::Left(true)),
            ..Default::default()
        }
    }
}

/// Asks to hear of source files that change on disk, which the protocol has no static capability for.
pub fn watch_sources() -> RegistrationParams {
    let registration = Registration {
        id: "sources".to_owned(),
        method: DidChangeWatchedFiles::METHOD.to_owned(),
        register_options: Some(
            json!({ "watchers": [{ "globPattern": "**/*.rl" }, { "globPattern": "**/rpcc.{toml,lock}" }] }),
        ),
    };
    RegistrationParams { registrations: vec![registration] }
}
