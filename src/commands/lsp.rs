//! `rpcc lsp`

use std::process::ExitCode;

use crate::{pipeline, terminal};

#[derive(clap::Args)]
pub struct Args {
    /// Some editors pass this; standard input and output are the only transport
    #[arg(long, hide = true)]
    stdio: bool,
}

pub fn run() -> ExitCode {
    match rpcc_lsp::serve_stdio_with(pipeline::later_faults) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::error(error);
            ExitCode::FAILURE
        }
    }
}
