//! The big-step rules, run as a machine: each premise that is still to be derived is a [`Frame`], so the
//! depth of a derivation is bounded by memory and not by Rust's stack.
//!
//! The paper's judgement `M ⇓a V` has a location `a`, which is [`Machine::tier`]. Its rule for application
//! is in [`apply`]; what a change of tier means for state is in [`steps`].

mod apply;
#[cfg(test)]
mod conformance;
mod departure;
mod handlers;
mod jobs;
mod operators;
mod patterns;
mod state;
mod steps;
mod tables;
mod trace;
mod watches;

use std::rc::Rc;
use std::sync::atomic::AtomicBool;

use cranelift_entity::SecondaryMap;
use rpcc_abi::Tier;
use rpcc_frontend::Span;

use self::handlers::Handler;
pub use self::state::State;
use self::steps::Journal;
use self::watches::Watches;
use crate::library::World;
use crate::stop::Stop;
use crate::term::{Atom, Block, Case, Global, GlobalId, LambdaId, Operation, Program, Term, TypeTerm, Var};
use crate::value::{Head, Table, Value};
use crate::{Ending, Failure, Host, Options, Traffic};

pub struct Machine<'a> {
    program: &'a Program,
    world: World<'a>,
    options: Options,
    globals: SecondaryMap<GlobalId, Option<Value>>,
    frames: Vec<Frame<'a>>,
    /// Activations, each with the operands evaluated so far above it.
    values: Vec<Value>,
    /// Where the running function's activation starts.
    base: usize,
    tier: Tier,
    /// The last operation of the user's code, which a failure is blamed on.
    site: Option<&'a Span>,
    journal: Journal,
    /// The client's cookies by name, each with its type and its expiry. As rows, they are undone like other writes.
    cookies: Rc<Table>,
    indexes: Vec<Rc<tables::Index>>,
    /// Whether a value that may not leave the server has been made. Until then, what leaves needs no search.
    has_confined: bool,
    /// Whether a constructor has been passed as a server function.
    has_server_constructor: bool,
    traffic: Traffic,
    watches: Watches,
    /// Once this is set, the run ends as if it were out of fuel.
    pub interrupt: Option<&'a AtomicBool>,
    /// What the client's last act gave.
    pub result: Value,
    jobs: jobs::Jobs,
}

/// What the machine does next.
enum Control<'a> {
    Evaluate(&'a Term),
    /// Gives a value to the top frame.
    Deliver(Value),
}

