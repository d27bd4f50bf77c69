//! The flags that steer the compiler.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use rpcc_frontend::{Options, Tests};
use rpcc_mono::Dispatch;

/// What every command that compiles takes.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Compiler options")]
pub struct Settings {
    /// The program's main file [default: that of the nearest rpcc.toml]
    #[arg(help_heading = None, required = false)]
    pub file: PathBuf,
    /// How location abstractions are compiled
    #[arg(long, value_name = "MODE", default_value = Dispatch::default().name(), value_parser = dispatch_parser())]
    pub dispatch: Dispatch,
    /// Wrap a function that runs at the wrong location, in place of rejecting it
    #[arg(long)]
    pub coerce: bool,
    /// -O0 turns the optimiser off
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 1, value_parser = clap::value_parser!(u8).range(0..=1))]
    pub optimisation: u8,
    /// Fail if rpcc.lock would have to change
    #[arg(long)]
    pub locked: bool,
    /// Print how long each pass takes
    #[arg(long)]
    pub timings: bool,
    /// Check the result of each pass
    #[arg(long)]
    pub verify: bool,
    /// How to write errors and warnings; json is one object a line, on standard output
    #[arg(long, value_name = "FORMAT", value_enum, default_value_t)]
    pub message_format: MessageFormat,
    #[command(flatten)]
    pub limits: SourceLimits,
    /// The most copies that monomorphization may make
    #[arg(long, value_name = "N", default_value_t = rpcc_mono::Options::default().max_instances)]
    pub max_instances: usize,
    #[arg(skip = Tests::Skip)]
    pub tests: Tests,
}

impl Settings {
    /// Where results go unless a flag says otherwise.
    pub fn output_folder(&self) -> PathBuf {
        Path::new("build").join(self.file.file_stem().unwrap_or_default())
    }
}

/// What every command that parses takes.
#[derive(clap::Args, Clone, Copy)]
pub struct SourceLimits {
    /// The largest source file
    #[arg(long, value_name = "BYTES", default_value_t = Options::default().max_source_bytes)]
    pub max_source_bytes: usize,
    /// The deepest nesting of brackets and lambdas; more than 250000 counts as that
    #[arg(long, value_name = "N", default_value_t = Options::default().max_nesting)]
    max_nesting: usize,
}

impl SourceLimits {
    /// Each level has its share of the stack, which must fit in a machine's memory even if it is never touched.
    const NESTING_CEILING: usize = 250_000;

    pub fn options(self, coerce: bool) -> Options {
        let max_nesting = self.max_nesting.min(Self::NESTING_CEILING);
        Options { coerce, max_source_bytes: self.max_source_bytes, max_nesting, ..Options::default() }
    }
}

#[derive(clap::ValueEnum, Clone, Copy, Default, PartialEq)]
pub enum MessageFormat {
    #[default]
    Human,
    Json,
}

fn dispatch_parser() -> impl TypedValueParser<Value = Dispatch> {
    let named = |name: String| Dispatch::ALL.into_iter().find(|mode| mode.name() == name).unwrap_or_default();
    PossibleValuesParser::new(Dispatch::ALL.map(Dispatch::name)).map(named)
}
