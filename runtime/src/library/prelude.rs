//! The primitives behind the predefined names.

use std::cmp::Ordering;

use crate::machine::{Context, Value};
use crate::value::compare::{self, Comparison};
use crate::value::failure::Outcome;
use crate::value::types::{Type, Typed};

macro_rules! comparisons {
    ($($name:ident: $comparison:ident is $answer:pat,)*) => {$(
        export!(typed $name(left, right));
        fn $name<'h>(cx: &'h Context, _: Type, left: Typed<'h>, right: Typed<'h>) -> Outcome<bool> {
            Ok(matches!(compare::compare(cx, Comparison::$comparison, left, right.value)?, $answer))
        }
    )*};
}

comparisons! {
    eq: Equality is Some(Ordering::Equal),
    ne: Equality is None | Some(Ordering::Less | Ordering::Greater),
    lt: Order is Some(Ordering::Less),
    le: Order is Some(Ordering::Less | Ordering::Equal),
    gt: Order is Some(Ordering::Greater),
    ge: Order is Some(Ordering::Greater | Ordering::Equal),
}

export!(typed compare(left, right));
fn compare<'h>(cx: &'h Context, _: Type, left: Typed<'h>, right: Typed<'h>) -> Outcome<i64> {
    Ok(compare::compare(cx, Comparison::TotalOrder, left, right.value)?.map_or(0, |ordering| ordering as i64))
}

export!(typed show(value));
fn show<'h>(cx: &'h Context, _: Type, value: Typed<'h>) -> Outcome<String> {
    crate::value::show::show(cx, value)
}

export!(runtime concat(left, right));
fn concat<'h>(cx: &'h Context, left: Value<'h>, right: Value<'h>) -> Outcome<Value<'h>> {
    cx.concat([left, right].into_iter())
}

export!(runtime int_to_string(number));
fn int_to_string(cx: &Context, number: i64) -> Outcome<Value<'_>> {
    cx.string(itoa::Buffer::new().format(number))
}

export!(runtime print(text));
fn print(cx: &Context, text: &str) -> Outcome<()> {
    cx.print(text)
}

export!(runtime println(text));
fn println(cx: &Context, text: &str) -> Outcome<()> {
    cx.print(text)?;
    cx.print("\n")
}

export!(runtime read_line(unit));
fn read_line(cx: &Context, (): ()) -> Outcome<Option<String>> {
    cx.read_line()
}
