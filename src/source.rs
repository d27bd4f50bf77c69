//! Reads a program's files.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use rpcc_frontend::Loader;

use crate::error::{self, Result};

/// Reads a file, but no more of it than shows that it is over `limit`.
pub fn read(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    if path.is_dir() {
        return Err(io::Error::other("it is a folder, not a source file"));
    }
    read_from(File::open(path)?, limit)
}

pub fn read_from(input: impl Read, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take((limit as u64).saturating_add(1)).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The style sheet of `app.rl` is `app.css`.
pub fn style_path(main: &Path) -> PathBuf {
    main.with_extension("css")
}

/// Empty if the program has none.
pub fn style(main: &Path) -> Result<String> {
    let path = style_path(main);
    match std::fs::read_to_string(&path) {
        Ok(text) => Ok(text.trim_start_matches('\u{feff}').into()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(String::new()),
        Err(error) => Err(error::io("read", path)(error)),
    }
}

/// Finds modules under the main file's folder.
pub struct Folder {
    root: PathBuf,
    limit: usize,
    /// Every path that was asked for, found or not.
    pub asked: Vec<PathBuf>,
}

impl Folder {
    pub fn of(main: &Path, limit: usize) -> Folder {
        Folder { root: main.parent().unwrap_or(Path::new("")).into(), limit, asked: vec![main.into()] }
    }
}

impl Loader for Folder {
    fn load(&mut self, relative_path: &str) -> io::Result<(String, Vec<u8>)> {
        let path = self.root.join(relative_path);
        self.asked.push(path.clone());
        Ok((path.display().to_string(), read(&path, self.limit)?))
    }
}
