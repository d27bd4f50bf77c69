//! The message loop, from `initialize` to `exit`.

use std::io;
use std::time::Duration;

use lsp_server::{Connection, ErrorCode, Message, Notification, ProtocolError, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{LogMessageParams, MessageType};
use rpcc_frontend::{Options, Tests};
use serde_json::{Value, json};

use crate::capabilities::{self, Client};
use crate::diagnostics::Publisher;
use crate::inbox::Inbox;
use crate::library::LibraryCopies;
use crate::workspace::Workspace;
use crate::{LaterPasses, ServeError, positions, requests};

/// The later passes wait for a pause this long, so that they seldom delay the answer to a keystroke.
const PAUSE: Duration = Duration::from_millis(300);

struct Server<'a> {
    connection: &'a Connection,
    inbox: Inbox,
    client: Client,
    workspace: Workspace,
    publisher: Publisher,
    library: LibraryCopies,
    later_passes: LaterPasses,
    requests_sent: i32,
    is_shut_down: bool,
}

/// Serves an editor on this connection until it shuts the server down.
pub fn serve(connection: Connection, later_passes: LaterPasses) -> Result<(), ServeError> {
    let fault = |error: ProtocolError| match error.channel_is_disconnected() {
        true => ServeError::NoShutdown,
        false => ServeError::Protocol(error),
    };
    let (id, params) = connection.initialize_start().map_err(fault)?;
    let client = Client::new(&params["capabilities"]);
    let about = json!({ "name": "rpcc", "version": env!("CARGO_PKG_VERSION") });
    connection
        .initialize_finish(id, json!({ "capabilities": client.offer(), "serverInfo": about }))
        .map_err(fault)?;
    let coerce = params["initializationOptions"]["coerce"] == true;
    let options = Options { coerce, tests: Tests::Check, ..Options::default() };
    options.with_stack(|| {
        Server {
            connection: &connection,
            inbox: Inbox::new(connection.receiver.clone().into_iter()),
            client,
            workspace: Workspace::new(options.clone()),
            publisher: Publisher::default(),
            library: LibraryCopies::default(),
            later_passes,
            requests_sent: 0,
            is_shut_down: false,
        }
        .run()
    })
}

impl Server<'_> {
    fn run(mut self) -> Result<(), ServeError> {
        if self.client.watches_files {
            self.ask::<request::RegisterCapability>(capabilities::watch_sources())?;
        }
        while let Some(message) = self.inbox.take() {
            match message {
                Message::Request(request) => {
                    let response = self.answer(request);
                    self.send(response)?;
                }
                Message::Notification(exit) if exit.method == notification::Exit::METHOD => break,
                Message::Notification(notification) => self.notice(notification)?,
                Message::Response(_) => {}
            }
            // While the user types faster than the checker runs, only the latest text is checked.
            if !self.is_shut_down && self.inbox.stays_empty(Duration::ZERO) {
                self.diagnose()?;
            }
        }
        if self.is_shut_down { Ok(()) } else { Err(ServeError::NoShutdown) }
    }

    fn send(&self, message: impl Into<Message>) -> Result<(), ServeError> {
        self.connection
            .sender
            .send(message.into())
            .map_err(|_| ServeError::Io(io::ErrorKind::BrokenPipe.into()))
    }

    fn tell<N: notification::Notification>(&self, params: N::Params) -> Result<(), ServeError> {
        self.send(Notification::new(N::METHOD.to_owned(), params))
    }

    /// For a request whose answer does not matter.
    fn ask<R: request::Request>(&mut self, params: R::Params) -> Result<(), ServeError> {
        self.requests_sent += 1;
        self.send(Request::new(self.requests_sent.into(), R::METHOD.to_owned(), params))
    }

    fn answer(&mut self, mut request: Request) -> Response {
        let (code, reason) = match request.method.as_str() {
            _ if self.is_shut_down => (ErrorCode::InvalidRequest, "the server has been shut down"),
            request::Initialize::METHOD => (ErrorCode::InvalidRequest, "the server is already initialized"),
            request::Shutdown::METHOD => {
                self.is_shut_down = true;
                return Response::new_ok(request.id, ());
            }
            _ if self.inbox.cancels(&request.id) => (ErrorCode::RequestCanceled, "the editor cancelled it"),
            _ => {
                positions::escape_document_uri(&mut request.params);
                return requests::answer(&self.workspace, &self.client, &mut self.library, request);
            }
        };
        Response::new_err(request.id, code as i32, reason.to_owned())
    }

    /// A notification has no reply, so one that is malformed goes to the editor's log.
    fn notice(&mut self, Notification { method, mut params }: Notification) -> Result<(), ServeError> {
        positions::escape_document_uri(&mut params);
        self.take_in(&method, params).or_else(|error| {
            let message = format!("rpcc passed over a malformed {method}: {error}");
            self.tell::<notification::LogMessage>(LogMessageParams { typ: MessageType::ERROR, message })
        })
    }

    fn take_in(&mut self, method: &str, params: Value) -> serde_json::Result<()> {
        use notification::*;
        use serde_json::from_value;
        let Server { workspace, publisher, .. } = self;
        match method {
            DidOpenTextDocument::METHOD => publisher.changed(&workspace.open(from_value(params)?)),
            DidChangeTextDocument::METHOD => publisher.changed(&workspace.change(from_value(params)?)),
            DidCloseTextDocument::METHOD => publisher.changed(&workspace.close(from_value(params)?)),
            DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => {
                workspace.find_roots();
                publisher.all_changed();
            }
            _ => {}
        }
        Ok(())
    }

    fn diagnose(&mut self) -> Result<(), ServeError> {
        let reached_others = self.publisher.check(&self.workspace);
        self.publish()?;
        // An editor asks again by itself only for the hints of the text that was edited.
        if reached_others && self.client.refreshes_hints {
            self.ask::<request::InlayHintRefreshRequest>(())?;
        }
        if self.publisher.awaits_later_passes() && self.inbox.stays_empty(PAUSE) {
            self.publisher.run_later_passes(&self.workspace, self.later_passes);
            self.publish()?;
        }
        Ok(())
    }

    fn publish(&mut self) -> Result<(), ServeError> {
        let updates = self.publisher.updates(&self.workspace);
        updates.into_iter().try_for_each(|params| self.tell::<notification::PublishDiagnostics>(params))
    }
}
