//! Mistakes in names and imports.

use super::Namespace;
use crate::Span;
use crate::report::Report;

pub enum ResolveError {
    NoSuchFile {
        module: String,
        path: String,
        /// What the loader has to say, if it is more than that there is no such file.
        reason: Option<String>,
        suggestion: Option<String>,
    },
    Unreadable {
        path: String,
        cause: std::io::Error,
    },
    ImportCycle(Vec<String>),
    ImportsTooDeep {
        limit: usize,
    },
    Duplicate {
        name: String,
        first: Span,
    },
    /// Within one pattern, record or list of parameters.
    Repeated {
        name: String,
        first: Span,
    },
    /// `bound` is where another alternative of the or-pattern has the name.
    NotInAlternative {
        name: String,
        bound: Span,
    },
    Unknown {
        namespace: Namespace,
        name: String,
        hint: Option<Hint>,
    },
    UnknownModule {
        name: String,
        suggestion: Option<String>,
    },
    NotInModule {
        name: String,
        module: String,
        suggestion: Option<String>,
    },
    Private {
        name: String,
        module: String,
        declaration: Option<Span>,
    },
    OpaqueConstructor {
        name: String,
        module: String,
        declaration: Option<Span>,
    },
    RepeatedJsonName {
        name: String,
        first: Span,
    },
    Ambiguous {
        name: String,
        modules: [String; 2],
    },
    /// In the pattern `User { name }`, the name is a field's too.
    Unused {
        name: String,
        is_field: bool,
    },
    UnusedStore(String),
    UnusedImport(String),
}

pub enum Hint {
    Name(String),
    Advice(&'static str),
    DashComment,
}

impl Hint {
    pub fn for_foreign_word(namespace: Namespace, word: &str) -> Option<Hint> {
        let name = |name: &str| Hint::Name(name.to_owned());
        Some(match (namespace, word) {
            (Namespace::Value, "true") => name("True"),
            (Namespace::Value, "false") => name("False"),
            (Namespace::Value, "null" | "nil") | (Namespace::Constructor, "Nothing") => name("None"),
            (Namespace::Constructor, "Just") => name("Some"),
            (Namespace::Constructor, "Unit") => name("()"),
            (Namespace::Type, "Maybe") => name("Option"),
            (Namespace::Type, "Either") => name("Result"),
            (Namespace::Type, "Integer") => name("Int"),
            (Namespace::Type, "Double") => name("Float"),
            (Namespace::Type, "Boolean") => name("Bool"),
            (Namespace::Type, "Char" | "Text" | "Str") => name("String"),
            (Namespace::Value, "in") => Hint::Advice("`let { x = 1 } x + 1 end` has no `in`"),
            (Namespace::Value, "of" | "match") => {
                Hint::Advice("write `case value { Some x => x; None => 0 }`")
            }
            (Namespace::Value, "return") => {
                Hint::Advice("a function returns the value of its body, with no `return`")
            }
            (Namespace::Value, "_") => Hint::Advice("`_` discards a value; give it a name to use it"),
            _ => return None,
        })
    }
}

impl ResolveError {
    pub fn at(self, span: Span) -> Report {
        let error = |message: String| Report::error(message, span, "");
        match self {
            Self::NoSuchFile { module, path, reason, suggestion } => {
                error(format!("cannot find the module `{module}`"))
                    .note(reason.unwrap_or(format!("there is no file `{path}` under the main file's folder")))
                    .suggest(suggestion)
            }
            Self::Unreadable { path, cause } => error(format!("cannot read `{path}`: {cause}")),
            Self::ImportCycle(path) => error(format!("these imports form a cycle: {}", path.join(" -> ")))
                .help("move what the modules share into one that imports neither"),
            Self::ImportsTooDeep { limit } => error(format!("imports are nested deeper than {limit} levels"))
                .help("raise the limit with `--max-nesting`"),
            Self::Duplicate { name, first } => {
                Report::error(format!("`{name}` is already defined"), span, "duplicate definition")
                    .label(first, "first defined here")
            }
            Self::Repeated { name, first } => {
                Report::error(format!("`{name}` appears twice"), span, "duplicate").label(first, "first here")
            }
            Self::NotInAlternative { name, bound } => {
                error(format!("this alternative does not bind `{name}`"))
                    .label(bound, "but another does")
                    .note("either side of a `|` may match, so both must bind the same names")
                    .help(format!(
                        "write `_` for `{name}` if it is not needed, or give each side its own branch"
                    ))
            }
            Self::Unknown { namespace, name, hint } => {
                let what = match namespace {
                    Namespace::Value => "name",
                    Namespace::Constructor => "constructor",
                    Namespace::Type => "type",
                };
                let report =
                    Report::error(format!("unknown {what} `{name}`"), span, "not defined in this scope");
                match hint {
                    None => report,
                    Some(Hint::Name(name)) => report.suggest(Some(name)),
                    Some(Hint::Advice(advice)) => report.help(advice),
                    Some(Hint::DashComment) => {
                        report.help("`--` is two minus signs; comments start with `//`")
                    }
                }
            }
            Self::UnknownModule { name, suggestion: None } => error(format!("unknown module `{name}`"))
                .help(format!("a module of your own must be imported: `import {name};`")),
            Self::UnknownModule { name, suggestion } => {
                error(format!("unknown module `{name}`")).suggest(suggestion)
            }
            Self::NotInModule { name, module, suggestion } => {
                error(format!("the module `{module}` has no `{name}`")).suggest(suggestion)
            }
            Self::Private { name, module, declaration } => {
                error(format!("`{name}` is private to the module `{module}`"))
                    .maybe_label(declaration, "put `pub` before its definition to offer it")
            }
            Self::OpaqueConstructor { name, module, declaration } => {
                error(format!("the constructor `{name}` is private to the module `{module}`"))
                    .maybe_label(declaration, "its type is `opaque`")
                    .help(format!("make and read such values with the functions that `{module}` offers"))
            }
            Self::RepeatedJsonName { name, first } => {
                Report::error(format!("the JSON name {name:?} appears twice"), span, "duplicate")
                    .label(first, "first here")
                    .note("JSON could not tell the two apart")
            }
            Self::Ambiguous { name, modules: [first, second] } => {
                error(format!("`{name}` is ambiguous: it may come from `{first}` or from `{second}`"))
                    .help(format!("write the module's whole name before it, as in `{first}.`"))
            }
            Self::Unused { name, is_field } => {
                let report = Report::warning(format!("`{name}` is never used"), span, "unused");
                match is_field {
                    true => {
                        report.fix(format!("remove it, or write `{name} = _`"), span, format!("{name} = _"))
                    }
                    false => report.fix(format!("remove it, or call it `_{name}`"), span, format!("_{name}")),
                }
            }
            // To rename a store would leave its data behind.
            Self::UnusedStore(name) => Report::warning(format!("`{name}` is never used"), span, "unused")
                .help("remove it, or make it `pub`"),
            Self::UnusedImport(name) => {
                Report::warning(format!("the import of `{name}` is never used"), span, "unused")
            }
        }
    }
}
