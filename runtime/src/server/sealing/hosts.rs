//! A host function leaves the server only inside a lambda that the user wrote.
//!
//! The library's own closures do not count: `List.map Sys.readFile` would let a client read any file.

use rpcc_abi::Tier;
use rustc_hash::FxHashSet;

use crate::machine::Context;
use crate::value::failure::{Failure, Outcome};
use crate::value::function::{self, Closure};
use crate::value::types::{Kind, Parts, Typed};

/// Searches a function that is about to be sealed or to get a client's arguments,
/// down to the user's own server closures.
pub fn check_departure<'h>(cx: &'h Context, function: Typed<'h>) -> Outcome<()> {
    let mut seen = FxHashSet::default();
    let mut work = vec![function];
    while let Some(Typed { value, ty }) = work.pop() {
        // A value that is sure to equal itself holds no function.
        if !value.is_object() || cx.program().equals_itself(ty) || !seen.insert((value.word(), ty)) {
            continue;
        }
        cx.check(0)?;
        match cx.kind(ty) {
            Kind::Tuple(fields) | Kind::Forall(fields) => work.extend(fields.of(value)),
            Kind::Data(data) => work.extend(data.fields(value.tag()).of(value)),
            Kind::Array(element) => work.extend(Parts::elements(value, element)),
            Kind::Function { loc, .. } => {
                let (base, links) = function::flatten(value);
                let Closure::Open(instance) = Closure::of(cx.program(), base) else { continue };
                let code = instance.info.code;
                if loc == Tier::Server && code.host {
                    return Err(Failure::new(
                        "a host function may not leave the server: wrap it in a server function",
                    ));
                }
                if loc == Tier::Client || code.library {
                    work.extend(instance.captures().of(base));
                    work.extend(function::arguments(cx.program(), instance.ty(), &links));
                }
            }
            _ => {}
        }
    }
    Ok(())
}
