//! The server's `main`: its settings, the order in which it starts, and its end.

use std::fmt;
use std::io;
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use clap::Parser;
use rpcc_server_options::ServerOptions;

use crate::library::console;
use crate::machine::process::{self, StopSignals};
use crate::server::jobs::Stop;
use crate::server::operations::{memory, transfer};
use crate::server::sealing::keys::Keys;
use crate::server::state::{State, schema};
use crate::server::{Server, http, live};
use crate::store::{Location, Store};
use crate::value::failure::{Cause, Failure};
use crate::value::program::Program;

const DEFAULT_ADDRESS: &str = "127.0.0.1:7070";

/// A server built by rpcc. RPCC_KEY holds its sealing keys: 64 hex digits each, with commas between them.
#[derive(Parser)]
#[command(name = "server", args_override_self = true)]
pub struct Arguments {
    /// Write the stores to this file as JSON, and exit
    #[arg(long, value_name = "FILE", conflicts_with = "import")]
    export: Option<PathBuf>,
    /// Replace the stores that this JSON file names, with their types, and exit
    #[arg(long, value_name = "FILE")]
    import: Option<PathBuf>,
    /// Exit as soon as standard input closes
    #[arg(long, hide = true)]
    exit_with_stdin: bool,
    #[command(flatten)]
    pub options: ServerOptions,
}

enum StartError {
    Key,
    StoreUrl,
    Listen(String, io::Error),
    System(io::Error),
    File(&'static str, PathBuf, io::Error),
    Import(PathBuf, Failure),
    Store(String, Failure),
    Binding(&'static str, Failure),
    Unanswered,
}

impl fmt::Display for StartError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let failure = match self {
            StartError::Key => {
                return f.write_str("RPCC_KEY must be 64 hex digits, or several such keys with commas");
            }
            StartError::StoreUrl => {
                return f.write_str(
                    "--store must be memory:, sqlite:PATH, postgres://... or host=... dbname=...",
                );
            }
            StartError::Unanswered => {
                return f.write_str("stopped without answering a request that had outlasted its limits");
            }
            StartError::Listen(address, error) => return write!(f, "cannot listen on {address}: {error}"),
            StartError::System(error) => return write!(f, "cannot start: {error}"),
            StartError::File(verb, path, error) => {
                return write!(f, "cannot {verb} {}: {error}", path.display());
            }
            StartError::Import(path, failure) => {
                write!(f, "cannot import {}: ", path.display()).map(|()| failure)
            }
            StartError::Store(location, failure) => {
                write!(f, "cannot use the store {location}: ").map(|()| failure)
            }
            StartError::Binding(name, failure) => write!(f, "cannot compute `{name}`: ").map(|()| failure),
        }?;
        match failure.cause() {
            Cause::Store(error) => write!(f, "{error:#}")?,
            _ => write!(f, "{failure}")?,
        }
        failure.origin().map_or(Ok(()), |position| write!(f, "\n  at {position}"))
    }
}

export_main!(Server as rpcc_server_main);
pub fn main(program: &'static Program) -> i32 {
    process::limit_allocator_caching();
    match start(program, Arguments::parse_from(process::arguments())) {
        Ok(()) => 0,
        Err(error) => {
            console::report(format_args!("error: {error}"));
            if matches!(error, StartError::Key | StartError::StoreUrl) { 2 } else { 1 }
        }
    }
}

/// Starts a thread that leaves SIGTERM and SIGINT to the one that waits for them.
fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> Result<(), StartError> {
    let thread = std::thread::Builder::new().name(name.to_owned()).spawn(|| {
        StopSignals::block();
        work();
    });
    thread.map(drop).map_err(StartError::System)
}

