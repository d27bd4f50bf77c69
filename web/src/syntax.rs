//! Lines, literals and objects of JavaScript. `runtime/values.js` says how values are held.

use rpcc_frontend::Span;
use rpcc_mono::types::{Ty, Types};

/// The properties of the first fields, as in `fieldName` of the runtime.
const LETTERS: &str = "abcdfghijklmopqrsuwxyz";

/// Beyond this an `Int` is a BigInt.
const MAX_SAFE_INTEGER: u64 = (1 << 53) - 1;

/// One line of the script, with the place in the source that it comes from.
pub struct Line {
    pub text: String,
    pub span: Option<Span>,
}

impl From<String> for Line {
    fn from(text: String) -> Line {
        Line { text, span: None }
    }
}

pub fn commas(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(",")
}

pub fn field_name(index: usize) -> String {
    LETTERS.get(index..=index).map_or_else(|| format!("f{index}"), str::to_owned)
}

/// An object with these properties, and then the fields.
pub fn object(head: String, fields: impl IntoIterator<Item = String>) -> String {
    let fields =
        fields.into_iter().enumerate().map(|(index, field)| format!("{}:{field}", field_name(index)));
    format!("{{{}}}", commas([head].into_iter().chain(fields)))
}

pub fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// A scalar's literal. A negative one has parentheses, so that it can follow an operator.
pub fn scalar(ty: Ty, word: u64) -> String {
    let text = match f64::from_bits(word) {
        number if ty == Types::FLOAT => format!("{number:?}").replace("inf", "Infinity"),
        _ if (word as i64).unsigned_abs() > MAX_SAFE_INTEGER => format!("{}n", word as i64),
        _ => (word as i64).to_string(),
    };
    if text.starts_with('-') { format!("({text})") } else { text }
}
