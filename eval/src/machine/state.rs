//! What outlives a run, when a session goes on with another.

use std::collections::HashMap;
use std::mem::swap;
use std::rc::Rc;

use cranelift_entity::SecondaryMap;

use super::Machine;
use super::jobs::Jobs;
use super::steps::Journal;
use super::tables::Index;
use super::watches::Watches;
use crate::term::GlobalId;
use crate::value::{Table, Value};

#[derive(Default)]
pub struct State {
    pub globals: SecondaryMap<GlobalId, Option<Value>>,
    journal: Journal,
    cookies: Rc<Table>,
    seals: HashMap<Vec<u8>, (Value, Value)>,
    indexes: Vec<Rc<Index>>,
    jobs: Jobs,
    jobs_made: u64,
    watches: Watches,
    has_confined: bool,
    has_server_constructor: bool,
}

impl Machine<'_> {
    /// Runs the program on what earlier runs have left, and leaves the next run its own.
    pub fn continue_from(&mut self, state: &mut State) -> crate::Ending {
        state.has_confined |= self.has_confined;
        self.exchange(state);
        let ending = self.run_program();
        // An interrupt may have cut a step or a job short.
        self.jobs.is_running = false;
        self.journal.roll_back();
        self.exchange(state);
        ending
    }

    fn exchange(&mut self, state: &mut State) {
        swap(&mut self.globals, &mut state.globals);
        swap(&mut self.journal, &mut state.journal);
        swap(&mut self.cookies, &mut state.cookies);
        swap(&mut self.world.seals, &mut state.seals);
        swap(&mut self.indexes, &mut state.indexes);
        swap(&mut self.jobs, &mut state.jobs);
        swap(&mut self.world.jobs_made, &mut state.jobs_made);
        swap(&mut self.watches, &mut state.watches);
        swap(&mut self.has_confined, &mut state.has_confined);
        swap(&mut self.has_server_constructor, &mut state.has_server_constructor);
    }
}
