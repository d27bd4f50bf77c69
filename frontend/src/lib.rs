//! From source text to a typed and located core.

pub mod core;
pub mod report;
mod sources;
mod span;

pub use sources::Sources;
pub use span::{FileId, Span};

pub type Diagnostic = codespan_reporting::diagnostic::Diagnostic<FileId>;

/// Gives the checker the modules that a program imports.
pub trait Loader {
    /// The path to show and the bytes of a file such as `Shop/Cart.rl`, under the main file's folder.
    fn load(&mut self, relative_path: &str) -> std::io::Result<(String, Vec<u8>)>;
}

#[derive(Clone, Debug)]
pub struct Options {
    /// Wrap a function that runs at the wrong location instead of rejecting it.
    pub coerce: bool,
    pub max_source_bytes: usize,
    pub max_nesting: usize,
}

impl Default for Options {
    fn default() -> Options {
        Options { coerce: false, max_source_bytes: 16 << 20, max_nesting: 1000 }
    }
}

#[derive(Debug)]
pub struct Checked {
    pub sources: Sources,
    /// Absent if there is any error.
    pub program: Option<core::Program>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Checks a program and elaborates it to core.
pub fn check(main_path: &str, main_bytes: &[u8], _loader: &mut dyn Loader, _options: &Options) -> Checked {
    let mut sources = Sources::default();
    sources.add(main_path.to_owned(), String::from_utf8_lossy(main_bytes).into_owned());
    Checked {
        sources,
        program: None,
        diagnostics: vec![Diagnostic::error().with_message("there is no checker yet")],
    }
}
