//! Mistakes that the checker finds, other than two types that differ.

use crate::Span;
use crate::core::{LocKind, Prim, Tier, Type};
use crate::report::{Report, count, quoted_list};

pub enum TypeError {
    UnknownLocation {
        name: String,
        suggestion: Option<String>,
    },
    UnknownTypeVariable(String),
    /// Each pair counts locations and then types.
    TypeArity {
        name: String,
        wanted: (usize, usize),
        given: (usize, usize),
        /// That of the code around the type.
        tier: Tier,
    },
    PlainArrowInData {
        name: String,
        others: Vec<Span>,
    },
    AliasCycle(String),
    AbstractionOverNonValue,
    PolymorphicNonValue {
        expected: String,
        origin: Option<Span>,
    },
    /// `semicolon` is where one would make the argument a statement of its own.
    NotAFunction {
        ty: String,
        takes: usize,
        argument: Span,
        semicolon: Option<Span>,
        advice: Option<&'static str>,
    },
    NoQuantifier {
        is_loc: bool,
        ty: String,
        callee: Span,
    },
    NotANumber {
        ty: String,
        symbol: String,
        advice: Option<&'static str>,
    },
    FloatRemainder,
    NotAppendable {
        ty: String,
        advice: Option<&'static str>,
    },
    /// `ty` is that of the branch, or with no branch the one that is expected of the `if`.
    MissingElse {
        ty: String,
        branch: Option<Span>,
    },
    NothingToUnwrap(String),
    /// Each flag tells a `Result` from an `Option`, and is absent for any other type.
    CannotLeaveBlock {
        value: String,
        block: String,
        origin: Option<Span>,
        value_is_result: Option<bool>,
        block_is_result: Option<bool>,
    },
    AmbiguousUnwrap,
    /// The types of a variable in this alternative of an or-pattern and in the first.
    AlternativesDiffer {
        name: String,
        types: [String; 2],
        first: Span,
    },
    PatternArity {
        name: String,
        wanted: usize,
        given: usize,
    },
    ListConstructor {
        name: &'static str,
        wanted: usize,
        declaration: Span,
    },
    IrregularListTooLong,
    NoSuchField {
        owner: Option<String>,
        label: String,
        fields: Vec<String>,
        suggestion: Option<String>,
    },
    MissingFields {
        constructor: String,
        missing: Vec<String>,
    },
    AmbiguousField {
        label: String,
        owners: Vec<String>,
    },
    OpaqueField {
        ty: String,
        module: String,
    },
    FieldTypesDiffer(String),
    StoreType(String),
    PrimitiveArity(Prim),
    TooLarge,
    DiscardedFunction(String),
    /// `kind` is the abstraction's, and `other` is where the type gives the other one.
    KindsDiffer {
        name: String,
        kind: LocKind,
        other: Option<Span>,
    },
}

const VALUES: &str =
    "a value is a lambda, a literal, a name, or a constructor, tuple, list or record of values";

