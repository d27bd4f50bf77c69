//! The server: answers each message with one step, on the thread of the connection that brought it.

mod bindings;
mod boundary;
mod cells;
mod continuations;
mod hosts;
mod http;
mod keys;
mod log;
mod machines;
mod message;
mod metrics;
mod schema;
mod startup;
mod state;
mod step;
mod tables;
mod tokens;
mod transfer;

use std::sync::atomic::{AtomicBool, AtomicU64};

use rpcc_server_options::ServerOptions;
pub use startup::main;

use self::continuations::Waiting;
use self::keys::Keys;
use self::machines::Machines;
use self::metrics::Metrics;
use self::state::State;
use crate::program::Program;

/// All that steps share.
struct Server {
    program: &'static Program,
    options: ServerOptions,
    keys: Keys,
    state: State,
    /// The values of the `server` bindings, set before the first message.
    shared: Box<[AtomicU64]>,
    machines: Machines,
    waiting: Waiting,
    metrics: Metrics,
    /// Under `rpcc run` the client shares the terminal, and shows or catches its failures itself.
    logs_failures: AtomicBool,
}

impl Server {
    /// A server lives as long as its process.
    fn new(program: &'static Program, options: ServerOptions, keys: Keys, state: State) -> &'static Server {
        Box::leak(Box::new(Server {
            program,
            keys,
            state,
            shared: program.descriptor.shared.iter().map(|_| AtomicU64::new(0)).collect(),
            machines: Machines::new(&options.limits),
            waiting: Waiting::new(&options.limits),
            metrics: Metrics::default(),
            logs_failures: AtomicBool::new(true),
            options,
        }))
    }
}

/// A step of a server that never listens, with a fixed key. All calls must be for the same program.
#[cfg(any(test, fuzzing))]
pub fn detached(
    program: &'static Program,
) -> (std::rc::Rc<dyn crate::codec::Boundary>, std::rc::Rc<dyn crate::machine::Side>) {
    static SERVER: std::sync::OnceLock<&Server> = std::sync::OnceLock::new();
    let server = SERVER.get_or_init(|| {
        let options = <startup::Arguments as clap::Parser>::parse_from(["server"]).options;
        let state = State::new(crate::store::Location::Memory, &options.limits);
        Server::new(program, options, Keys::parse(&"0".repeat(64)).expect("this is a key"), state)
    });
    let step = step::Step::new(server, 0);
    (step.clone(), step)
}
