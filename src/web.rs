//! `--web`: the client becomes a page, which the server's executable holds and serves.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::process::ExitCode;

use rpcc_abi::Tier;
use rpcc_backend::{Object, Triple};
use tempfile::TempDir;

use crate::error::{self, Error, Result};
use crate::link::Linker;
use crate::pipeline::{self, Compilation, Settings};
use crate::processes::{self, Server};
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

/// `rpcc run --web`
pub fn serve(settings: &Settings, server_flags: &[OsString]) -> Result<ExitCode> {
    let folder = pipeline::compile(settings, |compilation| {
        let target = Triple::host();
        let object = server_object(compilation, &target)?;
        let folder = TempDir::with_prefix("rpcc").map_err(error::io("write to", std::env::temp_dir()))?;
        let linker = Linker { target: &target, runtime: None, keep_symbols: false };
        compilation.pass("link", || linker.link(&[(Tier::Server, &object.bytes)], folder.path()))?;
        Ok(folder)
    })?;
    let server =
        Server::start(&folder.path().join(Tier::Server.name()), server_flags, &processes::sealing_key()?)?;
    // The file goes as soon as it runs, so that none is left however rpcc ends.
    drop(folder);
    terminal::output(&format!("{}/\n", server.address))?;
    server.wait()
}
