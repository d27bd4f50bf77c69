//! One run of compiled code: the whole client, or one step of the server.

mod calls;
mod foreign;
mod handlers;
mod output;
mod roots;

use std::any::Any;
use std::cell::{Cell, RefCell, UnsafeCell};
use std::io;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use rpcc_abi::Tier;
use rpcc_abi::image::Registers;
use rpcc_abi::object::{Word, frame};

pub use self::output::Output;
use super::Value;
use super::heap::Heap;
use super::region::{GRAIN, Region};
use super::signals::{self, Alarm, Trap};
use crate::value::failure::{Failure, Limit, Outcome};
use crate::value::program::Program;
use crate::value::types::{Kind, Type};

/// The stack that a runtime function may use, a TLS handshake or a database driver included.
const RUNTIME_STACK: usize = 512 << 10;

const TIME: Limit = Limit { problem: "the server step ran out of time", setting: "--max-step-time" };

#[derive(Clone, Copy)]
pub struct Sizes {
    pub heap: usize,
    pub stack: usize,
}

/// The memory of a run, which the server keeps for the next one.
pub struct Machine {
    heap: Heap,
    stack: Region,
    alarm: Arc<Alarm>,
}

// SAFETY: its pointers lead only into the regions that it owns.
unsafe impl Send for Machine {}

impl Machine {
    pub fn new(sizes: Sizes, alarm: Arc<Alarm>) -> io::Result<Machine> {
        let stress = std::env::var_os("RPCC_GC_STRESS").is_some_and(|setting| setting == "1");
        let stack = Region::stack(sizes.stack.saturating_add(RUNTIME_STACK))?;
        Ok(Machine { heap: Heap::new(sizes.heap, stress)?, stack, alarm })
    }

    /// A machine with no time limit, and with less memory than `sizes` if the system will not reserve that.
    pub fn at_most(mut sizes: Sizes) -> io::Result<Machine> {
        const LEAST: usize = 16 << 20;
        loop {
            match Machine::new(sizes, Arc::default()) {
                Err(_) if sizes.heap > sizes.stack.max(LEAST) => sizes.heap /= 2,
                Err(_) if sizes.stack > LEAST => sizes.stack /= 2,
                machine => return machine,
            }
        }
    }

    /// Gives back the memory that a deep recursion may have touched.
    pub fn trim_stack(&mut self) {
        self.stack.release(GRAIN..self.stack.length() - GRAIN);
    }
}

/// What differs between the tiers.
pub trait Side: Any {
    /// Applies the application on top of the operands, whose function is of the other tier. It leaves
    /// there the result, or for [`Returned::Call`] a local function above its argument.
    fn remote(&self, _: &mut Context) -> Outcome<Returned> {
        Err(Failure::new("only the client makes requests"))
    }

    /// Gives its content to a reference that is watched for reads.
    fn load<'h>(&self, _: &'h Context, _reference: Value<'h>) -> Outcome<()> {
        Ok(())
    }

    /// Hears of the first write to a reference that is watched for writes. One `in_place` changes arrays in it.
    fn written<'h>(&self, _: &'h Context, _reference: Value<'h>, _in_place: bool) -> Outcome<()> {
        Ok(())
    }

    /// Hears that a `Result.attempt` starts. One of the next two ends it, unless the run ends first.
    fn savepoint(&self, _: &Context) {}

    fn release(&self, _: &Context) {}

    fn roll_back(&self, _: &Context) {}

    /// The reference or table of a `store` binding.
    fn store<'h>(&self, _: &'h Context, _index: usize) -> Outcome<Value<'h>> {
        Err(Failure::new("only the server has a store"))
    }

    /// How many the client has made.
    fn round_trips(&self) -> usize {
        0
    }

    /// Hears that the process is about to end.
    fn exiting(&self) {}
}

/// How an application ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Returned {
    Value,
    /// It goes on with a call that is someone else's to make.
    Call,
}

/// A value that is kept alive for the rest of the run.
#[derive(Clone, Copy)]
pub struct Root(usize);

/// A value that is held across collections.
#[derive(Clone, Copy)]
struct Held {
    word: Word,
    boxed: bool,
}

