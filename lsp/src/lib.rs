//! The language server.
//!
//! Guarantees: every answer is about the text as the editor has it now, saved or not, broken or not. Each
//! question runs the frontend afresh, which is quick enough that there is no cache to go stale.
//! Must not know: any pass after the frontend.

mod completion;
mod diagnostics;
mod hints;
mod navigation;
mod positions;
mod rename;
mod server;
mod workspace;

use lsp_server::Connection;
pub use server::serve;

#[derive(Debug)]
pub enum ServeError {
    Protocol(lsp_server::ProtocolError),
    Io(std::io::Error),
    /// The editor left, or sent `exit`, with no `shutdown` before.
    NoShutdown,
}

impl std::fmt::Display for ServeError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Protocol(error) => write!(f, "the editor broke the language server protocol: {error}"),
            Self::Io(error) => write!(f, "cannot talk to the editor: {error}"),
            Self::NoShutdown => f.write_str("the editor left without shutting the server down"),
        }
    }
}

impl std::error::Error for ServeError {}

/// Serves an editor on standard input and output until it shuts the server down.
pub fn serve_stdio() -> Result<(), ServeError> {
    let (connection, threads) = Connection::stdio();
    // After a fault the reading thread may be waiting for input, so it is joined only on success.
    serve(connection)?;
    threads.join().map_err(ServeError::Io)
}
