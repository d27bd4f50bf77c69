//! Breaches of the rules on order, placement and state.

use super::holdings::Held;
use crate::Span;
use crate::core::Tier;
use crate::report::{Report, quoted_list};

/// `through` is the mention in a constant by which a binding is needed. `tier` is that of the code at
/// fault, unless a location variable places it, and `lambda` is the nearest one around that code.
pub enum RuleError {
    CyclicConstants(Vec<String>),
    NeededEarly { user: String, needed: String, definition: Span, through: Option<Span>, is_main: bool },
    ServerNeedsComputed { user: String, needed: String, definition: Span, through: Option<Span> },
    ServerName { name: String, is_store: bool, definition: Span, tier: Option<Tier>, lambda: Option<Span> },
    HostFunction { name: String, tier: Option<Tier>, lambda: Option<Span> },
    TryOffClient { tier: Option<Tier>, lambda: Option<Span> },
    MainOnServer,
    ServerBindingHolds { held: Held, inside: Option<Span> },
    StoreHolds { held: Held, inside: Option<Span> },
    ServerReadsComputed { is_reference: bool, name: String, definition: Span },
}

impl RuleError {
    pub fn at(self, span: Span) -> Report {
        let misplaced = |message: String, tier: Option<Tier>, lambda: Option<Span>| {
            let place = tier.map_or("on either tier".to_owned(), |tier| format!("on the {tier}"));
            Report::error(message, span, format!("this code runs {place}"))
                .maybe_label(lambda, "because this function does")
        };
        match self {
            Self::CyclicConstants(names) => {
                let each = if names.len() == 1 { "" } else { "each of " };
                let message = format!("{each}{} is defined by itself, in a cycle", quoted_list(&names));
                Report::error(message, span, "needed before it is defined")
                    .note("a value may name itself only inside a lambda")
            }
            Self::NeededEarly { user, needed, definition, through, is_main } => {
                let report =
                    Report::error(format!("`{user}` needs `{needed}` before it is computed"), span, "")
                        .maybe_label(through, format!("which leads to `{needed}` here"))
                        .label(definition, "computed here")
                        .note(
                            "a binding that is not a value is computed once, \
                             in source order, with `main` last",
                        );
                if user == needed || is_main {
                    report.help(format!(r"make it a function: `{needed} = \u. ...`"))
                } else {
                    report.help(format!("move `{needed}` above `{user}`"))
                }
            }
            Self::ServerNeedsComputed { user, needed, definition, through } => Report::error(
                format!(
                    "`{user}` is computed when the server starts, before any client has computed `{needed}`"
                ),
                span,
                "",
            )
            .maybe_label(through, format!("which leads to `{needed}` here"))
            .label(definition, "computed on the client")
            .help(format!("compute it on the server too: `server {needed} = ...`")),
            Self::ServerName { name, is_store, definition, tier, lambda } => {
                misplaced(format!("only code located at `server` may name `{name}`"), tier, lambda)
                    .label(definition, if is_store { "it is a `store`" } else { "it is a `server` binding" })
                    .help(
                        "use it in a server function: one written `\\server: x. ...`, \
                         or with `-server->` in its signature",
                    )
            }
            Self::HostFunction { name, tier, lambda } => misplaced(
                format!("only server code may name the host function `{name}` at `server`"),
                tier,
                lambda,
            )
            .note("otherwise any client could call it, with any argument")
            .help(r"wrap it in a server function that decides what to allow: `\server: x. ...`"),
            Self::TryOffClient { tier, lambda } => {
                misplaced("only code located at `client` may name `try`".to_owned(), tier, lambda)
                    .note("on the server it would send all that its argument captures to the client")
                    .help(
                        "use it in a client function: one written `\\client: x. ...`, \
                         or with `-client->` in its signature",
                    )
            }
            Self::MainOnServer => Report::error("`main` cannot belong to the server", span, "")
                .help("a program starts on the client; call a server function from `main`"),
            Self::ServerBindingHolds { held, inside } => holds("a `server` binding", held, inside, span)
                .help("it is the same for all clients and replicas; keep state that changes in a `store`"),
            Self::StoreHolds { held, inside } => holds("a `store`", held, inside, span)
                .note("it outlives the program that wrote it, so it holds plain data only"),
            Self::ServerReadsComputed { is_reference, name, definition } => {
                let report = Report::warning(
                    format!("the server reads `{name}`, which a client can read and forge"),
                    span,
                    "",
                )
                .label(definition, "computed on the client, and sent with each request");
                match is_reference {
                    true => report.help(format!(
                        "to keep it on the server, write `store {name}`, \
                         since `server {name}` cannot hold a reference"
                    )),
                    false => report.fix(
                        format!("to compute it on the server and keep it there, write `server {name}`"),
                        definition,
                        format!("server {name}"),
                    ),
                }
            }
        }
    }
}

fn holds(owner: &str, held: Held, inside: Option<Span>, span: Span) -> Report {
    let what = match held {
        Held::Function => "a function",
        Held::Reference => "a reference",
        Held::Table => "a table",
    };
    Report::error(format!("{owner} cannot hold {what}"), span, "")
        .maybe_label(inside, format!("this type holds {what}"))
}
