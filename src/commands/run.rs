//! `rpcc run`

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::UNIX_EPOCH;

use clap::ArgMatches;
use rpcc_abi::Tier;
use rpcc_abi::descriptor::SERVE;
use rpcc_backend::Triple;
use rpcc_frontend::core::{Definition, ExprKind, Program};
use rpcc_server_options::{ServerOptions, Transfer, forwarded};
use tempfile::TempDir;

use crate::error::{self, Result};
use crate::link::Linker;
use crate::pipeline::Record;
use crate::processes::{self, Running, Server};
use crate::settings::Settings;
use crate::watch::watch;
use crate::{pipeline, terminal};

const EXAMPLES: &str = "\
Examples:
  rpcc run app.rl -- one two                  give the client two arguments
  rpcc run app.rl --store sqlite:dev.sqlite   keep the server's state between runs
  rpcc run app.rl --store URL --export -      print that state as JSON, and exit
  rpcc run api.rl --listen 127.0.0.1:8080     serve a program that has `serve` and no `main`
  rpcc run app.rl --web --watch               serve a page, and reload it on each save";

/// The page that shows the errors of a program that has never compiled.
const PLACEHOLDER: &str = r"main = App {
  init = \_. ((), []), update = \() (). ((), []), view = \(). Html.none, subscriptions = \(). []
}";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_group("Transfer", |group| group.requires("store").conflicts_with_all(["watch", "args"])))]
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
    #[command(flatten)]
    transfer: Transfer,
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
    /// Set if the page follows later builds.
    name: Option<String>,
    is_placeholder: bool,
    /// Whether there is no client to run, so that the server stays until it is interrupted.
    serves: bool,
}

impl Built {
    fn status_path(&self) -> PathBuf {
        self.folder.path().join("status.json")
    }

    /// Writes what the open page asks its server for, as `web/runtime/watch.js` reads it.
    fn write_status(&self, errors: &str) -> Result<()> {
        let Some(name) = &self.name else { return Ok(()) };
        let status = serde_json::json!({ "build": name, "errors": errors });
        std::fs::write(self.status_path(), status.to_string())
            .map_err(error::io("write to", self.status_path()))
    }
}

pub fn run(args: &Args, matches: &ArgMatches) -> Result<ExitCode> {
    let (mut flags, key) = (forwarded(matches), processes::sealing_key()?);
    if args.transfer.is_given() {
        flags.extend(args.transfer.arguments());
        let built = build(args, &args.settings, &mut Record::default())?;
        // It takes the terminal as a client would, and ends by itself.
        return processes::supervise(move || {
            let server = built.folder.path().join(Tier::Server.name());
            Ok(Running { client: Some(processes::start_client(&server, &flags, None)?), server: None })
        });
    }
    if !args.watch {
        let built = build(args, &args.settings, &mut Record::default())?;
        // The files go as soon as they run, so that none is left however rpcc ends.
        return processes::supervise(move || start(&built, args, &flags, &key));
    }
    let own_flags = flags.len();
    let restart = |built: &Built| {
        let running = start(built, args, &flags, &key)?;
        if let (true, Some(server)) = (built.serves, &running.server) {
            // The next server takes this address, so that a reload in the browser finds it.
            flags.truncate(own_flags);
            flags.extend(["--listen", server.address.trim_start_matches("http://")].map(OsString::from));
        }
        Ok(running)
    };
    let tell =
        |built: &Built, errors: &str| built.write_status(errors).unwrap_or_else(|error| _ = error.report());
    let placeholder = || args.web.then(|| build_placeholder(args).ok()).flatten();
    watch(&args.settings.file, |record| build(args, &args.settings, record), restart, tell, placeholder)
}

fn build_placeholder(args: &Args) -> Result<Built> {
    let folder = TempDir::with_prefix("rpcc").map_err(error::io("write to", std::env::temp_dir()))?;
    let file = folder.path().join("error.rl");
    std::fs::write(&file, PLACEHOLDER).map_err(error::io("write to", &file))?;
    let built = build(args, &Settings { file, ..args.settings.clone() }, &mut Record::default())?;
    Ok(Built { is_placeholder: true, ..built })
}

fn build(args: &Args, settings: &Settings, record: &mut Record) -> Result<Built> {
    if args.web {
        record.files.push(rpcc_project::style_path(&settings.file));
    }
    pipeline::compile_noting(settings, record, |compilation| {
        let name =
            (args.web && args.watch).then(|| UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos().to_string());
        (compilation.watched_build, compilation.traced) = (name.clone(), true);
        let target = Triple::host();
        let is_page = args.web || args.transfer.is_given() && compilation.core.page.is_some();
        let mut objects = compilation.objects(&target, is_page)?;
        let serves = args.web
            || args.transfer.is_given()
            || only_serves(&compilation.core, rpcc_project::public::folder(&settings.file).is_dir());
        objects
            .retain(|object| if serves { object.tier == Tier::Server } else { !object.functions.is_empty() });
        let folder = TempDir::with_prefix("rpcc").map_err(error::io("write to", std::env::temp_dir()))?;
        let linker = Linker { target: &target, runtime: None, keep_symbols: false };
        compilation.link(&linker, &objects, folder.path())?;
        let tiers = objects.iter().map(|object| object.tier).collect();
        let built = Built { folder, tiers, name, is_placeholder: false, serves };
        built.write_status("").map(|()| built)
    })
}

/// Whether the server has work of its own, and a client would have none.
fn only_serves(program: &Program, has_files: bool) -> bool {
    let has_work = program.globals.values().any(|global| {
        global.name == SERVE
            || matches!(global.definition, Definition::StoreManaged(_)) && !global.is_index(&program.datas)
    });
    let is_idle = matches!(program.finish.kind, ExprKind::Literal(_))
        && !program.order.iter().any(|&id| matches!(program.globals[id].definition, Definition::Computed(_)));
    has_work && program.main().is_none() || (has_work || has_files) && is_idle
}

fn start(built: &Built, args: &Args, server_flags: &[OsString], key: &str) -> Result<Running> {
    let executable = |tier: Tier| built.tiers.contains(&tier).then(|| built.folder.path().join(tier.name()));
    let mut flags = server_flags.to_vec();
    if built.name.is_some() {
        flags.extend(["--build-status".into(), built.status_path().into()]);
    }
    if built.is_placeholder {
        // The user's store belongs to another program.
        flags.extend(["--store", "memory:"].map(OsString::from));
    }
    let server = executable(Tier::Server).map(|path| Server::start(&path, &flags, key)).transpose()?;
    let client = executable(Tier::Client)
        .map(|path| processes::start_client(&path, &args.args, server.as_ref()))
        .transpose()?;
    if let (true, Some(server)) = (built.serves, &server) {
        terminal::output(&format!("{}/\n", server.address))?;
    }
    Ok(Running { client, server })
}
