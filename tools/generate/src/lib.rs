//! Makes well-typed programs from seeds, and shrinks them.
//!
//! Guarantees: every program is well typed by construction, before and after shrinking, and does the same on every
//! run. All but a few end quickly; those few tie a knot through a reference, so run them with fuel.
//! Must not know: the compiler. It writes source text by the typing rules alone, so it tests the checker too.

mod aliases;
mod boundary;
mod choices;
mod expressions;
mod items;
mod library;
mod patterns;
mod scope;
mod shorthand;
mod shrink;
mod types;
mod uses;
mod values;

use choices::{Choices, Tree};
use types::{Loc, Type};

/// The name of the second file of a program that has two.
pub const MODULE_FILE: &str = "Part.rl";

/// A text that a program has only in code that no one but the server can run.
pub const SERVER_LITERAL: &str = "only the server has this";

/// The binding that [`Program::with_unrelated_use`] adds.
pub const UNRELATED: &str = "unrelated";

/// Larger programs are passed over: many small ones find more for the time than a few large ones.
const MAX_SIZE: usize = 12_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Program {
    pub main: String,
    /// The text of [`MODULE_FILE`], if the main file imports it.
    pub module: Option<String>,
    /// The two files with every alias written out.
    expanded: (String, Option<String>),
    unrelated_use: Option<String>,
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
        let expanded = generator.program();
        let aliased: Vec<Type> = generator.part(aliases::choose);
        let unrelated_use = generator.part(|this| this.isolated_use(UNRELATED, Loc::Client));
        let (mut main, mut module) = expanded.clone();
        aliases::abbreviate(&aliased, &mut main, module.as_mut());
        Program { main, module, expanded, unrelated_use, choices: generator.choices.finish() }
    }

    /// The same program with every alias written out, if it has any.
    pub fn without_aliases(&self) -> Option<Program> {
        let (main, module) = self.expanded.clone();
        (module != self.module || main != self.main).then(|| Program { main, module, ..self.clone() })
    }

    /// The same program with one more value of a polymorphic type that it uses, and a use of that value alone.
    pub fn with_unrelated_use(&self) -> Option<Program> {
        Some(Program { main: format!("{}{};\n", self.main, self.unrelated_use.as_ref()?), ..self.clone() })
    }

    /// The length of its text.
    pub fn size(&self) -> usize {
        self.main.len() + self.module.as_ref().map_or(0, String::len)
    }
}
