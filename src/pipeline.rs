//! The compiler's passes, in order. Each stage is a method that starts from the one above it, and a
//! command asks for the last one that it needs.

use std::cell::RefCell;
use std::fmt::Display;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use rpcc_backend::{Listing, Object, Triple};
use rpcc_frontend::{Diagnostic, Sources, Span, core, report};
use rpcc_mono::Dispatch;
use rpcc_slice::{Analysed, Sliced};

use crate::error::{self, Error, Result};
use crate::{source, terminal};

/// What every command that compiles takes.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Compiler options")]
pub struct Settings {
    /// The program's main file
    #[arg(help_heading = None)]
    pub file: PathBuf,
    /// How location abstractions are compiled
    #[arg(long, value_name = "MODE", default_value = Dispatch::default().name(), value_parser = dispatch_parser())]
    pub dispatch: Dispatch,
    /// Wrap a function that runs at the wrong location, in place of rejecting it
    #[arg(long)]
    coerce: bool,
    /// -O0 turns the optimiser off
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 1, value_parser = clap::value_parser!(u8).range(0..=1))]
    optimisation: u8,
    /// Print how long each pass takes
    #[arg(long)]
    timings: bool,
    /// Check the result of each pass
    #[arg(long)]
    verify: bool,
    /// How to write errors and warnings; json is one object a line, on standard output
    #[arg(long, value_name = "FORMAT", value_enum, default_value_t)]
    message_format: MessageFormat,
    /// The largest source file
    #[arg(long, value_name = "BYTES", default_value_t = rpcc_frontend::Options::default().max_source_bytes)]
    max_source_bytes: usize,
    /// The deepest nesting of brackets and lambdas
    #[arg(long, value_name = "N", default_value_t = rpcc_frontend::Options::default().max_nesting)]
    max_nesting: usize,
    /// The most copies that monomorphization may make
    #[arg(long, value_name = "N", default_value_t = rpcc_mono::Options::default().max_instances)]
    max_instances: usize,
}

#[derive(clap::ValueEnum, Clone, Copy, Default)]
enum MessageFormat {
    #[default]
    Human,
    Json,
}

fn dispatch_parser() -> impl TypedValueParser<Value = Dispatch> {
    let named = |name: String| Dispatch::ALL.into_iter().find(|mode| mode.name() == name).unwrap_or_default();
    PossibleValuesParser::new(Dispatch::ALL.map(Dispatch::name)).map(named)
}

/// A program that the frontend has accepted.
pub struct Compilation {
    pub settings: Settings,
    pub sources: Sources,
    pub core: core::Program,
    timer: Timer,
}

impl Compilation {
    /// Parses and checks the program. Adds each file that it depends on to `files`.
    fn start(settings: &Settings, files: &mut Vec<PathBuf>) -> Result<Compilation> {
        let Settings { ref file, coerce, max_source_bytes, max_nesting, .. } = *settings;
        let timer = Timer { started: Instant::now(), passes: settings.timings.then(RefCell::default) };
        let text = source::read(file, max_source_bytes).map_err(error::io("read", file))?;
        let options = rpcc_frontend::Options { coerce, max_source_bytes, max_nesting };
        let mut folder = source::Folder::of(file, max_source_bytes);
        let checked = timer.pass("frontend", || {
            rpcc_frontend::check(&file.display().to_string(), &text, &mut folder, &options)
        });
        files.append(&mut folder.asked);
        show(settings, &checked.sources, &checked.diagnostics)?;
        let core = checked.program.ok_or(Error::Reported)?;
        if checked.sources.ids().next().is_some_and(|main| checked.sources.text(main).trim().is_empty()) {
            return Err(Error::Empty(file.clone()));
        }
        let compilation = Compilation { settings: settings.clone(), sources: checked.sources, core, timer };
        compilation.verify("frontend", || core::verify(&compilation.core))?;
        Ok(compilation)
    }

    pub fn mono(&self) -> Result<rpcc_mono::ir::Program> {
        let options = rpcc_mono::Options {
            dispatch: self.settings.dispatch,
            max_instances: self.settings.max_instances,
        };
        let mono = self.timer.pass("mono", || rpcc_mono::monomorphize(&self.core, options));
        let mono = mono.map_err(|error| Error::Program(vec![error.diagnostic()]))?;
        self.verify("mono", || rpcc_mono::verify(&mono))?;
        Ok(mono)
    }

