//! Finds and reads a program's files and packages, for the `rpcc` command and the language server.
//!
//! Must not know: what the files mean, or any pass.

mod error;
mod git;
mod loader;
mod lock;
mod manifest;
pub mod npm;
mod packages;
pub mod public;
mod toml;

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

pub use self::error::{Error, Fault, Place};
pub use self::loader::Project;
pub use self::lock::{LOCK, Pin};
pub use self::manifest::{CSettings, Dependency, MANIFEST, Manifest, Revision, Source};
pub use self::packages::{Package, Packages, Policy, Resolver};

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

/// The file holds all of the old text or all of the new, whenever this stops. A link stays a link.
pub fn replace(path: &Path, text: &str) -> io::Result<()> {
    let path = if path.exists() { path.canonicalize()? } else { std::path::absolute(path)? };
    let metadata = path.metadata().ok();
    if metadata.as_ref().is_some_and(|file| !file.is_file() || file.permissions().readonly()) {
        return Err(io::Error::other("it is read-only, or not an ordinary file"));
    }
    let mut builder = tempfile::Builder::new();
    let mut draft =
        builder.permissions(PermissionsExt::from_mode(0o666)).tempfile_in(path.parent().unwrap_or(&path))?;
    metadata.map_or(Ok(()), |file| draft.as_file().set_permissions(file.permissions()))?;
    draft.write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    draft.persist(&path)?;
    Ok(())
}

/// Only a capitalised file or folder can be part of a module's name.
pub fn is_importable(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(char::is_uppercase))
}

/// The folder whose manifest covers the file: the file's own, or for `Shop/Cart.rl` perhaps that of `Shop`.
pub fn manifest_folder_of(file: &Path) -> Option<&Path> {
    let levels = file.ancestors().take_while(|path| is_importable(path)).count().max(1);
    file.ancestors().skip(1).take(levels).find(|folder| folder.join(MANIFEST).exists())
}

/// The folder under which a main file's imports are found.
pub fn root_of(main: &Path) -> &Path {
    manifest_folder_of(main).or(main.parent()).unwrap_or(Path::new(""))
}

/// The way from the current folder to the nearest one, at or above it, that has a manifest.
pub fn enclosing_project() -> Option<PathBuf> {
    let levels =
        std::env::current_dir().ok()?.ancestors().position(|folder| folder.join(MANIFEST).exists())?;
    Some(std::iter::repeat_n("..", levels).collect())
}

/// The source files of the project in `root`: those beside its manifest, and those of its modules.
pub fn source_files(root: &Path) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> = source_names(root).iter().map(|name| root.join(name)).collect();
    for entry in std::fs::read_dir(openable(root)).into_iter().flatten().flatten() {
        if is_importable(&entry.path()) && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            files.extend(source_files(&root.join(entry.file_name())));
        }
    }
    files.sort();
    files
}

/// The names of the source files directly in a folder, in order.
fn source_names(folder: &Path) -> Vec<String> {
    let entries = std::fs::read_dir(openable(folder)).into_iter().flatten().flatten();
    let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
    let mut names: Vec<String> =
        names.filter(|name| name.ends_with(".rl") && !name.starts_with('.')).collect();
    names.sort();
    names
}

/// The folder of `main.rl` is the empty path, which keeps the names in messages short but cannot be opened.
pub fn openable(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}
