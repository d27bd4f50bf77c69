//! What can stop a command.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fmt, io};

use rpcc_frontend::{Diagnostic, report};

use crate::terminal;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug)]
pub enum Error {
    /// The program is at fault, and the user has been told how.
    Reported,
    /// The program is at fault, and these say how.
    Program(Vec<Diagnostic>),
    Io {
        action: &'static str,
        path: PathBuf,
        error: io::Error,
    },
    Empty(PathBuf),
    /// The name given to `--only`.
    UnknownBinding {
        name: String,
        closest: Option<String>,
    },
    Project(rpcc_project::Error),
    /// With a filter, there are tests, and none passes it.
    NoTests {
        file: PathBuf,
        filter: Option<String>,
    },
    /// Why an input of the REPL has no result.
    Repl(String),
    NothingPublic(PathBuf),
    Backend(rpcc_backend::Error),
    Link(crate::link::Error),
    /// With the error that the server has shown, if any.
    ServerDidNotStart(String),
    NoStack {
        bytes: usize,
        error: io::Error,
    },
    /// A pass broke its own rules.
    Internal {
        pass: &'static str,
        detail: String,
    },
}

/// For `map_err`: an I/O error while doing `action` to `path`.
pub fn io(action: &'static str, path: impl AsRef<Path>) -> impl FnOnce(io::Error) -> Error {
    move |error| Error::Io { action, path: path.as_ref().into(), error }
}

impl From<rpcc_project::Error> for Error {
    fn from(error: rpcc_project::Error) -> Error {
        Error::Project(error)
    }
}

impl Error {
    pub fn report(&self) -> ExitCode {
        match self {
            Error::Reported => {}
            Error::Project(error) => {
                let (sources, diagnostic) = error.diagnostic();
                terminal::note(report::render(&sources, &diagnostic, terminal::wants_colour()));
            }
            _ => terminal::error(self),
        }
        ExitCode::from(if matches!(self, Error::UnknownBinding { .. }) { 2 } else { 1 })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Reported => f.write_str("the program has errors"),
            Error::Program(diagnostics) => {
                let Some(first) = diagnostics.first() else { return Ok(()) };
                f.write_str(&first.message)?;
                first.notes.iter().try_for_each(|note| write!(f, "; {note}"))
            }
            Error::Io { action, path, error } => write!(f, "cannot {action} `{}`: {error}", path.display()),
            Error::Empty(path) => {
                write!(f, "`{}` is empty; a program can be as short as `main = 1`", path.display())
            }
            Error::UnknownBinding { name, closest } => {
                write!(f, "the program has no top-level binding `{name}`")?;
                closest.as_ref().map_or(Ok(()), |closest| write!(f, "; did you mean `{closest}`?"))
            }
            Error::Project(error) => error.fmt(f),
            Error::NoTests { filter: Some(filter), .. } => write!(f, "no test has `{filter}` in its name"),
            Error::NoTests { file, filter: None } => write!(
                f,
                "there are no tests in `{}` or the modules that it imports; \
                 one can be as short as `test \"adds\" = Test.equal 2 (1 + 1)`",
                file.display()
            ),
            Error::Repl(reason) => f.write_str(reason),
            Error::NothingPublic(file) => {
                write!(
                    f,
                    "there is nothing to document: no item of `{}` or its modules is `pub`",
                    file.display()
                )
            }
            Error::Backend(error) => error.fmt(f),
            Error::Link(error) => error.fmt(f),
            Error::ServerDidNotStart(_) => f.write_str("the server stopped before it was ready"),
            Error::NoStack { bytes, error } => write!(
                f,
                "cannot reserve {} MiB for the compiler's stack, which grows with `--max-nesting`: {error}",
                bytes >> 20
            ),
            Error::Internal { pass, detail } => {
                write!(f, "a bug in rpcc: the result of `{pass}` is ill-formed: {detail}")
            }
        }
    }
}
