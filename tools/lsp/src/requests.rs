//! Gives each request to the feature that answers it.

use lsp_server::{ErrorCode, Request, Response};
use lsp_types::{DocumentFormattingParams, TextEdit, request};

use crate::capabilities::Client;
use crate::error::RequestError;
use crate::library::LibraryCopies;
use crate::positions::Lines;
use crate::workspace::Workspace;
use crate::{completion, diagnostics, hints, navigation, rename, symbols};

pub fn answer(
    workspace: &Workspace,
    client: &Client,
    library: &mut LibraryCopies,
    message: Request,
) -> Response {
    use request::*;
    match message.method.as_str() {
        HoverRequest::METHOD => {
            reply::<HoverRequest>(message, |params| Ok(navigation::hover(workspace, client, &params)))
        }
        GotoDefinition::METHOD => {
            reply::<GotoDefinition>(message, |params| navigation::definition(workspace, library, &params))
        }
        References::METHOD => {
            reply::<References>(message, |params| Ok(navigation::references(workspace, &params)))
        }
        DocumentSymbolRequest::METHOD => {
            reply::<DocumentSymbolRequest>(message, |params| Ok(symbols::outline(workspace, client, &params)))
        }
        WorkspaceSymbolRequest::METHOD => {
            reply::<WorkspaceSymbolRequest>(message, |params| Ok(Some(symbols::search(workspace, &params))))
        }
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
    handle: impl FnOnce(R::Params) -> Result<R::Result, RequestError>,
) -> Response {
    match serde_json::from_value(message.params).map(handle) {
        Ok(Ok(result)) => Response::new_ok(message.id, result),
        Ok(Err(RequestError(reason))) => {
            Response::new_err(message.id, ErrorCode::RequestFailed as i32, reason)
        }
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
