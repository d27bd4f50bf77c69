//! Writes the table of standard modules, so that adding a file to this folder adds a module.

use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=.");
    let folder = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let mut rows = Vec::new();
    for entry in fs::read_dir(folder)? {
        let file = entry?.file_name();
        if let Some(name) = file.to_str().and_then(|file| file.strip_suffix(".rl")) {
            rows.push(format!(
                r#"("{name}", include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/{name}.rl")))"#
            ));
        }
    }
    rows.sort();
    fs::write(PathBuf::from(env::var("OUT_DIR")?).join("library.rs"), format!("&[{}]", rows.join(", ")))?;
    Ok(())
}
