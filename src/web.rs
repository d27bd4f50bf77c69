//! `--web`: the client becomes a page, which the server's executable holds and serves.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::PathBuf;

use rpcc_abi::Tier;
use rpcc_backend::{Object, Triple};
use tempfile::TempDir;

use crate::error::{self, Error, Result};
use crate::link::Linker;
use crate::pipeline::{self, Compilation, Settings};
use crate::processes::Server;
use crate::terminal;

/// The style sheet of `app.rl` is `app.css`, if there is one.
pub fn server_object(compilation: &mut Compilation, target: &Triple) -> Result<Object> {
    rpcc_web::run_page_if_any(&mut compilation.core);
    let mut sliced = compilation.optimised()?;

    let path = compilation.settings.file.with_extension("css");
    let style = match std::fs::read_to_string(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => String::new(),
        read => read.map_err(error::io("read", &path))?,
    };
    let title = path.file_stem().unwrap_or_default().to_string_lossy();
    let page = rpcc_web::Page { title: &title, style: style.trim_start_matches('\u{feff}') };
    let assets = compilation
        .pass("web", || rpcc_web::compile(&sliced.client, &sliced.types, &compilation.sources, &page));
    sliced.server.descriptor.assets =
        assets.map_err(|error| Error::Program(vec![error.diagnostic(&compilation.core)]))?;

    let options =
        rpcc_backend::Options { target, position: &|span| compilation.user_position(span), listing: None };
    compilation
        .pass("backend", || rpcc_backend::compile(sliced.server, &sliced.types, &options))
        .map_err(Error::Backend)
}

/// A temporary folder with the server's executable. Adds each file that it depends on to `files`.
pub fn build(settings: &Settings, files: &mut Vec<PathBuf>) -> Result<TempDir> {
    files.push(settings.file.with_extension("css"));
    pipeline::compile_noting(settings, files, |compilation| {
        let target = Triple::host();
        let object = server_object(compilation, &target)?;
        let folder = TempDir::with_prefix("rpcc").map_err(error::io("write to", std::env::temp_dir()))?;
        let linker = Linker { target: &target, runtime: None, keep_symbols: false };
        compilation.pass("link", || linker.link(&[(Tier::Server, &object.bytes)], folder.path()))?;
        Ok(folder)
    })
}

/// Starts the server, and prints the page's address.
pub fn start(folder: TempDir, server_flags: &[OsString], key: &str) -> Result<Server> {
    let server = Server::start(&folder.path().join(Tier::Server.name()), server_flags, key)?;
    // The file goes as soon as it runs, so that none is left however rpcc ends.
    drop(folder);
    terminal::output(&format!("{}/\n", server.address))?;
    Ok(server)
}
