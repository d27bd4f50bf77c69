//! The server's `main`: its settings, the order in which it starts, and its end.

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Write};
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use clap::Parser;
use rpcc_server_options::{ServerOptions, Transfer};

use crate::library::console;
use crate::machine::process::{self, StopSignals};
use crate::server::jobs::Stop;
use crate::server::operations::export::ExportError;
use crate::server::operations::{memory, transfer};
use crate::server::sealing::keys::Keys;
use crate::server::state::State;
use crate::server::state::catalog::Declared;
use crate::server::{Server, http, live};
use crate::store::{Location, Store};
use crate::value::failure::{Cause, Failure};
use crate::value::program::Program;

const DEFAULT_ADDRESS: &str = "127.0.0.1:7070";

/// A server built by rpcc. RPCC_KEY holds its sealing keys: 64 hex digits each, with commas between them.
#[derive(Parser)]
#[command(name = "server", args_override_self = true)]
pub struct Arguments {
    /// Exit as soon as standard input closes
    #[arg(long, hide = true)]
    exit_with_stdin: bool,
    #[command(flatten)]
    pub options: ServerOptions,
    #[command(flatten)]
    transfer: Transfer,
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
    Arguments { exit_with_stdin, options, transfer }: Arguments,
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

    let outcome = match transfer {
        Transfer { export: Some(file), .. } => server.export(&file),
        Transfer { import: Some(file), .. } => server.import(&file),
        Transfer { schema: true, .. } => server.print_schema(),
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
    let bind = || TcpListener::bind(address).map_err(|error| StartError::Listen(address.to_owned(), error));
    // An address in use must be found before the store is altered. But during a migration connections are refused,
    // so that a proxy turns to another replica at once.
    let mut listener = Some(bind()?);
    server.prepare(&mut || listener = None)?;
    live::start(server)
        .map_err(|error| StartError::Store(server.state.location.to_string(), error.into()))?;
    listener.map_or_else(bind, Ok)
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
    /// The program's stores, with their indexes.
    fn stores(&'static self) -> Result<Vec<Declared>, StartError> {
        self.start_indexes().map_err(|(name, failure)| StartError::Binding(name, failure))?;
        Ok(Declared::all(self))
    }

    /// Brings the store to the program's types and indexes, and computes the global bindings.
    fn prepare(&'static self, before_waiting: &mut dyn FnMut()) -> Result<(), StartError> {
        let stores = self.stores()?;
        self.migrate(&stores, before_waiting).map_err(|failure| self.unusable(failure))?;
        self.state.require_types(stores);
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

    fn unusable(&self, failure: Failure) -> StartError {
        StartError::Store(self.state.location.to_string(), failure)
    }

    /// To open a mistyped path would make a database there.
    fn require_database(&self) -> Result<(), StartError> {
        let Location::Sqlite(path) = &self.state.location else { return Ok(()) };
        path.metadata().map(drop).map_err(|error| StartError::File("read", path.clone(), error))
    }

    fn print_schema(&self) -> Result<(), StartError> {
        self.require_database()?;
        let module = self.stored_module().map_err(|failure| self.unusable(failure))?;
        let written = io::stdout().write_all(module.as_bytes());
        written.map_err(|error| StartError::File("write", "standard output".into(), error))
    }

    fn export(&'static self, file: &Path) -> Result<(), StartError> {
        let unwritable = |error| StartError::File("write", file.to_owned(), error);
        transfer::check_destination(file).map_err(unwritable)?;
        self.require_database()?;
        transfer::save(file, |out| self.export_stores(out)).map_err(|error| match error {
            ExportError::Store(failure) => self.unusable(failure),
            ExportError::Write(error) => unwritable(error),
        })
    }

    fn import(&'static self, file: &Path) -> Result<(), StartError> {
        let input: Box<dyn Read> = match file == Path::new(transfer::STANDARD) {
            true => Box::new(io::stdin()),
            false => {
                Box::new(File::open(file).map_err(|error| StartError::File("read", file.to_owned(), error))?)
            }
        };
        self.import_stores(&self.stores()?, input)
            .map_err(|failure| StartError::Import(file.to_owned(), failure))
    }
}
