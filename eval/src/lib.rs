//! The reference evaluator: the big-step rules of "A Polymorphic RPC Calculus", with both tiers in one process.
//!
//! Guarantees: a program has the output, failures and exit status here that its executables must have. Tail
//! calls take constant space, nothing recurses on a value, and all input and output goes through a [`Host`].
//! Must not know: how programs are sliced, laid out or sent. It shares no code with the backend or the
//! runtime, so that their agreement with it is evidence.

mod compare;
mod host;
mod ids;
mod library;
mod lower;
mod machine;
mod session;
mod show;
mod stop;
mod term;
mod typing;
mod value;

use std::collections::{BTreeMap, BTreeSet};

pub use host::{Host, MemoryHost, RealHost};
use rpcc_abi::Tier;
use rpcc_frontend::{Span, core};
pub use session::Session;

/// How to make one run.
#[derive(Clone, Debug)]
pub struct Options {
    /// To need more stack than this is a failure, which `try` can catch.
    pub stack_bytes: usize,
    /// How many function bodies may be entered, if there is a bound.
    pub fuel: Option<u64>,
    /// Whether to describe each message between the tiers on the client's standard error.
    pub trace: bool,
    pub unsealed: Unsealed,
}

/// The lambdas that the server may make for the client, and the host functions that it may hold for itself, each
/// with that tier and with the variables that it needs. A polymorphic value has only the instances that it is used
/// at, which the compiler's flow analysis knows and no single run does.
pub type Unsealed = BTreeMap<(Span, Tier), BTreeSet<String>>;

impl Default for Options {
    fn default() -> Options {
        Options { stack_bytes: 1 << 30, fuel: None, trace: false, unsealed: Unsealed::new() }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Failure {
    pub message: String,
    /// The place in the user's code. A failure inside the library is placed at the call that led there.
    pub span: Option<Span>,
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq)]
pub enum Ending {
    Finished,
    /// By `Sys.exit`.
    Exited(u8),
    /// By a failure that nothing caught.
    Failed(Failure),
    OutOfFuel,
    /// No rule applied. Type soundness says that no checked program ends so.
    Stuck(Failure),
}

impl Ending {
    /// The client's exit status.
    pub fn status(&self) -> u8 {
        match self {
            Ending::Finished => 0,
            Ending::Exited(status) => *status,
            Ending::Failed(_) | Ending::OutOfFuel | Ending::Stuck(_) => 1,
        }
    }
}

/// The remote applications of a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traffic {
    /// From the client to the server.
    pub reqs: u64,
    /// From the server to the client, each inside some `req`.
    pub calls: u64,
    /// What the client sends: each `req`, and the result of each `call` that the server waits for.
    pub round_trips: u64,
}

/// What came of a run.
pub struct Outcome {
    pub ending: Ending,
    pub traffic: Traffic,
    program: term::Program,
    main: Option<value::Value>,
}

impl Outcome {
    /// The value of `main` as `show` gives it, if the program has a `main` and got that far.
    pub fn main(&self) -> Option<String> {
        self.main.as_ref().map(|value| show::show(&self.program, value))
    }

    /// Whether that value, with all that it holds, has the type that the checker gave `main`.
    pub fn main_has_its_type(&self) -> Option<bool> {
        let (value, (_, ty)) = self.main.as_ref().zip(self.program.main.as_ref())?;
        Some(typing::has_type(&self.program, value, &ty.close(&[], &[])))
    }
}

/// Runs the typed core, passing locations and types as values.
pub fn run_core(program: &core::Program, host: &mut dyn Host, options: Options) -> Outcome {
    run(lower::from_core(program), host, options)
}

/// Runs the monomorphic IR. Its outcome tells nothing of `main`.
pub fn run_mono(program: &rpcc_mono::ir::Program, host: &mut dyn Host, options: Options) -> Outcome {
    run(lower::from_mono(program), host, options)
}

fn run(program: term::Program, host: &mut dyn Host, options: Options) -> Outcome {
    let mut machine = machine::Machine::new(&program, host, options);
    let ending = machine.run_program();
    let main = program.main.as_ref().and_then(|&(global, _)| machine.global(global).cloned());
    let traffic = machine.traffic();
    Outcome { ending, traffic, program, main }
}
