//! `rpcc.toml`: what a project or a package says about itself.

use std::fmt;
use std::path::{Path, PathBuf};

use rpcc_frontend::syntax::{self, TokenKind};
use toml_edit::{DocumentMut, InlineTable};

use crate::error::{Fault, Place, Result};
use crate::toml::{self, Table};

pub const MANIFEST: &str = "rpcc.toml";

#[derive(Clone, Debug, Default)]
pub struct Manifest {
    /// The file that a command takes if it is given none.
    pub main: Option<String>,
    pub dependencies: Vec<Dependency>,
    pub c: Option<CSettings>,
}

#[derive(Clone, Debug)]
pub struct Dependency {
    pub name: String,
    pub source: Source,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    Path(String),
    Git { url: String, revision: Revision },
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Revision {
    Tag(String),
    Branch(String),
    /// The hash of a commit, or its start.
    Commit(String),
    DefaultBranch,
}

/// What the `foreign` items need. The paths start at the manifest's folder.
#[derive(Clone, Debug)]
pub struct CSettings {
    pub sources: Vec<String>,
    pub libraries: Vec<String>,
    pub include_paths: Vec<String>,
    pub library_paths: Vec<String>,
    pub place: Place,
}

impl Manifest {
    /// A folder without a manifest has the empty one.
    pub fn read(folder: &Path) -> Result<Manifest> {
        let path = folder.join(MANIFEST);
        Manifest::parse(&path, &toml::read(&path)?.unwrap_or_default())
    }

    pub fn parse(path: &Path, text: &str) -> Result<Manifest> {
        toml::parse(path, text, |top| {
            top.allow(&["main", "dependencies", "c"])?;
            let main = top.string("main")?;
            if main.as_ref().is_some_and(|main| main.contains('/')) {
                return Err(Fault::Expected("a file beside `rpcc.toml`").at(&top.place_of("main")));
            }
            let dependencies = match top.table("dependencies", "a table, as in `[dependencies]`")? {
                Some(all) => all.keys().map(|name| Dependency::read(&all, name)).collect::<Result<_>>()?,
                None => Vec::new(),
            };
            let c = top.table("c", "a table, as in `[c]`")?.map(CSettings::read).transpose()?;
            Ok(Manifest { main, dependencies, c })
        })
    }

    /// The text of the folder's manifest with this dependency in it. Comments and layout stay.
    pub fn text_with(folder: &Path, name: &str, source: &Source) -> Result<String> {
        let path = folder.join(MANIFEST);
        let text = toml::read(&path)?.unwrap_or_default();
        Manifest::parse(&path, &text)?;
        require_name(name)?;
        let mut document: DocumentMut = text.parse().expect("it has just been parsed");
        let entry = toml_edit::value(InlineTable::from_iter(source.keys()));
        let all = document.entry("dependencies").or_insert_with(toml_edit::table);
        let comments = all.get(name).and_then(|old| old.as_value()).map(|old| old.decor().clone());
        all[name] = entry;
        if let (Some(comments), Some(new)) = (comments, all[name].as_value_mut()) {
            *new.decor_mut() = comments;
        }
        let edited = document.to_string();
        Ok(if text.contains("\r\n") { edited.replace("\r\n", "\n").replace('\n', "\r\n") } else { edited })
    }