/// Something that awaits a value.
enum Frame<'a> {
    /// The operation's operand before `next`.
    Operands {
        operation: &'a Operation,
        next: usize,
    },
    Binding {
        block: &'a Block,
        index: usize,
    },
    Condition(&'a [Term; 3]),
    Subject(&'a Case),
    /// The subject waits on the value stack.
    Guard {
        case: &'a Case,
        arm: usize,
    },
    /// The end of an activation, with the caller's state.
    Return {
        base: usize,
        site: Option<&'a Span>,
    },
    /// A function for this many arguments, which wait on the value stack and were written at `origin`.
    Arguments {
        count: usize,
        origin: Tier,
    },
    /// A function for this many arguments, which wait on the value stack below their locations.
    LaterArguments(usize),
    /// An answer for the other tier.
    Reply,
    Try(Handler),
    Recover(Handler),
    /// The result of a watched function.
    Watch,
    /// A constant's value, which is kept for its next use.
    Define(GlobalId),
}

type Step<'a> = Result<Control<'a>, Stop>;

const NO_MATCH: &str = "no case matches this value";

impl<'a> Machine<'a> {
    pub fn new(program: &'a Program, host: &'a mut dyn Host, options: Options) -> Machine<'a> {
        Machine {
            program,
            world: World::new(host),
            has_server_constructor: false,
            has_confined: options.unsealed.keys().any(|&(_, tier)| tier == Tier::Server),
            options,
            globals: SecondaryMap::new(),
            frames: Vec::new(),
            values: Vec::new(),
            base: 0,
            tier: Tier::Client,
            site: None,
            journal: Journal::default(),
            cookies: Rc::default(),
            indexes: Vec::new(),
            traffic: Traffic::default(),
            interrupt: None,
            result: Value::Unit,
            watches: Watches::default(),
            jobs: jobs::Jobs::default(),
        }
    }

    pub fn global(&self, global: GlobalId) -> Option<&Value> {
        self.globals[global].as_ref()
    }

    pub fn traffic(&self) -> Traffic {
        self.traffic
    }

    /// Starts the server, and then runs the client.
    pub fn run_program(&mut self) -> Ending {
        if let Err(ending) = self.start_server() {
            return ending;
        }
        match self.run_client().err().unwrap_or(Ending::Finished) {
            ending @ (Ending::OutOfFuel | Ending::Stuck(_)) => ending,
            ending => self.run_last_jobs().map_or_else(|stop| self.ending(stop), |()| ending),
        }
    }

    fn start_server(&mut self) -> Result<(), Ending> {
        self.tier = Tier::Server;
        // Any binding may name a table, wherever that stands.
        for &id in &self.program.order {
            let table = Value::Table(Default::default());
            self.globals[id] = match self.program.globals[id] {
                Global::StoreTable => Some(self.store(table)),
                Global::StoreManaged { handle, .. } => Some(self.store(Value::data(handle, vec![table]))),
                _ => continue,
            };
        }
        for &id in &self.program.order {
            let value = match self.program.globals[id] {
                Global::Constant(_) | Global::Computed(_) | Global::StoreTable => continue,
                Global::Server(thunk) => {
                    let value = self.run(thunk)?;
                    steps::check_server_binding(&value).map_err(|stop| self.ending(stop))?;
                    value
                }
                Global::StoreRef(thunk) => {
                    let value = self.run(thunk)?;
                    self.store(value)
                }
                Global::StoreManaged { definition: thunk, is_index, .. } => {
                    let (definition, store) =
                        (self.run(thunk)?, self.globals[id].clone().unwrap_or_default());
                    let define = if is_index { Machine::define_index } else { Machine::define_jobs };
                    define(self, thunk, &definition, &store).map_err(|stop| self.ending(stop))?;
                    store
                }
            };
            self.globals[id] = Some(value);
        }
        Ok(())
    }

    fn run_client(&mut self) -> Result<(), Ending> {
        self.tier = Tier::Client;
        self.journal.commit();
        for &id in &self.program.order {
            if let Global::Computed(thunk) = self.program.globals[id] {
                self.globals[id] = Some(self.run(thunk)?);
            }
        }
        self.program.finish.map_or(Ok(()), |thunk| self.run(thunk).map(|result| self.result = result))
    }

    fn run(&mut self, thunk: LambdaId) -> Result<Value, Ending> {
        let step = self.enter_thunk(thunk);
        self.run_from(step)
    }

    fn run_from(&mut self, mut step: Step<'a>) -> Result<Value, Ending> {
        loop {
            step = match step {
                Ok(Control::Evaluate(term)) => self.evaluate(term),
                Ok(Control::Deliver(value)) => match self.frames.pop() {
                    Some(frame) => self.resume(frame, value),
                    None => return Ok(value),
                },
                Err(stop) => Ok(Control::Deliver(self.recover(stop)?)),
            };
        }
    }

    fn ending(&self, stop: Stop) -> Ending {
        let span = self.site.copied();
        match stop {
            Stop::Fail(message) | Stop::Limit(message) => Ending::Failed(Failure { message, span }),
            Stop::Foreign(name) => {
                let message =
                    format!("the evaluator cannot run the foreign function `{name}`; use `rpcc run`");
                Ending::Failed(Failure { message, span })
            }
            Stop::Exit(status) => Ending::Exited(status),
            Stop::OutOfFuel => Ending::OutOfFuel,
            Stop::Stuck(reason) => Ending::Stuck(Failure { message: reason.to_owned(), span }),
        }
    }

    fn blame(&mut self, span: &'a Option<Span>) {
        self.site = span.as_ref().or(self.site);
    }

    fn evaluate(&mut self, term: &'a Term) -> Step<'a> {
        match term {
            Term::Atom(atom) => Ok(Control::Deliver(self.atom(atom))),
            Term::Global(id) => match (&self.globals[*id], self.program.globals[*id]) {
                (Some(value), _) => Ok(Control::Deliver(value.clone())),
                (None, Global::Constant(thunk)) => {
                    self.frames.push(Frame::Define(*id));
                    self.enter_thunk(thunk)
                }
                (None, _) => Err(Stop::Stuck("a binding is needed before it is computed")),
            },
            Term::Operation(operation) => self.operands(operation, 0),
            Term::Block(block) => Ok(self.bindings(block, 0)),
            Term::If(parts) => Ok(self.premise(Frame::Condition(parts), &parts[0])),
            Term::Case(case) => Ok(self.premise(Frame::Subject(case), &case.subject)),
            Term::Unbound => Err(Stop::Stuck("a variable is not bound")),
        }
    }

    fn resume(&mut self, frame: Frame<'a>, value: Value) -> Step<'a> {
        match frame {
            Frame::Operands { operation, next } => {
                self.values.push(value);
                self.operands(operation, next)
            }
            Frame::Binding { block, index } => {
                let binding = &block.bindings[index];
                if self.matches(&binding.pattern, &value) {
                    return Ok(self.bindings(block, index + 1));
                }
                self.blame(&binding.span);
                Err(Stop::Fail(NO_MATCH.to_owned()))
            }
            Frame::Condition([_, then, otherwise]) => {
                Ok(Control::Evaluate(if truth(&value)? { then } else { otherwise }))
            }
            Frame::Subject(case) => self.arms(case, 0, value),
            Frame::Guard { case, arm } => {
                let subject = self.values.pop().unwrap_or_default();
                if truth(&value)? {
                    Ok(Control::Evaluate(&case.arms[arm].body))
                } else {
                    self.arms(case, arm + 1, subject)
                }
            }
            Frame::Return { base, site } => {
                self.values.truncate(self.base);
                (self.base, self.site) = (base, site);
                Ok(Control::Deliver(value))
            }
            Frame::Arguments { count, origin } => {
                // `f a b` is `(f a) b`, so `f a` counts as leaving even where `b` has travelled with `a`.
                if origin != self.tier {
                    self.check_may_leave(std::slice::from_ref(&value))?;
                }
                self.values.insert(self.values.len() - count, value);
                self.apply(count, origin)
            }
            Frame::LaterArguments(count) => {
                self.values.insert(self.values.len() - 2 * count, value);
                self.apply_at(count)
            }
            Frame::Reply => {
                let mut value = value;
                self.check_may_answer(&value)?;
                self.cross(std::slice::from_mut(&mut value))?;
                let kind = if self.tier == Tier::Server { "resume" } else { "result" };
                self.note_message(kind, std::slice::from_ref(&value))?;
                Ok(Control::Deliver(value))
            }
            Frame::Try(_) => Ok(Control::Deliver(Value::result(Ok(value)))),
            Frame::Recover(_) => Ok(Control::Deliver(value)),
            Frame::Watch => self.end_watched(value),
            Frame::Define(id) => {
                self.globals[id] = Some(value.clone());
                Ok(Control::Deliver(value))
            }
        }
    }

    fn premise(&mut self, rest: Frame<'a>, term: &'a Term) -> Control<'a> {
        self.frames.push(rest);
        Control::Evaluate(term)
    }

    fn operands(&mut self, operation: &'a Operation, from: usize) -> Step<'a> {
        for (index, operand) in operation.operands.iter().enumerate().skip(from) {
            let Some(value) = self.at_once(operand) else {
                return Ok(self.premise(Frame::Operands { operation, next: index + 1 }, operand));
            };
            self.values.push(value);
        }
        self.blame(&operation.span);
        self.operate(operation.operator, operation.operands.len())
    }

    /// The term's value, if it needs no premise.
    #[inline]
    fn at_once(&mut self, term: &Term) -> Option<Value> {
        match term {
            Term::Atom(Atom::Var(Var::Slot(slot))) => Some(self.values[self.base + slot].clone()),
            Term::Atom(atom) => Some(self.atom(atom)),
            Term::Global(id) => self.globals[*id].clone(),
            _ => None,
        }
    }

    fn bindings(&mut self, block: &'a Block, index: usize) -> Control<'a> {
        match block.bindings.get(index) {
            Some(binding) => self.premise(Frame::Binding { block, index }, &binding.value),
            None => Control::Evaluate(&block.result),
        }
    }

    fn atom(&mut self, atom: &Atom) -> Value {
        let slots = &self.values[self.base..];
        let var = |var: &Var| match *var {
            Var::Slot(index) => slots[index].clone(),
            Var::Captured(index) => slots[0].fields()[index].clone(),
        };
        let close = |ty: &TypeTerm| ty.close(slots, slots[0].fields());
        match atom {
            Atom::Constant(value) => value.clone(),
            Atom::Var(name) => var(name),
            Atom::Type(ty) => close(ty),
            Atom::Closure(closure) => {
                let tier = match closure.loc.as_ref().map(close) {
                    Some(Value::Loc(tier)) => Some(tier),
                    _ => None,
                };
                let head = Head::Closure(closure.lambda, tier, closure.is_constructor);
                self.has_server_constructor |= closure.is_constructor && tier == Some(Tier::Server);
                self.has_confined |= departure::is_server_host_function(self.program, head);
                Value::object(head, closure.captures.iter().map(var).collect())
            }
        }
    }
}

fn truth(value: &Value) -> Result<bool, Stop> {
    match value {
        Value::Bool(truth) => Ok(*truth),
        _ => Err(Stop::Stuck("a condition is not a Bool")),
    }
}
