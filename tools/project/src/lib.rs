//! Finds and reads a program's files, for the `rpcc` command and the language server.
//!
//! Must not know: what the files mean, or any pass.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use rpcc_frontend::Loader;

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
pub fn style(main: &Path) -> io::Result<String> {
    match std::fs::read_to_string(style_path(main)) {
        Ok(text) => Ok(text.trim_start_matches('\u{feff}').into()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(String::new()),
        Err(error) => Err(error),
    }
}

type Reader<'a> = dyn Fn(&Path) -> io::Result<Vec<u8>> + 'a;

/// Finds modules under the main file's folder.
pub struct Project<'a> {
    root: PathBuf,
    read: Box<Reader<'a>>,
    /// Every path that was asked for, found or not.
    pub asked: Vec<PathBuf>,
}

impl<'a> Project<'a> {
    /// The project of a main file, as it is saved.
    pub fn on_disk(main: &Path, limit: usize) -> Project<'a> {
        let project = Project::new(main.parent().unwrap_or(Path::new("")), move |path| read(path, limit));
        Project { asked: vec![main.into()], ..project }
    }

    /// A project whose files come from `read`, which lets an editor give those that it has not saved.
    pub fn new(root: &Path, read: impl Fn(&Path) -> io::Result<Vec<u8>> + 'a) -> Project<'a> {
        Project { root: root.into(), read: Box::new(read), asked: Vec::new() }
    }
}

impl Loader for Project<'_> {
    fn load(&mut self, relative_path: &str) -> io::Result<(String, Vec<u8>)> {
        let path = self.root.join(relative_path);
        self.asked.push(path.clone());
        Ok((path.display().to_string(), (self.read)(&path)?))
    }
}
