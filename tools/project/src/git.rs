//! Fetches commits into the cache, through the `git` program.
//!
//! The files are copied out of git's objects, and never checked out. So no hook, filter or submodule of a package
//! runs, and a package has no symbolic link by which to name a file outside itself.

use std::ffi::OsStr;
use std::fs;
use std::io::{self, Seek, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Component, Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::error::{self, Fault};
use crate::manifest::Revision;

type Result<T> = std::result::Result<T, Fault>;

/// The others, such as `ext::`, run a command that the URL names.
const PROTOCOLS: &str = "file:git:http:https:ssh";

/// These are set when a hook runs rpcc, and would turn git to the hook's repository.
const HOOK_VARIABLES: [&str; 5] =
    ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY", "GIT_COMMON_DIR"];

/// The folder that has a folder for each commit, named by its hash.
pub fn cache() -> Result<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let folder = variable("RPCC_CACHE")
        .or_else(|| Some(variable("XDG_CACHE_HOME")?.join("rpcc")))
        .or_else(|| Some(variable("HOME")?.join(".cache/rpcc")))
        .ok_or(Fault::NoCache)?;
    std::path::absolute(folder.join("git")).map_err(error::io("find", folder))
}

/// A bare copy of a repository, which lasts until it is dropped.
pub struct Repository<'a> {
    url: &'a str,
    cache: &'a Path,
    scratch: TempDir,
}

impl<'a> Repository<'a> {
    /// A `url` that is a relative path starts at `base`.
    pub fn fetch(url: &'a str, base: &Path, cache: &'a Path) -> Result<Repository<'a>> {
        let scratch = fs::create_dir_all(cache).and_then(|()| TempDir::with_prefix_in(".fetch", cache));
        let repository = Repository { url, cache, scratch: scratch.map_err(error::io("write to", cache))? };
        let mut clone = git();
        clone.current_dir(crate::openable(base));
        clone.args(["clone", "--bare", "--quiet", "--no-local", "--template=", "--", url]);
        repository.output(clone.arg(repository.scratch.path().join("git")))?;
        Ok(repository)
    }

    fn command(&self, words: &[&str]) -> Command {
        let mut command = git();
        command.arg("--git-dir").arg(self.scratch.path().join("git")).args(words);
        command
    }

    fn output(&self, command: &mut Command) -> Result<Vec<u8>> {
        let output = command.output().map_err(error::io("run", "git"))?;
        if output.status.success() {
            return Ok(output.stdout);
        }
        Err(self.fault(&String::from_utf8_lossy(&output.stderr)))
    }

    fn fault(&self, output: &str) -> Fault {
        Fault::Git { url: self.url.to_owned(), output: output.trim_start_matches("fatal: ").to_owned() }
    }

    /// The whole hash of the revision's commit.
    pub fn find(&self, revision: &Revision) -> Option<String> {
        let name = match revision {
            Revision::Tag(tag) => format!("refs/tags/{tag}"),
            Revision::Branch(branch) => format!("refs/heads/{branch}"),
            Revision::Commit(hash) => hash.to_lowercase(),
            Revision::DefaultBranch => "HEAD".to_owned(),
        };
        let mut parse = self.command(&["rev-parse", "--verify", "--quiet", &format!("{name}^{{commit}}")]);
        let commit = String::from_utf8(self.output(&mut parse).ok()?).ok()?.trim_end().to_owned();
        // Git would also take a tag whose name looks like the hash.
        (!matches!(revision, Revision::Commit(_)) || commit.starts_with(&name)).then_some(commit)
    }

    pub fn latest_tags(&self) -> Vec<String> {
        let words =
            ["for-each-ref", "--count=5", "--sort=-v:refname", "--format=%(refname:strip=2)", "refs/tags"];
        let listed = self.output(&mut self.command(&words)).unwrap_or_default();
        String::from_utf8_lossy(&listed).lines().map(str::to_owned).collect()
    }

    /// Puts the commit's files in the cache. They appear all at once, so an interrupted fetch leaves no half.
    pub fn unpack(&self, commit: &str) -> Result<()> {
        let (draft, folder) = (self.scratch.path().join("files"), self.cache.join(commit));
        let listing = self.output(&mut self.command(&["ls-tree", "-r", "-z", commit]))?;
        let files: Vec<(&str, &Path)> = listing.split(|&byte| byte == 0).filter_map(regular_file).collect();
        if files.iter().any(|(_, path)| !path.components().all(|part| matches!(part, Component::Normal(_)))) {
            return Err(self.fault("it has a file outside its own folder"));
        }
        let mut hashes =
            tempfile::tempfile_in(self.scratch.path()).map_err(error::io("write to", self.cache))?;
        let lines: String = files.iter().flat_map(|(hash, _)| [hash, "\n"]).collect();
        hashes
            .write_all(lines.as_bytes())
            .and_then(|()| hashes.rewind())
            .map_err(error::io("write to", self.cache))?;
        let contents = self.output(self.command(&["cat-file", "--batch=%(objectsize)"]).stdin(hashes))?;
        fs::create_dir_all(&draft).map_err(error::io("write to", self.cache))?;
        let mut rest = &contents[..];
        for (_, path) in files {
            let content =
                take_object(&mut rest).ok_or_else(|| self.fault("one of its objects is missing"))?;
            write_read_only(&draft.join(path), content).map_err(error::io("write", folder.join(path)))?;
        }
        match fs::rename(&draft, &folder) {
            // Another build may have fetched the same commit meanwhile.
            Err(error) if !folder.is_dir() => Err(error::io("write", folder)(error)),
            _ => Ok(()),
        }
    }
}

fn git() -> Command {
    let mut command = Command::new("git");
    HOOK_VARIABLES.iter().for_each(|name| _ = command.env_remove(name));
    command.env("GIT_ALLOW_PROTOCOL", PROTOCOLS).stdin(Stdio::null());
    command
}

/// The hash and the path in `100644 blob HASH<tab>PATH`.
fn regular_file(entry: &[u8]) -> Option<(&str, &Path)> {
    let (facts, path) = entry.split_at(entry.iter().position(|&byte| byte == b'\t')?);
    let (mode, hash) = str::from_utf8(facts).ok()?.split_once(" blob ")?;
    mode.starts_with("100").then_some((hash, Path::new(OsStr::from_bytes(&path[1..]))))
}

/// The content in `SIZE<line feed>CONTENT<line feed>`.
fn take_object<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let (size, after) = rest.split_at(rest.iter().position(|&byte| byte == b'\n')?);
    let (content, after) = after[1..].split_at_checked(str::from_utf8(size).ok()?.parse().ok()?)?;
    *rest = after.get(1..)?;
    Some(content)
}

/// An editor that follows a name into the cache must not change what every project's lock file pins.
fn write_read_only(path: &Path, content: &[u8]) -> io::Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    fs::File::options().write(true).create_new(true).mode(0o444).open(path)?.write_all(content)
}
