//! The standard library is inside the compiler, and an editor can open only files. So the modules that the
//! user visits are copied to a folder that lasts as long as the server.

use std::path::{Path, PathBuf};
use std::{fs, io};

use rpcc_frontend::{FileId, Sources, library};
use tempfile::TempDir;

#[derive(Default)]
pub struct LibraryCopies {
    folder: Option<TempDir>,
}

impl LibraryCopies {
    /// A read-only file with the text of this standard module.
    pub fn path(&mut self, sources: &Sources, file: FileId) -> io::Result<PathBuf> {
        let folder = match &mut self.folder {
            Some(folder) => folder,
            none => none.insert(TempDir::with_prefix("rpcc-std-")?),
        };
        let path = folder.path().join(Path::new(sources.path(file)).file_name().unwrap_or_default());
        if !path.exists() {
            fs::write(&path, sources.text(file))?;
            let mut permissions = path.metadata()?.permissions();
            permissions.set_readonly(true);
            fs::set_permissions(&path, permissions)?;
        }
        Ok(path)
    }
}

/// Goes by the text, since an editor may still show the copy that an earlier server made.
pub fn is_copy(path: &Path, text: &str) -> bool {
    path.file_stem().and_then(|name| library::source(name.to_str()?)) == Some(text)
}
