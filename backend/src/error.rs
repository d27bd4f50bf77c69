//! Why there is no object.

use cranelift::codegen::CodegenError;
use cranelift_module::ModuleError;

#[derive(Debug)]
pub enum Error {
    UnsupportedTarget(String),
    /// `place` is a function, or a constant's type.
    TooMany {
        what: &'static str,
        limit: usize,
        place: String,
    },
    Codegen {
        function: String,
        error: Box<CodegenError>,
    },
    Module(Box<ModuleError>),
    Object(cranelift_object::object::write::Error),
}

impl std::fmt::Display for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Error::UnsupportedTarget(target) => {
                write!(
                    f,
                    "cannot compile for `{target}`: the targets are x86_64 and aarch64, on Linux and macOS"
                )
            }
            Error::TooMany { what, limit, place } => write!(f, "`{place}` has more than {limit} {what}"),
            Error::Codegen { function, error } => {
                write!(f, "Cranelift cannot compile `{function}`: {error:?}")
            }
            Error::Module(error) => write!(f, "cannot assemble the object: {error}"),
            Error::Object(error) => write!(f, "cannot write the object: {error}"),
        }
    }
}

impl From<ModuleError> for Error {
    fn from(error: ModuleError) -> Error {
        Error::Module(Box::new(error))
    }
}
