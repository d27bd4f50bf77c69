//! `rpcc fmt`

use std::io;
use std::path::{Path, PathBuf};

use rpcc_fmt::FormatError;
use rpcc_frontend::{Options, report};

use crate::error::{self, Error, Result};
use crate::settings::SourceLimits;
use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// The files to rewrite; `-` formats standard input to standard output [default: those of the nearest rpcc.toml]
    #[arg(required = rpcc_project::enclosing_project().is_none(), value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Change nothing, but list the files that would change, and fail if there are any
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    limits: SourceLimits,
}

/// A file that fails does not stop the others.
pub fn run(args: &Args) -> Result<()> {
    let options = args.limits.options(false);
    let mut outcome = Ok(());
    let root = rpcc_project::enclosing_project().filter(|_| args.files.is_empty());
    for path in &root.map_or(args.files.clone(), |root| rpcc_project::source_files(&root)) {
        if let Err(error) = format(path, args.check, &options) {
            error.report();
            outcome = Err(Error::Reported);
        }
    }
    outcome
}

fn format(path: &Path, check: bool, options: &Options) -> Result<()> {
    let is_piped = path == Path::new("-");
    let bytes = if is_piped {
        rpcc_project::read_from(io::stdin(), options.max_source_bytes)
    } else {
        rpcc_project::read(path, options.max_source_bytes)
    };
    let bytes = bytes.map_err(error::io("read", path))?;
    let formatted =
        rpcc_fmt::format_file(&path.display().to_string(), &bytes, options).map_err(|error| match error {
            FormatError::Syntax { sources, diagnostics } => {
                for diagnostic in &diagnostics {
                    terminal::note(report::render(&sources, diagnostic, terminal::wants_colour()));
                }
                Error::Reported
            }
            FormatError::WouldChangeProgram => {
                Error::Internal { pass: "fmt", detail: format!("it would change `{}`", path.display()) }
            }
        })?;
    match (check, formatted.as_bytes() == bytes) {
        (true, false) => terminal::output(&format!("{}\n", path.display())).and(Err(Error::Reported)),
        (false, _) if is_piped => terminal::output(&formatted),
        (false, false) => rpcc_project::replace(path, &formatted).map_err(error::io("write", path)),
        (_, true) => Ok(()),
    }
}
