//! Makes well-typed programs from seeds, and shrinks them.
//!
//! Guarantees: every program is well typed by construction, before and after shrinking, and does the same on every
//! run. All but a few end quickly; those few tie a knot through a reference, so run them with fuel.
//! Must not know: the compiler. It writes source text by the typing rules alone, so it tests the checker too.

mod choices;
mod expressions;
mod items;
mod library;
mod patterns;
mod scope;
mod shrink;
mod types;
mod uses;
mod values;

use choices::{Choices, Tree};

/// The name of the second file of a program that has two.
pub const MODULE_FILE: &str = "Part.rl";

/// Larger programs are passed over: many small ones find more for the time than a few large ones.
const MAX_SIZE: usize = 12_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Program {
    pub main: String,
    /// The text of [`MODULE_FILE`], if the main file imports it.
    pub module: Option<String>,
    choices: Tree,
}

impl Program {
    pub fn from_seed(seed: u64) -> Program {
        let mut seeds = fastrand::Rng::with_seed(seed);
        loop {
            let program = Program::from_choices(Choices::random(seeds.u64(..)));
            if program.size() <= MAX_SIZE {
                return program;
            }
        }
    }

    fn from_choices(choices: Choices) -> Program {
        let mut generator = scope::Generator::new(choices);
        let (main, module) = generator.program();
        Program { main, module, choices: generator.choices.finish() }
    }

    /// The length of its text.
    pub fn size(&self) -> usize {
        self.main.len() + self.module.as_ref().map_or(0, String::len)
    }
}
