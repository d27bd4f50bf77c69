//! The client's `main`.

use std::rc::Rc;

use crate::machine::{Context, Machine, Side, Sizes, Value};
use crate::program::Program;

struct Client;

impl Side for Client {}

pub fn main(program: &'static Program) -> i32 {
    let machine = Machine::new(Sizes { heap: 8 << 30, stack: 1 << 30 });
    let Ok(mut cx) = machine.and_then(|machine| Context::new(program, machine, Rc::new(Client), &[])) else {
        return 1;
    };
    cx.push(Value::UNIT);
    cx.push(program.compiled.starter(0));
    let outcome = cx.apply(false);
    match cx.flush().and(outcome) {
        Ok(_) => 0,
        Err(failure) => {
            eprintln!("error: {failure}\n  at {}", failure.position().unwrap_or("?"));
            1
        }
    }
}
