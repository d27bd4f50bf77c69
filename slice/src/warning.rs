//! What a program may not mean to let across the boundary.

use codespan_reporting::diagnostic::Label;
use rpcc_frontend::{Diagnostic, Span};

/// How many of the names on the way are shown, the first and the last ones.
const MAX_STEPS: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Warning {
    pub exposure: Exposure,
    /// The abstraction, each mention of a name that holds it, and the place that instantiates it.
    pub path: Vec<Span>,
}

#[derive(Clone, Debug)]
pub(crate) enum Exposure {
    /// `entry` reaches the host function or store `name`, which the user's code names at `span`.
    Entry { entry: String, name: String, is_store: bool, span: Option<Span> },
    /// The client's instance captures `variable`, which has a value of the `server` binding `name`.
    Secret { name: String, variable: String, span: Span },
}

impl Warning {
    /// Each abstraction gets one warning of each kind.
    pub(crate) fn key(&self) -> (Span, bool) {
        (self.path[0], matches!(self.exposure, Exposure::Secret { .. }))
    }

    pub fn diagnostic(&self) -> Diagnostic {
        let label = |span: Span, text: String| Label::secondary(span.file, span.range()).with_message(text);
        let (message, tier, cause, notes) = match &self.exposure {
            Exposure::Entry { entry, name, is_store, span } => {
                let what = if *is_store { "store" } else { "host function" };
                (
                    format!("this polymorphic value becomes an entry point that reaches the {what} `{name}`"),
                    "server",
                    span.map(|span| label(span, format!("this reaches `{name}`"))),
                    [
                        format!("any client can call `{entry}` on the server, with any arguments"),
                        "if that is meant, call it from a `\\server:` function that decides what to allow; if not, keep \
                         the value apart from those that are used at `server`"
                            .to_owned(),
                    ],
                )
            }
            Exposure::Secret { name, variable, span } => (
                format!("this polymorphic value takes the server binding `{name}` to the client"),
                "client",
                Some(label(*span, "this is meant to stay on the server".to_owned())),
                [
                    format!("its instance for the client captures `{variable}`, which is sent unsealed"),
                    format!(
                        "use `{variable}` in a `\\server:` function that is made outside the polymorphic value"
                    ),
                ],
            ),
        };
        let (first, last) = (self.path[0], self.path[self.path.len() - 1]);
        let mut steps: Vec<Span> = Vec::new();
        for &span in self.path.iter().filter(|span| !overlap(**span, last) && **span != first) {
            steps.extend((!steps.contains(&span)).then_some(span));
        }
        if steps.len() > MAX_STEPS {
            steps.drain(MAX_STEPS / 2..steps.len() - MAX_STEPS / 2);
        }
        let made = Label::primary(first.file, first.range()).with_message("1. it is made here");
        let used = label(last, format!("{}. it is used at `{tier}` here", steps.len() + 2));
        let steps =
            (2..).zip(steps).map(|(number, span)| label(span, format!("{number}. it passes through here")));
        Diagnostic::warning()
            .with_message(message)
            .with_labels_iter([made].into_iter().chain(steps).chain([used]).chain(cause))
            .with_notes_iter(notes)
    }
}

fn overlap(one: Span, other: Span) -> bool {
    one.file == other.file && one.start < other.end && other.start < one.end
}
