//! Runs a program that grows, as in a REPL. Nothing is computed twice, and values and stores live on between runs.

use std::sync::atomic::AtomicBool;

use rpcc_frontend::core;

use crate::lower::{self, Known};
use crate::machine::{Machine, State};
use crate::term::Program;
use crate::value::Value;
use crate::{Ending, Host, Options, Traffic};

#[derive(Default)]
pub struct Session {
    program: Program,
    known: Known,
    state: State,
}

impl Session {
    /// Computes those of the program's bindings that have no value yet, and gives the text that its finish does. A span
    /// must mean the same in all programs of a session. To set `interrupt` ends the run with [`Ending::OutOfFuel`].
    pub fn run(
        &mut self,
        source: &core::Program,
        host: &mut dyn Host,
        options: Options,
        interrupt: &AtomicBool,
    ) -> (Result<Option<String>, Ending>, Traffic) {
        self.program = lower::extend(std::mem::take(&mut self.program), &mut self.known, source);
        self.program.order.retain(|&id| self.state.globals[id].is_none());
        let mut machine = Machine::new(&self.program, host, options);
        machine.interrupt = Some(interrupt);
        let result = match (machine.continue_from(&mut self.state), &machine.result) {
            (Ending::Finished, Value::String(text)) => Ok(Some(text.to_string())),
            (Ending::Finished, _) => Ok(None),
            (ending, _) => Err(ending),
        };
        (result, machine.traffic())
    }
}
