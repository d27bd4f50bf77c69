//! The command line: one file for each subcommand.

mod add;
mod audit;
mod build;
mod check;
mod doc;
mod eval;
mod explorer;
mod fmt;
mod ir;
mod lsp;
mod new;
mod origins;
mod outside_work;
mod repl;
mod run;
mod size;
mod test;
mod update;

use std::process::ExitCode;

use clap::{ArgMatches, CommandFactory, Parser, Subcommand};

use crate::error::Result;
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  rpcc new app                        start a project in the folder app
  rpcc run app.rl                     build both tiers and run them against each other
  rpcc run app.rl --web --watch       serve the client as a page, and build again on each save
  rpcc test app.rl                    run the tests of the file and of its modules
  rpcc build app.rl -o out            write out/client and out/server
  rpcc ir app.rl --stage server       read the server's half
  rpcc size app.rl                    compare the four dispatch modes";

/// Compiles one program into a native client and a stateless native server.
#[derive(Parser)]
#[command(name = "rpcc", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Make a project that runs at once
    New(new::Args),
    /// Report errors and warnings
    Check(check::Args),
    /// Write the client and the server
    Build(build::Args),
    /// Build, start the server on a free port, and run the client
    Run(Box<run::Args>),
    /// Run the `test` items, each with a server and an empty store of its own
    Test(test::Args),
    /// Run the program in the reference evaluator, in one process
    Eval(eval::Args),
    /// Evaluate definitions and expressions as they are typed
    Repl(repl::Args),
    /// Print one stage of the compiler
    Ir(ir::Args),
    /// Compare the size of the program under each dispatch mode
    Size(size::Args),
    /// List what a client can call, and what leaves the server unsealed
    Audit(audit::Args),
    /// Add a package to the project's rpcc.toml
    Add(add::Args),
    /// Pin the commits that the git dependencies name at present
    Update(update::Args),
    /// Write searchable HTML pages for the public items
    Doc(doc::Args),
    /// Lay source files out in the standard style
    Fmt(fmt::Args),
    /// Serve an editor on standard input and output
    Lsp(lsp::Args),
    /// Print a script that completes rpcc's arguments in a shell
    Completions { shell: clap_complete::Shell },
}

impl Cli {
    /// `matches` is what this was parsed from.
    pub fn run(self, matches: &ArgMatches) -> Result<ExitCode> {
        let own_matches = matches.subcommand().map_or(matches, |(_, matches)| matches);
        match self.command {
            Command::Run(args) => return run::run(&args, own_matches),
            Command::Test(args) => return test::run(&args),
            Command::Eval(args) => return eval::run(&args),
            Command::Repl(args) => return repl::run(&args),
            Command::Lsp(_) => return Ok(lsp::run()),
            Command::Check(args) => check::run(&args),
            Command::Build(args) => build::run(&args),
            Command::Ir(args) => ir::run(&args),
            Command::Size(args) => size::run(&args),
            Command::Audit(args) => audit::run(&args),
            Command::New(args) => new::run(&args),
            Command::Add(args) => add::run(args),
            Command::Update(args) => update::run(&args),
            Command::Doc(args) => doc::run(&args),
            Command::Fmt(args) => fmt::run(&args),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "rpcc", &mut script);
                terminal::output(&String::from_utf8_lossy(&script))
            }
        }?;
        Ok(ExitCode::SUCCESS)
    }
}
