//! From source text to a typed and located core.
//!
//! Guarantees: any bytes give either a program that passes [`core::verify`] or at least one error, with no
//! panic and no overflow of the stack. One run reports all independent errors.
//! Must not know: files, which a [`Loader`] provides, or how core is specialised, sliced and run.

#![forbid(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

mod check;
pub mod core;
pub mod graph;
mod ids;
pub mod library;
mod lower;
pub mod query;
pub mod report;
mod resolve;
mod rules;
mod serve;
pub mod session;
mod sources;
mod span;
mod symbol;
pub mod syntax;
mod types;

pub use sources::Sources;
pub use span::{FileId, Span};
pub use symbol::Symbol;
use typed_arena::Arena;

use self::report::{Report, Reports};

pub type Diagnostic = codespan_reporting::diagnostic::Diagnostic<FileId>;

/// Gives the checker the modules that a program imports.
pub trait Loader {
    /// What a module of the package `importer`, or else of the project, means by a file such as `Shop/Cart.rl`. After
    /// `NotFound` the standard library is tried, and the error's text, if it has its own, explains a failure.
    fn load(&mut self, importer: Option<&str>, relative_path: &str) -> std::io::Result<Loaded>;
}

/// The file of a module.
pub struct Loaded {
    /// As messages show it.
    pub path: String,
    pub bytes: Vec<u8>,
    /// Absent if the file is the project's own.
    pub package: Option<String>,
}

/// The loader of a program that is one file.
pub struct NoImports;

impl Loader for NoImports {
    fn load(&mut self, _: Option<&str>, _: &str) -> std::io::Result<Loaded> {
        Err(std::io::ErrorKind::NotFound.into())
    }
}

#[derive(Clone, Debug)]
pub struct Options {
    /// Wrap a function that runs at the wrong location instead of rejecting it.
    pub coerce: bool,
    pub max_source_bytes: usize,
    pub max_nesting: usize,
    pub tests: Tests,
}

/// What becomes of the `test` items.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tests {
    /// They are only parsed, so nothing of them is in the program.
    Skip,
    /// They are checked, and nothing calls them.
    Check,
    /// The client runs the one that `RPCC_TEST_INDEX` picks from [`core::Program::tests`], in place of `main`.
    Run,
}

impl Default for Options {
    fn default() -> Options {
        Options { coerce: false, max_source_bytes: 16 << 20, max_nesting: 1000, tests: Tests::Skip }
    }
}

impl Options {
    /// The stack that any pass needs for any tree within these limits.
    pub fn stack_bytes(&self) -> usize {
        const BYTES_PER_LEVEL: usize = if cfg!(debug_assertions) { 128 << 10 } else { 32 << 10 };
        self.max_nesting.saturating_mul(BYTES_PER_LEVEL).max(128 << 20)
    }

    /// Runs `work` on such a stack. If that is large, have it ready: to fail to reserve it here is a panic.
    pub fn with_stack<T>(&self, work: impl FnOnce() -> T) -> T {
        stacker::maybe_grow(self.stack_bytes(), self.stack_bytes().saturating_add(1 << 20), work)
    }
}

#[derive(Debug)]
pub struct Checked {
    pub sources: Sources,
    /// Absent if there is any error.
    pub program: Option<core::Program>,
    /// In source order.
    pub diagnostics: Vec<Diagnostic>,
}

/// Checks a program and elaborates it to core.
pub fn check(main_path: &str, main_bytes: &[u8], loader: &mut dyn Loader, options: &Options) -> Checked {
    let (sources, reports, program) = check_with_fixes(main_path, main_bytes, loader, options);
    Checked { sources, program, diagnostics: reports.into_iter().map(|report| report.diagnostic).collect() }
}

/// Like [`check`], with the edits that the reports offer.
pub fn check_with_fixes(
    main_path: &str,
    main_bytes: &[u8],
    loader: &mut dyn Loader,
    options: &Options,
) -> (Sources, Vec<Report>, Option<core::Program>) {
    let (mut sources, mut reports) = (Sources::default(), Reports::default());
    let program = options.with_stack(|| {
        let main = syntax::decode(main_path, main_bytes, options, &mut sources, &mut reports)?;
        let trees = Arena::new();
        let resolved = resolve::resolve(&[main], &trees, &mut sources, loader, options, &mut reports);
        let mut typed = check::check(&resolved, &sources, options, None, &mut reports);
        if typed.types.overflowed {
            return None;
        }
        let mut program = lower::lower(&resolved, &mut typed, options, &mut reports);
        rules::enforce(&resolved, &program, &mut reports);
        serve::bind(&mut program, &mut reports);
        (!reports.has_errors()).then_some(program)
    });
    (sources, reports.finish(), program)
}
