//! The client: runs the program, and makes its requests.

mod boundary;
mod cookies;
mod endpoint;
mod remote;
mod settings;
mod transport;
mod watch_socket;
mod watches;

use std::cell::RefCell;
use std::rc::Rc;

use self::boundary::Exports;
use self::settings::Settings;
use self::transport::Transport;
use crate::library::console::report;
use crate::machine::{Context, Machine, Returned, Side, Sizes, Value};
use crate::value::failure::{Failure, Outcome};
use crate::value::program::Program;

struct Client {
    settings: Settings,
    transport: RefCell<Transport>,
    exports: RefCell<Exports>,
}

impl Client {
    fn new(settings: Settings) -> Rc<Client> {
        Rc::new(Client { settings, transport: RefCell::default(), exports: RefCell::default() })
    }
}

impl Side for Client {
    fn remote(&self, cx: &mut Context) -> Outcome<Returned> {
        self.request(cx)
    }

    fn round_trips(&self) -> usize {
        self.transport.borrow().stats.round_trips
    }

    fn exiting(&self) {
        if self.settings.stats {
            report(&self.transport.borrow().stats);
        }
    }
}

export_main!(Client as rpcc_client_main);
fn main(program: &'static Program) -> i32 {
    let client = match Settings::from_environment() {
        Ok(settings) => Client::new(settings),
        Err(error) => {
            report(format_args!("error: {error}"));
            return 2;
        }
    };
    let outcome = run(program, client.clone());
    if let Some(file) = &client.settings.failure_file {
        let text = match &outcome {
            Ok(()) => String::new(),
            Err(failure) => format!("{}\0{failure}", failure.position().unwrap_or_default()),
        };
        // Without the file, `rpcc test` reports that the test ended early.
        std::fs::write(file, text).ok();
    } else if let Err(failure) = &outcome {
        let position = failure.origin().map(|position| format!("\n  at {position}")).unwrap_or_default();
        report(format_args!("error: {failure}{position}"));
    }
    client.exiting();
    i32::from(outcome.is_err())
}

fn run(program: &'static Program, client: Rc<Client>) -> Outcome<()> {
    let machine =
        Machine::at_most(Sizes { heap: client.settings.max_memory, stack: client.settings.max_stack });
    let mut cx = machine
        .and_then(|machine| Context::new(program, machine, client, &[]))
        .map_err(|error| Failure::new(format!("cannot reserve memory: {error}")))?;
    cx.push(Value::UNIT);
    cx.push(program.compiled.initializer(0));
    let outcome = cx.apply(false);
    let flushed = cx.flush();
    // The process is about to end, which frees the heap faster than unmapping it would.
    std::mem::forget(cx);
    outcome.and(flushed)
}

/// A client that never connects.
#[cfg(any(test, fuzzing))]
pub fn detached() -> (Rc<dyn crate::codec::Boundary>, Rc<dyn Side>) {
    let client = Client::new(Settings::from_environment().ok().expect("the settings are valid"));
    (client.clone(), client)
}
