//! The folder `public/` beside the main file, whose files the server embeds.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// The server holds the files in memory.
const MAX_BYTES: usize = 256 << 20;
const MAX_ENTRIES: usize = 100_000;

#[derive(Default)]
pub struct Public {
    /// Each file's address, such as `/images/logo.png`, and its content.
    pub files: Vec<(String, Vec<u8>)>,
    /// What has been left out, other than dot files, and why.
    pub skipped: Vec<(PathBuf, &'static str)>,
    /// The files and folders that it depends on.
    pub paths: Vec<PathBuf>,
    bytes: usize,
}

pub fn folder(main: &Path) -> PathBuf {
    main.with_file_name("public")
}

impl Public {
    /// Reads the folder, if there is one. An error comes with the path that it is about.
    pub fn read(&mut self, main: &Path) -> Result<(), (PathBuf, io::Error)> {
        let folder = folder(main);
        self.paths.push(folder.clone());
        match folder.canonicalize() {
            Ok(root) if root.is_dir() => self.read_folder(&folder, "", &[root]),
            _ => Ok(()),
        }
    }

    /// `around` has the real paths of the folders that lead here, from `public/` on.
    fn read_folder(
        &mut self,
        folder: &Path,
        address: &str,
        around: &[PathBuf],
    ) -> Result<(), (PathBuf, io::Error)> {
        let names =
            fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
        let mut names: Vec<_> = names.map_err(|error| (folder.to_owned(), error))?;
        names.sort();
        for name in names.iter().filter(|name| !is_hidden(Path::new(name))) {
            let path = folder.join(name);
            self.paths.push(path.clone());
            let reason = match (name.to_str(), path.canonicalize()) {
                _ if self.paths.len() > MAX_ENTRIES => {
                    return Err(too_much(path, &format!("{MAX_ENTRIES} files")));
                }
                (None, _) => "its name is not UTF-8",
                (_, Err(error)) if !path.is_symlink() => return Err((path, error)),
                (_, Err(_)) => "it is a link to nothing",
                (_, Ok(real)) if !real.starts_with(&around[0]) => "it is a link that leaves the folder",
                (_, Ok(real)) if real.strip_prefix(&around[0]).is_ok_and(is_hidden) => {
                    "it is a link to a dot file"
                }
                (_, Ok(real)) if around.contains(&real) => "it is a link to a folder around it",
                (Some(name), Ok(real)) if real.is_dir() => {
                    self.read_folder(&path, &format!("{address}/{name}"), &[around, &[real]].concat())?;
                    continue;
                }
                (Some(name), Ok(real)) if real.is_file() => {
                    self.read_file(path, format!("{address}/{name}"))?;
                    continue;
                }
                _ => "it is neither a file nor a folder",
            };
            self.skipped.push((path, reason));
        }
        Ok(())
    }

    fn read_file(&mut self, path: PathBuf, address: String) -> Result<(), (PathBuf, io::Error)> {
        let room = MAX_BYTES - self.bytes;
        let is_too_large = path.metadata().is_ok_and(|file| file.len() > room as u64);
        match (!is_too_large).then(|| super::read(&path, room)) {
            Some(Ok(content)) if content.len() <= room => {
                self.bytes += content.len();
                self.files.push((address, content));
                Ok(())
            }
            Some(Err(error)) => Err((path, error)),
            _ => Err(too_much(path, &format!("{} MiB", MAX_BYTES >> 20))),
        }
    }
}

/// Dot files hold secrets and editors' leftovers, but standards put public files in `.well-known`.
fn is_hidden(path: &Path) -> bool {
    path.iter().any(|name| name.as_encoded_bytes().starts_with(b".") && name != ".well-known")
}

fn too_much(path: PathBuf, limit: &str) -> (PathBuf, io::Error) {
    (path, io::Error::other(format!("`public` may hold at most {limit}; let a proxy serve the rest")))
}
