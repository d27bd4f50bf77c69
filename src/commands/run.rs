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
use crate::watch::{Running, watch};
use crate::web;

#[derive(clap::Args)]
pub struct Args {
    /// Make the client a page for browsers: print its address, and serve it until interrupted
    #[arg(long, conflicts_with = "args")]
    web: bool,
    /// Build and start again on each save; after an error, keep the last good build running
    #[arg(long)]
    watch: bool,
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
    let (settings, mut flags, key) = (&args.settings, forwarded(matches), processes::sealing_key()?);
    match (args.web, args.watch) {
        (false, false) => {
            let built = build(settings, &mut Vec::new())?;
            processes::supervise(|| built.start(&flags, &args.args, &key))
        }
        (false, true) => {
            let start = |built: Built| {
                let (client, server) = built.start(&flags, &args.args, &key)?;
                Ok(Running { client: Some(client), _server: server })
            };
            watch(&settings.file, |files| build(settings, files), start)
        }
        (true, false) => web::start(web::build(settings, &mut Vec::new())?, &flags, &key)?.wait(),
        (true, true) => {
            let own_flags = flags.len();
            let start = |folder| {
                let server = web::start(folder, &flags, &key)?;
                // The next server takes this address, so that a reload in the browser finds it.
                flags.truncate(own_flags);
                flags.extend(["--listen", server.address.trim_start_matches("http://")].map(OsString::from));
                Ok(Running { client: None, _server: Some(server) })
            };
            watch(&settings.file, |files| web::build(settings, files), start)
        }
    }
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