#[repr(C)]
pub struct Context {
    /// First, so that the address that compiled code passes is the context's own.
    registers: UnsafeCell<Registers>,
    machine: Machine,
    program: &'static Program,
    side: Rc<dyn Side>,
    pub output: RefCell<Output>,
    operands: RefCell<Vec<Held>>,
    kept: RefCell<Vec<Held>>,
    computed: Box<[Cell<Word>]>,
    /// Which computed bindings the server has been given.
    received: Box<[Cell<bool>]>,
    /// The exit frames of the compiled code that waits below the innermost `enter`.
    suspended: Vec<usize>,
    /// Where the innermost `enter` saved its registers, or 0 outside compiled code.
    catch: usize,
    trap: Cell<Option<Trap>>,
    failure: Option<Failure>,
    /// Set when server code has asked for a `call`, whose application is on top of the operands.
    call: Option<u32>,
    /// Set when server code has stopped at `Http.send`. It is then as if at a `call`, of no application.
    is_paused: Cell<bool>,
    /// Whether the next collection has been put off already.
    postponed: Cell<bool>,
}

impl Context {
    /// `globals` has the server's constants, as far as they have been computed.
    pub fn new(
        program: &'static Program,
        machine: Machine,
        side: Rc<dyn Side>,
        globals: &'static [AtomicU64],
    ) -> io::Result<Context> {
        signals::prepare_thread()?;
        let bindings = program.descriptor.computed.len();
        let registers = Registers {
            heap_next: machine.heap.nursery_start(),
            heap_limit: machine.heap.nursery_limit(0),
            exit_frame: 0,
            continuation: frame::END,
            computed: std::ptr::null_mut(),
            globals: globals.as_ptr().cast(),
            tail_function: 0,
            tail_argument_boxed: 0,
            nursery_start: machine.heap.nursery_start(),
            nursery_size: machine.heap.limit(),
            remembered_next: 0,
            remembered_end: 0,
            scratch: 0,
        };
        let mut cx = Context {
            registers: UnsafeCell::new(registers),
            machine,
            program,
            side,
            output: RefCell::default(),
            operands: RefCell::default(),
            kept: RefCell::default(),
            computed: vec![Cell::new(0); bindings].into(),
            received: vec![Cell::new(false); bindings].into(),
            suspended: Vec::new(),
            catch: 0,
            trap: Cell::new(None),
            failure: None,
            call: None,
            is_paused: Cell::new(false),
            postponed: Cell::new(false),
        };
        cx.registers.get_mut().computed = cx.computed.as_ptr().cast_mut().cast();
        cx.machine.heap.remembered_slots.lend(0, cx.registers.get_mut());
        Ok(cx)
    }

    pub fn into_machine(mut self) -> Machine {
        self.machine.heap.clear(self.registers.get_mut().heap_next);
        self.machine
    }

    pub fn program(&self) -> &'static Program {
        self.program
    }

    pub fn round_trips(&self) -> usize {
        self.side.round_trips()
    }

    pub fn tier(&self) -> Tier {
        self.program.tier
    }

    #[inline(always)]
    pub fn kind(&self, ty: Type) -> Kind {
        self.program.kind(ty)
    }

    pub fn side(&self) -> &Rc<dyn Side> {
        &self.side
    }

    /// Fails if the time is up, or if a buffer of `scratch` bytes would pass the memory limit. Any loop
    /// whose work is not bounded by the size of the heap calls it.
    #[inline]
    pub fn check(&self, scratch: usize) -> Outcome<()> {
        if self.is_out_of_time() {
            Err(TIME.into())
        } else if scratch > self.machine.heap.limit() {
            Err(self.out_of_memory())
        } else {
            Ok(())
        }
    }

    #[cold]
    fn out_of_memory(&self) -> Failure {
        let setting = ["RPCC_MAX_MEMORY", "--max-step-memory"][self.tier() as usize];
        Limit { problem: "out of memory", setting }.into()
    }

    #[cold]
    fn stack_overflow(&self) -> Failure {
        let setting = ["RPCC_MAX_STACK", "--max-stack"][self.tier() as usize];
        Limit { problem: "stack overflow: the recursion is too deep", setting }.into()
    }
}
