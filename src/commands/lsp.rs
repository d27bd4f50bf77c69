//! `rpcc lsp`

use std::process::ExitCode;

use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// Some editors pass this; standard input and output are the only transport
    #[arg(long, hide = true)]
    stdio: bool,
}

pub fn run() -> ExitCode {
    match rpcc_lsp::serve_stdio() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::error(error);
            ExitCode::FAILURE
        }
    }
}
