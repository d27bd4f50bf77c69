//! Calls of C functions. Like any primitive, one has at least `RUNTIME_STACK` bytes of stack.

use rpcc_abi::Tier;
use rpcc_abi::object::Word;

use super::Context;
use crate::machine::Value;
use crate::machine::signals::RUNNING;
use crate::value::failure::{Failure, Outcome};
use crate::value::types::{Kind, Type, Typed};

export!(typed foreign(arguments, item, name));
fn foreign<'h>(
    cx: &'h Context,
    result: Type,
    arguments: Typed<'h>,
    item: i64,
    name: &str,
) -> Outcome<Value<'h>> {
    let Some(entry) = cx.program().compiled.foreign.iter().find(|entry| entry.item == item as Word) else {
        return Err(Failure::new(format!("the foreign function `{name}` runs only in a browser")));
    };
    let Kind::Tuple(fields) = cx.kind(arguments.ty) else { unreachable!("the arguments come as a tuple") };
    let mut words = Vec::new();
    for Typed { value, ty } in fields.of(arguments.value) {
        match cx.kind(ty) {
            Kind::Unit => {}
            Kind::String | Kind::Bytes => {
                words.extend([value.byte_slice().as_ptr() as Word, value.byte_slice().len() as Word])
            }
            _ => words.push(value.word()),
        }
    }
    // What C prints should follow what the program has printed. A step's output must wait for its commit.
    if cx.tier() == Tier::Client {
        cx.flush()?;
    }
    let mut returned = [0; 2];
    // No signal handler unwinds while this is null.
    let running = RUNNING.replace(std::ptr::null_mut());
    // SAFETY: the adapter was made for these types, and nothing moves during a primitive. That the C function has
    // those types is the promise of the program's `foreign` item.
    unsafe { (entry.call)(words.as_ptr(), &mut returned) };
    RUNNING.set(running);
    cx.check(0)?;

    let [word, length] = returned;
    let bytes = || match (word, length as isize) {
        (_, 0) => Ok(&[][..]),
        (0, _) | (_, ..0) => Err(Failure::new(format!("the foreign function `{name}` returned no data"))),
        // SAFETY: the item promises that the function returns so many bytes, which stay until its next call.
        _ => Ok(unsafe { std::slice::from_raw_parts(word as *const u8, length as usize) }),
    };
    match cx.kind(result) {
        Kind::Bytes => cx.bytes(bytes()?),
        Kind::String => match str::from_utf8(bytes()?) {
            Ok(text) => cx.string(text),
            Err(_) => {
                Err(Failure::new(format!("the foreign function `{name}` returned text that is not UTF-8")))
            }
        },
        Kind::Data(_) => Ok(Value::scalar((word != 0).into())),
        _ => Ok(Value::scalar(word)),
    }
}
