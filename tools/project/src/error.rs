//! What can be wrong with a manifest, a lock file or a dependency.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::{fmt, io};

use rpcc_frontend::report::primary;
use rpcc_frontend::{Diagnostic, Sources, Span};

use crate::manifest::Revision;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug)]
pub struct Error {
    pub fault: Box<Fault>,
    pub place: Option<Place>,
}

/// A stretch of a manifest or a lock file.
#[derive(Clone, Debug)]
pub struct Place {
    pub path: PathBuf,
    pub text: Arc<str>,
    pub range: Range<usize>,
}

#[derive(Debug)]
pub enum Fault {
    Io { action: &'static str, path: PathBuf, error: io::Error },
    Syntax(String),
    LockSyntax(String),
    UnknownKey { key: String, known: &'static [&'static str], suggestion: Option<String> },
    Expected(&'static str),
    BadName(String),
    NoMain { folder: PathBuf, candidates: Vec<String> },
    Outside { path: String, package: String },
    NoFolder(PathBuf),
    NoModule { name: String, folder: PathBuf, suggestion: Option<String> },
    Cycle(Vec<String>),
    TwoSources { name: String, wishes: [String; 2] },
    NoSuchDependency(String),
    NoCache,
    Git { url: String, output: String },
    NoRevision { url: String, revision: Revision, tags: Vec<String> },
    LockedCommitGone { name: String, url: String, commit: String },
    MovedTag { name: String, tag: String, locked: String, now: String },
    NotFetched(String),
    StaleLock,
}

impl Fault {
    pub(crate) fn at(self, place: &Place) -> Error {
        Error { fault: Box::new(self), place: Some(place.clone()) }
    }

    fn help(&self) -> Option<String> {
        Some(match self {
            Self::UnknownKey { suggestion: Some(name), .. } => format!("did you mean `{name}`?"),
            Self::UnknownKey { known, .. } => format!("the keys here are `{}`", known.join("`, `")),
            Self::LockSyntax(_) => {
                "after a merge, keep either side; or delete `rpcc.lock` to pin the present commits".into()
            }
            Self::BadName(_) => "a package has the name of its module, such as `Markdown`".into(),
            Self::NoMain { candidates, .. } => {
                let example = candidates.first().map_or("app.rl", String::as_str);
                format!("name the file in the command, or start `rpcc.toml` with `main = {example:?}`")
            }
            Self::NoModule { suggestion: Some(name), .. } => {
                format!("a package has the name of its module; did you mean `{name}`?")
            }
            Self::Cycle(_) => "move what the packages share into one that depends on neither".into(),
            Self::TwoSources { .. } => "a program has one package of each name, so make the two agree".into(),
            Self::NoCache => "set RPCC_CACHE to a folder".into(),
            Self::NoRevision { revision: Revision::Tag(_), tags, .. } if !tags.is_empty() => {
                format!("its latest tags are `{}`", tags.join("`, `"))
            }
            Self::LockedCommitGone { name, .. } | Self::MovedTag { name, .. } => {
                format!("if you trust what the repository has in its place, run `rpcc update {name}`")
            }
            Self::NotFetched(_) => "run `rpcc check` to fetch it".into(),
            Self::StaleLock => "run the command without `--locked`, and commit `rpcc.lock`".into(),
            _ => return None,
        })
    }
}

/// For `map_err`: an I/O error while doing `action` to `path`.
pub(crate) fn io(action: &'static str, path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Fault {
    move |error| Fault::Io { action, path: path.into(), error }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Error {
        Error { fault: Box::new(fault), place: None }
    }
}

impl Error {
    /// As an error in a program is shown, with the file that it points into.
    pub fn diagnostic(&self) -> (Sources, Diagnostic) {
        let mut sources = Sources::default();
        let label = self.place.as_ref().map(|Place { path, text, range }| {
            let file = sources.add(path.display().to_string(), text.to_string());
            primary(Span { file, start: range.start as u32, end: range.end as u32 }, "")
        });
        let help = self.fault.help().map(|help| format!("help: {help}"));
        (sources, Diagnostic::error().with_message(&self.fault).with_labels_iter(label).with_notes_iter(help))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Place { path, text, range }) = &self.place {
            let line = text.bytes().take(range.start).filter(|&byte| byte == b'\n').count() + 1;
            write!(f, "{}:{line}: ", path.display())?;
        }
        write!(f, "{}", self.fault)?;
        self.fault.help().map_or(Ok(()), |help| write!(f, "; {help}"))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io { action, path, error } => write!(f, "cannot {action} `{}`: {error}", path.display()),
            Self::Syntax(message) | Self::LockSyntax(message) => {
                write!(f, "this is not valid TOML: {message}")
            }
            Self::UnknownKey { key, .. } => write!(f, "unknown key `{key}`"),
            Self::Expected(what) => write!(f, "expected {what}"),
            Self::BadName(name) => write!(f, "`{name}` cannot be the name of a package"),
            Self::NoMain { folder, candidates } if candidates.is_empty() => {
                write!(f, "the project in `{}` has no `.rl` file", folder.display())
            }
            Self::NoMain { candidates, .. } => {
                write!(f, "any of `{}` could be the main file", candidates.join("`, `"))
            }
            Self::Outside { path, package } => write!(f, "`{path}` is outside the package `{package}`"),
            Self::NoFolder(path) => write!(f, "there is no folder `{}`", path.display()),
            Self::NoModule { name, folder, .. } => {
                write!(f, "there is no `{name}.rl` or `{name}/` in `{}`", folder.display())
            }
            Self::Cycle(names) => write!(f, "these packages form a cycle: {}", names.join(" -> ")),
            Self::TwoSources { name, wishes: [first, second] } => {
                write!(f, "two revisions of the package `{name}` are wanted: {first}, and {second}")
            }
            Self::NoSuchDependency(name) => write!(f, "the project has no git dependency `{name}`"),
            Self::NoCache => {
                f.write_str("there is no place for the cache of packages, since HOME is not set")
            }
            Self::Git { url, output } => write!(f, "cannot fetch `{url}`: {}", output.trim_end()),
            Self::NoRevision { url, revision, .. } => write!(f, "`{url}` has no {revision}"),
            Self::LockedCommitGone { url, commit, .. } => {
                write!(f, "`rpcc.lock` pins the commit {commit}, which `{url}` does not have")
            }
            Self::MovedTag { name, tag, locked, now } => write!(
                f,
                "the tag `{tag}` of `{name}` has moved: `rpcc.lock` pins the commit {locked}, but the tag is at {now}"
            ),
            Self::NotFetched(name) => write!(f, "the package `{name}` has not been fetched"),
            Self::StaleLock => f.write_str("`rpcc.lock` does not match the dependencies"),
        }
    }
}