    /// The last pass that can find a fault in the program.
    pub fn analyse(&self, mono: rpcc_mono::ir::Program) -> Result<Analysed> {
        let analysed = self.timer.pass("flow", || rpcc_slice::analyse(mono));
        analysed.map_err(|errors| Error::Program(errors.iter().map(rpcc_slice::Error::diagnostic).collect()))
    }

    pub fn analysed(&self) -> Result<Analysed> {
        self.analyse(self.mono()?)
    }

    pub fn slice(&self, analysed: &Analysed) -> Result<Sliced> {
        let sliced = self.timer.pass("slice", || analysed.slice(&|span| self.sources.position(span)));
        self.verify("slice", || rpcc_slice::verify(&sliced))?;
        Ok(sliced)
    }

    pub fn optimise(&self, mut sliced: Sliced) -> Result<Sliced> {
        if self.settings.optimisation > 0 {
            let Sliced { types, client, server, .. } = &mut sliced;
            self.timer.pass("opt", || {
                rayon::join(|| rpcc_opt::optimise(client, types), || rpcc_opt::optimise(server, types))
            });
            self.verify("opt", || rpcc_slice::verify(&sliced))?;
        }
        Ok(sliced)
    }

    pub fn optimised(&self) -> Result<Sliced> {
        self.optimise(self.slice(&self.analysed()?)?)
    }

    /// The client's object, then the server's.
    pub fn objects(&self, sliced: Sliced, target: &Triple, listing: Option<Listing>) -> Result<[Object; 2]> {
        let options = rpcc_backend::Options { target, position: &|span| self.user_position(span), listing };
        let compile = |module| rpcc_backend::compile(module, &sliced.types, &options).map_err(Error::Backend);
        self.timer.pass("backend", || Ok([compile(sliced.client)?, compile(sliced.server)?]))
    }

    /// Runs a pass that belongs to a command, such as the link.
    pub fn pass<T>(&self, name: &'static str, work: impl FnOnce() -> T) -> T {
        self.timer.pass(name, work)
    }

    /// A place in the user's own files as `file:line:column`.
    pub fn user_position(&self, span: Span) -> Option<String> {
        (!self.sources.is_library(span.file)).then(|| self.sources.position(span))
    }

    fn verify<E: Display>(
        &self,
        pass: &'static str,
        check: impl FnOnce() -> std::result::Result<(), E>,
    ) -> Result<()> {
        if !self.settings.verify && !cfg!(debug_assertions) {
            return Ok(());
        }
        self.timer.pass("verify", check).map_err(|error| Error::Internal { pass, detail: error.to_string() })
    }
}

/// Runs `work` on the program. Then it shows any faults that `work` has found, and the timings.
pub fn compile<T>(settings: &Settings, work: impl FnOnce(&mut Compilation) -> Result<T>) -> Result<T> {
    compile_noting(settings, &mut Vec::new(), work)
}

/// The same, and adds the program's files to `files`.
pub fn compile_noting<T>(
    settings: &Settings,
    files: &mut Vec<PathBuf>,
    work: impl FnOnce(&mut Compilation) -> Result<T>,
) -> Result<T> {
    let mut compilation = Compilation::start(settings, files)?;
    let result = work(&mut compilation);
    compilation.timer.report();
    match result {
        Err(Error::Program(diagnostics)) => {
            show(settings, &compilation.sources, &diagnostics).and(Err(Error::Reported))
        }
        other => other,
    }
}

fn show(settings: &Settings, sources: &Sources, diagnostics: &[Diagnostic]) -> Result<()> {
    for diagnostic in diagnostics {
        match settings.message_format {
            MessageFormat::Human => {
                terminal::note(report::render(sources, diagnostic, terminal::wants_colour()))
            }
            MessageFormat::Json => terminal::output(&(report::to_json(sources, diagnostic) + "\n"))?,
        }
    }
    Ok(())
}

struct Timer {
    started: Instant,
    /// Absent without `--timings`.
    passes: Option<RefCell<Vec<(&'static str, Duration)>>>,
}

impl Timer {
    fn pass<T>(&self, name: &'static str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = terminal::with_progress(name, self.started, work);
        self.passes.iter().for_each(|passes| passes.borrow_mut().push((name, start.elapsed())));
        result
    }

    fn report(&self) {
        if let Some(passes) = &self.passes {
            let passes = passes.take().into_iter().chain([("total", self.started.elapsed())]);
            let rows: Vec<_> = passes
                .map(|(name, time)| vec![name.into(), format!("{:.1} ms", time.as_secs_f64() * 1e3)])
                .collect();
            terminal::note(terminal::table(&rows));
        }
    }
}
