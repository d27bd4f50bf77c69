//! The language server by itself, for a machine with no compiler. It reports only what the frontend finds.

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
