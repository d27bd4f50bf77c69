//! The faults that show only once the program's instances and their flow are known.

use codespan_reporting::diagnostic::Label;
use rpcc_frontend::{Diagnostic, Span};

#[derive(Clone, Debug)]
pub enum Error {
    HostEntry {
        name: String,
        span: Span,
    },
    ServerBindingCallsClient {
        name: String,
        binding: Span,
        span: Span,
    },
    /// Code that runs with no client calls it, or else reads this computed binding.
    NeedsClient {
        role: String,
        computed: Option<String>,
        binding: Span,
        span: Span,
    },
    NotJson {
        ty: String,
        part: String,
        span: Span,
    },
    TooLarge {
        what: &'static str,
        limit: usize,
        span: Span,
    },
    NotArbitrary {
        ty: String,
        part: String,
        span: Span,
    },
}

impl Error {
    pub(crate) fn span(&self) -> Span {
        match self {
            Error::HostEntry { span, .. }
            | Error::ServerBindingCallsClient { span, .. }
            | Error::NeedsClient { span, .. }
            | Error::NotJson { span, .. }
            | Error::NotArbitrary { span, .. }
            | Error::TooLarge { span, .. } => *span,
        }
    }

    pub fn diagnostic(&self) -> Diagnostic {
        let span = self.span();
        let error = |message: String, label: &str| {
            let label = Label::primary(span.file, span.range()).with_message(label);
            Diagnostic::error().with_message(message).with_label(label)
        };
        match self {
            Error::HostEntry { name, .. } => {
                let message = format!("client code names the host function `{name}` at `server`");
                let wrapper = format!("\\server: x. {name} x");
                error(message, "in one instance of this")
                    .with_note("a client could then call it on the server with any argument")
                    .with_note(format!(
                        "wrap it in a server function that decides what to allow: `{wrapper}`"
                    ))
            }
            Error::ServerBindingCallsClient { name, binding, .. } => {
                let message = format!("the server binding `{name}` may not call the client");
                let binding = Label::secondary(binding.file, binding.range());
                error(message, "this runs on the client")
                    .with_label(binding.with_message("computed when the server starts"))
            }
            Error::NeedsClient { role, computed, binding, .. } => {
                let binding = Label::secondary(binding.file, binding.range());
                match computed {
                    None => error(format!("{role} may not call the client"), "this runs on the client"),
                    Some(name) => error(
                        format!("{role} may not read the computed binding `{name}`"),
                        "only a client has this value",
                    )
                    .with_note(format!("to compute it when the server starts, write `server {name} = ...`")),
                }
                .with_label(binding.with_message("the server runs this with no client"))
            }
            Error::NotJson { ty, part, .. } => {
                error(format!("`{ty}` has no JSON form"), &format!("because of `{part}`")).with_note(
                    "JSON holds no function, reference, vector, hash map, buffer, table or sealed value",
                )
            }
            Error::NotArbitrary { ty, part, .. } => {
                error(format!("`Test.forAll` cannot make values of `{ty}`"), &format!("because of `{part}`"))
                    .with_note("it makes plain data only; build the rest from that, inside the property")
            }
            Error::TooLarge { what, limit, .. } => {
                error(format!("more than {limit} {what}"), "in this value")
            }
        }
    }
}
