//! The standard library's documentation, and its examples as one program.
//!
//! `RPCC_MODULES=List,Map` runs the examples of those modules only.

use std::fmt::Write;
use std::fs;

use rpcc_doc::{Claim, Example, Module, Place};
use rpcc_frontend::library::{MODULES, PRELUDE};
use rpcc_frontend::{Options, Sources, report};

use crate::{Scratch, Seen};

/// What an example prints comes before the first mark, and its outcome between the two.
const RUNNER: &str = r#"
run : (Unit -client-> String) -client-> Unit = \example.
  print (case try example { Ok text => "\u{1}=> " ++ text ++ "\u{2}"; Err text => "\u{1}fails: " ++ text ++ "\u{2}" });
"#;

/// The prelude, and then the others by name.
pub fn modules() -> Vec<Module> {
    let read = |&(name, text): &(&str, &'static str)| {
        let mut sources = Sources::default();
        let file = sources.add_library(format!("std/{name}.rl"), text);
        Module::read(name, &sources, file, &Options::default())
            .unwrap_or_else(|errors| panic!("{}", report::render(&sources, &errors[0], false)))
    };
    let mut modules: Vec<Module> = MODULES.iter().map(read).collect();
    modules.sort_by_key(|module| module.name != PRELUDE);
    modules
}

pub fn examples_in(comment: &str) -> Vec<Example> {
    Example::all_in(comment).unwrap_or_else(|error| panic!("{error}"))
}

/// A program that runs the examples. Those of each module have a file, and so names and stores, of their own.
pub struct Examples {
    pub program: Scratch,
    /// In the order in which they run.
    examples: Vec<Example>,
}

impl Examples {
    pub fn write(runs_at: impl Fn(Place) -> bool) -> Examples {
        let chosen = std::env::var("RPCC_MODULES").ok();
        let is_chosen =
            |module: &&Module| chosen.as_ref().is_none_or(|list| list.split(',').any(|it| it == module.name));
        let program = Scratch::new("");
        let (mut imports, mut calls, mut examples) = (String::new(), String::new(), Vec::new());
        for module in modules().iter().filter(is_chosen) {
            let name = format!("{}Examples", module.name);
            let comments = [&module.summary].into_iter().chain(module.items().map(|item| &item.comment));
            let mut source = String::new();
            for (index, example) in comments.flat_map(|comment| examples_in(comment)).enumerate() {
                let tier = if example.place == Place::Server { "server" } else { "client" };
                let Example { items, expression, .. } = &example;
                let function = format!("pub example{index} : Unit -{tier}-> String");
                _ = writeln!(source, "{items}\n{function} = \\_. Prelude.show ({expression});");
                if example.claim != Claim::TypeChecks && runs_at(example.place) {
                    _ = writeln!(calls, "  run (\\_. {name}.example{index} ());");
                    examples.push(example);
                }
            }
            fs::write(program.path(&format!("{name}.rl")), source).expect("the module can be written");
            _ = writeln!(imports, "import {name};");
        }
        assert!(!examples.is_empty(), "no example was found");
        fs::write(&program.file, format!("{imports}{RUNNER}main = do {{\n{calls}}}"))
            .expect("the program can be written");
        Examples { program, examples }
    }

    /// Panics with every claim that a run of the program has refuted.
    pub fn check(&self, seen: &Seen) {
        let outcomes: Vec<_> =
            seen.stdout.split('\u{2}').filter_map(|part| part.split_once('\u{1}')).collect();
        assert!(seen.status == Some(0) && outcomes.len() == self.examples.len(), "{}", seen.stderr);
        let mut wrong = String::new();
        for (example, (printed, outcome)) in self.examples.iter().zip(outcomes) {
            let printed = printed.lines().collect::<Vec<_>>().join(" ");
            let holds = match &example.claim {
                Claim::Shows(text) => outcome.strip_prefix("=> ") == Some(text) && printed.is_empty(),
                Claim::Fails(text) => outcome.strip_prefix("fails: ") == Some(text),
                Claim::Prints(text) => printed == *text && outcome.starts_with("=> "),
                Claim::TypeChecks => unreachable!("such an example is not run"),
            };
            if !holds {
                let Example { expression, claim, .. } = example;
                _ = writeln!(
                    wrong,
                    "{expression}\n  claims {claim:?}\n  but prints {printed:?} and {outcome}"
                );
            }
        }
        assert!(wrong.is_empty(), "\n{wrong}");
    }
}
