//! A step: one transaction's worth of compiled code, run again for as long as it conflicts with others.

pub mod bindings;
pub mod cells;
pub mod clientless;
pub mod continuations;
mod delivery;
pub mod handler;
pub mod indexes;
mod keys;
pub mod machines;
pub mod message;
mod ordered;
pub mod pauses;
pub mod savepoints;
mod scans;
pub mod tables;
pub mod tokens;
pub mod visit;

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::{Duration, Instant};

use rpcc_abi::descriptor::GlobalKind;

use crate::library::random;
use crate::machine::{Context, Output, Side, Value};
use crate::server::Server;
use crate::server::operations::log;
use crate::server::outbound::Outgoing;
use crate::server::step::cells::Cells;
use crate::server::step::machines::Turn;
use crate::server::step::ordered::Ties;
use crate::server::step::savepoints::Savepoints;
use crate::server::step::visit::Visit;
use crate::store::{Change, Session, Space, StoreError, Time};
use crate::value::environment::Scratch;
use crate::value::failure::{Cause, Failure, Limit, Outcome};

/// The attempt from which a step keeps other writers waiting, so that a long one is not starved.
const EXCLUSIVE_FROM: u32 = 3;

/// The attempt from which a broken connection is reported, since the step itself may be what breaks it.
const RECONNECT_UNTIL: u32 = 3;

pub struct Step {
    pub server: &'static Server,
    /// How many times it has been run before.
    pub attempt: u32,
    /// Whether it gives new expiries to the references that it reads and to its token, which takes a write.
    pub may_renew: bool,
    pub session: RefCell<Session<'static>>,
    pub cells: RefCell<Cells>,
    pub savepoints: RefCell<Savepoints>,
    /// Absent unless it runs for a request.
    pub visit: RefCell<Option<Visit>>,
    /// When the first of the seals and cookies that it has opened expires.
    pub expires: Cell<Option<Time>>,
    /// The request at which its code has stopped.
    pub outgoing: RefCell<Option<Outgoing>>,
    pub adds_jobs: Cell<bool>,
    ties: RefCell<Ties>,
}

impl Step {
    pub fn new(server: &'static Server, attempt: u32, may_renew: bool) -> Rc<Step> {
        let session = RefCell::new(Session::new(&server.state, attempt >= EXCLUSIVE_FROM));
        Rc::new(Step {
            server,
            attempt,
            may_renew,
            session,
            cells: RefCell::default(),
            savepoints: RefCell::default(),
            visit: RefCell::default(),
            expires: Cell::default(),
            outgoing: RefCell::default(),
            adds_jobs: Cell::new(false),
            ties: RefCell::default(),
        })
    }

    /// The step that is running in `cx`.
    pub fn of(cx: &Context) -> Outcome<&Step> {
        let side: &dyn Any = &**cx.side();
        side.downcast_ref().ok_or_else(|| Failure::new("only the server can seal a value or use a table"))
    }

    /// The same for a caller that goes on to run compiled code.
    pub fn shared(cx: &Context) -> Rc<Step> {
        let side: Rc<dyn Any> = cx.side().clone();
        side.downcast().expect("only the server has a table")
    }

    /// Changes count against the step's memory, since they wait there until it commits.
    pub fn change(&self, cx: &Context, space: Space, key: Vec<u8>, change: Change) -> Outcome<()> {
        let mut session = self.session.borrow_mut();
        session.change(space, key, change);
        cx.check(session.footprint())
    }
}

impl Side for Step {
    fn load<'h>(&self, cx: &'h Context, reference: Value<'h>) -> Outcome<()> {
        self.load_cell(cx, reference)
    }

    fn written<'h>(&self, cx: &'h Context, reference: Value<'h>, in_place: bool) -> Outcome<()> {
        self.mark_written(cx, reference, in_place)
    }

    fn savepoint(&self, cx: &Context) {
        self.open_savepoint(cx);
    }

    fn release(&self, cx: &Context) {
        self.release_savepoint(cx);
    }

    fn roll_back(&self, cx: &Context) {
        self.roll_back_to_savepoint(cx);
    }

    fn store<'h>(&self, cx: &'h Context, index: usize) -> Outcome<Value<'h>> {
        let store = self.store_binding(cx, index)?;
        match cx.program().descriptor.globals[index].kind {
            GlobalKind::StoreManaged { .. } => cx.object(0, &[store]),
            _ => Ok(store),
        }
    }
}

impl Server {
    /// Runs `work`, which commits for itself, in a fresh heap. Only the last attempt's output is shown.
    pub fn run<T>(
        &'static self,
        turn: &mut Turn<'_>,
        mut work: impl FnMut(&mut Context, &Step) -> Outcome<T>,
    ) -> Outcome<T> {
        // What a step of starting up describes may stay in a `server` binding.
        let _scratch = turn.deadline.is_some().then(Scratch::open);
        let mut output = Output::default();
        let (mut attempt, mut may_renew) = (0, true);
        loop {
            let step = Step::new(self, attempt, may_renew);
            let cx = turn
                .take_machine()
                .and_then(|machine| Context::new(self.program, machine, step.clone(), &self.globals));
            let mut cx = cx.map_err(no_memory)?;
            cx.output.replace(output);
            let outcome = work(&mut cx, &step);
            output = cx.output.take();
            turn.return_machine(cx.into_machine());
            drop(step);

            let may_retry = match outcome.as_ref().map_err(Failure::cause) {
                Err(Cause::Store(StoreError::Conflict | StoreError::SchemaChanged)) => true,
                Err(Cause::Store(StoreError::Disconnected)) => attempt < RECONNECT_UNTIL,
                // The step may have written only to renew, or its message may have been answered before.
                Err(Cause::Store(error @ (StoreError::Full(_) | StoreError::InDoubt(_)))) if may_renew => {
                    log::fault("store", format_args!("{error:#}"));
                    may_renew = false;
                    true
                }
                _ => false,
            };
            if !may_retry || turn.deadline.is_some_and(|deadline| deadline <= Instant::now()) {
                // The client will send such a message again, and its output belongs to that delivery.
                if !outcome.as_ref().is_err_and(Failure::is_temporary) {
                    _ = output.flush();
                }
                return outcome;
            }
            self.metrics.retries.add(1);
            output.rewind();
            std::thread::sleep(random::jitter(Duration::from_micros(200) * attempt.pow(2).min(500)));
            attempt += 1;
        }
    }

    /// Runs and commits a step that answers no message.
    pub fn run_alone<T>(
        &'static self,
        mut work: impl FnMut(&mut Context, &Step) -> Outcome<T>,
    ) -> Outcome<T> {
        self.run(&mut self.machines.untimed_turn()?, |cx, step| {
            let result = work(cx, step)?;
            step.save_cells(cx)?;
            step.commit().map(|()| result)
        })
    }
}

fn no_memory(error: std::io::Error) -> Cause {
    log::fault("memory", error);
    let setting = "--max-step-memory, --max-stack and --max-steps";
    Cause::Overloaded(Limit { problem: "the server cannot reserve memory for a step", setting })
}
