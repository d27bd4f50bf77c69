//! `rpcc run`

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::{Child, ExitCode};

use clap::ArgMatches;
use rpcc_abi::Tier;
use rpcc_backend::Triple;
use rpcc_server_options::{ServerOptions, forwarded};
use tempfile::TempDir;

use crate::error::{self, Result};
use crate::link::Linker;
use crate::pipeline::{self, Settings};
use crate::processes::{self, Server};
use crate::web;

#[derive(clap::Args)]
pub struct Args {
    /// Make the client a page for browsers: print its address, and serve it until interrupted
    #[arg(long, conflicts_with = "args")]
    web: bool,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten, next_help_heading = "Server options")]
    server: ServerOptions,
    /// Arguments for the client
    #[arg(last = true, help_heading = None)]
    args: Vec<OsString>,
}

/// Executables in a temporary folder. There is no server if it would have nothing to do.
struct Built {
    folder: TempDir,
    has_server: bool,
}

pub fn run(args: &Args, matches: &ArgMatches) -> Result<ExitCode> {
    if args.web {
        return web::serve(&args.settings, &forwarded(matches));
    }
    let built = build(&args.settings, &mut Vec::new())?;
    let (client, _server) = built.start(&forwarded(matches), &args.args, &processes::sealing_key()?)?;
    processes::wait_for(client)
}

fn build(settings: &Settings, files: &mut Vec<PathBuf>) -> Result<Built> {
    pipeline::compile_noting(settings, files, |compilation| {
        let (sliced, target) = (compilation.optimised()?, Triple::host());
        let has_server = !sliced.server.functions.is_empty();
        let [client, server] = compilation.objects(sliced, &target, None)?;
        let objects = [(Tier::Client, &client.bytes[..]), (Tier::Server, &server.bytes[..])];
        let folder = TempDir::with_prefix("rpcc").map_err(error::io("write to", std::env::temp_dir()))?;
        let linker = Linker { target: &target, runtime: None, keep_symbols: false };
        compilation
            .pass("link", || linker.link(&objects[..if has_server { 2 } else { 1 }], folder.path()))?;
        Ok(Built { folder, has_server })
    })
}

impl Built {
    /// The files go as soon as both run, so that none is left however rpcc ends.
    fn start(
        self,
        server_flags: &[OsString],
        args: &[OsString],
        key: &str,
    ) -> Result<(Child, Option<Server>)> {
        let path = |tier: Tier| self.folder.path().join(tier.name());
        let server =
            self.has_server.then(|| Server::start(&path(Tier::Server), server_flags, key)).transpose()?;
        Ok((processes::start_client(&path(Tier::Client), args, server.as_ref())?, server))
    }
}
