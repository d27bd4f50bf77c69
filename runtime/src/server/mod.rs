//! The server: answers each message with one step, on the thread of the connection that brought it.

mod boundary;
mod cells;
mod continuations;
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

use std::sync::atomic::AtomicU64;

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
            options,
        }))
    }
}
