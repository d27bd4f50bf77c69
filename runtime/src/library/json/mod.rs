//! The primitives of module `Json`, whose documentation says which text stands for which value.

mod decode;
mod encode;
mod tokens;

use rpcc_abi::descriptor::DataRole;

pub use self::decode::ExtraMembers;
use self::decode::Rejection;
pub use self::encode::encode;
use crate::machine::{Context, Value};
use crate::value::failure::{Failure, Outcome};
use crate::value::types::{Kind, Type, Typed};

export!(typed json_encode(value));
fn json_encode<'h>(cx: &'h Context, _: Type, value: Typed<'h>) -> Outcome<String> {
    encode(cx, value)
}

export!(typed json_decode(text));
fn json_decode<'h>(cx: &'h Context, result: Type, text: &str) -> Outcome<Result<Value<'h>, String>> {
    let Kind::Data(result) = cx.kind(result) else { return Err(no_form()) };
    decode(cx, result.arguments().next().ok_or_else(no_form)?, text, ExtraMembers::Ignore)
}

/// The inner error says what is wrong with the text, and where.
pub fn decode<'h>(
    cx: &'h Context,
    ty: Type,
    text: &str,
    extra: ExtraMembers,
) -> Outcome<Result<Value<'h>, String>> {
    match decode::decode(cx, text, ty, extra) {
        Ok(value) => Ok(Ok(value)),
        Err(Rejection::Text(message)) => Ok(Err(message)),
        Err(Rejection::Failure(failure)) => Err(failure),
    }
}

/// The compiler refuses the types that would lead here.
fn no_form() -> Failure {
    Failure::new("JSON has no form for this type")
}

fn is_option(cx: &Context, ty: Type) -> bool {
    matches!(cx.kind(ty), Kind::Data(data) if data.role() == DataRole::Option)
}

/// Whether a value of the type may be `null`, so that `Some` of it needs brackets to differ from `None`.
fn is_nullable(cx: &Context, ty: Type) -> bool {
    matches!(cx.kind(ty), Kind::Unit) || is_option(cx, ty)
}
