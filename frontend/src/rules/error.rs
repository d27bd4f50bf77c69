//! Breaches of the rules on order, placement, state and opaque types, and the warnings about the boundary.

use crate::Span;
use crate::core::Tier;
use crate::report::{Report, quoted_list};

/// `through` is the mention in a constant by which a binding is needed.
pub enum RuleError {
    CyclicConstants(Vec<String>),
    NeededEarly { user: String, needed: String, definition: Span, through: Option<Span>, is_main: bool },
    ServerNeedsComputed { user: String, needed: String, definition: Span, through: Option<Span> },
    ServerName { name: String, is_store: bool, definition: Span, code: Misplaced },
    HostFunction { name: String, code: Misplaced },
    TryOffClient(Misplaced),
    MainOnServer,
    ServerBindingHolds { held: Held, inside: Option<Span> },
    StoreHolds { held: Held, inside: Option<Span> },
    Impure { what: String, reached: Impurity, through: Option<Span> },
    DefinesNoStore { name: String },
    NeedlessMigration { name: String, definition: Span },
    RepeatedMigration { name: String, first: Span },
    DecodesOpaque { name: String, module: String, declaration: Option<Span> },
    ServerReadsComputed { is_reference: bool, name: String, definition: Span },
    CheckOnClient { name: String, is_function: bool, check: Span, entry_point: Option<String>, call: Span },
    SecretInSharedConstant { name: String, label: Option<String>, read: Span },
    TestMakesOpaque { name: String, module: String, declaration: Option<Span> },
    UncheckedCondition,
    PropertyOverUnit,
    WatchCapturesRecord { name: String, field: String },
}

/// Code that names what its location does not allow.
pub struct Misplaced {
    /// Absent if a location variable places the code.
    pub tier: Option<Tier>,
    /// The nearest one around the code.
    pub lambda: Option<Span>,
    /// The top-level function that the code is in, other than `main`.
    pub function: Option<String>,
    pub is_test: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Held {
    Function,
    Reference,
    Table,
}

/// What a function reaches that depends on more than its arguments, with its name.
pub enum Impurity {
    HostFunction(String),
    Store(String),
    ServerBinding(String),
    ComputedBinding(String),
    Client,
}

impl Misplaced {
    fn report(&self, message: String, span: Span) -> Report {
        let runs = self.tier.map_or("on either tier".to_owned(), |tier| format!("on the {tier}"));
        Report::error(message, span, format!("this code runs {runs}"))
            .maybe_label(self.lambda.filter(|_| !self.is_test), "because this function does")
    }

