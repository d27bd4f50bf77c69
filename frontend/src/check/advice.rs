//! What to write when a value of one type stands where another type is needed.

use super::Checker;
use crate::Span;
use crate::core::Builtin::{Float, Int, Ref, String};
use crate::types::{Head, Ty};

impl Checker<'_> {
    /// The name of a standard data type. A program's own type of that name has none.
    fn standard_name(&self, ty: Ty) -> Option<&str> {
        let Head::Data(id) = self.types.head(ty)? else { return None };
        let data = &self.program.datas[id];
        self.program.modules[data.module].library.then(|| self.program.text(data.header.name))
    }

    /// For a character literal where a string is needed. `show` would give its number.
    pub(super) fn character_advice(&self, found: Ty, span: Span) -> Option<&'static str> {
        let is_character = self.types.head(found) == Some(Head::Builtin(Int))
            && self.sources.snippet(span).starts_with('\'');
        is_character.then_some(
            "a character in single quotes is the `Int` of its code point; write a `String` in double quotes",
        )
    }

    pub(super) fn conversion_advice(&self, found: Ty, expected: Ty, span: Span) -> Option<&'static str> {
        let (from, to) = (self.types.head(found)?, self.types.head(expected)?);
        let takes_unit = |ty| {
            let function = self.types.as_function(ty);
            function.is_some_and(|function| self.types.head(function.param) == self.types.head(Ty::UNIT))
        };
        Some(match (from, self.standard_name(found), to, self.standard_name(expected)) {
            (Head::Builtin(Int), _, Head::Builtin(Float), _) => {
                "an `Int` is never taken as a `Float`: write `1.0` for `1`, or use `Int.toFloat`"
            }
            (Head::Builtin(Float), _, Head::Builtin(Int), _) => {
                "a `Float` is never taken as an `Int`: convert one side, with `Int.toFloat` or `Float.toInt`"
            }
            (Head::Function, ..) => "this is a function, so an argument may be missing",
            (Head::Builtin(Ref), ..) => "read a reference with `!`",
            (Head::Builtin(Int | Float), _, Head::Builtin(String), _) => {
                self.character_advice(found, span).unwrap_or("`show` turns any value into a `String`")
            }
            (_, _, Head::Builtin(Ref), _) => {
                "only a reference, made with `ref`, can be read with `!` or written with `:=`"
            }
            _ if takes_unit(expected) => r"make it a function, which runs when it is called: `\_. ...`",
            (_, Some("Option"), _, Some("Result")) => "give `None` an error, with `Option.toResult`",
            (_, Some("Result"), _, Some("Option")) => "drop the error, with `Result.toOption`",
            (_, Some("Option"), ..) => "take the value out with `case`, `let?` or `Option.withDefault`",
            (_, Some("Result"), ..) => "take the value out with `case`, `let?` or `Result.orFail`",
            (.., Some("Option")) => "put a value into an `Option` with `Some`",
            (.., Some("Result")) => "put a value into a `Result` with `Ok`",
            (Head::Builtin(String), _, _, Some("Bytes")) => "`Bytes.fromString` gives a text's UTF-8",
            (_, Some("Bytes"), Head::Builtin(String), _) => {
                "`Bytes.toString` reads UTF-8, and `Bytes.toHex` writes any bytes as text"
            }
            (Head::Builtin(Int), _, _, Some("Time")) => "`Time.fromMillis` makes a `Time` of milliseconds",
            (_, Some("Time"), Head::Builtin(Int), _) => "`Time.toMillis` gives a `Time` in milliseconds",
            (_, Some("Time"), Head::Builtin(String), _) => "`Time.toIso` writes a `Time` as text",
            _ => return None,
        })
    }

    /// For an operand of arithmetic that is no number.
    pub(super) fn arithmetic_advice(&self, operand: Ty, symbol: &str) -> Option<&'static str> {
        match (self.types.head(operand)?, self.standard_name(operand), symbol) {
            (Head::Builtin(String), _, "+") => Some("join strings with `++`"),
            (_, Some("List"), "+") => Some("join lists with `++`"),
            (_, Some("Time"), "+" | "-") => {
                Some("`Time.add` moves an instant, and `Time.between` gives the milliseconds between two")
            }
            _ => None,
        }
    }

    /// For `items[0]` and `Set.empty ()`, which apply a value that is no function.
    pub(super) fn argument_advice(&self, callee: Span, argument: Span) -> Option<&'static str> {
        match self.sources.snippet(argument) {
            "()" => Some("it is a value already, so leave out the `()`"),
            text if text.starts_with('[') && callee.end == argument.start => Some(
                "brackets do not index: use a function, such as `Vector.at index vector` or `Map.get key map`",
            ),
            _ => None,
        }
    }
}
