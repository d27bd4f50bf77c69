//! Writes the table of standard modules, so that adding a file to this folder adds a module.
//!
//! A long module goes on in the files of a folder with its name, in alphabetical order.

use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=.");
    let folder = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let mut rows = Vec::new();
    for entry in fs::read_dir(&folder)? {
        let file = entry?.file_name();
        if let Some(name) = file.to_str().and_then(|file| file.strip_suffix(".rl")) {
            let parts = fs::read_dir(folder.join(name)).into_iter().flatten().flatten();
            let mut paths: Vec<_> =
                parts.map(|part| format!("{name}/{}", part.file_name().display())).collect();
            paths.retain(|path| path.ends_with(".rl"));
            paths.sort();
            paths.insert(0, format!("{name}.rl"));
            let include = |path| format!(r#"include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/{path}"))"#);
            let texts: Vec<_> = paths.iter().map(include).collect();
            rows.push(format!(r#"("{name}", concat!({}))"#, texts.join(r#", "\n", "#)));
        }
    }
    rows.sort();
    fs::write(PathBuf::from(env::var("OUT_DIR")?).join("library.rs"), format!("&[{}]", rows.join(", ")))?;
    Ok(())
}
