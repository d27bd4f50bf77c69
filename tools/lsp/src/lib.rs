//! The language server.
//!
//! Guarantees: every answer is about the text as the editor has it now, saved or not, broken or not. Each
//! question runs the frontend afresh, which is quick enough that there is no cache to go stale.
//! Must not know: any pass after the frontend, other than as the [`LaterPasses`] that its caller gives it.

mod capabilities;
mod completion;
mod diagnostics;
mod error;
mod hints;
mod inbox;
mod library;
mod navigation;
mod positions;
mod rename;
mod requests;
mod server;
mod symbols;
mod workspace;

use lsp_server::Connection;
use rpcc_frontend::{Diagnostic, core};
pub use server::serve;

/// Finds the faults of a program that the frontend accepts. It runs only when the user pauses.
pub type LaterPasses = fn(&core::Program) -> Vec<Diagnostic>;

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

/// Serves an editor on standard input and output until it shuts the server down, with the frontend alone.
pub fn serve_stdio() -> Result<(), ServeError> {
    serve_stdio_with(|_| Vec::new())
}

/// The same, and also shows what the later passes find.
pub fn serve_stdio_with(later_passes: LaterPasses) -> Result<(), ServeError> {
    let (connection, threads) = Connection::stdio();
    match serve(connection, later_passes) {
        // The input has ended, and if a malformed message ended it, the reading thread knows.
        outcome @ (Ok(()) | Err(ServeError::NoShutdown)) => {
            threads.join().map_err(ServeError::Io).and(outcome)
        }
        // The reading thread may be waiting for input, so it cannot be joined.
        fault => fault,
    }
}
