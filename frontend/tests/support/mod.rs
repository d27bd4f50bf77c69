//! What the frontend's tests share.

#![allow(dead_code, reason = "each test file uses a part of this")]

use std::path::{Path, PathBuf};

use rpcc_frontend::{Checked, Loaded, Loader, NoImports, Options, check, core, report};

/// Loads modules from a folder, and shows them by their paths within it.
pub struct Folder(pub PathBuf);

impl Loader for Folder {
    fn load(&mut self, _: Option<&str>, path: &str) -> std::io::Result<Loaded> {
        Ok(Loaded { path: path.to_owned(), bytes: std::fs::read(self.0.join(path))?, package: None })
    }
}

pub fn check_text(text: impl AsRef<[u8]>) -> Checked {
    check("main.rl", text.as_ref(), &mut NoImports, &Options::default())
}

pub fn rendered(checked: &Checked) -> String {
    checked.diagnostics.iter().map(|diagnostic| report::render(&checked.sources, diagnostic, false)).collect()
}

/// Requires that the program is accepted and valid, and that its printed core is too. Gives that text.
pub fn round_trip(checked: &Checked) -> String {
    let program = checked.program.as_ref().unwrap_or_else(|| panic!("rejected:\n{}", rendered(checked)));
    core::verify(program).unwrap_or_else(|error| panic!("{error}\n{}", core::print(program)));
    let printed = core::print(program);
    let again = check_text(&printed);
    let reread = again
        .program
        .as_ref()
        .unwrap_or_else(|| panic!("printed core is rejected:\n{}\n{printed}", rendered(&again)));
    core::verify(reread).unwrap_or_else(|error| panic!("{error} after printing:\n{printed}"));
    printed
}

/// The main files under a folder.
pub fn programs(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.extension().is_some_and(|extension| extension == "rl") {
            found.push(path);
        } else if path.is_dir()
            && !path.file_name().unwrap().to_string_lossy().starts_with(char::is_uppercase)
        {
            found.extend(programs(&path));
        }
    }
    found.sort();
    found
}
