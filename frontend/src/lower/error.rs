//! What shows only once types are settled: patterns that miss or repeat values, a value unfit for a string,
//! and excessive depth.

use crate::Span;
use crate::report::Report;

pub enum LowerError {
    /// The pattern of a parameter or a `let`, with a value that it misses.
    RefutablePattern(String),
    MissingBranch {
        example: String,
        has_guards: bool,
    },
    DeadBranch,
    DeadAlternative,
    InterpolatedVariable(String),
    InterpolatedFunction,
    /// With what reads its contents.
    InterpolatedReference(&'static str),
    PartialField {
        constructor: String,
        label: String,
    },
    TooDeep {
        limit: usize,
    },
}

impl LowerError {
    pub fn at(self, span: Span) -> Report {
        let missing = |message: String| {
            Report::warning(message, span, "missing case")
                .note("the program fails here if such a value arrives")
        };
        match self {
            Self::RefutablePattern(example) => {
                missing(format!("this pattern does not match `{example}`")).help("use a `case`")
            }
            Self::MissingBranch { example, has_guards } => {
                let report = missing(format!("this `case` has no branch for `{example}`"));
                match has_guards {
                    true => report.note("a branch with a guard is never taken to cover its pattern"),
                    false => report,
                }
            }
            Self::DeadBranch => {
                Report::warning("this branch is never reached", span, "unreachable, dead code")
                    .note("the branches before it match all that it does")
            }
            Self::DeadAlternative => {
                Report::warning("this alternative is never reached", span, "unreachable, dead code")
                    .note("the branches and alternatives before it match all that it does")
            }
            Self::InterpolatedVariable(name) => Report::error(
                "a value in a string cannot have a type variable as its type",
                span,
                format!("this has the type `{name}`, which may be any"),
            )
            .note("a `String` goes in as it is and any other type by `show`, so the type must be known")
            .help(r"give it a type in a signature, or as in `\{(name : String)}`; or write `\{show value}`"),
            Self::InterpolatedFunction => {
                Report::warning("this goes into the string as `<fun>`", span, "it is a function")
                    .help(r"an argument may be missing; if `<fun>` is meant, write `\{show value}`")
            }
            Self::InterpolatedReference(reader) => {
                Report::warning("this goes into the string as `<ref>`", span, "its contents are not shown")
                    .help(format!(r"read it with {reader}; if `<ref>` is meant, write `\{{show value}}`"))
            }
            Self::PartialField { constructor, label } => {
                Report::warning(format!("this fails for a `{constructor}`, which has no `{label}`"), span, "")
                    .help("take the value apart with `case`")
            }
            Self::TooDeep { limit } => {
                Report::error(format!("this definition nests more than {limit} operations"), span, "")
                    .help("split it, or raise the limit with `--max-nesting`")
            }
        }
    }
}
