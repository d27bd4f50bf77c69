//! The language server by itself, the same as `rpcc lsp`, for an editor on a machine with no compiler.

use std::process::ExitCode;

fn main() -> ExitCode {
    match rpcc_lsp::serve_stdio() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