impl TypeError {
    pub fn at(self, span: Span) -> Report {
        let error = |message: String| Report::error(message, span, "");
        match self {
            Self::UnknownLocation { name, suggestion: None } => error(format!("unknown location `{name}`"))
                .help(format!("write `client` or `server`, or bind a location variable with `{{{name}}}.`")),
            Self::UnknownLocation { name, suggestion } => {
                error(format!("unknown location `{name}`")).suggest(suggestion)
            }
            Self::UnknownTypeVariable(name) => error(format!("unknown type variable `{name}`"))
                .help(format!("bind it in the declaration's parameters, in a signature, or with `@{name}.`")),
            Self::TypeArity { name, wanted, given, tier } => type_arity(&name, wanted, given, tier, span),
            Self::PlainArrowInData { name, others } => {
                let report =
                    Report::error("a function in a data type needs a location", span, "where does it run?");
                let labelled = |report: Report, arrow| report.label(arrow, "and this one?");
                others
                    .into_iter()
                    .take(8)
                    .fold(report, labelled)
                    .help("name the tier: `-client->` or `-server->`")
                    .help(format!("or let each user choose: `data {name} {{l}} = ...` with `-l->`"))
            }
            Self::AliasCycle(name) => error(format!("the alias `{name}` is defined by itself, in a cycle"))
                .help("a recursive type must be declared with `data`"),
            Self::AbstractionOverNonValue => {
                Report::error("only a value can be abstracted over", span, "this has to be computed")
                    .note(VALUES)
            }
            Self::PolymorphicNonValue { expected, origin } => Report::error(
                format!("only a value can be given the polymorphic type `{expected}`"),
                span,
                "this has to be computed",
            )
            .maybe_label(origin, "polymorphic because of this")
            .note(VALUES)
            .help(r"give it a type with no variables, or make it a function: `\u. ...`"),
            Self::NotAFunction { ty, takes, argument, semicolon, advice } => {
                let report = match takes {
                    0 => Report::error("this is not a function", span, format!("it has type `{ty}`"))
                        .label(argument, "but it is given this argument"),
                    _ => Report::error(
                        format!("too many arguments: this takes {takes}"),
                        span,
                        format!("it has type `{ty}`"),
                    )
                    .label(argument, "one too many"),
                };
                match semicolon {
                    Some(place) => {
                        report.fix("if a new statement starts on that line, put a `;` before it", place, ";")
                    }
                    None => report.maybe_help(advice),
                }
            }
            Self::NoQuantifier { is_loc, ty, callee } => {
                let sort = if is_loc { "location" } else { "type" };
                Report::error(format!("there is no {sort} variable left for this argument"), span, "")
                    .label(callee, format!("by then this has type `{ty}`"))
            }
            Self::NotANumber { ty, symbol, advice } => {
                let label = format!("expected `Int` or `Float`, found `{ty}`");
                Report::error(format!("type mismatch: `{symbol}` works on numbers"), span, label)
                    .maybe_help(advice)
            }
            Self::FloatRemainder => error("`%` works on `Int` only, not on `Float`".to_owned()),
            Self::NotAppendable { ty, advice } => {
                let label = format!("expected `String` or the predefined `List`, found `{ty}`");
                Report::error("type mismatch: `++` joins two strings or two lists", span, label)
                    .help(advice.unwrap_or(
                    r#"put any value into a string with `"\{value}"`, or an item before a list with `::`"#,
                ))
            }
            Self::MissingElse { ty, branch } => {
                let label = if branch.is_some() { String::new() } else { format!("`{ty}` is expected here") };
                Report::error("this `if` has no `else`", span, label)
                    .maybe_label(branch, format!("this has type `{ty}`"))
                    .note("without `else`, an `if` gives `()`, so its branch and its result must be `Unit`")
                    .help("add `else` and the value for a false condition")
            }
            Self::NothingToUnwrap(ty) => {
                Report::error("`let?` needs an `Option` or a `Result`", span, format!("this has type `{ty}`"))
                    .help("for any other value, write `let`")
            }
            Self::CannotLeaveBlock { value, block, origin, value_is_result, block_is_result } => {
                let message = format!("`let?` cannot leave a block of type `{block}` with this");
                Report::error(message, span, format!("it has type `{value}`"))
                    .maybe_label(origin, "the block's type comes from here")
                    .note("a `None` or an `Err` here becomes the result of the nearest `do` block")
                    .help(match (value_is_result, block_is_result) {
                        (Some(false), Some(true)) => "give `None` an error, with `Option.toResult`",
                        (Some(true), Some(false)) => "drop the error, with `Result.toOption`",
                        (Some(true), Some(true)) => "convert the error, with `Result.mapError`",
                        _ => "end the block with `Some` or `Ok`, or take the value apart with `case`",
                    })
            }
            Self::AmbiguousUnwrap => {
                error("nothing says whether this is an `Option` or a `Result`".to_owned())
                    .help("give the function a signature, or end the block with `Some` or `Ok`")
            }
            Self::AlternativesDiffer { name, types: [here, there], first } => {
                let message = format!("type mismatch: `{name}` has different types in two alternatives");
                Report::error(message, span, format!("here it is `{here}`"))
                    .label(first, format!("here it is `{there}`"))
                    .help("give each alternative its own branch")
            }
            Self::PatternArity { name, wanted, given } => error(format!(
                "`{name}` has {}, but this pattern has {}",
                count(wanted, "field"),
                count(given, "argument")
            ))
            .help("give one pattern for each field, with `_` for those that do not matter"),
            Self::ListConstructor { name, wanted, declaration } => {
                error(format!("list syntax needs a `{name}` with {}", count(wanted, "field")))
                    .label(declaration, format!("this is the `{name}` in scope"))
            }
            Self::IrregularListTooLong => {
                error("this list nests too deeply for the `Cons` in scope".to_owned())
                    .help("raise the limit with `--max-nesting`")
            }
            Self::NoSuchField { owner: None, label, suggestion, .. } => {
                error(format!("no record has a field `{label}`")).suggest(suggestion)
            }
            Self::NoSuchField { owner: Some(owner), label, fields, suggestion } => {
                let known = if fields.is_empty() {
                    "it is not a record".to_owned()
                } else {
                    format!("it has {}", quoted_list(&fields))
                };
                error(format!("`{owner}` has no field `{label}`")).note(known).suggest(suggestion)
            }
            Self::MissingFields { constructor, missing } => error(format!(
                "missing {} of `{constructor}`: {}",
                count(missing.len(), "field"),
                quoted_list(&missing)
            )),
            Self::AmbiguousField { label, owners } => error(format!("the field `{label}` is ambiguous"))
                .note(format!("{} each have one", quoted_list(&owners)))
                .help(format!("say which is meant, with a signature or as in `(record : {})`", owners[0])),
            Self::OpaqueField { ty, module } => {
                error(format!("`{ty}` is opaque, so its fields are private to the module `{module}`"))
                    .help(format!("make and read such values with the functions that `{module}` offers"))
            }
            Self::FieldTypesDiffer(label) => {
                error(format!("the field `{label}` has different types in different constructors"))
                    .help("take the value apart with `case`")
            }
            Self::StoreType(ty) if ty.starts_with("Index ") => {
                error("an index needs a definition".to_owned())
                    .help(r"write its table and its keys: `= Index.on tasks (\id task. [task.owner])`")
            }
            Self::StoreType(ty) if ty.starts_with("Queue ") => error("a queue needs a worker".to_owned())
                .help("name the function that takes each job: `= Queue.worker sendMail`"),
            Self::StoreType(ty) if ty == "Schedule" => {
                error("a schedule needs its times and a function".to_owned())
                    .help(r#"write `= Schedule.cron "0 3 * * *" tidy`, or `= Schedule.every 60_000 tidy`"#)
            }
            Self::StoreType(ty) => error(format!("a `store` cannot have the type `{ty}`")).help(
                "write `store count : Ref {server} Int = ref 0;`, \
                 or with no `=`, `store users : Table String User;`",
            ),
            Self::PrimitiveArity(prim) => error(format!(
                "`%{}` needs a signature with {}",
                prim.name(),
                count(prim.arity(), "parameter")
            )),
            Self::TooLarge => too_large(span),
            Self::KindsDiffer { name, kind, other } => {
                let (here, there) =
                    if kind == LocKind::Static { ("static", "dynamic") } else { ("dynamic", "static") };
                let message =
                    format!("the kinds of `{name}` disagree: `{here}` here, but `{there}` in its type");
                Report::warning(message, span, format!("it is compiled as `{here}`"))
                    .maybe_label(other, format!("`{there}` here"))
                    .help("write the kind once, in either place")
            }
            Self::DiscardedFunction(ty) => Report::warning(
                "this statement makes a function and never calls it",
                span,
                format!("it has type `{ty}`"),
            )
            .help("an argument may be missing"),
        }
    }
}

pub fn too_large(span: Span) -> Report {
    Report::error("a type in this definition is too large", span, "")
        .note(format!(
            "written out, a type may have at most {} parts and be {} deep",
            Type::MAX_SIZE,
            Type::MAX_DEPTH
        ))
        .help("declare a data type for what is being nested")
}

fn type_arity(name: &str, wanted: (usize, usize), given: (usize, usize), tier: Tier, span: Span) -> Report {
    let (noun, takes, has) = if wanted.0 == given.0 {
        ("type argument", wanted.1, given.1)
    } else {
        ("location", wanted.0, given.0)
    };
    let locs =
        if wanted.0 == 0 { String::new() } else { format!(" {{{}}}", vec![tier.name(); wanted.0].join(" ")) };
    Report::error(format!("`{name}` takes {}, but is given {has}", count(takes, noun)), span, "")
        .help(format!("write it like `{name}{locs}{}`", " Int".repeat(wanted.1)))
}
