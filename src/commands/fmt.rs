//! `rpcc fmt`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rpcc_fmt::FormatError;
use rpcc_frontend::{Options, report};

use crate::error::{self, Error, Result};
use crate::settings::SourceLimits;
use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// The files to rewrite; `-` formats standard input to standard output
    #[arg(required = true, value_name = "FILE")]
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
    for path in &args.files {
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
        (false, false) => replace(path, &formatted).map_err(error::io("write", path)),
        (_, true) => Ok(()),
    }
}

/// The file holds all of the old text or all of the new, whenever this stops. A link stays a link.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    let path = path.canonicalize()?;
    let metadata = path.metadata()?;
    if !metadata.is_file() || metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only, or not an ordinary file"));
    }
    let mut draft = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    draft.write_all(text.as_bytes())?;
    draft.as_file().set_permissions(metadata.permissions())?;
    draft.as_file().sync_all()?;
    draft.persist(&path)?;
    Ok(())
}