    /// That which `main` names, or `main.rl`, or the only program, or the only module.
    pub fn main_file(&self, folder: &Path) -> Result<PathBuf> {
        let named = self.main.as_deref();
        if let Some(name) = named.or(folder.join("main.rl").exists().then_some("main.rl")) {
            return Ok(folder.join(name));
        }
        let mut candidates = crate::source_names(folder);
        if !candidates.iter().all(|name| name.starts_with(char::is_uppercase)) {
            candidates.retain(|name| !name.starts_with(char::is_uppercase));
        }
        match &candidates[..] {
            [only] => Ok(folder.join(only)),
            _ => Err(Fault::NoMain { folder: crate::openable(folder).into(), candidates }.into()),
        }
    }
}

fn require_name(name: &str) -> std::result::Result<(), Fault> {
    match syntax::lex_alone(name).tokens[..] {
        [only, _] if only.kind == TokenKind::Upper && only.span.range() == (0..name.len()) => Ok(()),
        _ => Err(Fault::BadName(name.to_owned())),
    }
}

impl Dependency {
    fn read(all: &Table, name: &str) -> Result<Dependency> {
        const FORM: &str = r#"`{ path = "../folder" }` or `{ git = "URL", tag = "v1.0" }`"#;
        let place = all.place_of(name);
        require_name(name).map_err(|fault| fault.at(&place))?;
        let table = all.table(name, FORM)?.expect("the key is the table's own");
        table.allow(&["path", "git", "tag", "branch", "rev"])?;
        let source = match (table.string("path")?, table.string("git")?, Revision::read(&table)?) {
            (Some(path), None, Revision::DefaultBranch) => Source::Path(path),
            (None, Some(url), revision) => Source::Git { url, revision },
            _ => return Err(Fault::Expected(FORM).at(&place)),
        };
        Ok(Dependency { name: name.to_owned(), source, place })
    }
}

impl Source {
    /// As a manifest or a lock file writes it.
    pub(crate) fn keys(&self) -> Vec<(&'static str, &str)> {
        match self {
            Source::Path(path) => vec![("path", path)],
            Source::Git { url, revision: Revision::Tag(tag) } => vec![("git", url), ("tag", tag)],
            Source::Git { url, revision: Revision::Branch(branch) } => vec![("git", url), ("branch", branch)],
            Source::Git { url, revision: Revision::Commit(hash) } => vec![("git", url), ("rev", hash)],
            Source::Git { url, revision: Revision::DefaultBranch } => vec![("git", url)],
        }
    }
}

impl Revision {
    pub(crate) fn read(table: &Table) -> Result<Revision> {
        match (table.string("tag")?, table.string("branch")?, table.string("rev")?) {
            (Some(tag), None, None) => Ok(Revision::Tag(tag)),
            (None, Some(branch), None) => Ok(Revision::Branch(branch)),
            (None, None, Some(hash)) if hash.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
                Ok(Revision::Commit(hash))
            }
            (None, None, Some(_)) => {
                let what = "the hash of a commit; a name belongs in `tag` or `branch`";
                Err(Fault::Expected(what).at(&table.place_of("rev")))
            }
            (None, None, None) => Ok(Revision::DefaultBranch),
            _ => Err(Fault::Expected("only one of `tag`, `branch` and `rev`").at(&table.place)),
        }
    }
}

impl CSettings {
    fn read(table: Table) -> Result<CSettings> {
        table.allow(&["sources", "libraries", "include-paths", "library-paths"])?;
        // Nothing else of a package's manifest reaches the C compiler but as a path, so no package can give it a flag.
        let is_name = |name: &String| {
            name.starts_with(char::is_alphanumeric)
                && name.chars().all(|c| c.is_alphanumeric() || "_+-.".contains(c))
        };
        let (sources, libraries) = (table.strings("sources")?, table.strings("libraries")?);
        if !libraries.iter().all(is_name) {
            let what = r#"names of libraries, such as "z" for libz"#;
            return Err(Fault::Expected(what).at(&table.place_of("libraries")));
        }
        if !sources.iter().all(|source| source.ends_with(".c")) {
            return Err(Fault::Expected("files whose names end in `.c`").at(&table.place_of("sources")));
        }
        let (include_paths, library_paths) =
            (table.strings("include-paths")?, table.strings("library-paths")?);
        Ok(CSettings { sources, libraries, include_paths, library_paths, place: table.place })
    }
}

impl fmt::Display for Revision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Revision::Tag(tag) => write!(f, "tag `{tag}`"),
            Revision::Branch(branch) => write!(f, "branch `{branch}`"),
            Revision::Commit(hash) => write!(f, "commit `{hash}`"),
            Revision::DefaultBranch => f.write_str("default branch"),
        }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Source::Path(path) => write!(f, "the folder `{path}`"),
            Source::Git { url, revision } => write!(f, "the {revision} of `{url}`"),
        }
    }
}
