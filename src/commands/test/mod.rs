//! `rpcc test`: compiles the program once, with its tests in place of `main`, and then runs each.

mod process;
mod report;

use std::ffi::OsString;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use rpcc_backend::Triple;
use rpcc_frontend::Tests;
use rpcc_project::Manifest;
use rpcc_server_options::{parse_count, parse_duration};
use tempfile::TempDir;

use self::process::Runner;
use self::report::Report;
use crate::error::{self, Error, Result};
use crate::link::Linker;
use crate::pipeline::{self, Compilation, Record};
use crate::processes::{self, Running};
use crate::settings::{MessageFormat, Settings};
use crate::terminal;
use crate::watch::watch;

const EXAMPLES: &str = "\
Examples:
  rpcc test app.rl                                run every test
  rpcc test app.rl login --watch                  run those with `login` in their names, on each save
  rpcc test app.rl --seed random --cases 10000    search harder for a property's counterexample
  rpcc test app.rl -- --continuations stateful    give each test's server a flag";

#[derive(clap::Args, Clone)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Run again on each save
    #[arg(long)]
    watch: bool,
    /// Write one JSON object for each test, and one for the totals; the same as `--message-format json`
    #[arg(long)]
    json: bool,
    /// Show what the tests that pass have printed, too
    #[arg(long)]
    show_output: bool,
    /// The seed of each `Test.forAll`: a number, or `random` [default: 1]
    #[arg(long, value_parser = seed, allow_negative_numbers = true)]
    seed: Option<i64>,
    /// How many values each `Test.forAll` tries [default: 200]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    cases: Option<usize>,
    /// The longest that one test may run
    #[arg(long, value_name = "TIME", default_value = "60s", value_parser = parse_duration)]
    timeout: Duration,
    #[command(flatten)]
    settings: Settings,
    /// Run only the tests whose names, as shown, contain this text
    #[arg(help_heading = None)]
    filter: Option<String>,
    /// Flags for each test's server
    #[arg(last = true, help_heading = None)]
    server_flags: Vec<OsString>,
}

fn seed(text: &str) -> std::result::Result<i64, String> {
    match text {
        "random" => getrandom::u32().map(i64::from).map_err(|error| error.to_string()),
        _ => text.parse().map_err(|_| "it is neither a whole number nor `random`".to_owned()),
    }
}

struct Test {
    /// Among all tests of the program.
    index: usize,
    /// Empty for the main file.
    module: String,
    name: String,
    position: String,
}

impl Test {
    fn title(&self) -> String {
        if self.module.is_empty() { self.name.clone() } else { format!("{}: {}", self.module, self.name) }
    }
}

impl Args {
    /// In a project with a manifest, a lone word that is no file is the filter.
    fn completed(mut self) -> Result<Args> {
        let Settings { file, tests, message_format, .. } = &mut self.settings;
        let is_file = file.is_file() || file.extension().is_some_and(|extension| extension == "rl");
        if let Some(root) = rpcc_project::enclosing_project().filter(|_| !is_file && self.filter.is_none()) {
            self.filter = Some(file.display().to_string());
            *file = Manifest::read(&root)?.main_file(&root)?;
        }
        *tests = Tests::Run;
        if self.json {
            *message_format = MessageFormat::Json;
        }
        Ok(self)
    }
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let args = &args.clone().completed()?;
    if !args.watch {
        return run_once(args, &mut Record::default());
    }
    let wait = |_: &ExitCode| {
        terminal::note("[watch] waiting for a change\n");
        Ok(Running { client: None, server: None })
    };
    watch(&args.settings.file, |record| run_once(args, record), wait, |_, _| (), || None)
}

fn run_once(args: &Args, record: &mut Record) -> Result<ExitCode> {
    let (settings, began) = (&args.settings, Instant::now());
    let folder = TempDir::with_prefix("rpcc").map_err(error::io("write to", std::env::temp_dir()))?;
    let (tests, left_out, has_server) = pipeline::compile_noting(settings, record, |compilation| {
        let (tests, left_out) = choose(compilation, args.filter.as_deref())?;
        let target = Triple::host();
        let mut objects = compilation.objects(&target, false)?;
        objects.retain(|object| !object.functions.is_empty());
        let linker = Linker { target: &target, runtime: None, keep_symbols: false };
        compilation.link(&linker, &objects, folder.path())?;
        Ok((tests, left_out, objects.len() > 1))
    })?;
    let (key, signals) = (processes::sealing_key()?, processes::stop_signals()?);
    let mut runner = Runner { args, folder: folder.path(), has_server, key, signals };
    let mut report = Report::new(settings.message_format, args.show_output);
    for test in &tests {
        match runner.run(test.index)? {
            Ok(outcome) => report.add(test, &outcome)?,
            Err(signal) => return Ok(ExitCode::from(128 + signal as u8)),
        }
    }
    report.finish(left_out, began.elapsed())
}

/// The tests that pass the filter, and how many do not.
fn choose(compilation: &Compilation, filter: Option<&str>) -> Result<(Vec<Test>, usize)> {
    let tests = compilation.core.tests().enumerate().map(|(index, (name, global))| Test {
        index,
        module: global.module.clone(),
        name: name.to_owned(),
        position: compilation.sources.position(global.span),
    });
    let (chosen, others): (Vec<Test>, Vec<Test>) =
        tests.partition(|test| filter.is_none_or(|filter| test.title().contains(filter)));
    if chosen.is_empty() {
        let filter = filter.filter(|_| !others.is_empty()).map(str::to_owned);
        return Err(Error::NoTests { file: compilation.settings.file.clone(), filter });
    }
    Ok((chosen, others.len()))
}
