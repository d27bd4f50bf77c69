//! The message loop.

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request;
use lsp_types::{
    CodeActionProviderCapability, CompletionOptions, DocumentFormattingParams, HoverProviderCapability,
    OneOf, RenameOptions, ServerCapabilities, TextDocumentSyncKind, TextDocumentSyncOptions, TextEdit,
};
use rpcc_frontend::Options;
use serde_json::json;

use crate::diagnostics::{self, Publisher};
use crate::positions::Lines;
use crate::workspace::Workspace;
use crate::{ServeError, completion, hints, navigation, rename};

/// A request that is understood but cannot be carried out, with the reason for the user.
pub struct Refusal(pub String);

fn capabilities() -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let rename =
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
        rename_provider: Some(OneOf::Right(rename)),
        inlay_hint_provider: Some(OneOf::Left(true)),
        ..Default::default()
    }
}

/// Serves an editor on this connection until it shuts the server down.
pub fn serve(connection: Connection) -> Result<(), ServeError> {
    let (id, params) = connection.initialize_start().map_err(ServeError::Protocol)?;
    let about = json!({ "name": "rpcc", "version": env!("CARGO_PKG_VERSION") });
    connection
        .initialize_finish(id, json!({ "capabilities": capabilities(), "serverInfo": about }))
        .map_err(ServeError::Protocol)?;
    let options = Options { coerce: params["initializationOptions"]["coerce"] == true, ..Options::default() };
    let (mut workspace, mut publisher) = (Workspace::new(options.clone()), Publisher::default());
    let send = |message: Message| connection.sender.send(message).map_err(|_| ServeError::NoShutdown);
    options.with_stack(|| {
        for message in &connection.receiver {
            match message {
                Message::Request(request)
                    if connection.handle_shutdown(&request).map_err(ServeError::Protocol)? =>
                {
                    return Ok(());
                }
                Message::Request(request) => send(answer(&workspace, request).into())?,
                Message::Notification(exit) if exit.method == notification::Exit::METHOD => break,
                Message::Notification(notification) => {
                    drop(take_in(&mut workspace, &mut publisher, notification))
                }
                Message::Response(_) => {}
            }
            // While the user types faster than the checker runs, only the latest text is checked.
            if connection.receiver.is_empty() {
                for params in publisher.refresh(&workspace) {
                    send(
                        Notification::new(notification::PublishDiagnostics::METHOD.to_owned(), params).into(),
                    )?;
                }
            }
        }
        Err(ServeError::NoShutdown)
    })
}

/// A notification has no reply, so one that is malformed or unknown can only be passed over.
fn take_in(
    workspace: &mut Workspace,
    publisher: &mut Publisher,
    message: Notification,
) -> serde_json::Result<()> {
    use notification::*;
    fn read<N: Notification>(params: serde_json::Value) -> serde_json::Result<N::Params> {
        serde_json::from_value(params)
    }
    match message.method.as_str() {
        DidOpenTextDocument::METHOD => {
            publisher.changed(&workspace.open(read::<DidOpenTextDocument>(message.params)?))
        }
        DidChangeTextDocument::METHOD => {
            publisher.changed(&workspace.change(read::<DidChangeTextDocument>(message.params)?))
        }
        DidCloseTextDocument::METHOD => {
            publisher.changed(&workspace.close(read::<DidCloseTextDocument>(message.params)?))
        }
        DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => {
            workspace.find_roots();
            publisher.all_changed();
        }
        _ => {}
    }
    Ok(())
}

fn answer(workspace: &Workspace, message: Request) -> Response {
    use request::*;
    match message.method.as_str() {
        HoverRequest::METHOD => {
            reply::<HoverRequest>(message, |params| Ok(navigation::hover(workspace, &params)))
        }
        GotoDefinition::METHOD => {
            reply::<GotoDefinition>(message, |params| Ok(navigation::definition(workspace, &params)))
        }
        References::METHOD => {
            reply::<References>(message, |params| Ok(navigation::references(workspace, &params)))
        }
        DocumentSymbolRequest::METHOD => {
            reply::<DocumentSymbolRequest>(message, |params| Ok(navigation::outline(workspace, &params)))
        }
        WorkspaceSymbolRequest::METHOD => reply::<WorkspaceSymbolRequest>(message, |params| {
            Ok(Some(navigation::search(workspace, &params)))
        }),
        PrepareRenameRequest::METHOD => {
            reply::<PrepareRenameRequest>(message, |params| rename::prepare(workspace, &params).map(Some))
        }
        Rename::METHOD => reply::<Rename>(message, |params| rename::rename(workspace, &params).map(Some)),
        Completion::METHOD => {
            reply::<Completion>(message, |params| Ok(completion::complete(workspace, &params)))
        }
        CodeActionRequest::METHOD => {
            reply::<CodeActionRequest>(message, |params| Ok(diagnostics::quick_fixes(workspace, &params)))
        }
        InlayHintRequest::METHOD => {
            reply::<InlayHintRequest>(message, |params| Ok(hints::crossings(workspace, &params)))
        }
        Formatting::METHOD => reply::<Formatting>(message, |params| Ok(format(workspace, &params))),
        method => Response::new_err(
            message.id.clone(),
            ErrorCode::MethodNotFound as i32,
            format!("unknown method {method}"),
        ),
    }
}

fn reply<R: request::Request>(
    message: Request,
    handle: impl FnOnce(R::Params) -> Result<R::Result, Refusal>,
) -> Response {
    match serde_json::from_value(message.params).map(handle) {
        Ok(Ok(result)) => Response::new_ok(message.id, result),
        Ok(Err(Refusal(reason))) => Response::new_err(message.id, ErrorCode::RequestFailed as i32, reason),
        Err(error) => Response::new_err(message.id, ErrorCode::InvalidParams as i32, error.to_string()),
    }
}

/// A file that does not parse gets no edit; its diagnostics already say why.
fn format(workspace: &Workspace, params: &DocumentFormattingParams) -> Option<Vec<TextEdit>> {
    let text = &workspace.document(&params.text_document.uri)?.text;
    let formatted = rpcc_fmt::format(text).ok()?;
    Some(Vec::from_iter(
        (formatted != *text).then(|| TextEdit::new(Lines::new(text).range(0..text.len()), formatted)),
    ))
}