    /// A `server` binding comes first: `\server:` on a helper would open it to every client, and leave its caller,
    /// with any checks, on the client.
    fn advise_server(&self, report: Report) -> Report {
        let entry_point = "any client can call that with any arguments, so it must make every check itself";
        match &self.function {
            Some(name) => report
                .help(format!(
                    "if only server code uses `{name}`, write `server {name} = ...`, \
                     which can never be an entry point"
                ))
                .help(format!(
                    "if clients are to call `{name}`, make it an entry point, with `\\server: x. ...` \
                     or `-server->` in its signature; {entry_point}"
                )),
            None if self.is_test => report.help(r"a test starts on the client; write `Test.onServer (\_. ...)`"),
            None => report.help(format!(
                "use it in a server function, written `\\server: x. ...` or with `-server->` in its signature; \
                 {entry_point}"
            )),
        }
    }
}

impl RuleError {
    pub fn at(self, span: Span) -> Report {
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
            Self::ServerName { name, is_store, definition, code } => code.advise_server(
                code.report(format!("only code located at `server` may name `{name}`"), span)
                    .label(definition, if is_store { "it is a `store`" } else { "it is a `server` binding" }),
            ),
            Self::HostFunction { name, code } => code.advise_server(
                code.report(
                    format!("only server code may name the host function `{name}` at `server`"),
                    span,
                )
                .note("otherwise any client could call it, with any argument"),
            ),
            Self::TryOffClient(code) => code
                .report("only code located at `client` may name `try`".to_owned(), span)
                .note("on the server it would send all that its argument captures to the client")
                .help(
                    "use it in a client function: one written `\\client: x. ...`, \
                         or with `-client->` in its signature",
                ),
            Self::TestMakesOpaque { name, module, declaration } => {
                let message =
                    format!("`{name}` is opaque, so only the module `{module}` may generate or decode it");
                Report::error(message, span, "this would build such a value without that module")
                    .maybe_label(declaration, "declared `opaque` here")
                    .help(format!(
                        "take plain data, and make the `{name}` with a function that `{module}` offers"
                    ))
            }
            Self::UncheckedCondition => {
                Report::warning("this test passes even if its result is `False`", span, "")
                    .note("a test passes unless it fails")
                    .help("use `Test.isTrue (...)`, or `Test.equal expected actual`")
            }
            Self::PropertyOverUnit => Report::warning("this property's values are made of `Unit`", span, "")
                .note("a type that nothing constrains becomes `Unit`, whose one value tests little")
                .help(r"give the parameter a type, as in `\(items : List Int). ...`"),
            Self::MainOnServer => Report::error("`main` cannot belong to the server", span, "")
                .help("a program starts on the client; call a server function from `main`"),
            Self::ServerBindingHolds { held, inside } => holds("a `server` binding", held, inside, span)
                .help("it is the same for all clients and replicas; keep state that changes in a `store`"),
            Self::StoreHolds { held, inside } => holds("a `store`", held, inside, span)
                .note("it outlives the program that wrote it, so it holds plain data only"),
            Self::Impure { what, reached, through } => {
                let as_constant =
                    |name| format!(r"make `{name}` a constant, or a function: `{name} = \_. ...`");
                let in_the_row = "put what it needs in the row, when the row is written".to_owned();
                let (reached, help) = match reached {
                    Impurity::HostFunction(name) => (format!("the host function `{name}`"), in_the_row),
                    Impurity::Store(name) => (format!("the store `{name}`"), in_the_row),
                    Impurity::ServerBinding(name) => {
                        (format!("the `server` binding `{name}`"), as_constant(name))
                    }
                    Impurity::ComputedBinding(name) => {
                        (format!("the computed binding `{name}`"), as_constant(name))
                    }
                    Impurity::Client => (
                        "the client".to_owned(),
                        "write plain arrows, so that it can run on the server".to_owned(),
                    ),
                };
                Report::error(
                    format!("{what} must depend on its arguments alone, but reaches {reached}"),
                    span,
                    "",
                )
                .maybe_label(through, format!("which leads to {reached} here"))
                .note("it runs again at other times and on other replicas, and must give the same answers")
                .help(help)
            }
            Self::DefinesNoStore { name } => {
                Report::error(format!("`{name}` can only define a `store`"), span, "").help(format!(
                    "write `store NAME = {name} ...;` at the top level, and use that name here"
                ))
            }
            Self::NeedlessMigration { name, definition } => {
                Report::error(format!("this old type matches the present type of `{name}`"), span, "")
                    .label(definition, "so a server would never run the item")
                    .note(
                        "types match by shape: the names of types and of an only constructor do not count, \
                         nor do constructors added at the end",
                    )
                    .help(
                        "remove the item; to convert the data all the same, rename a field or a constructor",
                    )
            }
            Self::RepeatedMigration { name, first } => {
                Report::error(format!("`{name}` has two `migrate` items for one old type"), span, "")
                    .label(first, "this old type has the same shape")
            }
            Self::DecodesOpaque { name, module, declaration } => {
                let message = format!("`{name}` is opaque, so only the module `{module}` may decode it");
                Report::error(message, span, "this would build such a value from outside data")
                    .maybe_label(declaration, "declared `opaque` here")
                    .help(format!(
                        "decode plain data, and make the `{name}` with a function that `{module}` offers"
                    ))
            }
            Self::CheckOnClient { name, is_function, check, entry_point, call } => {
                let entry =
                    entry_point.as_ref().map_or("a server function".to_owned(), |entry| format!("`{entry}`"));
                let message = format!(
                    "`{name}` makes a check on the client, so any client can call {entry} without it"
                );
                let hide = entry_point.map_or(String::new(), |entry| {
                    format!(", and write `server {entry} = ...`, which can never be an entry point")
                });
                Report::warning(message, span, "this runs on the client")
                    .label(check, "a client can skip this check")
                    .label(call, format!("and call {entry}, which is an entry point"))
                    .help(match is_function {
                        true => format!(
                            r"make the check and the call one server function: `{name} = \server: ...`{hide}"
                        ),
                        false => format!(
                            r"put the check and the call in one server function, `\server: x. ...`{hide}"
                        ),
                    })
            }
            Self::SecretInSharedConstant { name, label, read } => {
                let part = label.as_ref().map_or("this part".to_owned(), |label| format!("`{label}`"));
                let message = format!("only the server reads {part}, but the client holds all of `{name}`");
                Report::warning(message, span, "anyone who has the client can read this")
                    .label(read, "the server reads it here")
                    .note(format!("`{name}` is a constant that the code of both tiers names"))
                    .help(format!(
                        "keep it apart, as `server {} = ...`, which is never in the client",
                        label.as_deref().unwrap_or("secret")
                    ))
            }
            Self::WatchCapturesRecord { name, field } => {
                Report::warning(format!("this watch captures all of `{name}`"), span, "")
                    .note(format!(
                        "so it sends `{name}` to the server, and starts again whenever any field changes"
                    ))
                    .help(format!("read the field outside the function: `let {field} = {name}.{field};`"))
            }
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
