//! `rpcc run`

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::ArgMatches;
use rpcc_abi::Tier;
use rpcc_backend::Triple;
use rpcc_server_options::{ServerOptions, forwarded};
use tempfile::TempDir;

use crate::error::{self, Result};
use crate::link::Linker;
use crate::processes::{self, Running, Server};
use crate::settings::Settings;
use crate::watch::watch;
use crate::{pipeline, terminal};

const EXAMPLES: &str = "\
Examples:
  rpcc run app.rl -- one two                  give the client two arguments
  rpcc run app.rl --store sqlite:dev.sqlite   keep the server's state between runs
  rpcc run app.rl --web --watch               serve a page, and build again on each save";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("listen", |flag| flag.help("The address to listen on [default: a free port of 127.0.0.1]")))]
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

/// Executables in a temporary folder. A page has no client, and there is no server with nothing to do.
struct Built {
    folder: TempDir,
    tiers: Vec<Tier>,
}

pub fn run(args: &Args, matches: &ArgMatches) -> Result<ExitCode> {
    let (mut flags, key) = (forwarded(matches), processes::sealing_key()?);
    if !args.watch {
        let built = build(args, &mut Vec::new())?;
        // The files go as soon as they run, so that none is left however rpcc ends.
        return processes::supervise(move || start(&built, args, &flags, &key));
    }
    let own_flags = flags.len();
    let restart = |built: &Built| {
        let running = start(built, args, &flags, &key)?;
        if let (true, Some(server)) = (args.web, &running.server) {
            // The next server takes this address, so that a reload in the browser finds it.
            flags.truncate(own_flags);
            flags.extend(["--listen", server.address.trim_start_matches("http://")].map(OsString::from));
        }
        Ok(running)
    };
    watch(&args.settings.file, |files| build(args, files), restart)
}

/// Adds each file that the program depends on to `files`.
fn build(args: &Args, files: &mut Vec<PathBuf>) -> Result<Built> {
    if args.web {
        files.push(rpcc_project::style_path(&args.settings.file));
    }
    pipeline::compile_noting(&args.settings, files, |compilation| {
        let target = Triple::host();
        let mut objects = compilation.objects(&target, args.web)?;
        objects.retain(|object| args.web || !object.functions.is_empty());
        let folder = TempDir::with_prefix("rpcc").map_err(error::io("write to", std::env::temp_dir()))?;
        let linker = Linker { target: &target, runtime: None, keep_symbols: false };
        compilation.link(&linker, &objects, folder.path())?;
        Ok(Built { folder, tiers: objects.iter().map(|object| object.tier).collect() })
    })
}

fn start(built: &Built, args: &Args, server_flags: &[OsString], key: &str) -> Result<Running> {
    let executable = |tier: Tier| built.tiers.contains(&tier).then(|| built.folder.path().join(tier.name()));
    let server = executable(Tier::Server).map(|path| Server::start(&path, server_flags, key)).transpose()?;
    let client = executable(Tier::Client)
        .map(|path| processes::start_client(&path, &args.args, server.as_ref()))
        .transpose()?;
    if let (true, Some(server)) = (args.web, &server) {
        terminal::output(&format!("{}/\n", server.address))?;
    }
    Ok(Running { client, server })
}
