//! The server: answers each message with one step, in the task of the connection that brought it.

mod executor;
mod http;
mod jobs;
mod live;
mod migration;
mod operations;
mod outbound;
mod quota;
mod sealing;
mod state;
mod step;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use rpcc_server_options::ServerOptions;
use tokio::sync::Semaphore;

use crate::server::operations::metrics::Metrics;
use crate::server::quota::Quota;
use crate::server::sealing::keys::Keys;
use crate::server::state::State;
use crate::server::step::continuations::Waiting;
use crate::server::step::indexes::Index;
use crate::server::step::machines::Machines;
use crate::value::failure::Limit;
use crate::value::program::Program;

const BUFFERED: Limit =
    Limit { problem: "the server has too many messages in hand", setting: "--max-buffered" };

/// All that steps share.
pub struct Server {
    program: &'static Program,
    options: ServerOptions,
    keys: Keys,
    state: State,
    /// The values of the `server` bindings, set before the first message.
    globals: Box<[AtomicU64]>,
    /// Set before any binding is computed.
    indexes: OnceLock<Vec<Index>>,
    machines: Machines,
    waiting: Waiting,
    /// The bytes of the messages on their way in or out.
    buffered: Quota,
    /// A request of `Http.send` waits here for its turn.
    outbound: Semaphore,
    jobs: jobs::Jobs,
    metrics: Metrics,
    /// Set before it listens, if its program has any.
    watches: OnceLock<&'static dyn live::Watches>,
    is_listening: AtomicBool,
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
            globals: program.descriptor.globals.iter().map(|_| AtomicU64::new(0)).collect(),
            indexes: OnceLock::new(),
            machines: Machines::new(&options.limits),
            waiting: Waiting::new(&options.limits),
            buffered: Quota::new(options.limits.max_buffered, BUFFERED),
            outbound: Semaphore::new(options.limits.max_outbound),
            jobs: jobs::Jobs::default(),
            metrics: Metrics::default(),
            watches: OnceLock::new(),
            is_listening: AtomicBool::new(false),
            logs_failures: AtomicBool::new(true),
            options,
        }))
    }

    fn is_starting(&self) -> bool {
        !self.is_listening.load(Ordering::Relaxed)
    }
}

/// A step of a server that never listens, with a fixed key. All calls must be for the same program.
#[cfg(any(test, fuzzing))]
pub fn detached(
    program: &'static Program,
) -> (std::rc::Rc<dyn crate::codec::Boundary>, std::rc::Rc<dyn crate::machine::Side>) {
    static SERVER: OnceLock<&Server> = OnceLock::new();
    let server = SERVER.get_or_init(|| {
        let options = <operations::startup::Arguments as clap::Parser>::parse_from(["server"]).options;
        let state = State::new(crate::store::Location::Memory, &options.limits);
        Server::new(program, options, Keys::parse(&"0".repeat(64)).expect("this is a key"), state)
    });
    let step = step::Step::new(server, 0, true);
    (step.clone(), step)
}