fn start(
    program: &'static Program,
    Arguments { export, import, exit_with_stdin, options }: Arguments,
) -> Result<(), StartError> {
    let key = std::env::var_os("RPCC_KEY");
    let keys = key.as_ref().map_or_else(|| Some(Keys::random()), |key| Keys::parse(key.to_str()?));
    let keys = keys.ok_or(StartError::Key)?;
    let location = match &options.store {
        Some(url) => Location::parse(url).ok_or(StartError::StoreUrl)?,
        None => Location::Sqlite(
            std::env::current_exe().map_err(StartError::System)?.with_added_extension("sqlite"),
        ),
    };
    let state = State::new(location, &options.limits);
    let server = Server::new(program, options, keys, state);
    server.logs_failures.store(!exit_with_stdin, Ordering::Relaxed);
    if exit_with_stdin {
        console::end_input();
        spawn("stdin", || {
            _ = io::copy(&mut io::stdin(), &mut io::sink());
            server.jobs.stop(Stop::AfterDueJobs, || ());
            std::process::exit(0);
        })?;
    }

    let outcome = match (export, import) {
        (Some(file), _) => server.export(&file),
        (_, Some(file)) => server.import(&file),
        _ => open(server, key.is_some()).and_then(|listener| serve(server, listener)),
    };
    server.watches.get().inspect(|watches| watches.stop());
    server.state.close();
    outcome
}

/// Gets ready for the first message.
fn open(server: &'static Server, has_key: bool) -> Result<TcpListener, StartError> {
    if !has_key {
        console::report(
            "warning: RPCC_KEY is not set, so this run has a key of its own: what clients hold sealed (logins, \
             closures, continuations, handles) will not work after a restart or on another replica",
        );
    }
    if server.options.store.is_none() && server.program.may_have_state {
        console::report(format_args!("keeping state in {}", server.state.location));
    }
    let address = server.options.listen.as_deref().unwrap_or(DEFAULT_ADDRESS);
    let listener =
        TcpListener::bind(address).map_err(|error| StartError::Listen(address.to_owned(), error))?;
    server.prepare()?;
    live::start(server)
        .map_err(|error| StartError::Store(server.state.location.to_string(), error.into()))?;
    Ok(listener)
}

fn serve(server: &'static Server, listener: TcpListener) -> Result<(), StartError> {
    let address = listener.local_addr().map_err(StartError::System)?;
    let signals = StopSignals::block();
    spawn("watchdog", || server.machines.watch())?;
    spawn("sweeper", || server.state.keep_swept())?;
    spawn("trimmer", || memory::keep_trimmed(&server.machines))?;
    server.is_listening.store(true, Ordering::Relaxed);
    let service = http::listen(server, listener).map_err(StartError::System)?;
    server
        .jobs
        .start(service)
        .map_err(|failure| StartError::Store(server.state.location.to_string(), failure))?;
    console::report(format_args!("listening on http://{address}"));

    signals.wait();
    spawn("impatience", move || {
        signals.wait();
        std::process::exit(1);
    })?;
    if server.jobs.stop(Stop::LeavingWaitingJobs, || service.drain()) {
        Ok(())
    } else {
        Err(StartError::Unanswered)
    }
}

impl Server {
    /// Checks the types in the store, and computes the global bindings.
    fn prepare(&'static self) -> Result<(), StartError> {
        self.start_indexes().map_err(|(name, failure)| StartError::Binding(name, failure))?;
        self.run_alone(|cx, step| step.record_types(cx))
            .map_err(|failure| StartError::Store(self.state.location.to_string(), failure))?;
        self.state.require_types(schema::describe_all(self.program));
        for (index, global) in self.program.descriptor.globals.iter().enumerate() {
            self.run_alone(|cx, step| step.start_binding(cx, index)).map_err(|failure| {
                StartError::Binding(
                    &global.binding.name,
                    failure.or_at(self.program.position(global.position)),
                )
            })?;
        }
        Ok(())
    }

    fn export(&'static self, file: &Path) -> Result<(), StartError> {
        let unwritable = |error| StartError::File("write", file.to_owned(), error);
        transfer::check_destination(file).map_err(unwritable)?;
        if let Location::Sqlite(path) = &self.state.location {
            // To open a mistyped path would make a database there.
            path.metadata().map_err(|error| StartError::File("read", path.clone(), error))?;
        }
        let text = self.run_alone(|cx, step| step.export_stores(cx));
        let text = text.map_err(|failure| StartError::Store(self.state.location.to_string(), failure))?;
        transfer::save(file, &text).map_err(unwritable)
    }

    fn import(&'static self, file: &Path) -> Result<(), StartError> {
        let text = std::fs::read_to_string(file)
            .map_err(|error| StartError::File("read", file.to_owned(), error))?;
        self.run_alone(|cx, step| step.import_stores(cx, &text))
            .map_err(|failure| StartError::Import(file.to_owned(), failure))
    }
}
