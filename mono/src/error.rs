//! The limits that monomorphization can run into.

use codespan_reporting::diagnostic::Label;
use rpcc_frontend::{Diagnostic, Span};

use crate::options::Dispatch;

/// How many locations one type may have when written out. Each is a parameter of its descriptor.
pub(crate) const MAX_PLACES: u32 = 10_000;

#[derive(Clone, Debug)]
pub enum Error {
    /// `name` is the binding with the most instances.
    TooManyInstances {
        name: String,
        span: Span,
        limit: usize,
        dispatch: Dispatch,
    },
    TypeTooLarge {
        span: Span,
    },
}

impl Error {
    pub fn diagnostic(&self) -> Diagnostic {
        let at = |span: &Span, text: &str| Label::primary(span.file, span.range()).with_message(text);
        match self {
            Error::TooManyInstances { name, span, limit, dispatch } => Diagnostic::error()
                .with_message(format!("`{name}` takes the program past the limit of {limit} instances"))
                .with_label(at(span, "this is copied for each combination of types and static locations"))
                .with_note(match dispatch {
                    Dispatch::Mono | Dispatch::MonoEager => {
                        "`--dispatch dynamic` passes locations as values in place of making copies"
                    }
                    Dispatch::Dynamic | Dispatch::Selective => {
                        "each `static` location variable may double the instances"
                    }
                })
                .with_note("`--max-instances` raises the limit"),
            Error::TypeTooLarge { span } => Diagnostic::error()
                .with_message(format!(
                    "a type here has more than {MAX_PLACES} functions and references in it"
                ))
                .with_label(at(span, "in one instance of this expression"))
                .with_note("a `data` declaration can name the repeated part"),
        }
    }
}
